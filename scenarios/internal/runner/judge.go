package runner

import (
	"cmp"
	"fmt"
	"time"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

// accept judges a message's values and time, and then its repeats.
func (r *Run) accept(c match) bool {
	e := c.by
	r.current = e.row
	if m := e.mismatches(c.Arrival); m != nil {
		return r.failUnlessBenchFault(e.row, e.row.missed(e.layout.Name+": "+explain(m), m...))
	}
	if after := c.At - e.from.early; e.notBefore > 0 && after < e.notBefore-r.timing.slack(e.notBefore) {
		return r.mistimed(e, "time", "not before ", e.notBefore, after)
	}
	if e.action.Within != "" && !r.unconfirmed(e.from) && c.At > r.deadline(e) {
		return r.tooLate(c)
	}
	r.consume(c)
	last, ok := r.copies(e, c)
	if !ok {
		return false
	}
	var observed string
	if e.count > 1 {
		observed = fmt.Sprintf("%d times, %s apart", e.count, text.Measured((last.At-c.At)/time.Duration(e.count-1)))
	}
	r.finish(e.row, e.row.met(observed), last.At)
	return r.steps(e.action.Then)
}

// unconfirmed reports whether times from a mark depend on a user action that may
// have come at any moment so far.
func (r *Run) unconfirmed(from *stepTimes) bool {
	return r.pending != nil && (r.pending.row == nil || from.late <= r.pending.row.start)
}

func (r *Run) consume(c match) {
	r.take(c.arrival)
	r.lateAnswer = ""
	r.peer.Take(c.Arrival)
	c.by.action.Keep(r.Env, c.Values)
	if p := r.pending; p != nil && !p.effectSeen {
		p.effectSeen, p.effect = true, c.At
	}
}

// copies awaits the further copies, and watches for one too many.
func (r *Run) copies(e *expectation, last match) (match, bool) {
	timeout := r.timing.guard
	if e.every > 0 {
		timeout = r.timing.beyond(e.every + r.timing.slack(e.every))
	}
	for n := 1; n < e.count || e.action.Count != "" && !e.action.AtLeast; n++ {
		var c match
		e.next = last.index + 1
		if !r.awaitUntil(last.At+timeout, r.findMatch([]*expectation{e}, &c)) {
			return last, false
		}
		if c.by == nil && n == e.count {
			break
		}
		counted := trace.Mismatch{Field: "count", Wanted: fmt.Sprint(e.count), Seen: fmt.Sprint(n)}
		if c.by == nil {
			return last, r.missing(e, e.layout.Name+": "+explain([]trace.Mismatch{counted}), counted)
		}
		if n == e.count {
			counted.Seen = "more"
			return last, r.failUnlessBenchFault(e.row, e.row.missed(e.layout.Name+": "+explain([]trace.Mismatch{counted}), counted))
		}
		if m := e.mismatches(c.Arrival); m != nil {
			return last, r.failUnlessBenchFault(e.row, e.row.missed(fmt.Sprintf("%s, copy %d: %s", e.layout.Name, n+1, explain(m)), m...))
		}
		if gap := c.At - last.At; e.every > 0 && (gap-e.every).Abs() > r.timing.slack(e.every) {
			return last, r.mistimed(e, "spacing", "", e.every, gap)
		}
		r.consume(c)
		last = c
	}
	return last, true
}

func (r *Run) tooLate(c match) bool {
	within, _ := c.by.action.Within.Time(r.Env, 0) // it has been evaluated before
	return r.mistimed(c.by, "time", "within ", within, c.At-c.by.from.late)
}

func (r *Run) mistimed(e *expectation, what, bound string, wanted, seen time.Duration) bool {
	m := trace.Mismatch{
		Field:  what,
		Wanted: fmt.Sprintf("%s%s (tolerance %s)", bound, text.Measured(wanted), text.Measured(r.timing.slack(wanted))),
		Seen:   text.Measured(seen),
	}
	o := e.row.missed(e.layout.Name+": "+explain([]trace.Mismatch{m}), m)
	// The kernel's stamps are true, but a host that holds the bench up may also
	// hold up its messages, or a device that runs beside it.
	if late := r.lateness(e.from.early, r.timing.tolerance); late != "" {
		return r.stop(e.row, o.inconclusive(late))
	}
	return r.failUnlessBenchFault(e.row, o)
}

// missing ends the run for a message that did not come.
func (r *Run) missing(e *expectation, reason string, mismatches ...trace.Mismatch) bool {
	r.current = e.row
	hint, nearest := r.nearest(&e.template)
	r.watches = nil // this step has caught the failure, whatever comes now
	e.next = len(r.arrivals)
	if !r.responds() {
		return false
	}
	// If it has come meanwhile, then the failure is one of time.
	if c := (match{}); mismatches == nil && e.action.Within != "" && r.findMatch([]*expectation{e}, &c)() && e.mismatches(c.Arrival) == nil {
		return r.tooLate(c)
	}
	if hint != "" {
		reason, mismatches = reason+"; "+hint, append(mismatches, nearest...)
	}
	return r.failUnlessBenchFault(e.row, e.row.missed(reason, mismatches...))
}

// failUnlessBenchFault ends the run with a failure, unless the bench may have caused it.
func (r *Run) failUnlessBenchFault(at *row, o outcome) bool {
	if late := r.pastDeadline(at, r.Loop.Now()); late != nil {
		o.mismatches = late.mismatches
		return r.stop(at, o.inconclusive(late.reason))
	}
	// A stall before the last accepted message did no harm that the UE did not get over.
	if excuse := cmp.Or(r.mayIgnoreFloor(at, o.mismatches), r.peer.BenchFault(), r.lateAnswer, r.lateness(r.lastTakenAt(), r.timing.tolerance+r.timing.margin)); excuse != "" {
		return r.stop(at, o.inconclusive(excuse))
	}
	if r.outOfReach() {
		o = o.inconclusive("the device was never heard, and showed no sign of hearing the bench")
	}
	if advice := r.advice(at, o); advice != "" {
		o.reason += ". " + advice
	}
	return r.stop(at, o)
}

func (o outcome) inconclusive(why string) outcome {
	o.verdict, o.reason = trace.Inconclusive, o.reason+"; but "+why
	return o
}

// lateness says so if the bench has been later than allowed since a time.
func (r *Run) lateness(since, allowed time.Duration) string {
	if late := loop.LateSince(r.Loop, max(since, r.prepared)); late > allowed {
		return "the bench itself was late by " + text.Measured(late)
	}
	return ""
}

// pastDeadline returns the outcome of a step whose event came later than its "before" allows, or nil.
func (r *Run) pastDeadline(at *row, event time.Duration) *outcome {
	if at == nil {
		return nil
	}
	for _, d := range at.script.Before {
		limit, _ := d.Time.Time(r.Env, 0) // loading has evaluated it
		if took := event - r.times[d.Since].early; took > limit {
			return &outcome{
				verdict:    trace.Inconclusive,
				reason:     fmt.Sprintf("the step came %s after step %s, and the case needs it within %s", text.Measured(took), d.Since, text.Measured(limit)),
				mismatches: []trace.Mismatch{{Field: trace.Deadline, Wanted: text.Measured(limit), Seen: text.Measured(took)}},
			}
		}
	}
	return nil
}
