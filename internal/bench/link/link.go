// Package link opens what a command's parties share: the loop, the GNSS
// reference and the channel.
package link

import (
	"errors"
	"math/rand/v2"
	"net/netip"
	"slices"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/radio/layer2"
	"example.com/mcptt/pc5"
)

// Config chooses the channel. The zero Config is the in-memory one in virtual time.
type Config struct {
	Interface string
	SDR       string // the URL of a frame port
	Discovery string // the URL of a second one, for discovery messages
	Seed      uint64 // of what is random in the channel
	RealTime  bool   // the real clock although no channel is named; nothing can be attached
	InMemory  bool   // with RealTime, the in-memory channel on the real clock

	GNSS *gnss.Station // nil for no feeds and no receiver
}

// IsVirtual reports whether the link runs in virtual time.
func (c Config) IsVirtual() bool { return c.Interface == "" && c.SDR == "" && !c.RealTime }

// A Link is an open channel.
type Link struct {
	Loop *loop.Loop
	GNSS *gnss.Reference
	Name string // for reports

	// Trace takes the events of the link itself. Its owner sets the sink.
	Trace trace.Source

	attach  func(netip.Addr) (pc5.Bearer, error)
	closers []func() error
	sdr     *pc5.SDR // if that is the channel

	firstID   uint32 // of layer 2; each further party has the next
	parties   uint32
	discovery *discoveryChannel // nil if there is none
}

// Open opens the channel for the groups that the settings name.
func Open(c Config, settings *setting.Set) (*Link, error) {
	if c.Interface != "" && c.SDR != "" {
		return nil, errors.New("an interface and an SDR are both named: --sdr takes the place of --iface")
	}
	ipv6 := profile.GroupAddress.Get(settings).Is6()
	if c.Discovery != "" && c.IsVirtual() {
		return nil, errors.New("a discovery port needs real time: add --iface NAME or --sdr URL")
	}
	l := &Link{firstID: sourceIDKey.Get(settings)}
	if l.firstID == 0 && !c.IsVirtual() {
		l.firstID = 1 + rand.Uint32N(layer2.MaxID) // not from the seed, which two processes may share
	}
	if c.IsVirtual() {
		l.Loop = loop.Virtual()
	} else {
		var err error
		if l.Loop, err = loop.Real(); err != nil {
			return nil, err
		}
		l.Name = "interface " + c.Interface
		l.attach = func(addr netip.Addr) (pc5.Bearer, error) {
			return pc5.OpenMulticast(l.Loop, pc5.MulticastConfig{Interface: c.Interface, IPv6: ipv6, Address: addr})
		}
	}
	if c.IsVirtual() || c.InMemory {
		l.openInMemory(settings, c.Seed, ipv6)
	}
	l.GNSS = c.GNSS.Attach(l.Loop, settings)
	l.closers = append(l.closers, l.Loop.Close, l.GNSS.Close)
	l.Trace.Clock = l.GNSS
	if c.SDR != "" {
		if err := l.openSDR(c.SDR, settings, ipv6); err != nil {
			return nil, errors.Join(err, l.Close())
		}
	}
	if err := l.openDiscovery(c, settings); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// Attach returns the bearer of one more party. The zero address stands for the
// interface's own, or on an SDR for a link-local one.
func (l *Link) Attach(addr netip.Addr) (pc5.Bearer, error) {
	b, err := l.attach(addr)
	if err == nil {
		l.closers, l.parties = append(l.closers, b.Close), l.parties+1
	}
	return b, err
}

// Close closes the bearers and the loop.
func (l *Link) Close() (err error) {
	for _, closer := range slices.Backward(l.closers) {
		err = errors.Join(err, closer())
	}
	return err
}
