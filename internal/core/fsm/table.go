// Package fsm runs protocol machines that are written as tables. A machine
// takes an event and returns actions; it has no socket, goroutine or clock.
package fsm

import (
	"math/bits"
	"slices"

	"example.com/mcptt/internal/core/timers"
)

// A State is one bit, so that a row can name several with "|".
type State uint16

// Stay keeps the state when it stands as a row's next one.
const Stay State = 0

func (s State) index() int { return bits.TrailingZeros16(uint16(s)) }

// An Event is a message or a user action, numbered by its machine from 0, or
// the expiry of a timer.
type Event uint8

const firstExpiry Event = 128

// Expiry returns the event of a timer's expiry.
func Expiry(t timers.Timer) Event { return firstExpiry + Event(t) }

// A Guard is a named condition without side effects. The zero Guard holds always.
type Guard[M any] struct {
	Name string
	Test func(M) bool
}

// If returns a guard.
func If[M any](name string, test func(M) bool) Guard[M] { return Guard[M]{name, test} }

// Not returns the opposite of g under a name of its own.
func (g Guard[M]) Not(name string) Guard[M] {
	return If(name, func(m M) bool { return !g.Test(m) })
}

// And returns a guard that holds when both do.
func (g Guard[M]) And(h Guard[M]) Guard[M] {
	return If(g.Name+", "+h.Name, func(m M) bool { return g.Test(m) && h.Test(m) })
}

// Limits returns the makers of a machine's guards on its counters.
func Limits[M any](out func(M) *Output) (at, below func(timers.Counter) Guard[M]) {
	at = func(c timers.Counter) Guard[M] {
		return If(c.String()+" at limit", func(m M) bool { return out(m).AtLimit(c) })
	}
	return at, func(c timers.Counter) Guard[M] { return at(c).Not(c.String() + " below limit") }
}

// A Row is one transition. Of the rows for a state and an event, the first
// whose guard holds is taken; with none, the event is discarded.
type Row[M any] struct {
	from   State
	on     Event
	guard  Guard[M]
	do     func(M)
	to     State
	clause string
	omit   []Kind // by an Edit
	number int
	info   *RowInfo
}

// On returns a row. The action may be nil. The clause is relative to the
// table's unless it begins with "TS ", and empty where the standard has no such row.
func On[M any](from State, on Event, guard Guard[M], do func(M), to State, clause string) Row[M] {
	return Row[M]{from: from, on: on, guard: guard, do: do, to: to, clause: clause}
}

// Names are the names of a machine and its parts.
type Names struct {
	Machine string
	Clause  string   // what the clauses of the rows begin with
	States  []string // by bit, the first being the initial state
	Events  []string // by number
}

// State returns the name of a state.
func (n *Names) State(s State) string { return n.States[s.index()] }

func (n *Names) stateList(s State) (names []string) {
	for ; s != 0; s &= s - 1 {
		names = append(names, n.State(s))
	}
	return names
}

func (n *Names) event(e Event) string {
	if e >= firstExpiry {
		return timers.Timer(e-firstExpiry).String() + " expires"
	}
	return n.Events[e]
}

// A Table is a whole machine, whose data is an M.
type Table[M any] struct {
	Names
	// Pick chooses the next state, after the action, of a row that has several.
	Pick func(M) State
	// Entered, if set, runs after each change of state.
	Entered func(M, State)
	Rows    []Row[M]

	described []*RowInfo
	index     [][256][]*Row[M] // by state and event
}

// New makes a table ready for use.
func New[M any](t Table[M]) *Table[M] {
	for i := range t.Rows {
		t.Rows[i].number = i + 1
	}
	return t.indexed()
}

func (t Table[M]) indexed() *Table[M] {
	t.Rows = slices.Clone(t.Rows)
	t.index = make([][256][]*Row[M], len(t.States))
	t.described = make([]*RowInfo, len(t.Rows))
	for i := range t.Rows {
		r := &t.Rows[i]
		t.described[i] = t.describe(r)
		r.info = t.described[i]
		for s := r.from; s != 0; s &= s - 1 {
			t.index[s.index()][r.on] = append(t.index[s.index()][r.on], r)
		}
	}
	return &t
}
