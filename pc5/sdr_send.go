package pc5

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/internal/radio/layer2"
)

// maxWaiting bounds the packets of one party in one period.
const maxWaiting = 1024

type sdrParty struct {
	sdr       *SDR
	source    netip.AddrPort
	senders   map[logicalChannel]*layer2.Sender
	id        uint32 // of layer 2
	waiting   []outgoing
	claimed   bool // it has announced its address
	claimedAt time.Duration
	listeners []*sdrListener
	closed    bool
}

// A logicalChannel has sequence numbers of its own.
type logicalChannel struct {
	group    uint32
	priority Priority
}

type outgoing struct {
	layer2.SDU
	logicalChannel
}

type sdrListener struct {
	dst     netip.AddrPort
	receive func(Packet) // nil once stopped
}

func (p *sdrParty) Source() netip.AddrPort { return p.source }

func (p *sdrParty) Listen(dst netip.AddrPort, receive func(Packet)) (func(), error) {
	if p.closed {
		return nil, net.ErrClosed
	}
	listener := &sdrListener{dst, receive}
	p.listeners = append(p.listeners, listener)
	return func() {
		// On a copy, because a delivery may be walking the list.
		listener.receive = nil
		p.listeners = slices.DeleteFunc(slices.Clone(p.listeners), func(l *sdrListener) bool { return l == listener })
	}, nil
}

func (p *sdrParty) Close() error {
	p.closed, p.listeners = true, nil
	return nil
}

func (p *sdrParty) Send(dst netip.AddrPort, payload []byte) error {
	return p.SendWithPriority(dst, payload, 0)
}

func (p *sdrParty) SendWithPriority(dst netip.AddrPort, payload []byte, priority Priority) error {
	s := p.sdr
	if p.closed {
		return net.ErrClosed
	}
	if dst.Addr().Is6() != s.config.IPv6 {
		return s.wrap(fmt.Errorf("%s is not of the IP version of the group's address", dst))
	}
	packet, err := layer2.Datagram{Src: p.source, Dst: dst, TTL: TTL, Payload: payload}.Packet()
	switch err = cmp.Or(err, priority.check()); {
	case err != nil:
		return s.wrap(err)
	case len(packet) > layer2.MaxPacket:
		return s.wrap(fmt.Errorf("a packet of %d octets is longer than the sidelink's limit of %d", len(packet), layer2.MaxPacket))
	}
	c := logicalChannel{s.config.GroupID, priority}
	if id, ok := s.config.Groups[dst.Addr()]; ok {
		c.group = id
	}
	if !p.claimed && p.speaksARP() {
		return p.send(c, p.claim(), layer2.SDU{Data: packet})
	}
	return p.send(c, layer2.SDU{Data: packet})
}

// send transmits at once, or when the next period begins.
func (p *sdrParty) send(c logicalChannel, packets ...layer2.SDU) error {
	s := p.sdr
	if len(p.waiting) >= maxWaiting {
		return s.wrap(fmt.Errorf("%d packets already wait for the next period", maxWaiting))
	}
	for _, packet := range packets {
		p.waiting = append(p.waiting, outgoing{packet, c})
	}
	if s.config.NextPeriod == nil {
		return s.transmit()
	}
	if !s.period.Running() {
		s.boundary = s.config.NextPeriod(s.loop.Now())
		s.period.ResetAt(s.boundary)
	}
	return nil
}

// sendWaiting has no caller to fail to: transmit counts what it cannot send.
func (s *SDR) sendWaiting() { _ = s.transmit() }

// transmit sends all waiting packets as one burst, each party's by their priority (TS 36.321 5.14.1.3.1).
func (s *SDR) transmit() (failure error) {
	now := s.loop.Now()
	for _, p := range s.parties {
		packets := p.waiting
		p.waiting = nil
		slices.SortStableFunc(packets, func(a, b outgoing) int { return a.priority.rank() - b.priority.rank() })
		for _, frame := range p.frames(packets) {
			if err := s.port.Send(frame); err != nil {
				failure = s.wrap(err)
				s.count("frame that could not be sent", true)
				continue
			}
			s.echoes.add(now, frame)
			s.show(now, frame, true)
		}
		for _, packet := range packets {
			if d, reason := layer2.ParseDatagram(packet.Data); reason == "" && len(s.parties) > 1 {
				s.loop.At(now, func() { s.deliver(now, d, p) })
			}
		}
	}
	if s.config.Filler && failure == nil {
		_ = s.port.Send(s.filler) // the port reports a lost peer by itself
	}
	return failure
}

// frames lets neighbours on one logical channel share transport blocks.
func (p *sdrParty) frames(packets []outgoing) (frames [][]byte) {
	var run []layer2.SDU
	for i, packet := range packets {
		c := packet.logicalChannel
		if p.sdr.config.BareIP {
			frames = append(frames, packet.Data)
		} else if run = append(run, packet.SDU); i == len(packets)-1 || packets[i+1].logicalChannel != c {
			if p.senders[c] == nil {
				p.senders[c] = p.sdr.newSender(p.id, c)
			}
			frames, run = append(frames, p.senders[c].Blocks(run...)...), nil
		}
	}
	return frames
}
