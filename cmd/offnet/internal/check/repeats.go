package check

import (
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// maxDuplicateDelay is the longest delay of a duplicate that is allowed for.
const maxDuplicateDelay = 100 * time.Millisecond

// A repeatRule is the counter and the timer of a message that is repeated.
type repeatRule struct {
	counter timers.Counter
	timer   timers.Timer
}

// A repetition is the copies of one message.
type repetition struct {
	src      netip.AddrPort
	content  uint64
	copies   int
	prompted bool // a request has asked for the next
	early    bool // one has come before its time
	last     time.Duration
	next     *finding // the expectation of a further copy
}

type repetitionKey struct {
	group   string
	message monp.Type
	id      uint16
}

func keyOf(m *monp.Message) repetitionKey { return repetitionKey{m.GroupID, m.Type, m.CallID} }

func (c *Checker) repetitionOf(m *monp.Message) *repetition {
	r, known := c.repetitions.Get(keyOf(m))
	if !known {
		r = &repetition{}
		c.repetitions.Put(keyOf(m), r)
	}
	return r
}

// spaced adds the packet at hand to a run, or begins one with it, and judges the
// time since the copy before. It reports whether it is a copy and no duplicate.
func (c *Checker) spaced(r *repetition, t timers.Timer, name string, content uint64) bool {
	timer, gap := c.params.Timer[t], c.now-r.last
	switch {
	case r.copies == 0 || r.src != c.packet.Src || r.content != content || gap > 3*timer && (gap > 2*answerTime || c.declared("timers."+t.String())):
		*r = repetition{src: c.packet.Src, content: content, next: r.next}
	case gap < min(timer/2, maxDuplicateDelay):
		return false
	case gap < timer*3/4-maxDuplicateDelay && (r.copies == 1 || c.declared("timers."+t.String())):
		// One early alert may be a new one, after a cancellation that the capture lacks.
		sure := c.declared("timers."+t.String()) && (t != timers.TFE2 || r.early)
		r.early = true
		c.note(sure, repeatSpacing, "%s is repeated after %s, but %s is %s%s", name, text.Measured(gap), t, text.Duration(timer), c.undeclared("timers."+t.String()))
	}
	r.copies, r.last = r.copies+1, c.now
	return true
}

// repeated judges the spacing and the count. Unless sure, a packet that the
// capture lacks may have restarted the counter.
func (c *Checker) repeated(r *repetition, rule repeatRule, name string, content uint64, sure bool) {
	limit := c.params.Limit[rule.counter]
	if rule.counter == timers.CFG11 || rule.counter == timers.CFG12 {
		limit = max(limit, 2) // the first END starts the timer whatever the limit
	}
	if c.spaced(r, rule.timer, name, content) && r.copies == limit+1 {
		declared := c.declared("counters." + rule.counter.String())
		c.note(declared && sure, repeatCount, "this is copy %d of %s from %s, but %s is %d%s", r.copies, name, c.sender(), rule.counter, limit, c.undeclared("counters."+rule.counter.String()))
	}
}

// undeclared returns the end of a reason that rests on the defaults of settings.
func (c *Checker) undeclared(keys ...string) string {
	if keys = slices.DeleteFunc(keys, c.declared); len(keys) == 0 {
		return ""
	}
	return " by default; to be sure, declare " + strings.Join(keys, " and ") + " with --set"
}
