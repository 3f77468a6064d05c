package check

import (
	"slices"
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

func (c *Checker) probe(m *monp.Message) {
	g := c.groupOf(m.GroupID)
	g.probed, g.probedAt = true, c.now
	p := &c.socket().probes
	// Others probe too when they are switched on again, so this is only for the device under test.
	if s := c.socket(); p.count == 0 && c.isDevice(s.user) && c.goesOn(s.call) && slices.Contains(g.calls, s.call) && c.now-s.call.heard < c.params.Timer[timers.TFG5] {
		c.remark(procedure, "%s probes within TFG5 of an announcement of call %d, which it knows unless it was switched off", s.user, s.call.id)
	}
	// An undeclared TFG1 may be longer, so only a pause begins a new search.
	if p.group != g || c.now-p.last > max(c.params.Timer[timers.TFG1], answerTime) || c.declared("timers.TFG1") && c.now-p.first > c.params.Timer[timers.TFG1] {
		*p = probes{group: g, first: c.now}
	}
	p.count, p.last = p.count+1, c.now
}

// probes are a socket's search for a call.
type probes struct {
	group       *group
	first, last time.Duration
	count       int
}

// judgeProbes takes a new call, and reports whether its sender has just probed for one.
func (c *Checker) judgeProbes(g *group, m *monp.Message) bool {
	p, wait, step := c.socket().probes, c.params.Timer[timers.TFG1], c.params.Timer[timers.TFG3]
	c.socket().probes = probes{}
	if p.group != g || m.ProbeResponse || c.now-p.last > wait+crossingTime {
		return false
	}
	if k := latest(g.calls, func(k *call) bool { return k.id != m.CallID && k.heard > p.first }); k != nil {
		if c.now-k.heard > crossingTime && m.ConfirmMode {
			c.remark(procedure, "%s starts call %d, and may not have heard call %d being announced while it probed", m.OriginatingUser, m.CallID, k.id)
		}
		return true
	}
	// The time is counted from the first probe that the capture has, and the last may just miss TFG1.
	if gap := (p.last - p.first) / time.Duration(max(p.count-1, 1)); p.count > 2 && gap > step*3/2 && c.now-p.last < gap*3/2 && !c.declared("timers.TFG3") {
		gap = gap.Round(time.Millisecond)
		c.remark(repeatMissing, "%s starts call %d after %s, %s apart; if that is its TFG3, declare timers.TFG3=%[4]s", m.OriginatingUser, m.CallID, count(p.count, "probe"), text.Duration(gap))
	} else if took := min(c.now-p.first, wait); p.count < int(took/step) {
		c.remark(repeatMissing, "%s starts call %d after %s in %s, but TFG3 is %s", m.OriginatingUser, m.CallID, count(p.count, "probe"), text.Measured(took), text.Duration(step))
	}
	return true
}
