package speech

import (
	"encoding/binary"

	"github.com/pion/rtp"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/rtcpapp"
)

// Protocol names both the protocol and its one message.
const Protocol = "RTP"

var (
	marker      = &field.Desc{Name: "marker", Title: "Marker", Kind: field.Flag}
	payloadType = &field.Desc{Name: "payload-type", Title: "Payload type", Width: 7}
	sequence    = &field.Desc{Name: "sequence-number", Title: "Sequence number", Width: 16}
	timestamp   = &field.Desc{Name: "timestamp", Title: "Timestamp", Width: 32}
	ssrc        = &field.Desc{Name: "ssrc", Title: "SSRC", Kind: field.Hex, Width: 32}
	payload     = &field.Desc{Name: "payload", Title: "Payload", Kind: field.Octets}
)

// Layout describes an RTP packet by field name.
var Layout = &field.Layout{Protocol: Protocol, Name: Protocol, Clause: "RFC 3550 5.1", Fields: []*field.Desc{marker, payloadType, sequence, timestamp, ssrc, payload}}

// Plain returns the payload type and SSRC of the usual RTP packet, which has no
// padding, extension or contributing source, and so nothing else that can be
// wrong. For any other datagram ok is false, and Unmarshal has to judge it.
func Plain(data []byte) (payloadType uint8, ssrc uint32, ok bool) {
	if len(data) < 12 || data[0] != 0x80 || rtcpapp.IsRTCP(data) {
		return 0, 0, false
	}
	return data[1] & 0x7F, binary.BigEndian.Uint32(data[8:]), true
}

// Unmarshal reads an RTP packet into p, whose payload then lies in data.
func Unmarshal(p *rtp.Packet, data []byte) *field.Error {
	switch {
	case len(data) < 12:
		return field.Errorf(0, "%d octets are too few for an RTP header", len(data))
	case data[0]>>6 != 2:
		return field.Errorf(0, "RTP version is %d, not 2", data[0]>>6)
	case rtcpapp.IsRTCP(data):
		return field.Errorf(1, "RTCP, not RTP")
	}
	if err := p.Unmarshal(data); err != nil {
		return field.Errorf(0, "%v", err)
	}
	return nil
}

// Dissect returns a packet's fields by name.
func Dissect(data []byte) field.Message {
	var p rtp.Packet
	if err := Unmarshal(&p, data); err != nil {
		return field.Message{Protocol: Protocol, Err: err}
	}
	fields := []field.Field{
		{Desc: marker, Value: field.Value{Num: 1}, Offset: 1, Size: 1},
		{Desc: payloadType, Value: field.Value{Num: uint64(p.PayloadType)}, Offset: 1, Size: 1},
		{Desc: sequence, Value: field.Value{Num: uint64(p.SequenceNumber)}, Offset: 2, Size: 2},
		{Desc: timestamp, Value: field.Value{Num: uint64(p.Timestamp)}, Offset: 4, Size: 4},
		{Desc: ssrc, Value: field.Value{Num: uint64(p.SSRC)}, Offset: 8, Size: 4},
		{Desc: payload, Value: field.Value{Text: string(p.Payload)}, Offset: len(data) - int(p.Header.PaddingSize) - len(p.Payload), Size: len(p.Payload)},
	}
	if !p.Marker {
		fields = fields[1:]
	}
	return field.Message{Protocol: Protocol, Name: Protocol, Fields: fields}
}
