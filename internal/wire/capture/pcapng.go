package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"time"
)

const (
	sectionMagic  = "\x0a\x0d\x0d\x0a"
	maxInterfaces = 1 << 16
)

// The types of block that are read.
const (
	blockInterface      = 1
	blockObsoletePacket = 2
	blockSimplePacket   = 3
	blockEnhancedPacket = 6
	blockJournal        = 9
	blockCustom         = 0xbad
	blockCustomNoCopy   = 0x40000bad
	blockSection        = 0x0a0d0d0a
)

// leastBody is the size of each block's fixed part.
var leastBody = [...]int{blockInterface: 8, blockObsoletePacket: 20, blockSimplePacket: 4, blockEnhancedPacket: 20}

// pcapng reads a file of blocks: type (4) | length (4) | body | length (4).
type pcapng struct {
	in         *input
	order      binary.ByteOrder
	interfaces []ngInterface // of the present section
	deciphered bool          // that section has the interface DecipheredInterface
}

type ngInterface struct {
	linkType  uint16
	snap      uint32
	perSecond uint64
	offset    int64 // seconds
}

func openPcapng(in *input) (*pcapng, error) {
	p := &pcapng{in: in}
	_, _, err := p.block()
	return p, err
}

// DecipheredInterface names the interface of a section in which offnet has put plain packets in the place of protected ones.
const DecipheredInterface = "deciphered"

// Deciphered reports whether the present frame is in such a section.
func (r *Reader) Deciphered() bool {
	p, ok := r.format.(*pcapng)
	return ok && p.deciphered
}

func damaged(format string, args ...any) error {
	return errors.New("the capture is damaged: " + fmt.Sprintf(format, args...))
}

func (p *pcapng) next(r *record) error {
	for {
		kind, body, err := p.block()
		switch {
		case err != nil:
			return err
		case kind == blockJournal, kind == blockCustom, kind == blockCustomNoCopy:
			*r = record{skipped: true} // Wireshark gives these a frame number
			return nil
		case body == nil:
		case kind == blockInterface:
			if err := p.addInterface(body); err != nil {
				return err
			}
		default:
			return p.packet(r, kind, body)
		}
	}
}

// block returns the next block. One that is of no use has no body.
func (p *pcapng) block() (kind uint32, body []byte, err error) {
	head, err := p.in.Peek(12)
	if len(head) == 0 {
		return 0, nil, err
	} else if err != nil {
		return 0, nil, within(err)
	}
	if string(head[:4]) == sectionMagic {
		switch p.interfaces, p.deciphered = nil, false; string(head[8:]) {
		case "\x1a\x2b\x3c\x4d":
			p.order = binary.BigEndian
		case "\x4d\x3c\x2b\x1a":
			p.order = binary.LittleEndian
		default:
			return 0, nil, damaged("a pcapng section has no byte-order mark")
		}
	}
	kind, size := p.order.Uint32(head), p.order.Uint32(head[4:])
	used := kind < uint32(len(leastBody)) && leastBody[kind] > 0
	switch {
	case size < 12 || size%4 != 0 || used && size < uint32(12+leastBody[kind]):
		return 0, nil, damaged("a block of type %d claims %d octets", kind, size)
	case size > maxRecord && (used || kind == blockSection):
		return 0, nil, tooLarge("block", size)
	case !used:
		_, err = io.CopyN(io.Discard, p.in, int64(size))
		return kind, nil, within(err)
	}
	whole, err := p.in.take(int(size))
	if err != nil {
		return 0, nil, within(err)
	}
	if p.order.Uint32(whole[size-4:]) != size {
		return 0, nil, damaged("the two lengths of a block differ")
	}
	return kind, whole[8 : size-4], nil
}

// addInterface reads: link type (2) | unused (2) | snap length (4) | options.
func (p *pcapng) addInterface(body []byte) error {
	const optionName, optionResolution, optionOffset = 2, 9, 14
	if len(p.interfaces) == maxInterfaces {
		return damaged("a section has more than the limit of %d interfaces", maxInterfaces)
	}
	i := ngInterface{linkType: p.order.Uint16(body), snap: p.order.Uint32(body[4:]), perSecond: 1e6}
	for options := body[8:]; len(options) >= 4; {
		code, size := p.order.Uint16(options), int(p.order.Uint16(options[2:]))
		if code == 0 || 4+size > len(options) {
			break
		}
		switch value := options[4 : 4+size]; {
		case code == optionName && string(value) == DecipheredInterface:
			p.deciphered = true
		case code == optionResolution && size == 1:
			if i.perSecond = ticksPerSecond(value[0]); i.perSecond == 0 {
				return damaged("an interface has the time resolution 0x%02x", value[0])
			}
		case code == optionOffset && size == 8:
			i.offset = int64(p.order.Uint64(value))
		}
		options = options[4+size+(-size&3):]
	}
	p.interfaces = append(p.interfaces, i)
	return nil
}

// ticksPerSecond reads a power of 10, or with the top bit of 2. It returns 0 on overflow.
func ticksPerSecond(resolution byte) uint64 {
	if resolution >= 0x80 {
		return 1 << (resolution - 0x80)
	}
	if resolution > 19 {
		return 0
	}
	n := uint64(1)
	for range resolution {
		n *= 10
	}
	return n
}

// packet reads: interface (4) | time (8) | captured length (4) | length (4) | data,
// or of a simple block: length (4) | data.
func (p *pcapng) packet(r *record, kind uint32, body []byte) error {
	var index uint32
	switch kind {
	case blockEnhancedPacket:
		index = p.order.Uint32(body)
	case blockObsoletePacket:
		index = uint32(p.order.Uint16(body))
	}
	if index >= uint32(len(p.interfaces)) {
		return damaged("a packet is of interface %d, which is not described", index)
	}
	i := &p.interfaces[index]
	if kind == blockSimplePacket {
		length := p.order.Uint32(body)
		size := min(length, uint32(len(body)-4))
		if i.snap != 0 {
			size = min(size, i.snap)
		}
		*r = record{linkType: i.linkType, data: body[4 : 4+size], length: int(length)}
		return nil
	}
	size := p.order.Uint32(body[12:])
	if size > uint32(len(body)-20) {
		return damaged("a packet claims %d octets in a block of %d", size, len(body)+12)
	}
	ticks := uint64(p.order.Uint32(body[4:]))<<32 | uint64(p.order.Uint32(body[8:]))
	*r = record{time: i.time(ticks), linkType: i.linkType, data: body[20 : 20+size], length: int(p.order.Uint32(body[16:]))}
	return nil
}

func (i *ngInterface) time(ticks uint64) time.Time {
	const year9999 = 253402214400 // JSON and RFC 3339 go no further
	high, low := bits.Mul64(ticks%i.perSecond, 1e9)
	nanoseconds, _ := bits.Div64(high, low, i.perSecond)
	return time.Unix(min(max(int64(ticks/i.perSecond)+i.offset, 0), year9999), int64(nanoseconds))
}
