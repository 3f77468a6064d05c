package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"
)

// pcap reads the classic format of libpcap.
type pcap struct {
	in       *input
	order    binary.ByteOrder
	tick     time.Duration
	linkType uint16
}

const majorVersion, minorVersion = 2, 4

var pcapMagics = map[string]pcap{
	"\xa1\xb2\xc3\xd4": {order: binary.BigEndian, tick: time.Microsecond},
	"\xd4\xc3\xb2\xa1": {order: binary.LittleEndian, tick: time.Microsecond},
	"\xa1\xb2\x3c\x4d": {order: binary.BigEndian, tick: time.Nanosecond},
	"\x4d\x3c\xb2\xa1": {order: binary.LittleEndian, tick: time.Nanosecond},
}

func openPcap(in *input, magic []byte) (*pcap, error) {
	p, known := pcapMagics[string(magic)]
	if !known {
		head, _ := in.Peek(in.Buffered()) // which cannot fail
		return nil, notACapture(head)
	}
	// magic (4) | version (4) | unused (8) | snap length (4) | FCS bits (2) | link type (2)
	head, err := in.take(24)
	if err != nil {
		return nil, err
	}
	p.in, p.linkType = in, uint16(p.order.Uint32(head[20:]))
	return &p, nil
}

func (p *pcap) next(r *record) error {
	// seconds (4) | fraction (4) | captured length (4) | length on the wire (4)
	head, err := p.in.take(16)
	if err != nil {
		return err
	}
	if p.order.Uint16(head[4:]) == majorVersion && p.order.Uint16(head[6:]) == minorVersion && pcapMagics[string(head[:4])].tick != 0 {
		return errors.New("another pcap file begins here; join captures with mergecap, and not with cat")
	}
	r.time = time.Unix(int64(p.order.Uint32(head)), int64(p.order.Uint32(head[4:]))*int64(p.tick))
	r.linkType, r.length = p.linkType, int(p.order.Uint32(head[12:]))
	size := p.order.Uint32(head[8:])
	if size > maxRecord {
		return tooLarge("packet", size)
	}
	r.data, err = p.in.take(int(size))
	return within(err)
}

func tooLarge(what string, size uint32) error {
	return fmt.Errorf("the capture is damaged: a %s claims %d octets, and the limit is %d", what, size, maxRecord)
}
