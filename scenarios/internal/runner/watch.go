package runner

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

// A watch is an "absent" step while it lasts.
type watch struct {
	row       *row
	templates []template
	from      time.Duration // messages count from here
	until     string        // the label of the step with which it ends
	next      int           // the first arrival not yet looked at
	others    bool          // of a "nothing-else" step, for which a repeat counts too
}

func (r *Run) absent(s *script.Step, a *script.Absent) bool {
	w := &watch{row: r.current, from: r.stimulus, until: a.Until, others: a.Others}
	d, err := r.span(a.For)
	if err != nil {
		return r.cannot(err)
	}
	for i := range a.Messages {
		t, err := r.templateFor(&a.Messages[i], s.By, nil)
		if err != nil {
			return r.cannot(err)
		}
		w.templates = append(w.templates, t)
	}
	switch {
	case a.Others:
		w.from = max(r.prepared, r.accounted)
	case a.Since != "":
		w.from = r.times[a.Since].start
	case a.Ceases:
		if !r.confirmed() {
			return false
		}
		w.from = r.last.late + max(r.timing.tolerance, r.timing.settle)
	default:
		// What came before the last step's event was that step's business.
		w.from = max(w.from, min(r.last.early, r.lastTakenAt()))
	}
	r.begin(w.row, r.Loop.Now())
	w.next = r.since(w.from)
	r.watches = append(r.watches, w)
	if !r.confirmed() || !r.sleepUntil(r.Loop.Now()+d+r.timing.roundTrip) {
		return false
	}
	w.row.early, w.row.late, r.last = r.Loop.Now(), r.Loop.Now(), w.row.stepTimes
	if a.Others {
		r.accounted = r.Loop.Now()
	}
	if a.Until == "" {
		r.endWatch(w)
	}
	return true
}

func (b *inbox) lastTakenAt() time.Duration {
	if b.next == 0 {
		return 0
	}
	return b.arrivals[b.next-1].At
}

// checkWatches runs after every event, since a watch goes on beside later steps.
func (r *Run) checkWatches() {
	for _, w := range r.watches {
		for ; w.next < len(r.arrivals) && r.halt == nil; w.next++ {
			if a := r.arrivals[w.next]; w.forbids(a) {
				when := text.Measured(a.At-w.row.start) + " into the step"
				if a.At < w.row.start {
					when = text.Measured(w.row.start-a.At) + " before the step"
				}
				o := w.row.missed(fmt.Sprintf("%s sent %s, %s, and must not", called(a.From), a.Name, when))
				o.mismatches = append(o.mismatches, trace.Mismatch{Field: "message", Wanted: "no " + a.Name, Seen: a.Name})
				r.failUnlessBenchFault(w.row, o)
			}
		}
	}
}

// forbids leaves out, from the time before the step, the repeats of what other steps took.
func (w *watch) forbids(a *arrival) bool {
	if a.At < w.from || a.Routine && a.At < w.row.start && !w.others {
		return false
	}
	return slices.ContainsFunc(w.templates, func(t template) bool { return t.concerns(a) && t.differences(a.Arrival) == nil })
}

func (r *Run) endWatches(after *script.Step) bool {
	for _, w := range slices.Clone(r.watches) {
		if w.until == after.Label {
			if !r.confirmed() {
				return false
			}
			r.endWatch(w)
		}
	}
	return true
}

// endWatch passes a watch, unless the bench may have missed the message.
func (r *Run) endWatch(w *watch) {
	r.watches = slices.DeleteFunc(r.watches, func(other *watch) bool { return other == w })
	o := w.row.met("")
	deaf := r.peer.MissedInput()
	if p, ok := r.peer.(peer.PartlyDeaf); ok {
		for _, t := range w.templates {
			deaf = cmp.Or(deaf, p.DeafTo(t.layout))
		}
	}
	if deaf != "" {
		o = outcome{verdict: trace.Inconclusive, reason: "not observed: " + deaf}
	}
	r.settle(w.row, o, r.Loop.Now())
}
