package language

import (
	"fmt"
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/field"
)

// A Message is a type of message that case files can name.
type Message struct {
	Name     string   `json:"message"`
	Alias    string   `json:"alias,omitempty"`
	Protocol string   `json:"protocol"`
	Clause   string   `json:"clause"`
	Networks []string `json:"networks"`
	Send     bool     `json:"send"`
	Expect   bool     `json:"expect"`
	Fields   []Field  `json:"fields"`
}

// A Field is a field of a message.
type Field struct {
	Name   string `json:"name"`
	Title  string `json:"title"`
	Values string `json:"values"`
	// ExpectOnly marks one that the bench fills in by itself when it sends.
	ExpectOnly bool `json:"expect_only,omitempty"`
}

// Steps names the verbs that take the message.
func (m Message) Steps() string {
	switch {
	case m.Send && m.Expect:
		return "send, expect"
	case m.Send:
		return "send"
	}
	return "expect"
}

// Messages returns every message once, by network and then in the order of its protocol.
func (l *Language) Messages() (all []Message) {
	for _, network := range sortedKeys(l.Catalogs) {
		c := l.Catalogs[network]
		for _, layout := range slices.Concat(c.Expected, c.Sent) {
			if i := slices.IndexFunc(all, func(m Message) bool { return m.Name == layout.Name }); i < 0 {
				all = append(all, describe(layout, network, c))
			} else if !slices.Contains(all[i].Networks, network) {
				all[i].Networks = append(all[i].Networks, network)
			}
		}
	}
	return slices.Concat(alike(all, func(a, b Message) bool { return a.Protocol == b.Protocol })...)
}

func describe(l *field.Layout, network string, c *peer.Catalog) Message {
	named := func(other *field.Layout) bool { return other.Name == l.Name }
	sent := slices.IndexFunc(c.Sent, named)
	m := Message{Name: l.Name, Alias: l.Alias, Protocol: l.Protocol, Clause: l.Clause, Networks: []string{network}, Send: sent >= 0, Expect: slices.ContainsFunc(c.Expected, named)}
	for _, d := range l.Fields {
		m.Fields = append(m.Fields, Field{d.Name, d.Title, valuesOf(d), m.Send && !slices.Contains(c.Sent[sent].Fields, d)})
	}
	return m
}

func valuesOf(d *field.Desc) (values string) {
	var codes []string
	for _, c := range d.Codes {
		if d.Kind == field.Bits {
			codes = append(codes, fmt.Sprintf("%s (0x%0*X)", c.Name, d.Width/4, c.Num))
		} else {
			codes = append(codes, fmt.Sprintf("%s (%d)", c.Name, c.Num))
		}
	}
	switch d.Kind {
	case field.Number:
		values = fmt.Sprintf("0 to %d", d.Max())
	case field.Hex:
		values = fmt.Sprintf("0 to 0x%X", d.Max())
	case field.Enum:
		values = strings.Join(codes, ", ")
	case field.Bits:
		values = fmt.Sprintf("%d bits, or names joined by +: %s", d.Width, strings.Join(codes, ", "))
	case field.Time:
		values = "seconds since 1970, such as $now"
	case field.Flag:
		values = "present or absent"
	case field.Text:
		values = "text"
	case field.Octets:
		values = "hexadecimal octets"
	}
	if d.Many {
		values += "; a list if it repeats"
	}
	return values
}

func codeNames(d *field.Desc) (names []string) {
	for _, c := range d.Codes {
		names = append(names, c.Name)
	}
	return names
}

func (l *Language) userActions() (choices []Choice) {
	for _, v := range l.UserActions {
		choices = append(choices, Choice{v.Name, v.Prompt})
	}
	return choices
}

// PeerActions returns what an "ss" step can do.
func PeerActions(c *peer.Catalog) (choices []Choice) {
	for _, a := range c.Actions {
		choices = append(choices, Choice{a.Name, strings.TrimSpace(a.Procedure + ". " + a.Detail)})
	}
	return choices
}

func statusValues(k *adapter.StatusKey) (choices []Choice) {
	for _, v := range k.Values {
		choices = append(choices, Choice{v.Value, "The device shows " + v.Looks + "."})
	}
	return choices
}

// Usage says where a case can name the message.
func (m Message) Usage() string {
	usage := fmt.Sprintf("For %s steps in %s cases.", strings.Replace(m.Steps(), ",", " and", 1), strings.Join(m.Networks, " and "))
	if m.Alias != "" {
		usage += " The standard also calls it " + m.Alias + "."
	}
	return usage
}

// Takes says what a step can give the field.
func (f Field) Takes() string {
	if f.ExpectOnly {
		return f.Values + "; not in a send step"
	}
	return f.Values
}
