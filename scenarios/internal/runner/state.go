package runner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

// pollInterval is the time between two looks at a display that lags.
const pollInterval = 100 * time.Millisecond

// display is the field of a mismatch where a person only says no.
const display = "display"

// A statusCheck is a status set against what a step wants.
type statusCheck struct {
	observed   string
	mismatches []trace.Mismatch
	unseen     []string // why a wanted key could not be judged
	matched    bool     // some key has a wanted value
}

func (r *Run) queryStatus(s *script.Step, wants []script.StateWant) (statusCheck, bool) {
	req := adapter.Request{Command: adapter.Command{Do: adapter.Query}, Step: s.Label, Question: "Does the handset show " + describeStatus(wants) + "?"}
	for _, w := range wants {
		if !w.IfShown {
			w.Key.Set(&req.Expected, w.OneOf[0].Value)
		}
	}
	reply, ok := r.ask(s.By, req)
	switch {
	case !reply.OK:
		return statusCheck{unseen: []string{refusal(req.Command, reply)}}, ok
	case reply.Denied:
		return statusCheck{mismatches: []trace.Mismatch{{Field: display, Wanted: describeStatus(wants), Seen: "something else, says the operator"}}}, ok
	}
	var seen statusCheck
	var asked adapter.Status
	for _, w := range wants {
		w.Key.Set(&asked, w.Key.Get(reply.Status))
		seen.judge(w, w.Key.Get(reply.Status))
		if value := w.Key.Get(reply.Status); w.IfShown && value != "" {
			if _, err := w.Key.Parse(value); err != nil {
				r.Remark("not judged: " + err.Error())
			}
		}
	}
	seen.observed = asked.String()
	return seen, ok
}

func (s *statusCheck) judge(w script.StateWant, value string) {
	shown, err := w.Key.Parse(value)
	switch {
	case err != nil && w.IfShown:
	case value == "":
		s.unseen = append(s.unseen, fmt.Sprintf("the device does not show %q", w.Key.Name))
	case err != nil:
		s.unseen = append(s.unseen, err.Error())
	case !slices.Contains(w.OneOf, shown):
		var wanted []string
		for _, v := range w.OneOf {
			wanted = append(wanted, v.Value)
		}
		s.mismatches = append(s.mismatches, trace.Mismatch{Field: w.Key.Name, Wanted: strings.Join(wanted, " or "), Seen: shown.Value})
	default:
		s.matched = true
	}
}

func (r *Run) check(s *script.Step, a *script.Check) bool {
	within, errWithin := a.Within.Time(r.Env, r.timing.display)
	lasts, errLasts := a.Lasts.Time(r.Env, 0)
	if err := errors.Join(errWithin, errLasts); err != nil {
		return r.cannot(err)
	}
	if a.IsOptional() && r.devices[s.By].Kind == Person {
		r.skip([]*script.Step{s}) // a question takes time that the next steps may not have
		return true
	}
	if !r.ready() {
		return false
	}
	at, since := r.current, cmp.Or(r.times[a.Since], r.last).early
	r.begin(at, r.Loop.Now())
	for {
		asked := r.Loop.Now()
		seen, ok := r.queryStatus(s, a.Wants)
		switch late := a.Lasts != "" && r.Loop.Now()-since > lasts; {
		case !ok:
			return false
		case a.IsOptional() && (late || seen.mismatches == nil && !seen.matched):
			r.finish(at, outcome{verdict: trace.Skipped, observed: "not observed"}, r.Loop.Now())
			return true
		case late:
			return r.cannot(fmt.Errorf("not observed: the answer took until %s, and the state lasts only %s = %s",
				text.Measured(r.Loop.Now()-since), a.Lasts, text.Measured(lasts)))
		case seen.mismatches == nil && seen.unseen == nil:
			r.finish(at, at.met(seen.observed), r.Loop.Now())
			return true
		case seen.mismatches == nil:
			// The wire may still have a failure to show, so the run goes on.
			r.finish(at, outcome{verdict: trace.Inconclusive, reason: "not observed: " + strings.Join(seen.unseen, "; "), observed: seen.observed}, r.Loop.Now())
			return true
		case asked >= at.start+within || r.devices[s.By].Kind == Person:
			return r.failUnlessBenchFault(at, at.missed("status: "+explain(seen.mismatches), seen.mismatches...))
		case !r.sleepUntil(asked + pollInterval):
			return false
		}
	}
}

// wait lets time pass and shows the state, but gives no verdict on it.
func (r *Run) wait(s *script.Step, a *script.Wait) bool {
	d, err := r.span(a.For)
	if err != nil {
		return r.cannot(err)
	}
	if !r.confirmed() {
		return false
	}
	at := r.current
	r.begin(at, r.Loop.Now())
	if !r.sleepUntil(at.start + d) {
		return false
	}
	var observed []string
	if d > 0 {
		observed = append(observed, "waited "+text.Measured(d))
	}
	if a.Show != nil {
		state, ok := r.show(s, a.Show)
		if !ok {
			return false
		}
		observed = append(observed, state)
	}
	r.finish(at, outcome{verdict: trace.None, observed: strings.Join(observed, "; ")}, r.Loop.Now())
	return true
}

func (r *Run) show(s *script.Step, wants []script.StateWant) (string, bool) {
	const unseen = "state not observed"
	if r.devices[s.By].Kind == Person {
		return unseen, true // not worth a question, since nothing hangs on it
	}
	if !r.ready() {
		return "", false
	}
	seen, ok := r.queryStatus(s, wants)
	switch {
	case seen.mismatches != nil:
		return explain(seen.mismatches), ok
	case seen.unseen != nil:
		return unseen, ok
	}
	return seen.observed, ok
}

// span returns how long to wait: longer than a timer of the device's, but
// exactly a time that the case gives in figures.
func (r *Run) span(q script.Quantity) (time.Duration, error) {
	d, err := q.Time(r.Env, 0)
	if q.IsNamed() {
		d = r.timing.beyond(d)
	}
	return d, err
}
