package configfile

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"example.com/mcptt/internal/core/text"
)

const maxDepth = 32

// An element is an XML element and its place.
type element struct {
	name       string
	attributes []xml.Attr
	content    []byte
	children   []*element
	vendors    []*element // the children in a vendor's namespace
	place      string     // file:line
}

// standardSpace matches the namespaces of the documents, no namespace, and a
// prefix that was never declared. All else is a vendor's.
var standardSpace = regexp.MustCompile(`(?i)^(urn:(3gpp|oma|ietf):|[^:]*$)`)

// parseXML returns the root element. It expands no entity but XML's own five.
func parseXML(file, source string) (*element, error) {
	d := xml.NewDecoder(strings.NewReader(source))
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	top := &element{}
	open := []*element{top}
	for {
		line, _ := d.InputPos()
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return nil, fmt.Errorf("%s:%d: not well-formed XML: %.200s", file, syntax.Line, text.Printable(syntax.Msg))
		} else if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file, line, err)
		}
		switch parent := open[len(open)-1]; t := token.(type) {
		case xml.StartElement:
			e := &element{name: t.Name.Local, attributes: t.Attr, place: fmt.Sprintf("%s:%d", file, line)}
			if len(open) > maxDepth {
				return nil, fmt.Errorf("%s: nested deeper than the limit of %d levels", e.place, maxDepth)
			}
			if parent == top || standardSpace.MatchString(t.Name.Space) {
				parent.children = append(parent.children, e)
			} else {
				parent.vendors = append(parent.vendors, e)
			}
			open = append(open, e)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			parent.content = append(parent.content, t...)
		}
	}
	switch len(top.children) {
	case 0:
		return nil, fmt.Errorf("%s: the XML has no element", file)
	case 1:
		return top.children[0], nil
	}
	return nil, fmt.Errorf("%s: a second XML document; a file holds one", top.children[1].place)
}

// all returns the elements at a path such as "off-network/Timers", in any letter case.
func (e *element) all(path string) (found []*element) {
	name, rest, deeper := strings.Cut(path, "/")
	for _, child := range e.children {
		switch {
		case !child.is(name):
		case deeper:
			found = append(found, child.all(rest)...)
		default:
			found = append(found, child)
		}
	}
	return found
}

func (e *element) is(name string) bool { return text.Fold(e.name) == text.Fold(name) }

// number returns the text without the sign that XML Schema allows an integer.
func (e *element) number() string { return strings.TrimPrefix(e.text(), "+") }

func (e *element) text() string { return strings.TrimSpace(string(e.content)) }

func (e *element) attribute(name string) string {
	for _, a := range e.attributes {
		if strings.EqualFold(a.Name.Local, name) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}
