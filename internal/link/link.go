// Package link opens what a command's parties share: the loop, the GNSS
// reference and the channel.
package link

import (
	"errors"
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/loop"
	"example.com/mcptt/internal/profile"
	"example.com/mcptt/internal/setting"
	"example.com/mcptt/pc5"
)

var delayKey = setting.Define("channel.delay", "1ms", setting.Duration(0, time.Minute), "one-way delay of the in-memory channel")

// Config chooses the channel. The zero Config is the in-memory one in virtual time.
type Config struct {
	Interface string
}

// IsVirtual reports whether the link runs in virtual time.
func (c Config) IsVirtual() bool { return c == Config{} }

// A Link is an open channel.
type Link struct {
	Loop *loop.Loop
	GNSS *gnss.Reference
	Name string // for reports

	attach  func(netip.Addr) (pc5.Bearer, error)
	closers []func() error
}

// Open opens the channel for the groups that the settings name.
func Open(c Config, settings *setting.Set) (*Link, error) {
	ipv6 := profile.GroupAddress.Get(settings).Is6()
	l := &Link{}
	if c.IsVirtual() {
		l.Loop, l.Name = loop.Virtual(), "in-memory channel"
		l.attach = inMemory(pc5.NewChannel(l.Loop, delayKey.Get(settings)), ipv6)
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
	l.closers = append(l.closers, l.Loop.Close)
	l.GNSS = gnss.New(l.Loop, settings)
	return l, nil
}

// inMemory numbers the parties within the prefixes that are kept for documentation.
func inMemory(channel *pc5.Channel, ipv6 bool) func(netip.Addr) (pc5.Bearer, error) {
	last := netip.MustParseAddr("192.0.2.0")
	if ipv6 {
		last = netip.MustParseAddr("2001:db8::")
	}
	return func(addr netip.Addr) (pc5.Bearer, error) {
		if last = last.Next(); !addr.IsValid() {
			addr = last
		}
		if addr.Is6() != ipv6 {
			return nil, errors.New("address " + addr.String() + " is not of the IP version of the group's address")
		}
		return channel.Attach(addr), nil
	}
}

// Attach returns the bearer of one more party. The zero address stands for the
// interface's own.
func (l *Link) Attach(addr netip.Addr) (pc5.Bearer, error) {
	b, err := l.attach(addr)
	if err == nil {
		l.closers = append(l.closers, b.Close)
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
