package fsm

import "strings"

// A Machine describes a table, for diagrams and coverage.
type Machine struct {
	Name   string
	States []string
	Rows   []*RowInfo
}

// RowInfo describes a row.
type RowInfo struct {
	Number int // from 1; 0 for a row that an Edit put in
	From   []string
	On     string
	Guard  string
	To     []string // empty if the state stays
	Clause string   // empty where the standard has no such row
	names  *Names
}

// Describe returns the table's description.
func (t *Table[M]) Describe() Machine { return Machine{t.Machine, t.States, t.described} }

func (t *Table[M]) describe(r *Row[M]) *RowInfo {
	info := &RowInfo{Number: r.number, From: t.stateList(r.from), On: t.event(r.on), Guard: r.guard.Name, To: t.stateList(r.to), names: &t.Names}
	if info.Clause = r.clause; r.clause != "" && !strings.HasPrefix(r.clause, "TS ") {
		info.Clause = t.Clause + r.clause
	}
	return info
}
