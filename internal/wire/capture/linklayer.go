package capture

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

// Link types, by the numbers of tcpdump.org.
const (
	linkNull       = 0
	linkEthernet   = 1
	linkRawBSD     = 12
	linkRawOpenBSD = 14
	linkRaw        = 101
	linkLoop       = 108
	linkSLL        = 113
	linkUserMAC    = 147 // by the custom of srsRAN, as is the next
	linkUserUDP    = 149
	linkIPv4       = 228
	linkIPv6       = 229
	linkUpperPDU   = 252
	linkSLL2       = 276
)

func be16(b []byte) int { return int(binary.BigEndian.Uint16(b)) }

func (r *Reader) link(p *packet) layer {
	switch r.record.linkType {
	case linkEthernet:
		return (*Reader).ethernet
	case linkSLL:
		return r.cooked(p, 2, 14, 16)
	case linkSLL2:
		return r.cooked(p, 8, 0, 20)
	case linkNull, linkLoop:
		// The family's number and byte order depend on the host; IP tells its own version.
		return r.skip(p, 4, (*Reader).ip)
	case linkRaw, linkRawBSD, linkRawOpenBSD, linkIPv4, linkIPv6:
		return (*Reader).ip
	case linkUpperPDU:
		return (*Reader).exported
	case linkUserMAC:
		return (*Reader).mac
	case linkUserUDP:
		if bytes.HasPrefix(p.data[min(8, len(p.data)):], []byte(macSignature)) {
			return r.skip(p, 8+len(macSignature), (*Reader).mac)
		}
		return r.leaveOut("link type 149 holds something other than mac-lte in UDP")
	}
	return r.leaveOut(fmt.Sprintf("link type %d is unknown; capture where the packets are Ethernet or IP, as with tcpdump -i any", r.record.linkType))
}

func (r *Reader) ethernet(p *packet) layer { return r.typed(p, 12, 14) }
func (r *Reader) vlan(p *packet) layer     { return r.typed(p, 2, 4) }

// typed reads a header of the given size that holds an EtherType, or a length as in IEEE 802.3.
func (r *Reader) typed(p *packet, typeAt, size int) layer {
	const longestFrame = 1500
	if len(p.data) < size {
		return r.short()
	}
	etherType := be16(p.data[typeAt:])
	if p.data = p.data[size:]; etherType <= longestFrame && (etherType != typeMAP || !isMAP(p.data)) {
		return (*Reader).llc
	}
	return r.byEtherType(etherType)
}

// cooked reads the header that Linux makes up, where small types are its own.
func (r *Reader) cooked(p *packet, deviceAt, typeAt, size int) layer {
	const deviceCAN, deviceNetlink, typeNovell, typeLLC = 280, 824, 1, 4
	if len(p.data) < size {
		return r.short()
	}
	device, etherType := be16(p.data[deviceAt:]), be16(p.data[typeAt:])
	switch p.data = p.data[size:]; {
	case device == deviceCAN, device == deviceNetlink, etherType == typeNovell:
		return nil
	case etherType == typeLLC:
		return (*Reader).llc
	}
	return r.byEtherType(etherType)
}

// llc carries spanning tree and its like, and an EtherType only behind a SNAP header.
func (r *Reader) llc(p *packet) layer {
	for _, snap := range [...]string{"\xaa\xaa\x03\x00\x00\x00", "\xaa\xaa\x03\x00\x00\xf8"} {
		if n := min(len(snap), len(p.data)); string(p.data[:n]) == snap[:n] {
			return r.typed(p, 6, 8)
		}
	}
	return nil
}

// typeMAP is what Linux calls the header of Qualcomm's modems.
const typeMAP = 0x00f9

// isMAP tells: flags (1) | channel (1) | length (2) | IP, from an 802.3 frame of 249 octets.
func isMAP(data []byte) bool {
	return len(data) > 4 && 4+be16(data[2:]) <= len(data) && (data[4]>>4 == 4 || data[4]>>4 == 6)
}

func (r *Reader) byEtherType(etherType int) layer {
	switch etherType {
	case 0x0800, 0x86dd:
		return (*Reader).ip
	case 0x8100, 0x88a8, 0x9100, 0x9200:
		return (*Reader).vlan
	case 0x6558:
		return (*Reader).ethernet
	case 0x8847, 0x8848:
		return (*Reader).mpls
	case 0x8864:
		return (*Reader).pppoe
	case 0x880b:
		return (*Reader).ppp
	case 0x88be, 0x22eb:
		return (*Reader).erspan
	case 0x88e5:
		return r.leaveOut("it is in MACsec, which is not read")
	case typeMAP:
		return r.leaveOut("it has the MAP header of rmnet, which is not read; capture on an interface such as rmnet_data0")
	case 0x0806, 0x8035, 0x2001, 0x8863, // ARP, RARP, NHRP, PPPoE discovery
		0x88cc, 0x2000, 0x88d9, 0x893a, 0x6002, // LLDP, CDP, LLTD, IEEE 1905, DEC MOP
		0x8808, 0x8809, 0x8902, 0x9000, 0x8899, 0x0842, // pause, LACP, CFM, two loop tests, wake-on-LAN
		0x888e, 0x88c7, 0x890d, 0x886c, // EAPOL, and the management of Wi-Fi
		0x88f7, 0x22ea, 0x22f0, 0x88e3, 0x88f5, 0x88f6, // PTP, SRP, AVTP, MRP, MVRP, MMRP
		0x887b, 0x88e1, 0x8912, // HomePlug
		0x8892, 0x88a4, 0x88b8, 0x88ba, 0xaefe, // PROFINET, EtherCAT, GOOSE, sampled values, eCPRI
		0x8137, 0x809b, 0x80f3, 0x88a2, 0x8906, 0x8914: // IPX, AppleTalk, storage
		return nil
	}
	return r.leaveOut(fmt.Sprintf("EtherType 0x%04x is unknown, and may wrap IP", etherType))
}

// mpls reads labels of 4 octets. Nothing names what follows the last, so its first digit decides.
func (r *Reader) mpls(p *packet) layer {
	const controlWord, associatedChannel = 0, 1
	if len(p.data) < 5 {
		return r.short()
	}
	p.enter(int(binary.BigEndian.Uint32(p.data) >> 12)) // the label
	last := p.data[2]&1 != 0
	switch p.data = p.data[4:]; {
	case !last:
		return (*Reader).mpls
	case p.data[0]>>4 == 4, p.data[0]>>4 == 6:
		return (*Reader).ip
	case p.data[0]>>4 == associatedChannel && len(p.data) > 1 && p.data[1] == 0:
		return nil
	case p.data[0] == controlWord && len(p.data) >= 18 && be16(p.data[16:]) >= 0x0800 && !holdsIPAt(p.data, 14):
		return r.skip(p, 4, (*Reader).ethernet)
	case holdsIPAt(p.data, 14):
		return (*Reader).ethernet
	}
	return r.leaveOut("its MPLS labels are followed by neither IP nor Ethernet")
}

func (r *Reader) pppoe(p *packet) layer { return r.skip(p, 6, (*Reader).ppp) }

// ppp reads: address and control (2, optional) | protocol (2, or 1 if that is odd).
func (r *Reader) ppp(p *packet) layer {
	const ipv4, ipv6, firstOfControl = 0x21, 0x57, 0x8000
	data := bytes.TrimPrefix(p.data, []byte{0xff, 0x03})
	if len(data) < 2 {
		return r.short()
	}
	protocol, size := be16(data), 2
	if data[0]&1 != 0 {
		protocol, size = int(data[0]), 1
	}
	p.enter(protocol)
	switch p.data = data[size:]; {
	case protocol == ipv4, protocol == ipv6:
		return (*Reader).ip
	case protocol >= firstOfControl:
		return nil
	}
	return r.leaveOut(fmt.Sprintf("PPP protocol 0x%04x is not read, and may wrap IP", protocol))
}
