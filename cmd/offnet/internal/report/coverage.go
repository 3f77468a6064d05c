package report

import (
	"fmt"
	"strings"

	"example.com/mcptt/internal/core/fsm"
)

// MachineCoverage says which rows of a machine were taken.
type MachineCoverage struct {
	Machine string      `json:"machine"`
	Network string      `json:"network"`
	Rows    int         `json:"rows"`
	Taken   int         `json:"taken"`
	Missed  []MissedRow `json:"missed"`
}

// A MissedRow is a row that was never taken.
type MissedRow struct {
	Row    int      `json:"row"`
	From   []string `json:"from"`
	On     string   `json:"on"`
	Guard  string   `json:"guard,omitempty"`
	Clause string   `json:"clause,omitempty"`
}

// Coverage returns the coverage of every machine, side by side.
func Coverage(c *fsm.Coverage, sides []fsm.Side) (all []MachineCoverage) {
	for _, side := range sides {
		for _, m := range side.Machines {
			missed := []MissedRow{}
			for _, r := range c.Missed(m) {
				missed = append(missed, MissedRow{r.Number, r.From, r.On, r.Guard, r.Clause})
			}
			all = append(all, MachineCoverage{m.Name, side.Network, len(m.Rows), len(m.Rows) - len(missed), missed})
		}
	}
	return all
}

// PrintCoverage lists the rows not taken, and then the counts.
func PrintCoverage(p *Printer, machines []MachineCoverage) {
	missed := [][]string{{"Not taken", "Row", "State", "Event"}}
	for _, m := range machines {
		for _, r := range m.Missed {
			missed = append(missed, []string{m.Machine, fmt.Sprint(r.Row), shorten(shortStates(r.From), 36), strings.TrimSuffix(r.On+" ["+r.Guard+"]", " []")})
		}
	}
	if len(missed) > 1 {
		p.Columns(missed)
		p.Linef("")
	}
	PrintRowCounts(p, machines)
}

// PrintRowCounts says how many rows of each machine were taken, and of each network.
func PrintRowCounts(p *Printer, machines []MachineCoverage) {
	counts := [][]string{{"Machine", "Rows taken"}}
	count := func(name string, taken, rows int) {
		counts = append(counts, []string{name, fmt.Sprintf("%d of %d (%.1f %%)", taken, rows, 100*float64(taken)/float64(rows))})
	}
	var taken, rows int
	for i, m := range machines {
		count("  "+m.Machine, m.Taken, m.Rows)
		if taken, rows = taken+m.Taken, rows+m.Rows; i+1 == len(machines) || machines[i+1].Network != m.Network {
			count("all "+m.Network, taken, rows)
			taken, rows = 0, 0
		}
	}
	p.Columns(counts)
}

// shortStates gives a state such as "S3: part of ongoing call" by its number.
func shortStates(states []string) string {
	short := make([]string, len(states))
	for i, s := range states {
		if short[i] = s; len(s) > 2 && s[2] == ':' {
			short[i] = s[:2]
		}
	}
	return strings.Join(short, ", ")
}

// shorten keeps a cell from pushing its table past the edge of a terminal.
func shorten(s string, width int) string {
	if runes := []rune(s); len(runes) > width {
		return string(runes[:width-3]) + "..."
	}
	return s
}
