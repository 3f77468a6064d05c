// Package field describes messages by named fields, whatever their protocol.
// Printing, JSON and case files work on this view, which each codec derives
// from the table that also drives its encoder and decoder.
package field

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/core/text"
)

// Kind says how a field's value is written and read.
type Kind uint8

// The kinds of field. Text and Octets use Value.Text, the others Value.Num.
const (
	Number Kind = iota
	Hex         // a number that people know in hexadecimal
	Enum        // a number with names
	Bits        // a bit map whose names are masks
	Time        // seconds since 1970
	Flag        // there or not
	Text
	Octets
)

// A Desc describes one field.
type Desc struct {
	Name  string // in case files and JSON
	Title string // the standard's
	Kind  Kind
	Width int    // in bits, of a number
	Codes []Code // of Enum and Bits
	Many  bool   // can stand several times in a message
}

// A Code is a named value.
type Code struct {
	Num  uint64
	Name string
}

// A Value is what a field holds.
type Value struct {
	Num  uint64
	Text string
}

// IsText reports whether the field's values are in Value.Text.
func (d *Desc) IsText() bool { return d.Kind == Text || d.Kind == Octets }

// Max returns the largest number that the field holds.
func (d *Desc) Max() uint64 { return 1<<d.Width - 1 }

// CodeName returns the name of a value of an Enum.
func (d *Desc) CodeName(n uint64) (string, bool) {
	for _, c := range d.Codes {
		if c.Num == n {
			return c.Name, true
		}
	}
	return "", false
}

// Literal writes v so that Parse reads it back. Text is not escaped.
func (d *Desc) Literal(v Value) string {
	switch d.Kind {
	case Text:
		return v.Text
	case Octets:
		return hex.EncodeToString([]byte(v.Text))
	case Flag:
		return "present"
	case Hex, Bits:
		return fmt.Sprintf("0x%0*X", d.Width/4, v.Num)
	case Enum:
		if name, ok := d.CodeName(v.Num); ok {
			return name
		}
	}
	return strconv.FormatUint(v.Num, 10)
}

// Format writes v for a person. It is safe to print.
func (d *Desc) Format(v Value) string {
	literal := text.Printable(d.Literal(v))
	switch d.Kind {
	case Time:
		return literal + " (" + time.Unix(int64(v.Num), 0).UTC().Format(time.RFC3339) + ")"
	case Bits:
		var names []string
		for _, c := range d.Codes {
			if v.Num&c.Num != 0 {
				names = append(names, c.Name)
			}
		}
		if names != nil {
			return literal + " (" + strings.Join(names, "+") + ")"
		}
	}
	return literal
}

// Parse reads a value as a case file gives it.
func (d *Desc) Parse(s string) (Value, error) {
	switch d.Kind {
	case Text:
		return Value{Text: s}, nil
	case Octets:
		b, err := ParseHex(s)
		return Value{Text: string(b)}, err
	case Flag:
		if text.Fold(s) != "present" {
			return Value{}, text.Unknown("value", s, []string{"present", "absent"})
		}
		return Value{Num: 1}, nil
	}
	n, err := d.parseNumber(s)
	if err == nil && n > d.Max() {
		err = fmt.Errorf("%s is above the largest value, %d", s, d.Max())
	}
	return Value{Num: n}, err
}

func (d *Desc) parseNumber(s string) (uint64, error) {
	if d.Kind == Bits && len(s) == d.Width {
		if n, err := strconv.ParseUint(s, 2, 64); err == nil {
			return n, nil
		}
	}
	n, err := text.ParseUint(s)
	if err == nil || d.Codes == nil {
		return n, err
	}
	names := []string{s}
	if d.Kind == Bits {
		if strings.Trim(s, "01xX") == "" {
			return 0, fmt.Errorf("%q is not %d bits of 0 and 1", s, d.Width)
		}
		names = strings.Split(s, "+")
	}
	for _, name := range names {
		code, err := text.Find("value", name, d.Codes, func(c Code) string { return c.Name })
		if unknown, ok := errors.AsType[*text.UnknownName](err); ok {
			unknown.Hint = d.hintByFirstWords(unknown.Name)
			return 0, err
		}
		n |= code.Num
	}
	return n, nil
}

// ParseHex reads octets in hexadecimal, with any spaces or colons between them.
func ParseHex(s string) ([]byte, error) {
	digits := strings.ReplaceAll(strings.Join(strings.Fields(strings.ToLower(s)), ""), ":", "")
	b, err := hex.DecodeString(strings.ReplaceAll(digits, "0x", ""))
	if err != nil {
		return nil, fmt.Errorf("%.40q is not octets in hexadecimal, two digits each", s)
	}
	return b, nil
}

// hintByFirstWords finds the code in a standard's longer name, such as "emergency" in EMERGENCY GROUP CALL.
func (d *Desc) hintByFirstWords(name string) string {
	words := strings.Fields(name)
	for n := len(words) - 1; n > 0; n-- {
		for _, c := range d.Codes {
			if text.Fold(c.Name) == text.Fold(strings.Join(words[:n], "")) {
				return fmt.Sprintf("did you mean %q?", c.Name)
			}
		}
	}
	return ""
}
