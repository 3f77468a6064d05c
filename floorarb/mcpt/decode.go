package mcpt

import (
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/rtcpapp"
)

// Decode returns the floor control messages of a datagram, which may hold
// several among other RTCP packets. Beside the good messages it returns the
// first error, which gives the offset and the reason.
func Decode(datagram []byte) ([]*Message, error) {
	packets, splitErr := rtcpapp.AppendPackets(make([]rtcpapp.Packet, 0, 1), datagram)
	var messages []*Message
	var first *field.Error
	for i := range packets {
		if packets[i].Name != appName {
			continue
		}
		d := decoder{message: &Message{}}
		if err := d.decode(&packets[i]); err == nil {
			messages = append(messages, d.message)
		} else if first == nil {
			first = err
		}
	}
	if first != nil {
		return messages, first
	} else if splitErr != nil {
		return messages, splitErr
	}
	return messages, nil
}

// usualFields is as many as a Floor Granted with a queue of eight has.
const usualFields = 30

type decoder struct {
	queuedUsers int
	ssrcFields  int
	inSet       bool // a field of the queue follows the one at hand
	message     *Message
	layout      *layout
	fields      *[]field.Field  // takes each value; may be nil
	seen        [ssrcID + 1]int // by ID; of the two SSRC fields, the queued one
}

func (d *decoder) decode(p *rtcpapp.Packet) *field.Error {
	m := d.message
	m.Type, m.AckRequired, m.SSRC = Type(p.SubType&^ackBit), p.SubType&ackBit != 0, p.SSRC
	l := m.Type.layout()
	if l == nil || m.AckRequired && !l.mayAskAck {
		return field.Errorf(p.Offset, "floor control subtype %d is unknown", p.SubType)
	}
	d.layout = l
	if m.AckRequired {
		d.report(ackRequired, field.Value{Num: 1}, p.Offset, 1)
	}
	d.report(senderSSRC, field.Value{Num: uint64(p.SSRC)}, p.Offset+4, 4)
	fields, err := p.AppendFields(make([]rtcpapp.Field, 0, usualFields))
	for i := range fields {
		f := &fields[i]
		if f.ID > ssrcID {
			if id, early := earlyIDs[f.ID]; early {
				f.ID = id
			}
		}
		switch f.ID {
		case queuedUser.id:
			d.queuedUsers++
		case ssrcID:
			d.ssrcFields++
		}
	}
	var unknown []byte
	for i := range fields {
		f := &fields[i]
		d.inSet = i+1 < len(fields) && (fields[i+1].ID == queuedUser.id || fields[i+1].ID == queueInfo.id)
		if e := d.elementOf(f); e != nil {
			d.take(e, f)
		} else {
			unknown = append(unknown, f.Whole...)
			d.report(field.Unknown, field.Value{Text: string(f.Whole)}, f.Offset, len(f.Whole))
		}
	}
	m.Unknown = string(unknown)
	return err
}

// elementOf returns what a field is, or nil if it is to be skipped: not defined
// for this message, of the wrong size, or repeated.
func (d *decoder) elementOf(f *rtcpapp.Field) *element {
	if f.ID > lastID {
		return nil
	}
	for _, e := range elementsByID[d.message.Type][f.ID] {
		if !e.fits(len(f.Value)) {
			continue
		}
		if e.inQueue() {
			return e
		}
		if _, repeated := e.parts[0].get(d.message, 0); !repeated && (e != grantedSSRC || d.namesGrantee()) {
			return e
		}
	}
	return nil
}

// namesGrantee reports whether the SSRC field at hand is the grantee's: it
// stands before the queue, or no queued user is left for it. A grant by the
// letter of TS 24.380 7.2.3.5.7 has neither the grantee's SSRC nor a Queue Size.
func (d *decoder) namesGrantee() bool {
	beforeQueue := !d.message.QueueSize.Present && len(d.message.Queue) == 0
	opensQueue := d.inSet && d.ssrcFields <= d.queuedUsers
	return beforeQueue && !opensQueue || d.seen[ssrcID] >= d.queuedUsers
}

func (d *decoder) take(e *element, f *rtcpapp.Field) {
	index := 0
	if e.inQueue() {
		if d.message.Queue == nil {
			d.message.Queue = make([]Queued, 0, d.queuedUsers)
		}
		index = d.seen[e.id]
		d.seen[e.id]++
	}
	rest, offset := f.Value, f.ValueOffset
	for _, p := range e.parts {
		size := p.Width / 8
		v := field.Value{Num: field.Uint(rest[:size])}
		if p.IsText() {
			size, v.Text = len(rest), string(rest)
		}
		if size > 0 {
			p.set(d.message, index, v)
			d.report(&p.Desc, v, offset, size)
		}
		rest, offset = rest[size:], offset+size
	}
}

func (d *decoder) report(desc *field.Desc, v field.Value, offset, size int) {
	if d.fields != nil {
		*d.fields = append(*d.fields, field.Field{Desc: desc, Value: v, Offset: offset, Size: size})
	}
}
