package fsm

import "example.com/mcptt/internal/core/trace"

type rowKey struct {
	machine string
	number  int
}

// Coverage notes which rows a trace took. The zero value is ready for use.
type Coverage struct{ taken map[rowKey]bool }

// Record is a sink for trace events.
func (c *Coverage) Record(e trace.Event) {
	if e.State == nil {
		return
	}
	if c.taken == nil {
		c.taken = map[rowKey]bool{}
	}
	c.taken[rowKey{e.State.Machine, e.State.Row}] = true
}

// Missed returns the machine's rows that were never taken.
func (c *Coverage) Missed(m Machine) (rows []*RowInfo) {
	for _, r := range m.Rows {
		if !c.taken[rowKey{m.Name, r.Number}] {
			rows = append(rows, r)
		}
	}
	return rows
}

// A Side is the machines of one network. Each side has a coverage of its own,
// since only the off-network cases aim at every row.
type Side struct {
	Network  string
	Machines []Machine
}
