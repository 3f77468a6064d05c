package fsm

import (
	"fmt"
	"slices"
	"strings"
)

// An Edit changes what a machine does in one situation. Faults are made of
// edits, so that protocol code knows nothing of them.
type Edit struct {
	Machine string
	When    Situation
	Like    Situation // whose row is taken instead; if zero, nothing happens
	Omit    []Kind    // actions of that row that are left out
}

// A Situation names a state, an event and, if that is needed to tell rows
// apart, a guard. A state may be given by what stands before its colon.
type Situation struct{ State, Event, Guard string }

// edited returns the table with the edits that name it. It panics on an edit
// that names no such state, event or row.
func (t *Table[M]) edited(edits []Edit) *Table[M] {
	var rows []Row[M]
	for _, e := range edits {
		if e.Machine != t.Machine {
			continue
		}
		var row Row[M]
		row.from, row.on = t.resolve(e.When)
		if e.When.Guard != "" {
			row.guard = t.find(e.When).guard
		}
		if e.Like != (Situation{}) {
			like := t.find(e.Like)
			row.do, row.to, row.omit = like.do, like.to, e.Omit
		}
		rows = append(rows, row)
	}
	if rows == nil {
		return t
	}
	edited := *t
	edited.Rows = append(rows, t.Rows...)
	return edited.indexed()
}

func (t *Table[M]) resolve(s Situation) (State, Event) {
	state := slices.IndexFunc(t.States, func(name string) bool { return name == s.State || strings.HasPrefix(name, s.State+":") })
	row := slices.IndexFunc(t.described, func(r *RowInfo) bool { return r.On == s.Event })
	if state < 0 || row < 0 {
		panic(fmt.Sprintf("%s has no such state or event: %+v", t.Machine, s))
	}
	return 1 << state, t.Rows[row].on
}

func (t *Table[M]) find(s Situation) *Row[M] {
	state, event := t.resolve(s)
	for _, r := range t.index[state.index()][event] {
		if s.Guard == "" || r.guard.Name == s.Guard {
			return r
		}
	}
	panic(fmt.Sprintf("%s has no such row: %+v", t.Machine, s))
}
