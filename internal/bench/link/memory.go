package link

import (
	"errors"
	"fmt"
	"net/netip"
	"time"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/pc5"
)

var (
	delayKey       = setting.Define("channel.delay", "1ms", setting.Duration(0, time.Minute), "one-way delay of the in-memory channel")
	lossKey        = setting.Define("channel.loss", "0", setting.Chance, "probability that the in-memory channel loses a datagram, or with a sidelink period each of its copies")
	duplicationKey = setting.Define("channel.duplication", "0", setting.Chance, "probability that the in-memory channel delivers a datagram again, up to 50ms later")
	reorderingKey  = setting.Define("channel.reordering", "0", setting.Chance, "probability that the in-memory channel delays a datagram, by up to 50ms")

	periodKey = setting.Define("sidelink.period", "0", periodType(),
		"sidelink control period, or 0; it turns on the sidelink model of the in-memory channel, and paces an SDR")
)

// periodType takes the periods of FDD, which alone divide the cycle of frame numbers.
func periodType() setting.Type[time.Duration] {
	t := setting.Duration(0, time.Hour)
	parse := t.Parse
	t.Parse = func(s string) (time.Duration, error) {
		d, err := parse(s)
		switch d {
		case 0, 40 * time.Millisecond, 80 * time.Millisecond, 160 * time.Millisecond, 320 * time.Millisecond:
			return d, err
		}
		return 0, fmt.Errorf("%s is none of 0, 40ms, 80ms, 160ms and 320ms", s)
	}
	return t
}

// Delay returns the one-way delay of the in-memory channel without a sidelink period.
func Delay(settings *setting.Set) time.Duration { return delayKey.Get(settings) }

// Impairments returns what the settings ask of the in-memory channel, and
// whether that is anything.
func Impairments(settings *setting.Set, seed uint64) (pc5.Impairments, bool) {
	i := pc5.Impairments{
		Seed: seed, Loss: lossKey.Get(settings), Duplication: duplicationKey.Get(settings),
		Reordering: reorderingKey.Get(settings), Period: periodKey.Get(settings),
	}
	return i, i.Loss+i.Duplication+i.Reordering > 0 || i.Period > 0
}

func (l *Link) openInMemory(settings *setting.Set, seed uint64, ipv6 bool) {
	l.Name = "in-memory channel"
	channel := pc5.NewChannel(l.Loop, Delay(settings))
	if i, impaired := Impairments(settings, seed); impaired {
		channel.Impair(i)
		if l.Name = "impaired in-memory channel"; i.Period > 0 {
			l.Name = fmt.Sprintf("sidelink model with a period of %v", i.Period)
		}
	}
	l.attach = Numbered(channel, ipv6)
}

// Numbered returns a function that attaches parties to a channel. Those with no
// address get the next of a prefix that is kept for documentation.
func Numbered(channel *pc5.Channel, ipv6 bool) func(netip.Addr) (pc5.Bearer, error) {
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
