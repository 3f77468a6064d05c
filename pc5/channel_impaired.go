package pc5

import (
	"cmp"
	"math/rand/v2"
	"net/netip"
	"time"

	"example.com/mcptt/internal/core/loop"
)

// heldBack is the longest further delay of a datagram that is reordered or
// repeated: more than two speech frames.
const heldBack = 50 * time.Millisecond

// Impairments make a Channel less than ideal. Each chance is drawn for each
// receiver apart.
type Impairments struct {
	Seed uint64
	// Loss is the chance that a datagram is lost, or with a Period one of its
	// copies or of those of its control message.
	Loss float64
	// Duplication is the chance that a datagram arrives again, and Reordering
	// that it is held back; either by up to 50 ms.
	Duplication, Reordering float64
	// Period, if not 0, turns on a model of LTE sidelink mode 2 in place of the
	// fixed delay. It is 40 ms or more.
	Period time.Duration
	// Reaches, if set, says whether one party is in range of another.
	Reaches func(from, to netip.Addr) bool
}

type impaired struct {
	Impairments
	random   *rand.Rand
	period   time.Duration // the last that was set, for what is still waiting
	boundary *loop.Timer   // of the next period in which somebody sends
}

// Impair sets how the channel treats the datagrams that are sent from now on.
func (c *Channel) Impair(i Impairments) {
	if c.impaired == nil {
		c.impaired = &impaired{boundary: c.loop.NewTimer(c.beginPeriod)}
	}
	c.period = cmp.Or(i.Period, c.period)
	c.Impairments, c.random = i, rand.New(rand.NewPCG(i.Seed, 0))
}

func (i *impaired) chance(p float64) bool { return p > 0 && i.random.Float64() < p }

func (i *impaired) inRange(from, to *channelParty) bool {
	return from != to && (i.Reaches == nil || i.Reaches(from.source.Addr(), to.source.Addr()))
}

func (c *Channel) scatter(from *channelParty, p Packet) {
	if c.Loss+c.Duplication+c.Reordering == 0 && c.Reaches == nil {
		c.deliverAt(c.loop.Now()+c.delay, p, from, nil)
		return
	}
	for _, to := range c.parties {
		if c.inRange(from, to) && !c.chance(c.Loss) {
			c.arrive(c.loop.Now()+c.delay, p, from, to)
		}
	}
}

func (c *Channel) arrive(at time.Duration, p Packet, from, to *channelParty) {
	later := func() time.Duration { return at + time.Duration(c.random.Int64N(int64(heldBack))) }
	if c.chance(c.Reordering) {
		at = later()
	}
	c.deliverAt(at, p, from, to)
	if c.chance(c.Duplication) {
		c.deliverAt(later(), p, from, to)
	}
}
