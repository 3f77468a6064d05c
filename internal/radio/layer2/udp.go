package layer2

import (
	"encoding/binary"
	"errors"
	"net/netip"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// A Datagram is a UDP datagram with what matters of its IP header.
type Datagram struct {
	Src, Dst netip.AddrPort
	TTL      uint8
	Payload  []byte
}

// A Transport is a UDP or TCP header.
type Transport interface {
	gopacket.SerializableLayer
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

// IPPacket returns a packet of the addresses' IP version, with its lengths and checksums.
func IPPacket(src, dst netip.Addr, ttl uint8, protocol layers.IPProtocol, header Transport, payload []byte) ([]byte, error) {
	var ip interface {
		gopacket.NetworkLayer
		gopacket.SerializableLayer
	}
	if dst.Is4() {
		ip = &layers.IPv4{Version: 4, TTL: ttl, Protocol: protocol, SrcIP: src.AsSlice(), DstIP: dst.AsSlice()}
	} else {
		ip = &layers.IPv6{Version: 6, HopLimit: ttl, NextHeader: protocol, SrcIP: src.AsSlice(), DstIP: dst.AsSlice()}
	}
	buffer := gopacket.NewSerializeBuffer()
	err := errors.Join(header.SetNetworkLayerForChecksum(ip),
		gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, ip, header, gopacket.Payload(payload)))
	return buffer.Bytes(), err
}

// Packet returns the datagram as an IP packet.
func (d Datagram) Packet() ([]byte, error) {
	udp := &layers.UDP{SrcPort: layers.UDPPort(d.Src.Port()), DstPort: layers.UDPPort(d.Dst.Port())}
	packet, err := IPPacket(d.Src.Addr(), d.Dst.Addr(), d.TTL, layers.IPProtocolUDP, udp, d.Payload)
	if err != nil {
		return nil, err
	}
	// A sum of 0 is sent as all ones (RFC 768), which gopacket leaves undone.
	if sum := packet[len(packet)-len(d.Payload)-2:]; sum[0] == 0 && sum[1] == 0 {
		sum[0], sum[1] = 0xff, 0xff
	}
	return packet, nil
}

// ParseDatagram reads an IP packet, or says why it holds no datagram. It checks
// lengths and checksums, since RLC cannot see the loss of exactly 32 PDUs.
func ParseDatagram(packet []byte) (Datagram, Discard) {
	p, reason := parseIP(packet)
	if reason != "" {
		return Datagram{}, reason
	}
	return p.datagram()
}

// An ipPacket is a datagram without ports, whose payload is that of IP.
type ipPacket struct {
	Datagram
	id     uint32 // of a fragment, as are the next two
	offset int
	more   bool
}

func (p ipPacket) datagram() (Datagram, Discard) {
	d, segment := p.Datagram, p.Payload
	var udp layers.UDP
	if udp.DecodeFromBytes(segment, gopacket.NilDecodeFeedback) != nil || int(udp.Length) != len(segment) {
		return Datagram{}, BadIP
	}
	src, dst := d.Src.Addr(), d.Dst.Addr()
	if right, _ := UDPChecksum(src, dst, segment); !right {
		return Datagram{}, BadChecksum
	}
	d.Src, d.Dst, d.Payload = netip.AddrPortFrom(src, uint16(udp.SrcPort)), netip.AddrPortFrom(dst, uint16(udp.DstPort)), udp.Payload
	return d, ""
}

// UDPChecksum reports whether the checksum of a UDP header and its payload is right, and
// whether it is that of the pseudo-header alone, as Linux leaves it for a card to finish.
func UDPChecksum(src, dst netip.Addr, segment []byte) (right, unfinished bool) {
	pseudoHeader := slices.Concat(src.AsSlice(), dst.AsSlice(), []byte{0, byte(layers.IPProtocolUDP), segment[4], segment[5]})
	absent := segment[6]|segment[7] == 0 && dst.Is4()
	return absent || sumsUp(pseudoHeader, segment), sumsUp(pseudoHeader, []byte{^segment[6], ^segment[7]})
}

var extensionHeaders = []layers.IPProtocol{layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination}

// parseIP returns a packet of UDP, also with the reason Fragment.
func parseIP(packet []byte) (d ipPacket, reason Discard) {
	var v4 layers.IPv4
	var v6 layers.IPv6
	var src, dst []byte
	var protocol layers.IPProtocol
	switch {
	case len(packet) < 20, packet[0]>>4 == 4 && packet[2]|packet[3] == 0: // gopacket would make up for a length of 0
		return d, BadIP
	case packet[0]>>4 == 4 && v4.DecodeFromBytes(packet, gopacket.NilDecodeFeedback) == nil && int(v4.Length) <= len(packet):
		if !sumsUp(v4.Contents) {
			return d, BadChecksum
		}
		d.id, d.offset, d.more = uint32(v4.Id), 8*int(v4.FragOffset), v4.Flags&layers.IPv4MoreFragments != 0
		src, dst, d.TTL, protocol, d.Payload = v4.SrcIP, v4.DstIP, v4.TTL, v4.Protocol, v4.Payload
	case packet[0]>>4 == 6 && len(packet) > 40 && slices.Contains(extensionHeaders, layers.IPProtocol(packet[6])):
		if layers.IPProtocol(packet[40]) == layers.IPProtocolICMPv6 {
			return d, NotUDP // MLD
		}
		return d, Extended
	case packet[0]>>4 == 6 && v6.DecodeFromBytes(packet, gopacket.NilDecodeFeedback) == nil && int(v6.Length) == len(v6.Payload):
		src, dst, d.TTL, protocol, d.Payload = v6.SrcIP, v6.DstIP, v6.HopLimit, v6.NextHeader, v6.Payload
		if h := d.Payload; protocol == layers.IPProtocolIPv6Fragment {
			if len(h) < 8 { // next (1) | unused (1) | offset and flags (2) | identifier (4)
				return d, BadIP
			}
			place := int(binary.BigEndian.Uint16(h[2:]))
			protocol, d.offset, d.more, d.id, d.Payload = layers.IPProtocol(h[0]), place&^7, place&1 != 0, binary.BigEndian.Uint32(h[4:]), h[8:]
		}
	default:
		return d, BadIP
	}
	if protocol != layers.IPProtocolUDP {
		return d, NotUDP
	}
	from, _ := netip.AddrFromSlice(src)
	to, _ := netip.AddrFromSlice(dst)
	d.Src, d.Dst = netip.AddrPortFrom(from, 0), netip.AddrPortFrom(to, 0)
	if d.more || d.offset != 0 {
		return d, Fragment
	}
	return d, ""
}

// sumsUp verifies an Internet checksum. Only the last part may be of odd length.
func sumsUp(parts ...[]byte) bool {
	var sum uint64
	for _, part := range parts {
		for i, b := range part {
			sum += uint64(b) << (8 * (1 - i%2))
		}
	}
	return sum%0xffff == 0
}
