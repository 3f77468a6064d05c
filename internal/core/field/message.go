package field

import (
	"fmt"

	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/text"
)

// A Layout describes one type of message.
type Layout struct {
	Protocol string
	Name     string // the standard's
	Alias    string // a second name that the standard has for it
	Clause   string
	Features []feature.Name // that a device needs for it
	Fields   []*Desc        // in sending order
	// Check, if set, says why given values cannot be encoded, whatever the other fields hold.
	Check func(given Values) error
}

// ByAlias returns the layout that has a name as its second one, or nil.
func ByAlias(layouts []*Layout, name string) *Layout {
	for _, l := range layouts {
		if l.Alias != "" && text.Fold(l.Alias) == text.Fold(name) {
			return l
		}
	}
	return nil
}

// Field returns the field with the given name or title.
func (l *Layout) Field(name string) (*Desc, error) {
	for _, d := range l.Fields {
		if text.Fold(d.Title) == text.Fold(name) {
			return d, nil
		}
	}
	return text.Find("field of "+l.Name, name, l.Fields, func(d *Desc) string { return d.Name })
}

// A Field is one value of a message and its place among the bytes.
type Field struct {
	*Desc
	Value
	Offset, Size int
}

// Unknown describes an element that the decoder skipped. Its value is the
// whole element.
var Unknown = &Desc{Name: "unknown", Title: "Unknown element", Kind: Octets, Many: true}

// A Message is a dissected message.
type Message struct {
	Protocol string
	Name     string  // empty if not even the type could be read
	Fields   []Field // in wire order, as far as they could be read
	Err      *Error  // why a receiver discards the message, or nil
}

// An Error says where and why a message is malformed.
type Error struct {
	Offset int
	Reason string
}

// Errorf returns an Error.
func Errorf(offset int, format string, args ...any) *Error {
	return &Error{offset, fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string { return fmt.Sprintf("offset %d: %s", e.Offset, e.Reason) }

// Unknown returns the elements that the decoder skipped.
func (m *Message) Unknown() (skipped []Value) {
	for _, f := range m.Fields {
		if f.Desc == Unknown {
			skipped = append(skipped, f.Value)
		}
	}
	return skipped
}

// Values returns the known fields by name.
func (m *Message) Values() Values {
	values := make(Values, len(m.Fields))
	for _, f := range m.Fields {
		if f.Desc != Unknown {
			values[f.Name] = append(values[f.Name], f.Value)
		}
	}
	return values
}

// Values holds the values of fields by name. An absent field has none, and
// only a field that can stand several times has more than one.
type Values map[string][]Value

// Num returns the number in the named field, or 0.
func (v Values) Num(name string) uint64 { return v.first(name).Num }

// Text returns the text in the named field, or "".
func (v Values) Text(name string) string { return v.first(name).Text }

// Has reports whether the named field is present.
func (v Values) Has(name string) bool { return len(v[name]) > 0 }

func (v Values) first(name string) Value {
	if !v.Has(name) {
		return Value{}
	}
	return v[name][0]
}

// OneNum returns the values of a field that holds n.
func OneNum[T ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~int | ~int64](n T) []Value {
	return []Value{{Num: uint64(n)}}
}

// OneText returns the values of a field that holds s.
func OneText(s string) []Value { return []Value{{Text: s}} }

// Uint reads a big-endian number of any size up to eight octets.
func Uint(b []byte) (n uint64) {
	for _, octet := range b {
		n = n<<8 | uint64(octet)
	}
	return n
}

// AppendUint appends n as size big-endian octets.
func AppendUint(b []byte, n uint64, size int) []byte {
	for i := size - 1; i >= 0; i-- {
		b = append(b, byte(n>>(8*i)))
	}
	return b
}
