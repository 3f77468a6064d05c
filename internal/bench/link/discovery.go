package link

import (
	"bytes"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/radio/frameport"
	"example.com/mcptt/internal/radio/layer2"
	"example.com/mcptt/pc5/discovery"
)

const (
	maxBacklog = 256 // frames that wait for the loop
	keptSent   = 64  // messages whose echoes are known
)

// discoveryFiller pushes a message through a modem, and greets a UDP server.
var discoveryFiller = make([]byte, 8)

// A discoveryChannel joins the link's parties to each other, and to a frame port if there is one.
type discoveryChannel struct {
	loop      *loop.Loop
	delay     time.Duration
	listeners []*discoveryListener

	url     string
	port    frameport.Port // nil in memory
	filler  bool
	sent    [][]byte
	backlog atomic.Int32
	lost    atomic.Uint64 // frames, and connections
}

type discoveryListener struct {
	party   *discoveryPort
	receive func([]byte, time.Duration) // nil once stopped
}

// UseDiscovery gives a default group to settings that have none, so that naming a port is enough.
func UseDiscovery(c Config, settings *setting.Set) error {
	if c.Discovery == "" || profile.DiscoveryGroupID.Get(settings) != profile.NoID {
		return nil
	}
	return settings.Set(profile.DiscoveryGroupID.Name(), "1", "--discovery")
}

func (l *Link) openDiscovery(c Config, settings *setting.Set) (err error) {
	if c.IsVirtual() || c.InMemory {
		l.discovery = &discoveryChannel{loop: l.Loop, delay: Delay(settings)}
	}
	if c.Discovery == "" {
		return nil
	}
	if c.Discovery == c.SDR {
		return fmt.Errorf("--discovery and --sdr are both %s; discovery needs a port of its own", c.SDR)
	}
	d := &discoveryChannel{loop: l.Loop, url: c.Discovery, filler: fillerKey.Get(settings)}
	config := frameport.Config{Timeout: timeoutKey.Get(settings), Greeting: discoveryFiller, Receive: d.post, Changed: func(err error) {
		if err != nil {
			d.lost.Add(1)
		}
	}}
	if d.filler {
		config.Keepalive = time.Second
	}
	if d.port, err = frameport.Open(d.url, config); err != nil {
		return fmt.Errorf("discovery port %s: %w", d.url, err)
	}
	l.discovery, l.closers = d, append(l.closers, d.port.Close)
	return nil
}

// Discovery returns the port of the party that was attached last, or nil if the link has no discovery channel.
func (l *Link) Discovery() discovery.Port {
	if l.discovery == nil {
		return nil
	}
	return &discoveryPort{l.discovery, (max(1, l.firstID)+l.parties-2)%layer2.MaxID + 1}
}

// DiscoveryTrouble says why a discovery message may have been missed, or is empty.
func (l *Link) DiscoveryTrouble() string { return l.discovery.trouble() }

func (d *discoveryChannel) trouble() string {
	if d == nil || d.lost.Load() == 0 {
		return ""
	}
	return fmt.Sprintf("the discovery port lost a frame or its connection (%d)", d.lost.Load())
}

// post runs on the port's goroutine.
func (d *discoveryChannel) post(frame []byte, err error) {
	if err != nil || d.backlog.Load() >= maxBacklog {
		d.lost.Add(1)
		return
	}
	if len(bytes.Trim(frame, "\x00")) == 0 {
		return
	}
	d.backlog.Add(1)
	at := d.loop.Now()
	d.loop.Post(func() {
		d.backlog.Add(-1)
		if !slices.ContainsFunc(d.sent, func(ours []byte) bool { return bytes.Equal(ours, frame) }) {
			d.deliver(frame, at, nil)
		}
	})
}

func (d *discoveryChannel) deliver(message []byte, at time.Duration, from *discoveryPort) {
	for _, l := range d.listeners {
		if l.party != from && l.receive != nil {
			l.receive(message, at)
		}
	}
}

type discoveryPort struct {
	*discoveryChannel
	id uint32
}

func (p *discoveryPort) UEID() uint32 { return p.id }

func (p *discoveryPort) Send(message []byte) error {
	p.loop.After(p.delay, func() { p.deliver(message, p.loop.Now(), p) })
	if p.port == nil {
		return nil
	}
	p.sent = append(p.sent[max(0, len(p.sent)+1-keptSent):], message)
	if err := p.port.Send(message); err != nil {
		return fmt.Errorf("discovery port %s: %w", p.url, err)
	}
	if p.filler {
		_ = p.port.Send(discoveryFiller) // the port reports a lost peer by itself
	}
	return nil
}

func (p *discoveryPort) Listen(receive func([]byte, time.Duration)) func() {
	listener := &discoveryListener{p, receive}
	p.listeners = append(p.listeners, listener)
	return func() {
		// On a copy, because a delivery may be walking the list.
		listener.receive = nil
		p.listeners = slices.DeleteFunc(slices.Clone(p.listeners), func(l *discoveryListener) bool { return l == listener })
	}
}
