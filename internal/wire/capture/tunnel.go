package capture

import (
	"fmt"

	"github.com/gopacket/gopacket/layers"

	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/offnet/monp"
)

// The UDP ports of tunnels.
const (
	portGTPU       = 2152
	portTURN       = 3478
	portIPsec      = 4500
	portGRE        = 4754
	portVXLAN      = 4789
	portVXLANGPE   = 4790
	portGeneve     = 6081
	portMPLS       = 6635
	portVXLANLinux = 8472
	portTZSP       = 37008
)

// tunnelAt returns the layer that reads a UDP payload, or nil if that wraps
// nothing. A call may happen to use a tunnel's port, so the header must fit too.
func tunnelAt(srcPort, dstPort uint16, data []byte) layer {
	if len(data) < 4 || dstPort == monp.Port || rtcpapp.IsRTCP(data) && len(data) >= rtcpapp.HeaderSize && string(data[8:10]) == "MC" {
		return nil
	}
	uses := func(port uint16) bool { return srcPort == port || dstPort == port }
	isRTP := data[0]>>6 == 2 // or RTCP
	switch {
	case uses(portGTPU) && data[0]>>4 == 3:
		return (*Reader).gtpu
	case uses(portTZSP) && data[0] == 1 && data[1] <= 5 && data[2] == 0:
		return (*Reader).tzsp
	case (dstPort == portVXLAN || dstPort == portVXLANLinux || dstPort == portVXLANGPE) && data[0]&0x08 != 0 && !rtcpapp.IsRTCP(data):
		return (*Reader).vxlan
	case dstPort == portGeneve && data[0]>>6 == 0:
		return (*Reader).geneve
	case dstPort == portGRE && (!isRTP || data[1] == 0):
		return (*Reader).gre
	case dstPort == portMPLS && !isRTP:
		return (*Reader).mpls
	case uses(portIPsec) && string(data[:4]) != "\x00\x00\x00\x00": // which would be IKE
		return (*Reader).esp
	case isRelayed(data, uses(portTURN)):
		return (*Reader).relayed
	}
	const longestHeaders = 96
	for at := range min(longestHeaders, len(data)) {
		if version := data[at] >> 4; (version == 4 || version == 6) && holdsIPAt(data, at) {
			return (*Reader).unknownTunnel
		}
	}
	return nil
}

func (r *Reader) unknownTunnel(*packet) layer {
	return r.leaveOut("it holds IP in a UDP tunnel of an unknown kind or port; in Wireshark, use Decode As and Export PDUs to File")
}

// isRelayed tells the Send and Data indications of TURN, and its channel data.
func isRelayed(data []byte, onItsPort bool) bool {
	const send, dataIndication, cookie = 0x0016, 0x0017, "\x21\x12\xa4\x42"
	if kind := be16(data); kind == send || kind == dataIndication {
		return len(data) >= 20 && string(data[4:8]) == cookie
	}
	return onItsPort && data[0]>>4 == 4 && (be16(data[2:])+7)&^3 == (len(data)+3)&^3
}

func (r *Reader) relayed(*packet) layer {
	return r.leaveOut("it is relayed by TURN, which is not read")
}

// gre reads: flags (2) | EtherType (2) | checksum, key, sequence and acknowledgement
// (4 each, if flagged) | routing entries (RFC 1701, RFC 2637).
func (r *Reader) gre(p *packet) layer {
	const checksum, routing, key, sequence, acknowledgement = 0x8000, 0x4000, 0x2000, 0x1000, 0x0080
	const keepAlive, osi, wccp, erspan = 0, 0x00fe, 0x883e, 0x88be
	h, size := p.data, 4
	if len(h) < size {
		return r.short()
	}
	flags, etherType := be16(h), be16(h[2:])
	for _, present := range [...]int{checksum | routing, key, sequence, acknowledgement} {
		if flags&present != 0 {
			size += 4
		}
	}
	// An entry is: family (2) | offset (1) | length (1) | addresses. An empty one is the last.
	for more := flags&routing != 0; more; size += 4 + int(h[size+3]) {
		if len(h) < size+4 {
			return r.short()
		}
		more = be16(h[size:]) != 0 || h[size+3] != 0
	}
	if len(h) < size {
		return r.short()
	}
	p.enter(etherType)
	switch p.data = h[size:]; {
	case etherType == keepAlive, etherType == osi, len(p.data) == 0 && flags&acknowledgement != 0:
		return nil
	case etherType == erspan && flags&sequence == 0: // type I has no header
		return (*Reader).ethernet
	case etherType == wccp && len(p.data) > 0 && p.data[0]>>4 == 4:
		return (*Reader).ip
	case etherType == wccp:
		return r.skip(p, 4, (*Reader).ip)
	}
	return r.byEtherType(etherType)
}

// erspan reads the header of type II or III, which have the versions 1 and 2.
func (r *Reader) erspan(p *packet) layer {
	const holdsEthernet, holdsIP = 0, 2
	h := p.data
	if len(h) < 12 {
		return r.short()
	}
	size := 12 + 8*int(h[11]&1) // with the part that depends on the platform
	switch version, holds := h[0]>>4, h[10]>>2&0x1f; {
	case version == 1:
		return r.skip(p, 8, (*Reader).ethernet)
	case version == 2 && holds == holdsEthernet:
		return r.skip(p, size, (*Reader).ethernet)
	case version == 2 && holds == holdsIP:
		return r.skip(p, size, (*Reader).ip)
	}
	return r.leaveOut("its ERSPAN header has an unknown version or frame type")
}

// gtpu reads: flags (1) | type (1) | length (2) | tunnel (4) | sequence (2), N-PDU
// number (1) and next type (1), if any is flagged | extension headers (TS 29.281 5).
func (r *Reader) gtpu(p *packet) layer {
	const userData, extended, anyOption = 0xff, 0x04, 0x07
	h, size := p.data, 8
	if h[1] != userData {
		return nil // an echo, an error or an end marker
	}
	if h[0]&anyOption != 0 {
		size += 4
	}
	end := 8 + be16(h[2:])
	if len(h) < end || end < size {
		return r.short()
	}
	// An extension header is: length in words (1) | content | next type (1).
	for h[0]&extended != 0 && h[size-1] != 0 {
		if size == end || h[size] == 0 || size+4*int(h[size]) > end {
			return r.short()
		}
		size += 4 * int(h[size])
	}
	switch p.data = h[size:end]; {
	case len(p.data) == 0:
		return nil
	case holdsIPAt(p.data, 14), holdsIPAt(p.data, 18), len(p.data) >= 14 && p.data[0]>>4 != 4 && p.data[0]>>4 != 6 && be16(p.data[12:]) == 0x0806:
		return (*Reader).ethernet // a PDU session of that type
	}
	return (*Reader).ip
}

// vxlan reads: flags (1) | unused (2) | next protocol (1, with the flag of GPE) | network (4).
func (r *Reader) vxlan(p *packet) layer {
	const namesNext, ipv4, ipv6, ethernet = 0x04, 1, 2, 3
	switch next := p.data[3]; {
	case p.data[0]&namesNext == 0, next == ethernet:
		return r.skip(p, 8, (*Reader).ethernet)
	case next == ipv4, next == ipv6:
		return r.skip(p, 8, (*Reader).ip)
	}
	return r.leaveOut("its VXLAN header names neither IP nor Ethernet")
}

// geneve reads: words of options (1) | flags (1) | EtherType (2) | network (4) | options.
func (r *Reader) geneve(p *packet) layer { return r.typed(p, 2, 8+4*int(p.data[0])) }

// tzsp reads: version (1) | type (1) | link (2) | tags, of which all but two have a length (1).
func (r *Reader) tzsp(p *packet) layer {
	const lastWithPacket, ethernet, tagPadding, tagEnd = 1, 1, 0, 1
	h := p.data
	if h[1] > lastWithPacket {
		return nil
	} else if h[3] != ethernet {
		return r.leaveOut(fmt.Sprintf("TZSP holds a frame of link %d, and only Ethernet is read", h[3]))
	}
	for at := 4; at+1 < len(h); at++ {
		if h[at] == tagEnd {
			return r.skip(p, at+1, (*Reader).ethernet)
		} else if h[at] != tagPadding {
			at += 1 + int(h[at+1])
		}
	}
	return r.short()
}

// pim reads the Register in which a router hands on a multicast packet (RFC 7761 4.9.3).
func (r *Reader) pim(p *packet) layer {
	const register, empty = 0x21, 0x40
	if len(p.data) <= 8 || p.data[0] != register || p.data[4]&empty != 0 {
		return nil
	}
	return r.skip(p, 8, (*Reader).ip)
}

// esp reads what IMS often has, integrity without a cipher. No header says so, and
// as in RFC 5879 the sizes are tried until the padding and the inner header fit:
//
//	SPI (4) | sequence (4) | IV | payload | 1, 2, 3 ... | their count (1) | next (1) | ICV
func (r *Reader) esp(p *packet) layer {
	for _, size := range [...]struct{ iv, icv int }{{0, 12}, {0, 16}, {0, 24}, {0, 32}, {8, 16}, {0, 0}} {
		start, trailer := 8+size.iv, len(p.data)-size.icv-2
		if trailer < start || trailer-int(p.data[trailer]) < start {
			continue
		}
		end, next := trailer-int(p.data[trailer]), layers.IPProtocol(p.data[trailer+1])
		inner := p.data[start:end]
		fits := isTransport(next, inner) || (next == layers.IPProtocolIPv4 || next == layers.IPProtocolIPv6) && holdsIPAt(inner, 0)
		for i, octet := range p.data[end:trailer] {
			fits = fits && int(octet) == i+1
		}
		if fits {
			p.enter(int(p.protocol))
			p.protocol, p.data = next, inner
			return r.byProtocol(p)
		}
	}
	return r.leaveOut("it is in ESP, and seems to be ciphered; decrypt it in Wireshark, and use Export PDUs to File")
}
