package pc5

import (
	"errors"
	"math"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"example.com/mcptt/internal/core/loop"
)

const trials = 20_000

// delaysOver has A send once a second at a random moment, and B too if both is
// set. It returns the delay of each datagram that B gets.
func delaysOver(t *testing.T, i Impairments, both bool) (delays []time.Duration) {
	l, random := loop.Virtual(), rand.New(rand.NewPCG(1, 1))
	c, group := NewChannel(l, time.Millisecond), netip.MustParseAddrPort("239.255.0.1:8809")
	c.Impair(i)
	a, b := c.Attach(netip.MustParseAddr("192.0.2.1")), c.Attach(netip.MustParseAddr("192.0.2.2"))
	var sent time.Duration
	if _, err := b.Listen(group, func(p Packet) { delays = append(delays, p.At-sent) }); err != nil {
		t.Fatal(err)
	}
	for n := range time.Duration(trials) {
		l.At(n*time.Second+time.Duration(random.Int64N(int64(320*time.Millisecond))), func() {
			if sent = l.Now(); a.Send(group, nil) != nil || both && b.Send(group, nil) != nil {
				t.Fatal("cannot send")
			}
		})
	}
	if err := l.Run(t.Context(), nil); !errors.Is(err, loop.ErrIdle) || c.Delivered() != uint64(len(delays)) {
		t.Fatalf("%v; %d delivered, %d received", err, c.Delivered(), len(delays))
	}
	return delays
}

func TestSidelinkDelay(t *testing.T) {
	for period, mean := range map[time.Duration]float64{40: 36.5, 80: 56.5, 160: 96.5, 320: 176.5} {
		delays := delaysOver(t, Impairments{Period: period * time.Millisecond}, false)
		var sum float64
		for _, d := range delays {
			sum += d.Seconds() * 1000
		}
		least, most := slices.Min(delays).Round(time.Millisecond), slices.Max(delays).Round(time.Millisecond)
		if len(delays) != trials || least != 13*time.Millisecond || most != (period+20)*time.Millisecond || math.Abs(sum/trials-mean) > mean/100 {
			t.Errorf("period %d ms: %d delays from %v to %v, mean %.1f ms", period, len(delays), least, most, sum/trials)
		}
	}
}

func TestShareThatArrives(t *testing.T) {
	const period = 40 * time.Millisecond
	for name, c := range map[string]struct {
		Impairments
		both bool
		want float64
	}{
		"loss":            {Impairments{Loss: 0.1}, false, 0.9},
		"duplication":     {Impairments{Duplication: 0.2, Reordering: 0.5}, false, 1.2},
		"out of range":    {Impairments{Reaches: func(_, _ netip.Addr) bool { return false }}, false, 0},
		"half duplex":     {Impairments{Period: period}, true, (1 - 1.0/28) * (1 - 1.0/8)},
		"repeated copies": {Impairments{Period: period, Loss: 0.5}, false, (1 - 0.5*0.5) * (1 - math.Pow(0.5, 4))},
	} {
		if got := float64(len(delaysOver(t, c.Impairments, c.both))) / trials; math.Abs(got-c.want) > 0.01 {
			t.Errorf("%s: %.3f arrive, want %.3f", name, got, c.want)
		}
	}
}
