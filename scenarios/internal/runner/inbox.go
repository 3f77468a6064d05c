package runner

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

const (
	maxArrivals     = 200_000 // over an hour of speech
	maxUnattributed = 256
)

// inbox holds what the parties sent. Steps read it at their own pace, so a
// message that comes before its step begins is not lost.
type inbox struct {
	arrivals     []*arrival
	unattributed []*peer.Arrival
	taken        map[string]*arrival // the last that a step took, by name
	next         int                 // the arrival after that
}

type arrival struct {
	*peer.Arrival
	index int
	taken bool
}

// Arrived implements peer.Listener.
func (r *Run) Arrived(a *peer.Arrival) {
	switch {
	case a.From == "":
		r.unattributed = append(r.unattributed[max(0, len(r.unattributed)+1-maxUnattributed):], a)
	case len(r.arrivals) == maxArrivals:
		r.Lost(errors.New("the device sent more messages than the bench keeps"))
	default:
		kept := &arrival{Arrival: a, index: len(r.arrivals)}
		a.Routine = a.Routine || r.repeats(kept)
		r.arrivals = append(r.arrivals, kept)
	}
}

func (b *inbox) take(a *arrival) {
	if b.taken == nil {
		b.taken = map[string]*arrival{}
	}
	a.taken, b.taken[a.Name], b.next = true, a, max(b.next, a.index+1)
	for _, later := range b.arrivals[a.index:] {
		later.Routine = later.Routine || b.repeats(later)
	}
}

// repeats reports whether a says the same as the last of its kind that a step took.
func (b *inbox) repeats(a *arrival) bool {
	last := b.taken[a.Name]
	return last != nil && last.From == a.From && maps.EqualFunc(last.Values, a.Values, slices.Equal)
}

// since returns the index of the first arrival at or after a time.
func (b *inbox) since(at time.Duration) int {
	i := len(b.arrivals)
	for i > 0 && b.arrivals[i-1].At >= at {
		i--
	}
	return i
}

// A template is a message with a pattern for each field that matters.
type template struct {
	layout   *field.Layout
	from     string
	patterns map[string]field.Pattern
	named    []string // the fields that the step itself gives
}

// templateFor lays a step's own patterns over the given ones.
func (r *Run) templateFor(m *script.Message, from string, defaults map[string]field.Pattern) (template, error) {
	w := template{layout: m.Layout, from: from, patterns: map[string]field.Pattern{}}
	maps.Copy(w.patterns, defaults)
	for _, f := range m.With {
		p, err := f.Pattern(r.Env)
		if err != nil {
			return w, err
		}
		w.patterns[f.Field.Name], w.named = p, append(w.named, f.Field.Name)
	}
	return w, nil
}

func (w *template) concerns(a *arrival) bool {
	return !a.taken && a.From == w.from && a.Name == w.layout.Name
}

// mismatches returns all that keeps a message from meeting the template.
func (w *template) mismatches(a *peer.Arrival) []trace.Mismatch {
	if a.Discarded {
		return a.Flaws
	}
	all := w.differences(a)
	for _, flaw := range a.Flaws {
		if !slices.Contains(w.named, flaw.Field) && !slices.ContainsFunc(all, func(m trace.Mismatch) bool { return m.Field == flaw.Field }) {
			all = append(all, flaw)
		}
	}
	return all
}

// differences returns the fields that do not match their patterns.
func (w *template) differences(a *peer.Arrival) (all []trace.Mismatch) {
	for _, d := range w.layout.Fields {
		values := a.Values[d.Name]
		if d == field.Unknown {
			values = a.Unknown()
		}
		if p, matters := w.patterns[d.Name]; matters && !p.Match(values) && !slices.Contains(a.Unjudged, d.Name) {
			all = append(all, trace.Mismatch{Field: d.Name, Wanted: p.Text, Seen: d.Seen(values)})
		}
	}
	return all
}

func explain(mismatches []trace.Mismatch) string {
	parts := make([]string, len(mismatches))
	for i, m := range mismatches {
		parts[i] = fmt.Sprintf("%s: wanted %.300s, seen %.300s", m.Field, m.Wanted, m.Seen)
	}
	return strings.Join(parts, "; ")
}

// nearest says what came closest to a template that nothing met.
func (r *Run) nearest(w *template) (string, []trace.Mismatch) {
	var others []string
	for _, a := range r.arrivals[r.since(r.stimulus):] {
		if w.concerns(a) {
			if m := w.mismatches(a.Arrival); m != nil {
				return "the nearest had " + explain(m), m
			}
			return "one came out of order", nil
		}
		if name := cmp.Or(a.Words, a.Name); !a.taken && a.From == w.from && !slices.Contains(others, name) {
			others = append(others, name)
		}
	}
	var malformed string
	for _, a := range r.unattributed {
		unreadable := a.Name == "" && a.Err != nil && a.Protocol == w.layout.Protocol
		if a.At < r.stimulus || a.Name != w.layout.Name && !unreadable {
			continue
		}
		if a.Err != nil {
			malformed = "one came that is malformed at " + a.Err.Error()
		} else if m := w.mismatches(a); len(m) == 1 { // with more, it is another user's
			return "the nearest had " + explain(m), m
		}
	}
	if malformed == "" && others != nil {
		return "it sent " + strings.Join(others, ", "), nil
	}
	return malformed, nil
}

// remarkUnawaited remarks on what the UE sent that no step took and that is not routine.
func (r *Run) remarkUnawaited() {
	for _, a := range r.arrivals {
		if a.Discarded {
			r.failUnlessBenchFault(nil, outcome{verdict: trace.Fail, reason: a.Name + ", which no step awaited: " + explain(a.Flaws), mismatches: a.Flaws})
		} else if !a.taken && !a.Routine && a.From == peer.UE {
			r.Remark("the UE sent " + a.Name + ", which no step awaited")
		}
	}
}
