package monp

import (
	"fmt"
	"math"

	"example.com/mcptt/internal/core/field"
)

// MarshalBinary returns the message as it fills a UDP datagram. It writes
// reserved codes as given, so that a bench can send them.
func (m *Message) MarshalBinary() ([]byte, error) {
	l := m.Type.layout()
	if l == nil {
		return nil, fmt.Errorf("%s is reserved", m.Type)
	}
	b := []byte{byte(m.Type)}
	for _, e := range l.elements {
		v, present := e.get(m)
		switch {
		case !present && e.optional():
			continue
		case !present:
			return nil, fmt.Errorf("%s needs %s", l.name, e.Name)
		case e.framing == formatV && v.Num > e.Max(), len(v.Text) > math.MaxUint16:
			return nil, fmt.Errorf("%s of %s is too large", e.Name, l.name)
		}
		b = e.append(b, v, m.DecimalIEIs)
	}
	return append(b, m.Unknown...), nil
}

func (e *element) append(b []byte, v field.Value, decimal bool) []byte {
	if decimal && e.decimal != 0 {
		b = append(b, e.decimal)
	} else if e.optional() {
		b = append(b, e.iei)
	}
	switch e.framing {
	case formatV:
		return field.AppendUint(b, v.Num, e.Width/8)
	case formatLVE, formatTLVE:
		b = field.AppendUint(b, uint64(len(v.Text)), 2)
	}
	return append(b, v.Text...)
}
