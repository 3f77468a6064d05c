package check

import (
	"cmp"
	"slices"
	"time"

	"example.com/mcptt/internal/core/timers"
)

// What should follow a packet, and does not. All of it is remarks, since the
// capture may have lost it, and none is made if the capture ends too soon to tell.

// sweepInterval is how often the expectations are looked through.
const sweepInterval = 100 * time.Millisecond

// expects replaces an expectation by one on the packet at hand. It becomes a
// remark if the capture goes on for the time, and nothing withdraws it.
func (c *Checker) expects(f **finding, within time.Duration, rule *Rule, format string, args ...any) {
	c.meet(f)
	*f = c.finding(rule, format, args...)
	(*f).due = c.now + within
	if len(c.expected) < maxHeld {
		c.expected = append(c.expected, *f)
	}
}

// meet ends an expectation, unless its time has run out: a later call or talk
// burst does not make up for it.
func (c *Checker) meet(f **finding) {
	if *f != nil && c.now <= (*f).due {
		(*f).withdraw()
	}
	*f = nil
}

// expire turns the expectations whose time has run out into findings.
func (c *Checker) expire() {
	c.swept = c.now
	c.expected = slices.DeleteFunc(c.expected, func(f *finding) bool {
		if !f.withdrawn && c.now > f.due {
			i, _ := slices.BinarySearchFunc(c.held, f.at+1, func(h *finding, at time.Duration) int { return cmp.Compare(h.at, at) })
			c.held = slices.Insert(c.held, i, f)
		}
		return f.withdrawn || c.now > f.due
	})
}

// waitFor is how long to wait for what a timer sends. One that is not declared may be longer.
func (c *Checker) waitFor(t timers.Timer) time.Duration {
	if c.declared("timers." + t.String()) {
		return c.params.Timer[t] + answerTime
	}
	return 2*c.params.Timer[t] + answerTime
}

// expectRepeat expects a further copy of a message, unless its counter is used up.
func (c *Checker) expectRepeat(r *repetition, rule repeatRule, name string) {
	if c.meet(&r.next); r.copies < c.params.Limit[rule.counter] {
		c.expects(&r.next, c.waitFor(rule.timer), repeatMissing, "the capture has no further %s after copy %d, and %s is %d",
			name, r.copies, rule.counter, c.params.Limit[rule.counter])
	}
}

// judgeAnnounced takes a sign that the call of a channel goes on.
func (c *Checker) judgeAnnounced(ch *channel, t *participant) {
	if len(ch.calls) == 0 {
		if ch.unannounced != nil && !ch.remarkedUnannounced && c.packet.Time.Sub(ch.unannounced.Start) > holdTime {
			ch.remarkedUnannounced = true
			c.remark(spacing, "%s talks, and the capture has no announcement or broadcast of a call on this port", t.name())
		}
		return
	}
	if k := ch.calls[len(ch.calls)-1]; k.Kind == GroupCall && !ch.remarkedUnannounced && latest(ch.calls, c.goesOn) == nil {
		ch.remarkedUnannounced = true
		c.remark(spacing, "%s talks, but the capture has no announcement of call %d in the last refresh interval", t.name(), k.id)
	}
}

// endFloorExpectations takes the end of a call, after which nobody owes a floor message.
func (c *Checker) endFloorExpectations(ch *channel) {
	if ch == nil {
		return
	}
	for _, t := range ch.participants {
		c.meet(&t.releaseDue)
		c.endRequest(t)
		c.meet(&t.handOverDue)
	}
}
