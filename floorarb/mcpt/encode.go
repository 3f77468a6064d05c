package mcpt

import (
	"fmt"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/rtcpapp"
)

// MarshalBinary returns the message as one RTCP APP packet.
func (m *Message) MarshalBinary() ([]byte, error) {
	l := m.Type.layout()
	if l == nil {
		return nil, fmt.Errorf("%s is not defined", m.Type)
	}
	e := encoder{message: m}
	e.append(l.head, 0)
	for i := range m.Queue {
		e.append(l.entry, i)
	}
	e.append(l.tail, 0)
	if e.err != nil {
		return nil, e.err
	}
	subtype := uint8(m.Type)
	if m.AckRequired {
		subtype |= ackBit
	}
	return rtcpapp.Marshal(appName, subtype, m.SSRC, append(e.fields, m.Unknown...))
}

type encoder struct {
	message *Message
	fields  []byte
	err     error
}

func (e *encoder) append(elements []*element, index int) {
	for _, el := range elements {
		if _, present := el.parts[0].get(e.message, index); !present || e.err != nil {
			continue
		}
		var value []byte
		for _, p := range el.parts {
			v, _ := p.get(e.message, index)
			value = append(field.AppendUint(value, v.Num, p.Width/8), v.Text...)
		}
		var err error
		if e.fields, err = rtcpapp.AppendField(e.fields, el.id, field.AppendUint(value, 0, el.spare)); err != nil {
			e.err = fmt.Errorf("%s of %s: %w", el.parts[0].Name, e.message.Type, err)
		}
	}
}
