// Package rtcpapp frames the RTCP APP packets and the fields of media plane
// control (TS 24.380 clause 8.1).
package rtcpapp

import (
	"encoding/binary"
	"fmt"

	"github.com/pion/rtcp"

	"example.com/mcptt/internal/core/field"
)

// HeaderSize is the size of the header, SSRC and name.
const HeaderSize = 12

// A Packet is one APP packet of a datagram.
type Packet struct {
	rtcp.ApplicationDefined
	Offset int
}

// IsRTCP tells RTCP from RTP by the second octet, as RFC 5761 does.
func IsRTCP(datagram []byte) bool {
	return len(datagram) >= 2 && datagram[0]>>6 == 2 && datagram[1] >= 192 && datagram[1] <= 223
}

// Split returns the APP packets of a datagram and skips other RTCP. After an
// error it still returns the packets before the bad one, which rtcp.Unmarshal
// would lose.
func Split(datagram []byte) ([]Packet, *field.Error) { return AppendPackets(nil, datagram) }

// AppendPackets is Split into memory of the caller's.
func AppendPackets(packets []Packet, datagram []byte) ([]Packet, *field.Error) {
	for offset := 0; offset < len(datagram); {
		rest := datagram[offset:]
		var h rtcp.Header
		if len(rest) < 4 {
			return packets, field.Errorf(offset, "%d octets are too few for an RTCP header", len(rest))
		}
		if h.Unmarshal(rest) != nil {
			return packets, field.Errorf(offset, "RTCP version is %d, not 2", rest[0]>>6)
		}
		size := 4 * (int(h.Length) + 1)
		if size > len(rest) {
			return packets, field.Errorf(offset+2, "RTCP length is %d octets, but %d are left", size, len(rest))
		}
		if h.Type == rtcp.TypeApplicationDefined {
			p := Packet{Offset: offset}
			if err := p.Unmarshal(rest[:size]); err != nil {
				return packets, field.Errorf(offset, "%v", err)
			}
			packets = append(packets, p)
		}
		offset += size
	}
	return packets, nil
}

// Marshal returns a packet around fields that AppendField has written.
func Marshal(name string, subtype uint8, ssrc uint32, fields []byte) ([]byte, error) {
	// pion would set the P bit on unaligned data, which the standard has at 0.
	fields = append(fields, make([]byte, -len(fields)&3)...)
	return rtcp.ApplicationDefined{SubType: subtype, SSRC: ssrc, Name: name, Data: fields}.Marshal()
}

// A Field is one field of a packet:
//
//	ID (1) | length (1, or 2 from ID 192) | value | zeros to a multiple of 4
type Field struct {
	ID          uint8
	Value       []byte
	Whole       []byte // from the ID to the end of the padding
	Offset      int    // of Whole in the datagram
	ValueOffset int
}

func headSize(id uint8) int {
	if id >= 192 {
		return 3
	}
	return 2
}

// Fields returns the packet's fields, up to one that runs past its end.
func (p *Packet) Fields() ([]Field, *field.Error) { return p.AppendFields(nil) }

// AppendFields is Fields into memory of the caller's.
func (p *Packet) AppendFields(fields []Field) ([]Field, *field.Error) {
	for at := 0; at < len(p.Data); {
		rest, offset := p.Data[at:], p.Offset+HeaderSize+at
		head := headSize(rest[0])
		end := head + int(field.Uint(rest[1:min(head, len(rest))]))
		if end > len(rest) {
			return fields, field.Errorf(offset, "field %d runs %d octets past the end of the message", rest[0], end-len(rest))
		}
		size := min(end+(-end&3), len(rest))
		// Some senders put a word of zeros between fields.
		if rest[0] != 0 || end > head {
			fields = append(fields, Field{rest[0], rest[head:end], rest[:size], offset, offset + head})
		}
		at += size
	}
	return fields, nil
}

// AppendField appends a field and its padding.
func AppendField(b []byte, id uint8, value []byte) ([]byte, error) {
	head := headSize(id)
	if most := 1<<(8*(head-1)) - 1; len(value) > most {
		return nil, fmt.Errorf("%d octets are more than the %d that a field holds", len(value), most)
	}
	b = append(field.AppendUint(append(b, id), uint64(len(value)), head-1), value...)
	return append(b, make([]byte, -(head+len(value))&3)...), nil
}

// IsPadded reports whether an APP packet of that name in the datagram has the padding bit.
func IsPadded(datagram []byte, name string) bool {
	const paddingBit = 0x20
	for at := 0; at+HeaderSize <= len(datagram); at += 4 * (1 + int(binary.BigEndian.Uint16(datagram[at+2:]))) {
		if datagram[at]&paddingBit != 0 && string(datagram[at+8:at+HeaderSize]) == name {
			return true
		}
	}
	return false
}
