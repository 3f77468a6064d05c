package pc5

import (
	"net"
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/internal/core/loop"
)

// channelPort is the source port of every party on a Channel.
const channelPort = 50000

// A Channel is a radio channel in memory. Until it is impaired it is ideal:
// every datagram reaches every listener, in order, after a fixed delay.
type Channel struct {
	loop      *loop.Loop
	delay     time.Duration
	parties   []*channelParty
	listeners map[netip.AddrPort][]*channelListener
	// Most datagrams go where the last one went, which spares the map.
	lastDst       netip.AddrPort
	lastListeners []*channelListener
	spare         []*delivery
	delivered     uint64
	*impaired     // nil on the ideal channel
}

type channelListener struct {
	party   *channelParty
	receive func(Packet) // nil once stopped
}

// NewChannel returns an empty channel with the given one-way delay.
func NewChannel(l *loop.Loop, delay time.Duration) *Channel {
	return &Channel{loop: l, delay: delay, listeners: map[netip.AddrPort][]*channelListener{}}
}

// Attach returns the bearer of a new party with the given address.
func (c *Channel) Attach(addr netip.Addr) Bearer {
	p := &channelParty{channel: c, source: netip.AddrPortFrom(addr, channelPort)}
	c.parties = append(c.parties, p)
	return p
}

// Delivered returns how many datagrams have reached a listener.
func (c *Channel) Delivered() uint64 { return c.delivered }

// A delivery is a datagram on its way. Deliveries are used again, since a
// simulation makes millions.
type delivery struct {
	timer  *loop.Timer
	packet Packet
	from   *channelParty
	to     *channelParty // nil for everybody
}

func (c *Channel) deliverAt(at time.Duration, p Packet, from, to *channelParty) {
	var d *delivery
	if last := len(c.spare) - 1; last >= 0 {
		d, c.spare = c.spare[last], c.spare[:last]
	} else {
		d = &delivery{}
		d.timer = c.loop.NewTimer(func() { c.deliver(d) })
	}
	d.packet, d.from, d.to = p, from, to
	d.timer.ResetAt(at)
}

func (c *Channel) deliver(d *delivery) {
	d.packet.At = c.loop.Now()
	if d.packet.Dst != c.lastDst {
		c.lastDst, c.lastListeners = d.packet.Dst, c.listeners[d.packet.Dst]
	}
	for _, l := range c.lastListeners {
		if l.party != d.from && l.receive != nil && (d.to == nil || d.to == l.party) {
			c.delivered++
			l.receive(d.packet)
		}
	}
	c.spare = append(c.spare, d)
}

// remove works on a copy, because a delivery may be walking the list.
func (c *Channel) remove(dst netip.AddrPort, gone func(*channelListener) bool) {
	c.lastDst, c.lastListeners = netip.AddrPort{}, nil
	c.listeners[dst] = slices.DeleteFunc(slices.Clone(c.listeners[dst]), func(l *channelListener) bool {
		if gone(l) {
			l.receive = nil
		}
		return l.receive == nil
	})
	if len(c.listeners[dst]) == 0 {
		delete(c.listeners, dst)
	}
}

type channelParty struct {
	channel *Channel
	source  netip.AddrPort
	closed  bool
	radio   radio
}

func (p *channelParty) Source() netip.AddrPort { return p.source }

func (p *channelParty) Send(dst netip.AddrPort, payload []byte) error {
	return p.SendWithPriority(dst, payload, 0)
}

func (p *channelParty) SendWithPriority(dst netip.AddrPort, payload []byte, priority Priority) error {
	c, packet := p.channel, Packet{Src: p.source, Dst: dst, TTL: TTL, Priority: priority, Payload: payload}
	switch err := priority.check(); {
	case err != nil:
		return err
	case p.closed:
		return net.ErrClosed
	case c.impaired == nil:
		c.deliverAt(c.loop.Now()+c.delay, packet, p, nil)
	case c.Period > 0:
		c.enqueue(p, packet)
	default:
		c.scatter(p, packet)
	}
	return nil
}

func (p *channelParty) Listen(dst netip.AddrPort, receive func(Packet)) (func(), error) {
	if p.closed {
		return nil, net.ErrClosed
	}
	c, listener := p.channel, &channelListener{p, receive}
	c.listeners[dst] = append(c.listeners[dst], listener)
	c.lastDst, c.lastListeners = dst, c.listeners[dst]
	return func() { c.remove(dst, func(l *channelListener) bool { return l == listener }) }, nil
}

func (p *channelParty) Close() error {
	p.closed = true
	for dst := range p.channel.listeners {
		p.channel.remove(dst, func(l *channelListener) bool { return l.party == p })
	}
	return nil
}
