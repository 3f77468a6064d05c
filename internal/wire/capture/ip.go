package capture

import (
	"encoding/binary"
	"fmt"
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// headers are decoded into again and again, so that a frame costs no allocation.
// The others are read by hand: gopacket's layers for IPv6 options, GRE and GTP-U
// panic on a short header.
type headers struct {
	ip4 layers.IPv4
	udp layers.UDP
	tcp layers.TCP
}

func (r *Reader) ip(p *packet) layer {
	if p.src.IsValid() {
		p.enter(int(p.protocol))
	}
	switch {
	case len(p.data) == 0:
		return r.short()
	case p.data[0]>>4 == 4:
		return r.ipv4(p)
	case p.data[0]>>4 == 6:
		return r.ipv6(p)
	case isMAP(p.data):
		return r.byEtherType(typeMAP)
	}
	return r.leaveOut("where IP is due, it has neither version 4 nor 6")
}

func (r *Reader) ipv4(p *packet) layer {
	h := &r.headers.ip4
	if h.DecodeFromBytes(p.data, gopacket.NilDecodeFeedback) != nil {
		return r.short()
	}
	cut, more := int(h.Length) > len(p.data), h.Flags&layers.IPv4MoreFragments != 0
	p.src, p.dst = netip.AddrFrom4([4]byte(h.SrcIP)), netip.AddrFrom4([4]byte(h.DstIP))
	p.ttl, p.noTTL, p.id, p.protocol, p.data = h.TTL, false, h.Id, h.Protocol, h.Payload
	switch {
	case isIrrelevant(p.protocol):
	case cut:
		return r.short()
	case !more && h.FragOffset == 0, r.reassemble(p, uint32(h.Id), 8*int(h.FragOffset), more):
		return r.byProtocol(p)
	}
	return nil
}

// ipv6 reads: version, class, flow (4) | length (2) | next (1) | hop limit (1) | source (16) | destination (16).
func (r *Reader) ipv6(p *packet) layer {
	const size = 40
	h := p.data
	if len(h) < size {
		return r.short()
	}
	end := size + be16(h[4:])
	if end == size { // the card was to cut it into segments
		end = len(h)
	}
	p.src, p.dst = netip.AddrFrom16([16]byte(h[8:])), netip.AddrFrom16([16]byte(h[24:]))
	p.ttl, p.noTTL, p.id, p.protocol, p.data = h[7], false, 0, layers.IPProtocol(h[6]), h[size:min(end, len(h))]
	if end > len(h) && !isIrrelevant(p.protocol) {
		return r.short()
	}
	return r.byProtocol(p)
}

func isIrrelevant(protocol layers.IPProtocol) bool {
	const eigrp, rsvp, mobility = 88, 46, 135
	switch protocol {
	case layers.IPProtocolICMPv4, layers.IPProtocolICMPv6, layers.IPProtocolIGMP, layers.IPProtocolNoNextHeader,
		layers.IPProtocolOSPF, layers.IPProtocolVRRP, eigrp, rsvp, mobility:
		return true
	}
	return false
}

func (r *Reader) byProtocol(p *packet) layer {
	const pim, ethernet = 103, 143
	switch p.protocol {
	case layers.IPProtocolUDP:
		return (*Reader).udp
	case layers.IPProtocolTCP:
		return (*Reader).tcp
	case layers.IPProtocolSCTP:
		return (*Reader).sctp
	case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination, layers.IPProtocolAH:
		return (*Reader).extension
	case layers.IPProtocolIPv6Fragment:
		return (*Reader).fragment
	case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		return (*Reader).ip
	case layers.IPProtocolGRE:
		return (*Reader).gre
	case layers.IPProtocolESP:
		return (*Reader).esp
	case layers.IPProtocolMPLSInIP:
		return (*Reader).mpls
	case layers.IPProtocolEtherIP:
		return r.skip(p, 2, (*Reader).ethernet)
	case ethernet:
		return (*Reader).ethernet
	case pim:
		return (*Reader).pim
	}
	if isIrrelevant(p.protocol) {
		return nil
	}
	return r.leaveOut(fmt.Sprintf("IP protocol %d is not read, and may wrap a call", p.protocol))
}

// extension reads: next (1) | length (1) | the rest.
func (r *Reader) extension(p *packet) layer {
	unit := 8
	if p.protocol == layers.IPProtocolAH {
		unit = 4
	}
	h := p.data
	if len(h) < 8 || len(h) < 8+unit*int(h[1]) {
		return r.short()
	}
	p.protocol, p.data = layers.IPProtocol(h[0]), h[8+unit*int(h[1]):]
	return r.byProtocol(p)
}

// fragment reads: next (1) | unused (1) | offset and flags (2) | identifier (4).
func (r *Reader) fragment(p *packet) layer {
	h := p.data
	if len(h) < 8 {
		return r.short()
	}
	p.protocol, p.data = layers.IPProtocol(h[0]), h[8:]
	if place := be16(h[2:]); isIrrelevant(p.protocol) || !r.reassemble(p, binary.BigEndian.Uint32(h[4:]), place&^7, place&1 != 0) {
		return nil
	}
	return r.byProtocol(p)
}

// holdsIPAt reports whether an IP packet fills the data from an offset on, but for a frame check sequence.
func holdsIPAt(data []byte, at int) bool {
	const fcs = 4
	if len(data) < at+28 {
		return false
	}
	h := data[at:]
	switch {
	case h[0] == 0x45 && (be16(h[2:]) == len(h) || be16(h[2:]) == len(h)-fcs):
		sum := 0
		for i := 0; i < 20; i += 2 {
			sum += be16(h[i:])
		}
		return sum%0xffff == 0
	case h[0]>>4 == 6 && len(h) >= 48 && (be16(h[4:]) == len(h)-40 || be16(h[4:]) == len(h)-40-fcs):
		return isTransport(layers.IPProtocol(h[6]), h[40:40+be16(h[4:])])
	}
	return false
}
