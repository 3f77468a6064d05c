package capture

import (
	"encoding/binary"
	"net/netip"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
)

// headers are decoded into again and again, so that a frame costs no allocation.
type headers struct {
	ip4 layers.IPv4
	udp layers.UDP
	tcp layers.TCP
}

// An ipPacket is what the two versions of IP have in common.
type ipPacket struct {
	src, dst netip.Addr
	ttl      uint8
	protocol layers.IPProtocol
	payload  []byte
}

func (r *Reader) readIP(data []byte) {
	switch {
	case len(data) == 0:
		r.short()
	case data[0]>>4 == 4:
		r.readIPv4(data)
	case data[0]>>4 == 6:
		r.readIPv6(data)
	}
}

func isTransport(p layers.IPProtocol) bool {
	return p == layers.IPProtocolUDP || p == layers.IPProtocolTCP
}

func (r *Reader) readIPv4(data []byte) {
	h := &r.headers.ip4
	if h.DecodeFromBytes(data, gopacket.NilDecodeFeedback) != nil {
		r.short()
		return
	}
	p := ipPacket{netip.AddrFrom4([4]byte(h.SrcIP)), netip.AddrFrom4([4]byte(h.DstIP)), h.TTL, h.Protocol, h.Payload}
	switch more := h.Flags&layers.IPv4MoreFragments != 0; {
	case !isTransport(p.protocol):
	case int(h.Length) > len(data):
		r.short()
	case !more && h.FragOffset == 0, r.reassemble(&p, uint32(h.Id), 8*int(h.FragOffset), more):
		r.readTransport(&p)
	}
}

// readIPv6 walks the headers itself: gopacket's layer panics on bad options.
//
//	version, class, flow (4) | length (2) | next (1) | hop limit (1) | source (16) | destination (16)
func (r *Reader) readIPv6(data []byte) {
	const size = 40
	if len(data) < size {
		r.short()
		return
	}
	end := size + int(binary.BigEndian.Uint16(data[4:]))
	p := ipPacket{netip.AddrFrom16([16]byte(data[8:])), netip.AddrFrom16([16]byte(data[24:])), data[7], layers.IPProtocol(data[6]), data[size:min(end, len(data))]}
	for !isTransport(p.protocol) {
		h := p.payload
		switch p.protocol {
		case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination:
			if len(h) < 8 || len(h) < 8+8*int(h[1]) {
				r.short()
				return
			}
			p.protocol, p.payload = layers.IPProtocol(h[0]), h[8+8*int(h[1]):]
		case layers.IPProtocolIPv6Fragment:
			if len(h) < 8 || end > len(data) {
				r.short()
				return
			}
			p.protocol, p.payload = layers.IPProtocol(h[0]), h[8:]
			place := binary.BigEndian.Uint16(h[2:])
			if !r.reassemble(&p, binary.BigEndian.Uint32(h[4:]), int(place&^7), place&1 != 0) {
				return
			}
		default:
			return
		}
	}
	if end > len(data) {
		r.short()
		return
	}
	r.readTransport(&p)
}

// readTransport checks no checksum: a sender's own capture has none, as the card fills it in.
func (r *Reader) readTransport(p *ipPacket) {
	udp, tcp := &r.headers.udp, &r.headers.tcp
	switch {
	case p.protocol == layers.IPProtocolUDP && udp.DecodeFromBytes(p.payload, gopacket.NilDecodeFeedback) == nil && int(udp.Length) <= len(p.payload):
		if r.readSigned(udp.Payload) {
			return
		}
		r.deliver(Datagram{
			Src: netip.AddrPortFrom(p.src, uint16(udp.SrcPort)), Dst: netip.AddrPortFrom(p.dst, uint16(udp.DstPort)),
			TTL: p.ttl, Payload: udp.Payload,
		})
	case p.protocol == layers.IPProtocolTCP && tcp.DecodeFromBytes(p.payload, gopacket.NilDecodeFeedback) == nil:
		if len(tcp.Payload) > 0 {
			r.deliver(Datagram{
				Src: netip.AddrPortFrom(p.src, uint16(tcp.SrcPort)), Dst: netip.AddrPortFrom(p.dst, uint16(tcp.DstPort)),
				TTL: p.ttl, TCP: true, Sequence: tcp.Seq, Payload: tcp.Payload,
			})
		}
	default:
		r.short()
	}
}
