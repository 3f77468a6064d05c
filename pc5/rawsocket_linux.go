package pc5

import (
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"golang.org/x/net/bpf"

	"example.com/mcptt/internal/radio/layer2"
)

const (
	backlogSize = 256
	backlogAge  = 500 * time.Millisecond
)

// A rawListener takes, on a raw socket, what goes to a multicast address on the
// ports that have no socket. A peer may use a port at the moment when it names
// it, and no program opens a socket that fast.
type rawListener struct {
	socket  *socketListener
	leftOut []netip.AddrPort // those that had a socket
	taps    []*rawPort
	backlog []Packet
}

// A rawPort listens to one port through the raw socket.
type rawPort struct {
	dst     netip.AddrPort
	receive func(Packet) // nil once stopped
}

// Overhear has each later Listen at a multicast address also hear what came just
// before it. That takes CAP_NET_RAW.
func (m *multicast) Overhear(group netip.Addr) (err error) {
	o := &rawListener{}
	for l := range m.listeners {
		if l.dst.Addr() == group {
			o.leftOut = append(o.leftOut, l.dst)
		}
	}
	filter, err := allPortsBut(o.leftOut, group.Is6())
	if err != nil {
		return err
	}
	if o.socket, err = m.listen(netip.AddrPortFrom(group, anyPort), o.take); err != nil {
		return err
	}
	_ = o.socket.reader.SetBPF(filter) // only spares work
	m.listeners[o.socket], m.overhearer = struct{}{}, o
	return nil
}

// Overhears reports whether Listen at dst hears what came just before it.
func (m *multicast) Overhears(dst netip.AddrPort) bool {
	o := m.overhearer
	return o != nil && o.socket.receive != nil && o.socket.dst.Addr() == dst.Addr() && !slices.Contains(o.leftOut, dst)
}

func (o *rawListener) take(p Packet) {
	tapped := false
	for _, t := range o.taps {
		if t.dst == p.Dst && t.receive != nil {
			tapped = true
			t.receive(p)
		}
	}
	if !tapped {
		o.backlog = append(o.backlog[max(0, len(o.backlog)+1-backlogSize):], p)
	}
}

// tap begins with the backlog. That seems to come with the bearer's latest
// packet, so that arrivals stay in the order of their times.
func (o *rawListener) tap(dst netip.AddrPort, receive func(Packet)) (stop func()) {
	m, t := o.socket.bearer, &rawPort{dst, receive}
	o.taps = append(o.taps, t)
	o.backlog = slices.DeleteFunc(o.backlog, func(p Packet) bool {
		if p.Dst == dst && m.loop.Now()-p.At < backlogAge {
			p.At = m.latest
			o.socket.schedule(p)
		}
		return p.Dst == dst
	})
	return func() {
		// On a copy, because take may be walking the list.
		t.receive, o.taps = nil, slices.DeleteFunc(slices.Clone(o.taps), func(other *rawPort) bool { return other == t })
	}
}

// An IPv4 raw socket sees the IP header, an IPv6 one only what follows it.
const udpDstPort = 2

func allPortsBut(leftOut []netip.AddrPort, ipv6 bool) ([]bpf.RawInstruction, error) {
	program := []bpf.Instruction{bpf.LoadMemShift{}, bpf.LoadIndirect{Off: udpDstPort, Size: 2}}
	if ipv6 {
		program = []bpf.Instruction{bpf.LoadAbsolute{Off: udpDstPort, Size: 2}}
	}
	for _, dst := range leftOut {
		program = append(program, bpf.JumpIf{Val: uint32(dst.Port()), SkipFalse: 1}, bpf.RetConstant{})
	}
	return bpf.Assemble(append(program, bpf.RetConstant{Val: 1 << 17}))
}

// unwrap takes the headers off a datagram from a raw socket.
func unwrap(p *Packet) bool {
	segment := p.Payload
	if p.Dst.Addr().Is4() {
		var ip layers.IPv4
		if ip.DecodeFromBytes(segment, gopacket.NilDecodeFeedback) != nil {
			return false
		}
		segment = ip.Payload
	}
	var udp layers.UDP
	if udp.DecodeFromBytes(segment, gopacket.NilDecodeFeedback) != nil {
		return false
	}
	// A raw socket gets a datagram before the kernel has verified it.
	if right, unfinished := layer2.UDPChecksum(p.Src.Addr(), p.Dst.Addr(), segment[:len(udp.Contents)+len(udp.Payload)]); !right && !unfinished {
		return false
	}
	p.Src = netip.AddrPortFrom(p.Src.Addr(), uint16(udp.SrcPort))
	p.Dst = netip.AddrPortFrom(p.Dst.Addr(), uint16(udp.DstPort))
	p.Payload = udp.Payload
	return true
}
