package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

// A Table prints each case as the standard lays out its steps, row by row
// while the case runs, with the verdict and its reason last.
type Table struct {
	*Printer
	added bool
}

const tableRow = "%-7s %8s  %-42s %-3s %-29s %-2s  %s"

// Record is a sink for trace events.
func (t *Table) Record(e trace.Event) {
	switch {
	case e.Begin != nil && e.Begin.Bearer == "": // not applicable, so there is no table
	case e.Begin != nil:
		t.begin(e.Begin)
		t.heading()
	case e.Step != nil:
		t.step(e.Step)
	case e.End != nil:
		t.end(e.End)
	}
}

func (t *Table) begin(b *trace.Begin) {
	t.Linef("Case %s  %s", b.Case, b.Title)
	steps := trace.DescribeSteps(b.StepsAre)
	if b.Source != "" {
		steps += " (" + b.Source + ")"
	}
	clock := "real time (" + b.TimeSource + ")"
	if b.Virtual {
		clock = "virtual time"
	}
	t.Linef("Steps: %s", steps)
	if subject := b.Subject(); !strings.HasPrefix(b.Device, subject) && !b.IsBuiltIn() {
		t.Linef("Device: %s", subject)
	}
	t.Linef("Bench: %s; %s; %s; seed %d", b.Device, b.Bearer, clock, b.Seed)
	t.Linef("")
}

func (t *Table) heading() {
	t.Linef(tableRow, "St", "Time", "Procedure", "U-S", "Message", "TP", "Verdict")
}

// Whole prints a finished case.
func (t *Table) Whole(r *trace.Result) {
	if len(r.Steps) > 0 {
		t.heading()
	}
	for i := range r.Steps {
		t.step(&r.Steps[i])
	}
	t.end(r)
}

func (t *Table) step(s *trace.Step) {
	if s.Verdict == trace.NotRun {
		return
	}
	t.added = t.added || s.Added
	tp, verdict := "-", "-"
	if s.TP != 0 {
		tp = strconv.Itoa(s.TP)
	}
	if s.Verdict != trace.None {
		verdict = word(s.Verdict)
	}
	// A long procedure takes the empty columns beside it, or a line of its own.
	const width, wide = 42, 42 + 1 + 3 + 1 + 29
	procedure, rest := wrap(s.Procedure, width)
	if s.Message == "" {
		procedure, rest = wrap(s.Procedure, wide)
		t.Verdictf(s.Verdict, "%-7s %8s  %-*s %-2s  %s", s.Step, seconds(s.At), wide, procedure, tp, verdict)
	} else {
		t.Verdictf(s.Verdict, tableRow, s.Step, seconds(s.At), procedure, s.Direction, s.Message, tp, verdict)
	}
	for rest != "" {
		procedure, rest = wrap(rest, width)
		t.Linef("%18s%s", "", procedure)
	}
	if s.PrintedTP != 0 {
		t.Linef("%20s(printed as TP %d)", "", s.PrintedTP)
	}
	if s.Observed != "" {
		t.Linef("%20s(%s)", "", s.Observed)
	}
}

func (t *Table) end(r *trace.Result) {
	var notRun []string
	for _, s := range r.Steps {
		if s.Verdict == trace.NotRun {
			notRun = append(notRun, s.Step)
		}
	}
	if len(notRun) > 3 {
		notRun = []string{fmt.Sprintf("%d steps, %s to %s", len(notRun), notRun[0], notRun[len(notRun)-1])}
	}
	t.Linef("")
	if t.added {
		t.Linef("A step with + is the bench's own, beyond the printed table.")
		t.added = false // the next case may have no table
	}
	if notRun != nil {
		t.Linef("Not run: %s", strings.Join(notRun, ", "))
	}
	if r.Lateness > 0 {
		t.Linef("The bench itself was late by at most %s.", text.Measured(time.Duration(r.Lateness)))
	}
	for _, remark := range r.Remarks {
		t.Linef("Remark: %s", remark)
	}
	for _, p := range r.Purposes {
		t.Verdictf(p.Verdict, "TP %-2d %-12s  %s", p.TP, word(p.Verdict), p.Text)
	}
	t.outcome(r)
}

func (p *Printer) outcome(r *trace.Result) {
	if r.Reason == "" {
		p.Verdictf(r.Verdict, "Case %s: %s", r.Case, word(r.Verdict))
	} else {
		p.Verdictf(r.Verdict, "Case %s: %s: %s", r.Case, word(r.Verdict), r.Reason)
	}
}

// Summary prints a line for each of several cases, the totals, and last the
// reasons, those of failures at the very end.
func Summary(p *Printer, results []trace.Result) {
	counts, rows := map[trace.Verdict]int{}, [][]string{{"Case", "Verdict", "Steps", "Title"}}
	total, totals, notRun := len(results), Totals(results), []string(nil)
	results = slices.DeleteFunc(slices.Clone(results), func(r trace.Result) bool {
		if r.Stopped == trace.StopBefore {
			notRun = append(notRun, r.Case)
		}
		return r.Stopped == trace.StopBefore
	})
	for _, r := range results {
		counts[r.Verdict]++
		rows = append(rows, []string{r.Case, word(r.Verdict), r.StepsAre, shorten(r.Title, 72)})
	}
	lines := align(rows)
	p.Linef("%s", lines[0])
	for i, r := range results {
		p.Verdictf(r.Verdict, "%s", lines[i+1])
	}
	if p.Linef("%d cases: %s", total, totals); notRun != nil {
		p.Linef("Not run: %s", strings.Join(notRun, " "))
	}
	for _, v := range []trace.Verdict{trace.Inconclusive, trace.Fail} {
		if counts[v] > 0 {
			p.Linef("")
		}
		for _, r := range results {
			if r.Verdict == v {
				p.outcome(&r)
			}
		}
	}
}

// Totals counts the verdicts in words.
func Totals(results []trace.Result) string {
	counts := map[trace.Verdict]int{}
	for _, r := range results {
		if r.Stopped == trace.StopBefore {
			r.Verdict = trace.NotRun
		}
		counts[r.Verdict]++
	}
	totals := fmt.Sprintf("%d pass, %d fail, %d inconclusive", counts[trace.Pass], counts[trace.Fail], counts[trace.Inconclusive])
	for _, v := range []trace.Verdict{trace.NotApplicable, trace.NotRun} {
		if counts[v] > 0 {
			totals += fmt.Sprintf(", %d %s", counts[v], strings.ToLower(word(v)))
		}
	}
	return totals
}

func word(v trace.Verdict) string {
	if v == trace.Skipped {
		return string(v)
	}
	return strings.ToUpper(strings.ReplaceAll(string(v), "-", " "))
}

func seconds(s trace.Seconds) string {
	return strconv.FormatFloat(time.Duration(s).Seconds(), 'f', 3, 64)
}

// wrap cuts s after the last word that fits.
func wrap(s string, width int) (line, rest string) {
	if len(s) <= width {
		return s, ""
	}
	if i := strings.LastIndexByte(s[:width+1], ' '); i > 0 {
		return s[:i], s[i+1:]
	}
	return s, ""
}
