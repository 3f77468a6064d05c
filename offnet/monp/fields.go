package monp

import (
	"fmt"
	"math"
	"strings"

	"example.com/mcptt/internal/core/field"
)

// Protocol is the name of this protocol in traces and reports.
const Protocol = "MONP"

// Layouts describes the messages by field name, in the order of their types.
func Layouts() []*field.Layout {
	var all []*field.Layout
	for _, l := range layouts[1:] {
		described := &field.Layout{Protocol: Protocol, Name: l.name, Clause: "TS 24.379 " + l.clause, Features: l.features, Check: l.check}
		// Clauses 15.1.12 and 15.1.13 order the words otherwise than 15.2.2.
		if rest, has := strings.CutPrefix(l.name, "PRIVATE EMERGENCY CALL "); has {
			described.Alias = "PRIVATE CALL EMERGENCY " + rest
		}
		for _, e := range l.elements {
			described.Fields = append(described.Fields, &e.Desc)
		}
		described.Fields = append(described.Fields, field.Unknown)
		all = append(all, described)
	}
	return all
}

func (l layout) check(given field.Values) error {
	for _, e := range l.elements {
		if _, named := given[e.Name]; named && !given.Has(e.Name) && !e.optional() {
			return fmt.Errorf("%s cannot do without %s; send such a message as raw octets", l.name, e.Name)
		}
		if len(given.Text(e.Name)) > math.MaxUint16 {
			return fmt.Errorf("%s of %s is too large", e.Name, l.name)
		}
	}
	return nil
}

// Dissect returns a datagram's fields by name, as far as they can be read.
func Dissect(data []byte) field.Message { return new(Dissector).Dissect(data) }

// A Dissector dissects many datagrams in the same memory.
type Dissector struct {
	message Message
	fields  []field.Field
}

// Dissect is like the function, but its result is valid only until the next call.
func (r *Dissector) Dissect(data []byte) field.Message {
	dissected := field.Message{Protocol: Protocol}
	r.fields = r.fields[:0]
	d := decoder{data: data, message: &r.message, fields: &r.fields}
	dissected.Err = d.decode()
	if l := r.message.Type.layout(); l != nil {
		dissected.Name, dissected.Fields = l.name, r.fields
	}
	return dissected
}

// Build returns the named message with those of the values that it has a field for.
func Build(name string, values field.Values) (*Message, error) {
	for t, l := range layouts {
		if t == 0 || l.name != name {
			continue
		}
		m := &Message{Type: Type(t)}
		for _, e := range l.elements {
			if values.Has(e.Name) {
				e.set(m, values[e.Name][0])
			} else if !e.optional() {
				return nil, fmt.Errorf("%s needs %s", name, e.Name)
			}
		}
		for _, v := range values[field.Unknown.Name] {
			m.Unknown += v.Text
		}
		return m, nil
	}
	return nil, fmt.Errorf("%q is no MONP message", name)
}
