package capture

import (
	"bytes"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// No checksum is checked: a sender's own capture has none, as the card fills it in.

const portSIP, portSIPS = 5060, 5061

func (r *Reader) udp(p *packet) layer {
	h := &r.headers.udp
	if h.DecodeFromBytes(p.data, gopacket.NilDecodeFeedback) != nil || int(h.Length) > len(p.data) {
		return r.short()
	}
	p.data = h.Payload
	return r.udpPayload(p, uint16(h.SrcPort), uint16(h.DstPort))
}

func (r *Reader) udpPayload(p *packet, srcPort, dstPort uint16) layer {
	const sigComp = 0xf8
	if bytes.HasPrefix(p.data, []byte(macSignature)) {
		return r.skip(p, len(macSignature), (*Reader).mac)
	}
	if next := tunnelAt(srcPort, dstPort, p.data); next != nil {
		p.enter(int(dstPort))
		return next
	}
	if dstPort == portSIP && len(p.data) > 4 && p.data[0] >= sigComp {
		return r.leaveOut("it is SIP packed with SigComp, which is not read")
	}
	var s segment
	r.fill(&s.Datagram, p, srcPort, dstPort)
	// A capture of an SDR run has each packet in a MAC record and in an IP record.
	hasMAC := r.sidelink.lastFrame > 0
	if s.Copy = r.copies.has(&s.Datagram, p, hasMAC); !s.Copy || !hasMAC {
		r.enqueue(&s)
	}
	return nil
}

func (r *Reader) tcp(p *packet) layer {
	h := &r.headers.tcp
	if h.DecodeFromBytes(p.data, gopacket.NilDecodeFeedback) != nil {
		return r.short()
	}
	p.data = h.Payload
	s := &segment{sequence: h.Seq, acknowledged: h.Ack, syn: h.SYN, ack: h.ACK && !h.RST, fin: h.FIN, reset: h.RST}
	r.fill(&s.Datagram, p, uint16(h.SrcPort), uint16(h.DstPort))
	return r.tcpPayload(s)
}

func (r *Reader) tcpPayload(s *segment) layer {
	if s.uses(portSIPS) && bytes.HasPrefix(s.Payload, []byte("\x17\x03")) { // a record of application data
		return r.leaveOut("it is SIP in TLS; decrypt it in Wireshark, and use Export PDUs to File")
	}
	s.TCP = true
	r.enqueue(s)
	return nil
}

// sctp carries the signalling of the radio network and the core, and seldom SIP.
func (r *Reader) sctp(p *packet) layer {
	if len(p.data) >= 4 && (be16(p.data) == portSIP || be16(p.data[2:]) == portSIP) || bytes.Contains(p.data, []byte("\r\nVia: SIP/2.0/SCTP")) {
		return r.leaveOut("it is SIP over SCTP, which is not read; in Wireshark, use Export PDUs to File")
	}
	return nil
}

// isTransport reports whether data that may be anything has the header of UDP or TCP.
func isTransport(protocol layers.IPProtocol, data []byte) bool {
	switch protocol {
	case layers.IPProtocolUDP:
		return len(data) >= 8 && be16(data[4:]) == len(data)
	case layers.IPProtocolTCP:
		// The header has a possible size, no reserved bits, and no urgent data.
		return len(data) >= 20 && data[12]&0x0e == 0 && data[12]>>4 >= 5 && 4*int(data[12]>>4) <= len(data) && be16(data[18:]) == 0
	}
	return false
}
