package pc5

import (
	"net"
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/internal/loop"
)

// channelPort is the source port of every party on a Channel.
const channelPort = 50000

// A Channel is an ideal radio channel in memory: every datagram reaches every
// listener, in order, after a fixed delay.
type Channel struct {
	loop      *loop.Loop
	delay     time.Duration
	listeners map[netip.AddrPort][]*channelListener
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
	return &channelParty{channel: c, source: netip.AddrPortFrom(addr, channelPort)}
}

func (c *Channel) deliver(from *channelParty, p Packet) {
	p.At = c.loop.Now()
	for _, l := range c.listeners[p.Dst] {
		if l.party != from && l.receive != nil {
			l.receive(p)
		}
	}
}

// remove works on a copy, because a delivery may be walking the list.
func (c *Channel) remove(dst netip.AddrPort, gone func(*channelListener) bool) {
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
}

func (p *channelParty) Source() netip.AddrPort { return p.source }

func (p *channelParty) Send(dst netip.AddrPort, payload []byte) error {
	if p.closed {
		return net.ErrClosed
	}
	c := p.channel
	c.loop.After(c.delay, func() { c.deliver(p, Packet{Src: p.source, Dst: dst, TTL: TTL, Payload: payload}) })
	return nil
}

func (p *channelParty) Listen(dst netip.AddrPort, receive func(Packet)) (func(), error) {
	if p.closed {
		return nil, net.ErrClosed
	}
	c, listener := p.channel, &channelListener{p, receive}
	c.listeners[dst] = append(c.listeners[dst], listener)
	return func() { c.remove(dst, func(l *channelListener) bool { return l == listener }) }, nil
}

func (p *channelParty) Close() error {
	p.closed = true
	for dst := range p.channel.listeners {
		p.channel.remove(dst, func(l *channelListener) bool { return l.party == p })
	}
	return nil
}
