package kms

import (
	"encoding/hex"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"

	"example.com/mcptt/internal/core/text"
)

// A node is an XML element. Names match in any letter case and namespace:
// TS 33.180 itself has both UserIDFormat and UserIdFormat.
type node struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Content    string     `xml:",chardata"`
	Children   []*node    `xml:",any"`
}

// parse returns a node above the root elements, of which a saved exchange may have several.
func parse(source string) (*node, error) {
	if len(source) > text.MaxFileSize {
		return nil, fmt.Errorf("larger than the limit of %d bytes", text.MaxFileSize)
	}
	d := xml.NewDecoder(strings.NewReader(source))
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	top := &node{}
	for {
		root := &node{}
		if err := d.Decode(root); errors.Is(err, io.EOF) {
			return top, nil
		} else if err != nil {
			return nil, fmt.Errorf("not well-formed XML: %.200s", text.Printable(err.Error()))
		}
		top.Children = append(top.Children, root)
	}
}

func (n *node) is(name string) bool { return strings.EqualFold(n.XMLName.Local, name) }

// find returns the outermost elements below n that meet a condition.
func (n *node) find(match func(*node) bool) (found []*node) {
	var walk func(*node)
	walk = func(n *node) {
		for _, child := range n.Children {
			if match(child) {
				found = append(found, child)
			} else {
				walk(child)
			}
		}
	}
	walk(n)
	return found
}

func (n *node) all(name string) []*node { return n.find(func(n *node) bool { return n.is(name) }) }

func (n *node) children(name string) iter.Seq[*node] {
	return func(yield func(*node) bool) {
		for _, child := range n.Children {
			if child.is(name) && !yield(child) {
				return
			}
		}
	}
}

// child returns the first child of that name, or an empty node.
func (n *node) child(name string) *node {
	for child := range n.children(name) {
		return child
	}
	return &node{}
}

func (n *node) text() string { return strings.TrimSpace(n.Content) }

func (n *node) attribute(name string) string {
	for _, a := range n.Attributes {
		if strings.EqualFold(a.Name.Local, name) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func isTrue(s string) bool { return s == "1" || strings.EqualFold(s, "true") }

// octets reads hexadecimal. Its errors never quote the content, which may be a key.
func (n *node) octets() ([]byte, error) {
	if len(n.all("EncryptedKey")) > 0 {
		return nil, errors.New("is encrypted under a transport key (TrK), which is not supported; have the KMS provision without one")
	}
	digits := strings.TrimPrefix(strings.Join(strings.Fields(n.Content), ""), "0x")
	// A number may have lost its leading zero.
	b, err := hex.DecodeString(strings.Repeat("0", len(digits)%2) + digits)
	if err != nil {
		return nil, errors.New("is not hexadecimal")
	} else if len(b) == 0 {
		return nil, errors.New("is missing")
	}
	return b, nil
}

// A form reads the children of an element, and keeps the first error.
type form struct {
	*node
	err error
}

func (f *form) fail(name string, err error) {
	if f.err == nil && err != nil {
		f.err = fmt.Errorf("%s %w", name, err)
	}
}

func (f *form) required(name string) string {
	s := f.child(name).text()
	if s == "" {
		f.fail(name, errors.New("is missing"))
	}
	return s
}

func (f *form) number(name string) uint64 {
	n, err := strconv.ParseUint(strings.TrimPrefix(f.required(name), "+"), 10, 40)
	if err != nil {
		f.fail(name, errors.New("is not a whole number below 2^40"))
	}
	return n
}

func (f *form) hex(name string) []byte {
	b, err := f.child(name).octets()
	f.fail(name, err)
	return b
}

// fixed checks an element that may be absent, and of which one value is supported.
func (f *form) fixed(name, supported string) {
	if s := f.child(name).text(); s != "" && s != supported {
		f.fail(name, fmt.Errorf("is %.20q; only %s is supported", s, supported))
	}
}
