package report

import (
	"fmt"
	"io"
	"strings"

	"example.com/mcptt/cmd/offnet/internal/report/page"
	"example.com/mcptt/internal/core/trace"
)

// A Comparison is two results folders side by side, in words.
type Comparison struct {
	Old, New string // what each holds
	Summary  string
	Verdict  trace.Verdict
	Rows     [][]string // case, change, old, new
}

var comparisonHead = []string{"Case", "Change", "Old", "New"}

// Print prints the comparison. A reason is too long for a column, and gets a line.
func (c *Comparison) Print(p *Printer) {
	p.Linef("Old: %s", c.Old)
	p.Linef("New: %s", c.New)
	p.Linef("")
	rows, reasons := [][]string{comparisonHead}, [][]string{nil}
	for _, r := range c.Rows {
		was, oldReason, _ := strings.Cut(r[2], ": ")
		is, newReason, _ := strings.Cut(r[3], ": ")
		rows, reasons = append(rows, []string{r[0], r[1], was, is}), append(reasons, []string{oldReason, newReason})
	}
	if len(c.Rows) > 0 {
		for i, line := range align(rows) {
			p.Linef("%s", line)
			for side, reason := range reasons[i] {
				if reason != "" {
					p.Linef("    %s: %s", comparisonHead[2+side], reason)
				}
			}
		}
		p.Linef("")
	}
	p.Linef("%s", c.Summary)
}

// Write writes the page.
func (c *Comparison) Write(w io.Writer, command string) error {
	f := page.Figures{Title: "Comparison", About: c.Summary, Verdict: c.Verdict, Command: command}
	f.Sections = []page.Section{{Title: "What was compared", Prose: true, Table: [][]string{{"Folder", "Holds"}, {"Old", c.Old}, {"New", c.New}}}}
	if len(c.Rows) > 0 {
		f.Sections = append(f.Sections, page.Section{Title: fmt.Sprintf("Changes (%d)", len(c.Rows)), Prose: true, Table: append([][]string{comparisonHead}, c.Rows...)})
	}
	return f.Write(w)
}
