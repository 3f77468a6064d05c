package fsm

import (
	"slices"

	"example.com/mcptt/internal/core/timers"
)

// An Instance is a running machine. The actions that a method returns are valid
// until the next event.
type Instance[M any] struct {
	In State

	table *Table[M]
	data  M
	out   *Output
}

// Start returns an instance in the first state. Machines that work together share an Output.
func (t *Table[M]) Start(data M, out *Output, edits []Edit) Instance[M] {
	return Instance[M]{In: 1, table: t.edited(edits), data: data, out: out}
}

// State returns the standard's name of the state.
func (i *Instance[M]) State() string { return i.table.State(i.In) }

// Match returns the row that the machine would take, or nil.
func (i *Instance[M]) Match(e Event) *Row[M] {
	for _, r := range i.table.index[i.In.index()][e] {
		if r.guard.Test == nil || r.guard.Test(i.data) {
			return r
		}
	}
	return nil
}

// Take takes a row, and reports whether there was one.
func (i *Instance[M]) Take(r *Row[M]) bool {
	if r == nil {
		return false
	}
	// The transition stands before its actions, although they may decide it.
	from, at := i.In, len(i.out.actions)
	took := i.out.next(Took)
	took.Row, took.From = r.info, from
	if r.do != nil {
		r.do(i.data)
	}
	if r.omit != nil {
		kept := slices.DeleteFunc(i.out.actions[at:], func(a Action) bool { return slices.Contains(r.omit, a.Kind) })
		i.out.actions = i.out.actions[:at+len(kept)]
	}
	if r.to&(r.to-1) != 0 {
		i.In = i.table.Pick(i.data)
	} else if r.to != Stay {
		i.In = r.to
	}
	i.out.actions[at].To = i.In
	if i.In != from && i.table.Entered != nil {
		i.table.Entered(i.data, i.In)
	}
	return true
}

// Step takes the row that matches, and reports whether there was one.
func (i *Instance[M]) Step(e Event) bool { return i.Take(i.Match(e)) }

// Try is Step that also returns the actions so far.
func (i *Instance[M]) Try(e Event) ([]Action, bool) {
	taken := i.Step(e)
	return i.out.Flush(), taken
}

// Handle is Try for an event that nobody is refused.
func (i *Instance[M]) Handle(e Event) []Action {
	i.Step(e)
	return i.out.Flush()
}

// Expire is the expiry of a timer.
func (i *Instance[M]) Expire(t timers.Timer) []Action { return i.Handle(i.out.Expired(t)) }
