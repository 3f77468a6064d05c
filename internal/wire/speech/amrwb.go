// Package speech carries AMR-WB frames in RTP and in files (RFC 4867). It
// frames speech, and leaves encoding and decoding to ffmpeg.
package speech

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"
)

// FrameTime is the length of one frame.
const FrameTime = 20 * time.Millisecond

// frameBits holds the speech bits by frame type; -1 marks a reserved type.
var frameBits = [16]int{132, 177, 253, 285, 317, 365, 397, 461, 477, 40, -1, -1, -1, -1, 0, 0}

// A Frame is 20 ms of speech.
type Frame struct {
	Type    uint8 // the mode, 0 to 8; 9 comfort noise; 14 lost; 15 no data
	Damaged bool
	Bits    []byte // from the top bit on, padded with zeros to the octet
}

// entry returns 0 | FT (4) | Q | 00, which stands before the frame in a payload and in a file.
func (f Frame) entry() byte {
	if f.Damaged {
		return f.Type << 3
	}
	return f.Type<<3 | 1<<2
}

func frameOf(entry byte) Frame { return Frame{Type: entry >> 3 & 15, Damaged: entry&4 == 0} }

// AppendPayload appends the payload that carries one frame:
//
//	bandwidth-efficient  CMR (4) | F | FT (4) | Q | speech bits
//	octet-aligned        CMR (4) | 0000 | F | FT (4) | Q | 00 | speech bits
func AppendPayload(b []byte, f Frame, octetAligned bool) []byte {
	const noModeRequest = 0xF0
	entry := f.entry()
	if octetAligned {
		return append(append(b, noModeRequest, entry), f.Bits...)
	}
	end := len(b) + (10+frameBits[f.Type]+7)/8
	b = append(b, noModeRequest|entry>>4)
	// The speech bits follow two bits into an octet, so each word hands on its last two.
	carry, bits := entry>>2&3, f.Bits
	for ; len(bits) >= 8; carry, bits = bits[7], bits[8:] {
		b = binary.BigEndian.AppendUint64(b, uint64(carry)<<62|binary.BigEndian.Uint64(bits)>>2)
	}
	for _, octet := range bits {
		b, carry = append(b, carry<<6|octet>>2), octet
	}
	return append(b, carry<<6)[:end]
}

// ParsePayload returns the frames of a payload.
func ParsePayload(payload []byte, octetAligned bool) ([]Frame, error) {
	r := bitReader{data: payload, aligned: octetAligned}
	r.read(4)
	var frames []Frame
	for more := true; more && !r.short; {
		entry := r.read(6)[0]
		more = entry&0x80 != 0
		frames = append(frames, frameOf(entry))
	}
	for i, f := range frames {
		if frameBits[f.Type] < 0 {
			return nil, fmt.Errorf("AMR-WB frame type %d is reserved", f.Type)
		}
		if frames[i].Bits = r.read(frameBits[f.Type]); r.short {
			return nil, errors.New("the AMR-WB payload is cut short")
		}
	}
	if extra := len(payload) - (r.position+7)/8; extra > 0 {
		return nil, fmt.Errorf("the AMR-WB payload is %d octets longer than its frames", extra)
	}
	return frames, nil
}

type bitReader struct {
	data     []byte
	position int
	aligned  bool // every item starts on an octet
	short    bool
}

// read returns the next n bits from the top bit on, or zeros past the end.
func (r *bitReader) read(n int) []byte {
	bits := make([]byte, (n+7)/8)
	if r.position+n > 8*len(r.data) {
		r.short = true
		return bits
	}
	for i := range n {
		at := r.position + i
		bits[i/8] |= r.data[at/8] << (at % 8) & 0x80 >> (i % 8)
	}
	if r.position += n; r.aligned {
		r.position += -r.position & 7
	}
	return bits
}
