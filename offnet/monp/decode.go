package monp

import (
	"slices"

	"example.com/mcptt/internal/core/field"
)

// UnmarshalBinary decodes one datagram. An error, which gives the offset and
// the reason, means that a receiver discards the message.
func (m *Message) UnmarshalBinary(data []byte) error {
	d := decoder{data: data, message: m}
	if err := d.decode(); err != nil {
		return err
	}
	return nil
}

type decoder struct {
	data    []byte
	offset  int
	message *Message
	fields  *[]field.Field // takes each element; may be nil
}

func (d *decoder) decode() *field.Error {
	*d.message = Message{}
	if len(d.data) == 0 {
		return field.Errorf(0, "the datagram is empty")
	}
	l := Type(d.data[0]).layout()
	if l == nil {
		return field.Errorf(0, "message type %d is reserved", d.data[0])
	}
	d.message.Type, d.offset = Type(d.data[0]), 1
	// A bad code leaves the rest readable, and people want to see the rest.
	var badCode *field.Error
	for _, e := range l.elements {
		if e.optional() {
			break
		}
		start := d.offset
		if err := d.mandatory(e); err != nil {
			return err
		}
		if badCode == nil && e.Kind == field.Enum {
			badCode = l.checkCode(e, d.data[start], start)
		}
	}
	d.optionals(l)
	return badCode
}

func (d *decoder) mandatory(e *element) *field.Error {
	rest := d.data[d.offset:]
	head, size := 0, len(rest)
	switch e.framing {
	case formatV:
		size = e.Width / 8
	case formatLVE:
		head, size = 2, 2+int(field.Uint(rest[:min(2, len(rest))]))
	}
	switch {
	case len(rest) == 0:
		return field.Errorf(d.offset, "%s is missing", e.Title)
	case len(rest) < head:
		return field.Errorf(d.offset, "%s is cut short in its length", e.Title)
	case len(rest) < size:
		return field.Errorf(d.offset, "%s is cut short: %d of %d octets", e.Title, len(rest)-head, size-head)
	case size == head:
		return field.Errorf(d.offset, "%s is empty", e.Title)
	case e.framing == formatV:
		d.take(e, field.Value{Num: field.Uint(rest[:size])}, size)
	default:
		d.take(e, field.Value{Text: string(rest[head:size])}, size)
	}
	return nil
}

func (l *layout) checkCode(e *element, code byte, offset int) *field.Error {
	name, defined := e.CodeName(uint64(code))
	if !defined {
		return field.Errorf(offset, "%s %d is reserved", e.Title, code)
	}
	if e == callType && !slices.Contains(l.callTypes, CallType(code)) {
		return field.Errorf(offset, "%s %s does not fit a %s", e.Title, name, l.name)
	}
	return nil
}

// optionals takes the optional elements in any order. It keeps as unknown what
// is not defined, repeated or cut short.
func (d *decoder) optionals(l *layout) {
	var unknown []byte
	for d.offset < len(d.data) {
		rest := d.data[d.offset:]
		e := l.byIEI(rest[0])
		size := optionalSize(rest, e)
		if e == nil || size > len(rest) || d.has(e) {
			size = min(size, len(rest))
			unknown = append(unknown, rest[:size]...)
			d.advance(field.Unknown, field.Value{Text: string(rest[:size])}, size)
		} else if e.framing == formatT {
			d.message.DecimalIEIs = d.message.DecimalIEIs || rest[0] == e.decimal
			d.take(e, field.Value{Num: 1}, size)
		} else {
			d.take(e, field.Value{Text: string(rest[3:size])}, size)
		}
	}
	d.message.Unknown = string(unknown)
}

func (l *layout) byIEI(iei byte) *element {
	for _, e := range l.elements {
		if e.optional() && (iei == e.iei || e.decimal != 0 && iei == e.decimal) {
			return e
		}
	}
	return nil
}

// optionalSize returns the size that the element at the start of b claims. The
// IEI tells the framing, also of an element that is not defined.
func optionalSize(b []byte, e *element) int {
	if b[0] >= 0x80 || e != nil && e.framing == formatT {
		return 1
	}
	head := 2
	if b[0] >= 0x78 {
		head = 3
	}
	return head + int(field.Uint(b[1:min(head, len(b))]))
}

func (d *decoder) has(e *element) bool {
	_, present := e.get(d.message)
	return present
}

func (d *decoder) take(e *element, v field.Value, size int) {
	e.set(d.message, v)
	d.advance(&e.Desc, v, size)
}

func (d *decoder) advance(desc *field.Desc, v field.Value, size int) {
	if d.fields != nil {
		*d.fields = append(*d.fields, field.Field{Desc: desc, Value: v, Offset: d.offset, Size: size})
	}
	d.offset += size
}
