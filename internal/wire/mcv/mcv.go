// Package mcv encodes and decodes MCVideo transmission control, the RTCP APP
// packets named MCV0, MCV1 and MCV2 of 3GPP TS 24.581.
package mcv

import (
	"fmt"
	"maps"
	"slices"

	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/rtcpapp"
)

// Protocol is the name of this protocol in traces and reports.
const Protocol = "MCV"

const ackBit = 0x10

var appNames = []string{"MCV0", "MCV1", "MCV2"}

// A Type is a message's APP name, in its upper four bits, and its subtype.
// Subtypes repeat between the names.
type Type uint8

// AppName returns the name in the RTCP header.
func (t Type) AppName() string { return appNames[t>>4] }

// Subtype returns the subtype without the acknowledgement bit.
func (t Type) Subtype() uint8 { return uint8(t & 0x0F) }

// String returns the standard's name.
func (t Type) String() string { return names[t] }

// TypeOf returns the type that has the standard's name.
func TypeOf(name string) (Type, bool) {
	for t, known := range names {
		if known == name {
			return t, true
		}
	}
	return 0, false
}

// A Message is any transmission control message.
type Message struct {
	Type Type
	field.Values
}

// AckOf returns the fields of a Transmission Control Ack for a message of the type.
func AckOf(t Type, source int) field.Values {
	return field.Values{Source: field.OneNum(source), MessageName: field.OneText(t.AppName()), MessageType: field.OneNum(t.Subtype())}
}

// MarshalBinary returns the message as one RTCP APP packet.
func (m *Message) MarshalBinary() (fields []byte, err error) {
	for _, e := range elements {
		if !m.Has(e.parts[0].Name) {
			continue
		}
		var value []byte
		for _, p := range e.parts {
			if p.IsText() {
				value = append(value, m.Text(p.Name)...)
			} else {
				value = field.AppendUint(value, m.Num(p.Name), p.Width/8)
			}
		}
		if value = field.AppendUint(value, 0, e.spare); !e.fits(len(value)) {
			return nil, fmt.Errorf("%s of %s has the wrong length", e.parts[0].Name, m.Type)
		}
		if fields, err = rtcpapp.AppendField(fields, e.id, value); err != nil {
			return nil, fmt.Errorf("%s of %s: %w", e.parts[0].Name, m.Type, err)
		}
	}
	for _, v := range m.Values[field.Unknown.Name] {
		fields = append(fields, v.Text...)
	}
	subtype := m.Type.Subtype()
	if m.Has(AckRequired) {
		subtype |= ackBit
	}
	return rtcpapp.Marshal(m.Type.AppName(), subtype, uint32(m.Num(SSRC)), fields)
}

// Layouts describes the messages by field name.
func Layouts() (all []*field.Layout) {
	fields := []*field.Desc{senderSSRC, ackRequired}
	for _, e := range elements {
		fields = append(fields, e.parts...)
	}
	fields = append(fields, field.Unknown)
	for _, t := range slices.Sorted(maps.Keys(names)) {
		features := []feature.Name{feature.Video}
		if t == QueuePositionRequest || t == QueuePositionInfo {
			features = append(features, feature.Queueing)
		}
		all = append(all, &field.Layout{Protocol: Protocol, Name: t.String(), Clause: "TS 24.581", Features: features, Fields: fields, Check: func(given field.Values) error {
			_, err := (&Message{t, given}).MarshalBinary()
			return err
		}})
	}
	return all
}

// Dissect returns the transmission control messages of a datagram, as far as
// they can be read. It leaves out other RTCP, and says nothing of a datagram
// that has none of its own.
func Dissect(datagram []byte) (all []field.Message) {
	packets, splitErr := rtcpapp.Split(datagram)
	for i := range packets {
		if app := slices.Index(appNames, packets[i].Name); app >= 0 {
			all = append(all, dissect(Type(app<<4), &packets[i]))
		}
	}
	if splitErr != nil && len(datagram) >= rtcpapp.HeaderSize && slices.Contains(appNames, string(datagram[8:rtcpapp.HeaderSize])) {
		all = append(all, field.Message{Protocol: Protocol, Err: splitErr})
	}
	return all
}

func dissect(app Type, p *rtcpapp.Packet) field.Message {
	m := field.Message{Protocol: Protocol, Name: (app | Type(p.SubType&^ackBit)).String()}
	if m.Name == "" {
		m.Err = field.Errorf(p.Offset, "%s subtype %d is unknown", p.Name, p.SubType)
		return m
	}
	add := func(d *field.Desc, v field.Value, offset, size int) {
		m.Fields = append(m.Fields, field.Field{Desc: d, Value: v, Offset: offset, Size: size})
	}
	if p.SubType&ackBit != 0 {
		add(ackRequired, field.Value{Num: 1}, p.Offset, 1)
	}
	add(senderSSRC, field.Value{Num: uint64(p.SSRC)}, p.Offset+4, 4)
	var fields []rtcpapp.Field
	var seen [256]bool
	fields, m.Err = p.Fields()
	for _, f := range fields {
		if f.ID == otherVideoSSRCID {
			f.ID = videoSSRCID
		}
		i := slices.IndexFunc(elements, func(e element) bool { return e.id == f.ID && e.fits(len(f.Value)) })
		if i < 0 || seen[f.ID] {
			add(field.Unknown, field.Value{Text: string(f.Whole)}, f.Offset, len(f.Whole))
			continue
		}
		seen[f.ID] = true
		rest, offset := f.Value, f.ValueOffset
		for _, d := range elements[i].parts {
			size := d.Width / 8
			if size == 0 {
				size = len(rest)
			}
			if !d.IsText() {
				add(d, field.Value{Num: field.Uint(rest[:size])}, offset, size)
			} else if size > 0 {
				add(d, field.Value{Text: string(rest[:size])}, offset, size)
			}
			rest, offset = rest[size:], offset+size
		}
	}
	return m
}
