package pc5

import (
	"math/bits"
	"slices"
	"time"
)

// The sidelink model. A period has 8 control subframes, then data. A sender
// announces itself in two control subframes, and sends four copies of one
// transport block in the same one of every 8 data subframes, all drawn at
// random and with no sensing. A radio hears nothing while it sends.
//
// A block holds all that is waiting, and two senders in one subframe do not
// disturb a third party: they are taken to use different frequencies.
const (
	subframe         = time.Millisecond
	controlSubframes = 8
	patternLength    = 8
	blockCopies      = 4
	grantLead        = 4 * subframe // from a packet to the first period that it can use
)

// A radio is what one party has waiting, and where it sends in this period.
type radio struct {
	queue   []Packet // At is when each was handed over
	control uint8    // a bit for each subframe; 0 while it only listens
	pattern int
}

func (c *Channel) enqueue(from *channelParty, p Packet) {
	p.At = c.loop.Now()
	from.radio.queue = append(from.radio.queue, p)
	if !c.boundary.Running() {
		c.boundary.ResetAt((p.At + grantLead + c.period - 1) / c.period * c.period)
	}
}

func (c *Channel) beginPeriod() {
	start := c.loop.Now() / c.period * c.period
	ready := func(p *channelParty) int {
		waiting := slices.IndexFunc(p.radio.queue, func(p Packet) bool { return p.At+grantLead > start })
		if waiting < 0 {
			return len(p.radio.queue)
		}
		return waiting
	}
	for _, p := range c.parties {
		p.radio.control = 0
		for ready(p) > 0 && bits.OnesCount8(p.radio.control) < 2 {
			p.radio.control |= 1 << c.random.IntN(controlSubframes)
			p.radio.pattern = c.random.IntN(patternLength)
		}
	}
	for _, from := range c.parties {
		if n := ready(from); n > 0 {
			c.sendBlock(start, from, from.radio.queue[:n])
			from.radio.queue = slices.Delete(from.radio.queue, 0, n)
		}
		if len(from.radio.queue) > 0 {
			c.boundary.ResetAt(start + c.period)
		}
	}
}

func (c *Channel) sendBlock(start time.Duration, from *channelParty, block []Packet) {
	for _, to := range c.parties {
		deaf := to.radio.control != 0 && to.radio.pattern == from.radio.pattern
		if !c.inRange(from, to) || deaf || c.firstHeard(bits.OnesCount8(from.radio.control&^to.radio.control)) < 0 {
			continue
		}
		if n := c.firstHeard(blockCopies); n >= 0 {
			at := start + time.Duration(controlSubframes+n*patternLength+from.radio.pattern+1)*subframe
			for _, p := range block {
				c.arrive(at, p, from, to)
			}
		}
	}
}

// firstHeard returns which of some copies is the first not to be lost, or -1.
func (c *Channel) firstHeard(copies int) int {
	for n := range copies {
		if !c.chance(c.Loss) {
			return n
		}
	}
	return -1
}
