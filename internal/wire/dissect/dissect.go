// Package dissect tells which protocol a datagram belongs to, and turns it into
// fields and trace events.
package dissect

import (
	"bytes"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// Datagram returns the messages in a datagram to one of a call's ports. RTCP
// other than floor control has none.
func Datagram(dstPort uint16, payload []byte) []field.Message {
	switch {
	case dstPort == monp.Port:
		return []field.Message{monp.Dissect(payload)}
	case rtcpapp.IsRTCP(payload):
		return mcpt.Dissect(payload)
	}
	return []field.Message{speech.Dissect(payload)}
}

// Trace records a packet, with the messages that it holds, as sent by the
// source's party.
func Trace(source *trace.Source, p pc5.Packet, messages []field.Message) {
	if !source.On() {
		return
	}
	source.EmitAt(p.At, trace.Event{Packet: &trace.Packet{Src: p.Src, Dst: p.Dst, TTL: p.TTL, PPPP: uint8(p.Priority), Bytes: p.Payload, Messages: traced(messages)}})
}

// Event returns a packet of a capture as an event, which stays valid.
func (p *Packet) Event(party string) trace.Event {
	e := trace.Event{At: trace.Seconds(p.At), Time: p.Time, Party: party, Packet: &trace.Packet{
		Frame: p.Frame, Src: p.Src, Dst: p.Dst, TTL: p.TTL, NoTTL: p.NoTTL, TCP: p.TCP, Bytes: bytes.Clone(p.Payload), Messages: traced(p.Dissected()),
	}}
	if p.Wire != nil {
		if e.Packet.Protection = p.Protection.String(); p.Kind != Unread {
			e.Packet.Plain, e.Packet.Bytes = e.Packet.Bytes, bytes.Clone(p.Wire)
		}
	}
	return e
}

func traced(messages []field.Message) []trace.Message {
	all := make([]trace.Message, len(messages))
	for i := range messages {
		m := &messages[i]
		all[i] = trace.Message{Protocol: m.Protocol, Name: m.Name, Fields: m.JSON()}
		if m.Err != nil {
			all[i].Error = m.Err.Error()
		}
	}
	return all
}
