package mcsip

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding/ianaindex"
)

// The values of an indicator. An absent one is empty, which is not false.
const (
	True  = "true"
	False = "false"
)

// The session types.
const (
	Chat        = "chat"
	Prearranged = "prearranged"
)

// Info is an mcptt-info or mcvideo-info body (TS 24.379 F.1). What is empty is absent.
type Info struct {
	Service Service // empty if there is no such body

	SessionType   string
	RequestURI    string
	CallingUser   string
	CallingGroup  string
	Emergency     string
	Alert         string
	ImminentPeril string
	Organization  string
	OriginatedBy  string
	ClientID      string

	Encrypted bool // some element is, and so was not read
}

// HasIndicator reports whether the body speaks of an emergency, an alert or an imminent peril.
func (i *Info) HasIndicator() bool {
	return i.Emergency != "" || i.Alert != "" || i.ImminentPeril != ""
}

// An infoElement is a child of the Params element.
type infoElement struct {
	name    string // "-" at its start stands for the service's prefix
	wrapper string // URI, String or Boolean; empty for plain text
	at      func(*Info) *string
}

// infoElements is in the order of the schema.
var infoElements = []infoElement{
	{"session-type", "", func(i *Info) *string { return &i.SessionType }},
	{"-request-uri", "URI", func(i *Info) *string { return &i.RequestURI }},
	{"-calling-user-id", "URI", func(i *Info) *string { return &i.CallingUser }},
	{"-calling-group-id", "URI", func(i *Info) *string { return &i.CallingGroup }},
	{"emergency-ind", "Boolean", func(i *Info) *string { return &i.Emergency }},
	{"alert-ind", "Boolean", func(i *Info) *string { return &i.Alert }},
	{"imminentperil-ind", "Boolean", func(i *Info) *string { return &i.ImminentPeril }},
	{"mc-org", "", func(i *Info) *string { return &i.Organization }},
	{"originated-by", "URI", func(i *Info) *string { return &i.OriginatedBy }},
	{"-client-id", "String", func(i *Info) *string { return &i.ClientID }},
}

func (e infoElement) nameIn(s Service) string {
	if e.name[0] == '-' {
		return string(s) + e.name
	}
	return e.name
}

func (i *Info) marshal() []byte {
	var b bytes.Buffer
	s := i.Service
	fmt.Fprintf(&b, xmlHead+"<%sinfo xmlns=%q><%[1]s-Params>\r\n", s, s.namespace())
	for _, e := range infoElements {
		switch value := escape(*e.at(i)); {
		case value == "":
		case e.wrapper == "":
			fmt.Fprintf(&b, "<%s>%s</%[1]s>\r\n", e.nameIn(s), value)
		default:
			fmt.Fprintf(&b, "<%s type=\"Normal\"><%s>%s</%[2]s></%[1]s>\r\n", e.nameIn(s), string(s)+e.wrapper, value)
		}
	}
	fmt.Fprintf(&b, "</%s-Params></%[1]sinfo>\r\n", s)
	return b.Bytes()
}

func escape(s string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(s)) // a Builder cannot fail
	return b.String()
}

const maxDepth = 32

type node struct {
	name     xml.Name
	attrs    []xml.Attr
	text     []byte
	children []*node
}

// child returns the first child of that name in the node's own namespace.
func (n *node) child(name string) *node {
	for _, c := range n.children {
		if c.name == (xml.Name{Space: n.name.Space, Local: name}) {
			return c
		}
	}
	return nil
}

func (n *node) attr(name string) string {
	if i := slices.IndexFunc(n.attrs, func(a xml.Attr) bool { return a.Name == xml.Name{Local: name} }); i >= 0 {
		return n.attrs[i].Value
	}
	return ""
}

func (n *node) isEncrypted() bool { return n.attr("type") == "Encrypted" }

// parseInfo reads the elements in any order, wrapped or bare.
func parseInfo(s Service, body []byte) (Info, error) {
	info := Info{Service: s}
	root, err := parseXML(body)
	if err != nil {
		return info, err
	}
	if wanted := (xml.Name{Space: s.namespace(), Local: string(s) + "info"}); root.name != wanted {
		return info, fmt.Errorf("the root is %.40q in namespace %.60q, not %s in %s", root.name.Local, root.name.Space, wanted.Local, wanted.Space)
	}
	params := root.child(string(s) + "-Params")
	if params == nil {
		return info, nil
	}
	info.Encrypted = slices.ContainsFunc(params.children, (*node).isEncrypted)
	for _, e := range infoElements {
		n := params.child(e.nameIn(s))
		if n == nil || n.isEncrypted() {
			continue
		}
		if inner := n.child(string(s) + e.wrapper); inner != nil {
			n = inner
		}
		value := string(bytes.TrimSpace(n.text))
		if e.wrapper == "Boolean" {
			switch value {
			case True, "1":
				value = True
			case False, "0":
				value = False
			default:
				return info, fmt.Errorf("%s is %.20q, which is no boolean", e.name, value)
			}
		}
		*e.at(&info) = value
	}
	return info, nil
}

func parseXML(body []byte) (*node, error) {
	d := xml.NewDecoder(bytes.NewReader(body))
	d.CharsetReader = func(name string, r io.Reader) (io.Reader, error) {
		charset, err := ianaindex.IANA.Encoding(name)
		if charset == nil || err != nil {
			return nil, errors.New("unknown encoding")
		}
		return charset.NewDecoder().Reader(r), nil
	}
	var top node // holds the root
	for open := []*node{&top}; ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) && top.children == nil {
			return nil, errors.New("it holds no XML element")
		} else if errors.Is(err, io.EOF) {
			return top.children[0], nil
		} else if err != nil {
			return nil, err
		}
		parent := open[len(open)-1]
		switch t := token.(type) {
		case xml.StartElement:
			if len(open) > maxDepth {
				return nil, fmt.Errorf("nested deeper than the limit of %d levels", maxDepth)
			}
			n := &node{name: t.Name, attrs: t.Attr}
			parent.children, open = append(parent.children, n), append(open, n)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if parent != &top || top.children != nil {
				parent.text = append(parent.text, t...)
			}
		}
		if top.text = bytes.TrimSpace(top.text); len(top.children) > 1 || len(top.text) > 0 {
			return nil, errors.New("the XML goes on after its root element")
		}
	}
}
