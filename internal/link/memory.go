package link

import (
	"errors"
	"net/netip"
	"time"

	"example.com/mcptt/internal/loop"
	"example.com/mcptt/internal/setting"
	"example.com/mcptt/pc5"
)

var delayKey = setting.Define("channel.delay", "1ms", setting.Duration(0, time.Minute), "one-way delay of the in-memory channel")

func (l *Link) openInMemory(settings *setting.Set, _ uint64, ipv6 bool) {
	l.Loop, l.Name = loop.Virtual(), "in-memory channel"
	l.attach = inMemory(pc5.NewChannel(l.Loop, delayKey.Get(settings)), ipv6)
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
