package mcpt

import (
	"fmt"
	"slices"

	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/rtcpapp"
)

// Protocol is the name of this protocol in traces and reports.
const Protocol = appName

// Layouts describes the messages by field name, in the order of their types.
func Layouts() []*field.Layout {
	var all []*field.Layout
	for t, l := range layouts {
		if l.name == "" {
			continue
		}
		described := &field.Layout{Protocol: Protocol, Name: l.name, Clause: "TS 24.380 " + l.clause, Fields: []*field.Desc{senderSSRC}}
		described.Check = func(given field.Values) error {
			m, err := Build(l.name, given)
			if err == nil {
				_, err = m.MarshalBinary()
			}
			return err
		}
		if Type(t) == QueuePositionRequest || Type(t) == QueuePositionInfo {
			described.Features = []feature.Name{feature.Queueing}
		}
		if l.mayAskAck {
			described.Fields = append(described.Fields, ackRequired)
		}
		for e := range l.elements {
			for _, p := range e.parts {
				described.Fields = append(described.Fields, &p.Desc)
			}
		}
		described.Fields = append(described.Fields, field.Unknown)
		all = append(all, described)
	}
	return all
}

// Dissect returns the floor control messages of a datagram with their fields
// by name, as far as they can be read.
func Dissect(datagram []byte) []field.Message { return new(Dissector).Dissect(datagram) }

// A Dissector dissects many datagrams in the same memory.
type Dissector struct {
	message Message
	fields  []field.Field
	all     []field.Message
}

// Dissect is like the function, but its result is valid only until the next call.
func (r *Dissector) Dissect(datagram []byte) []field.Message {
	packets, splitErr := rtcpapp.AppendPackets(make([]rtcpapp.Packet, 0, 1), datagram)
	r.fields, r.all = slices.Grow(r.fields[:0], 8), r.all[:0]
	for i := range packets {
		if packets[i].Name != appName {
			continue
		}
		r.message = Message{}
		d, first := decoder{message: &r.message, fields: &r.fields}, len(r.fields)
		dissected := field.Message{Protocol: Protocol, Err: d.decode(&packets[i])}
		if d.layout != nil {
			dissected.Name, dissected.Fields = d.layout.name, slices.Clip(r.fields[first:])
		}
		r.all = append(r.all, dissected)
	}
	if splitErr != nil {
		r.all = append(r.all, field.Message{Protocol: Protocol, Err: splitErr})
	}
	return r.all
}

// Build returns the named message with those of the values that it has a field for.
func Build(name string, values field.Values) (*Message, error) {
	for t, l := range layouts {
		if l.name != name || name == "" {
			continue
		}
		m := &Message{Type: Type(t), SSRC: uint32(values.Num(senderSSRC.Name)), AckRequired: values.Has(ackRequired.Name)}
		for e := range l.elements {
			for _, p := range e.parts {
				for i, v := range values[p.Name] {
					p.set(m, i, v)
				}
			}
		}
		for _, v := range values[field.Unknown.Name] {
			m.Unknown += v.Text
		}
		return m, nil
	}
	return nil, fmt.Errorf("%q is no floor control message", name)
}
