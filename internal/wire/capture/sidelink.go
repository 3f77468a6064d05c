package capture

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"net/netip"
	"time"

	"example.com/mcptt/internal/radio/layer2"
)

// macSignature opens a UDP payload that holds a MAC PDU, for Wireshark's heuristic.
const macSignature = "mac-lte"

// sidelink takes the IP packets out of the MAC PDUs that Wireshark knows as mac-lte.
type sidelink struct {
	receiver layer2.Receiver
	inside   bool // the packet at hand came out of a MAC PDU
	// A capture of an SDR run has each packet in a MAC record and in an IP record.
	fromMAC, fromIP recentDatagrams
}

// readExported reads the tags of an exported PDU: type (2) | length (2) | value.
func (r *Reader) readExported(data []byte) {
	const tagEnd, tagDissector = 0, 12
	var dissector []byte
	for tag := uint16(tagDissector); tag != tagEnd; {
		if len(data) < 4 || len(data) < 4+int(binary.BigEndian.Uint16(data[2:])) {
			r.short()
			return
		}
		end := 4 + int(binary.BigEndian.Uint16(data[2:]))
		if tag = binary.BigEndian.Uint16(data); tag == tagDissector {
			dissector = bytes.TrimRight(data[4:end], "\x00")
		}
		data = data[end:]
	}
	switch string(dissector) {
	case "mac-lte-framed":
		r.readMAC(data)
	case "ip", "ipv6":
		r.readIP(data)
	default:
		r.losses.add(r.frame, fmt.Sprintf("it is an exported PDU of %.40q", dissector))
	}
}

// readSigned reads a UDP payload, and reports whether it was one of mac-lte.
func (r *Reader) readSigned(payload []byte) bool {
	framed, signed := bytes.CutPrefix(payload, []byte(macSignature))
	if signed = signed && !r.sidelink.inside; signed {
		r.readMAC(framed)
	}
	return signed
}

// macTagSizes holds the size of each tag's value, as the tags carry no length.
var macTagSizes = map[byte]int{0x02: 2, 0x03: 2, 0x04: 2, 0x05: 1, 0x06: 1, 0x07: 1, 0x08: 0, 0x09: 0, 0x0a: 1, 0x0c: 0, 0x0d: 0, 0x0e: 1, 0x0f: 1, 0x10: 1}

// readMAC reads: radio type (1) | direction (1) | RNTI type (1) | tags | 01 | MAC PDU.
func (r *Reader) readMAC(data []byte) {
	const sidelinkRNTI, tagPayload, tagCRC, crcGood = 8, 0x01, 0x07, 1
	if len(data) < 4 || len(r.record.data) < r.record.length {
		r.short()
		return
	}
	if data[2] != sidelinkRNTI {
		r.losses.add(r.frame, fmt.Sprintf("link type %d holds no MAC PDU of the sidelink shared channel", r.record.linkType))
		return
	}
	for data = data[3:]; data[0] != tagPayload; {
		size, known := macTagSizes[data[0]]
		switch {
		case !known || len(data) < 2+size:
			r.losses.add(r.frame, fmt.Sprintf("its mac-lte tag 0x%02x cannot be read", data[0]))
			return
		case data[0] == tagCRC && data[1] != crcGood:
			r.losses.add(r.frame, "its MAC PDU has a bad CRC")
			return
		}
		data = data[1+size:]
	}
	packets, discards := r.sidelink.receiver.Receive(data[1:])
	for _, why := range discards {
		if why != layer2.Repeated {
			r.losses.add(r.frame, "sidelink: "+string(why))
		}
	}
	r.sidelink.inside = true
	for _, packet := range packets {
		r.readIP(packet)
	}
	r.sidelink.inside = false
}

// isTwin reports whether the datagram has come before in the other kind of record.
func (s *sidelink) isTwin(d *Datagram) bool {
	own, other := &s.fromIP, &s.fromMAC
	if s.inside {
		own, other = other, own
	}
	mark := datagramMark{d.Src, maphash.Bytes(markSeed, d.Payload), d.At}
	if other.remove(mark) {
		return true
	}
	own.marks[own.added%len(own.marks)] = mark
	own.added++
	return false
}

var markSeed = maphash.MakeSeed()

type datagramMark struct {
	src  netip.AddrPort
	hash uint64
	at   time.Duration
}

// recentDatagrams is a ring of marks.
type recentDatagrams struct {
	marks [256]datagramMark
	added int
}

func (r *recentDatagrams) remove(m datagramMark) bool {
	const apart = 2 * time.Second // several of the longest sidelink periods
	for i := max(0, r.added-len(r.marks)); i < r.added; i++ {
		if old := &r.marks[i%len(r.marks)]; old.hash == m.hash && old.src == m.src && m.at-old.at <= apart {
			*old = datagramMark{}
			return true
		}
	}
	return false
}
