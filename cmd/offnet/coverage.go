package main

import (
	"fmt"
	"strings"

	"example.com/mcptt/internal/fsm"
	"example.com/mcptt/internal/report"
)

// machineCoverage is one line of --coverage --json.
type machineCoverage struct {
	Machine string      `json:"machine"`
	Rows    int         `json:"rows"`
	Taken   int         `json:"taken"`
	Missed  []missedRow `json:"missed"`
}

type missedRow struct {
	Row    int      `json:"row"`
	From   []string `json:"from"`
	On     string   `json:"on"`
	Guard  string   `json:"guard,omitempty"`
	Clause string   `json:"clause,omitempty"`
}

func coverageOf(c *fsm.Coverage, machines []fsm.Machine) (all []machineCoverage) {
	for _, m := range machines {
		missed := []missedRow{}
		for _, r := range c.Missed(m) {
			missed = append(missed, missedRow{r.Number, r.From, r.On, r.Guard, r.Clause})
		}
		all = append(all, machineCoverage{m.Name, len(m.Rows), len(m.Rows) - len(missed), missed})
	}
	return all
}

// printCoverage lists the rows not taken, and then the counts.
func printCoverage(p *report.Printer, machines []machineCoverage) {
	missed, counts := [][]string{{"Not taken", "Row", "State", "Event", "Clause"}}, [][]string{{"Machine", "Rows taken"}}
	total := machineCoverage{Machine: "all"}
	for _, m := range machines {
		for _, r := range m.Missed {
			states := make([]string, len(r.From))
			for i, s := range r.From {
				if states[i] = s; len(s) > 2 && s[2] == ':' {
					states[i] = s[:2]
				}
			}
			event := strings.TrimSuffix(r.On+" ["+r.Guard+"]", " []")
			missed = append(missed, []string{m.Machine, fmt.Sprint(r.Row), strings.Join(states, ", "), event, r.Clause})
		}
		total.Rows, total.Taken = total.Rows+m.Rows, total.Taken+m.Taken
	}
	for _, m := range append(machines, total) {
		counts = append(counts, []string{m.Machine, fmt.Sprintf("%d of %d (%.1f %%)", m.Taken, m.Rows, 100*float64(m.Taken)/float64(m.Rows))})
	}
	if len(missed) > 1 {
		p.Columns(missed)
		p.Linef("")
	}
	p.Columns(counts)
}
