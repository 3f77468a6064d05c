package capture

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"net/netip"
)

// The tags of a PDU that Wireshark has exported.
const (
	tagEnd        = 0
	tagDissector  = 12
	tagHeuristic  = 13
	tagTable      = 14
	tagIPv4Src    = 20
	tagIPv4Dst    = 21
	tagIPv6Src    = 22
	tagIPv6Dst    = 23
	tagPortType   = 24
	tagSrcPort    = 25
	tagDstPort    = 26
	tagTableValue = 32
	tagTCP        = 34
)

const portTypeTCP, portTypeUDP = 2, 3

type tags [tagTCP + 1][]byte

// number returns 0 for a tag that is absent.
func (t *tags) number(tag int) (n uint16) {
	for _, octet := range t[tag] {
		n = n<<8 | uint16(octet)
	}
	return n
}

func (t *tags) address(ipv4, ipv6 int) netip.Addr {
	if t[ipv6] != nil {
		ipv4 = ipv6
	}
	addr, _ := netip.AddrFromSlice(t[ipv4])
	return addr
}

// placeExported returns where a PDU without a sequence number stands in its stream.
// Wireshark exports a SIP message with all that follows it in the segment, and
// then that rest again.
func (s *stream) placeExported(pdu []byte) int64 {
	start := s.next
	if n := min(len(s.rest), len(pdu)); n > 0 && bytes.Equal(s.rest[:n], pdu[:n]) {
		start -= int64(len(s.rest))
	}
	var first search
	if first.advance(pdu, true); first.end > 0 && first.end <= len(pdu) {
		s.rest = bytes.Clone(bytes.TrimLeft(pdu[first.end:], "\r\n"))
	} else {
		s.rest = nil
	}
	return start
}

// exported reads tags of: type (2) | length (2) | value.
func (r *Reader) exported(p *packet) layer {
	var t tags
	for tag := -1; tag != tagEnd; {
		if len(p.data) < 4 || len(p.data) < 4+be16(p.data[2:]) {
			return r.short()
		}
		end := 4 + be16(p.data[2:])
		if tag = be16(p.data); tag == tagHeuristic || tag == tagTable {
			tag = tagDissector
		}
		if tag < len(t) {
			t[tag] = p.data[4:end]
		}
		p.data = p.data[end:]
	}
	dissector := string(bytes.TrimRight(t[tagDissector], "\x00"))
	switch dissector {
	case "mac-lte-framed":
		return (*Reader).mac
	case "ip", "ipv6":
		return (*Reader).ip
	case "eth", "eth_withoutfcs", "eth_withfcs", "eth_maybefcs":
		return (*Reader).ethernet
	}
	p.src, p.dst, p.noTTL = t.address(tagIPv4Src, tagIPv6Src), t.address(tagIPv4Dst, tagIPv6Dst), true
	srcPort, dstPort := t.number(tagSrcPort), t.number(tagDstPort)
	switch {
	case len(r.record.data) < r.record.length:
		return r.short()
	case !p.src.IsValid() || !p.dst.IsValid():
	case dissector == "udp": // as out of ESP
		return (*Reader).udp
	case dissector == "tcp":
		return (*Reader).tcp
	case t[tagSrcPort] == nil || t[tagDstPort] == nil:
	case t.number(tagPortType) == portTypeTCP:
		s := &segment{unnumbered: true}
		r.fill(&s.Datagram, p, srcPort, dstPort)
		if numbers := t[tagTCP]; len(numbers) >= 6 { // version (2) | sequence number (4)
			s.sequence, s.unnumbered = binary.BigEndian.Uint32(numbers[2:]), false
		}
		return r.tcpPayload(s)
	default:
		// The PDU of a tunnel has the ports of the packet within. Its own is the table's value.
		if port := t.number(tagTableValue); port != 0 && port != srcPort && port != dstPort {
			srcPort, dstPort = port, port
		}
		return r.udpPayload(p, srcPort, dstPort)
	}
	return r.leaveOut(fmt.Sprintf("it is an exported PDU of %.40q without addresses and ports; export at OSI layer 4", dissector))
}
