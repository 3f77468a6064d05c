package runner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

// An expectation is an "expect" step with its values worked out.
type expectation struct {
	template
	step      *script.Step
	action    *script.Expect
	row       *row
	from      *stepTimes    // times count from here
	earliest  time.Duration // what came before is not meant for it
	next      int           // nor what stands before this in the inbox
	notBefore time.Duration
	within    time.Duration // with its tolerance
	every     time.Duration
	count     int
}

func (r *Run) expectation(s *script.Step) (*expectation, error) {
	a := s.Action.(*script.Expect)
	e := &expectation{step: s, action: a, row: r.rowOf[s], from: cmp.Or(r.times[a.Since], r.last)}
	if e.earliest = r.stimulus; a.From != "" {
		e.earliest = r.times[a.From].start
	}
	var errs [5]error
	e.template, errs[0] = r.templateFor(&a.Message, s.By, r.peer.Wanted(a.Layout, s.By))
	e.notBefore, errs[1] = a.NotBefore.Time(r.Env, 0)
	e.within, errs[2] = a.Within.Time(r.Env, r.timing.guard+e.notBefore)
	e.every, errs[3] = a.Every.Time(r.Env, 0)
	e.count, errs[4] = a.Count.Count(r.Env)
	if a.Within != "" {
		e.within += r.timing.slack(e.within)
	}
	return e, errors.Join(errs[:]...)
}

func (r *Run) expectations(steps []*script.Step) (all []*expectation, ok bool) {
	for _, s := range steps {
		e, err := r.expectation(s)
		if err != nil {
			return nil, r.cannot(err)
		}
		r.begin(e.row, r.Loop.Now())
		all = append(all, e)
	}
	return all, true
}

// A match is a message and the expectation that it is meant for.
type match struct {
	*arrival
	by *expectation
}

// findMatch returns a function that looks through the arrivals
// for the first that meets one of the expectations or else is a wrong try at one.
func (r *Run) findMatch(all []*expectation, matched *match) func() bool {
	from := len(r.arrivals)
	for _, e := range all {
		from = min(from, max(e.next, r.since(e.earliest)))
	}
	return func() bool {
		for ; matched.by == nil && from < len(r.arrivals); from++ {
			a := r.arrivals[from]
			for _, e := range all {
				if !e.concerns(a) || a.At < e.earliest || a.index < e.next {
					continue
				}
				if e.mismatches(a.Arrival) == nil {
					*matched = match{a, e}
					break
				}
				if matched.by == nil && !a.Routine {
					*matched = match{a, e}
				}
			}
		}
		return matched.by != nil
	}
}

// first waits, as long as one of the expectations allows, for a message for
// them or for those ahead. The time limit does not run while the user has yet
// to confirm an action.
func (r *Run) first(from int, all []*expectation, ahead ...*expectation) (matched match, ok bool) {
	awaited := slices.Concat(all, ahead)
	for _, e := range awaited {
		if e.action.From == "" {
			e.next = from
		}
	}
	found := r.findMatch(awaited, &matched)
	if !r.await(func() bool { return found() || r.pending == nil }) {
		return matched, false
	}
	for {
		var deadline time.Duration
		for _, e := range all {
			deadline = max(deadline, r.deadline(e))
		}
		ok = found() || r.awaitUntil(deadline, func() bool { return found() || r.ruledOut(all...) })
		if !ok || found() || r.ruledOut(all...) {
			return matched, ok
		}
		if !r.waitsAgain(all, found) {
			return matched, r.halt == nil
		}
	}
}

// ruledOut reports whether the peer knows that none of the messages will come.
func (r *Run) ruledOut(all ...*expectation) bool {
	p, knows := r.peer.(peer.RefusalDetector)
	return knows && !slices.ContainsFunc(all, func(e *expectation) bool { return !p.RuledOut(e.layout, e.earliest) })
}

func (r *Run) deadline(e *expectation) time.Duration {
	if e.action.Within == "" {
		return max(e.from.late, r.lastReply, e.row.start) + e.within
	}
	return e.from.late + e.within
}

// expect awaits one message. An optional one is given up as soon as a message
// for the steps that follow comes first.
func (r *Run) expect(s *script.Step, following []*script.Step) bool {
	all, ok := r.expectations([]*script.Step{s})
	if !ok {
		return false
	}
	if !s.Optional {
		following = nil
	}
	e := all[0]
	matched, ok := r.first(r.next, all, r.lookAhead(following)...)
	switch {
	case !ok:
		return false
	case matched.by == e:
		return r.accept(matched)
	case s.Optional:
		r.skipExpectation(e, outcome{verdict: trace.Skipped})
		return true
	}
	if late, ok := r.peer.(peer.LateListener); ok {
		if why := late.Unheard(e.layout, e.earliest); why != "" {
			r.notObserved(e, why)
			return true
		}
	}
	return r.timedOut(e)
}

// skipExpectation passes over a step whose message did not come. What it would remember is absent.
func (r *Run) skipExpectation(e *expectation, o outcome) {
	e.action.Keep(r.Env, nil)
	r.passOver(e.row, o)
	r.skip(script.Rows(e.action.Then...))
}

// notObserved passes over a message that the bench may have missed. The run goes on,
// since it may still have a failure to show, but a test purpose cannot pass so.
func (r *Run) notObserved(e *expectation, why string) {
	if e.row.TP != 0 {
		r.skipExpectation(e, outcome{verdict: trace.Inconclusive, reason: "not observed: " + why})
		return
	}
	r.Remark("step " + e.step.Label + " was not observed: " + why)
	r.skipExpectation(e, outcome{verdict: trace.Skipped, observed: "not observed"})
}

func (r *Run) timedOut(e *expectation) bool {
	if r.ruledOut(e) {
		return r.missing(e, fmt.Sprintf("no %s from %s", e.layout.Name, called(e.step.By)))
	}
	return r.missing(e, fmt.Sprintf("no %s from %s within %s", e.layout.Name, called(e.step.By), text.Measured(e.within)))
}

// lookAhead returns the expectations up to the next one that must be met.
func (r *Run) lookAhead(steps []*script.Step) (all []*expectation) {
	for _, s := range steps {
		if s.IsSwitchedOff(r.Env) {
			continue
		}
		if _, awaits := s.Action.(*script.Expect); !awaits {
			break
		}
		// One that needs a value yet to be remembered is left out.
		if e, err := r.expectation(s); err == nil {
			all = append(all, e)
		}
		if !s.Optional {
			break
		}
	}
	return all
}

func (r *Run) anyOrder(steps []*script.Step) bool {
	from, reference := r.next, r.last
	for len(steps) > 0 {
		// Anew each time, as one message can change what the peer wants of the next.
		r.current, r.last = r.rowOf[steps[0]], reference
		all, ok := r.expectations(steps)
		if !ok {
			return false
		}
		matched, ok := r.first(from, all)
		if !ok || matched.by != nil && !r.accept(matched) {
			return false
		}
		if matched.by == nil {
			if i := slices.IndexFunc(steps, func(s *script.Step) bool { return !s.Optional }); i >= 0 {
				return r.timedOut(all[i])
			}
			for _, e := range all {
				r.skipExpectation(e, outcome{verdict: trace.Skipped})
			}
			break
		}
		steps = slices.DeleteFunc(slices.Clone(steps), func(s *script.Step) bool { return s == matched.by.step })
	}
	return true
}

func (r *Run) either(branches [][]*script.Step) bool {
	heads := make([]*script.Step, len(branches))
	for i, branch := range branches {
		heads[i] = branch[0]
	}
	all, ok := r.expectations(heads)
	if !ok {
		return false
	}
	matched, ok := r.first(r.next, all)
	if !ok {
		return false
	}
	if matched.by == nil {
		messages := make([]script.Message, len(all))
		for i, e := range all {
			messages[i] = e.action.Message
		}
		return r.missing(all[0], fmt.Sprintf("none of %s came within %s", names(messages), text.Duration(all[0].within)))
	}
	taken := slices.Index(all, matched.by)
	for i, branch := range branches {
		if i != taken {
			r.skip(script.Rows(branch...))
		}
	}
	return r.accept(matched) && r.passed(heads[taken]) && r.steps(branches[taken][1:])
}
