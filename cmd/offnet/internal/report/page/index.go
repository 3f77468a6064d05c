package page

import (
	"io"
	"net/url"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/trace"
)

// An Index is the page over several runs.
type Index struct {
	Runs     []Entry
	NotRun   []string // cases that have no run
	Warnings []string
	Sides    []fsm.Side // whose coverage is shown
	Coverage fsm.Coverage
}

// An Entry is a run, and the name of its page beside the index.
type Entry struct {
	trace.Result
	File    string
	Begin   *trace.Begin
	Date    time.Time
	Earlier []Entry
}

// Link returns the page's address.
func (e Entry) Link() string { return "./" + url.PathEscape(e.File) }

type sideCoverage struct {
	Network     string
	Taken, Rows int
	Machines    []machineCoverage
}

type machineCoverage struct {
	Name  string
	Taken int
	Rows  []rowCoverage
}

type rowCoverage struct {
	*fsm.RowInfo
	From, To string
	Taken    bool
}

type indexView struct {
	*Index
	Verdict          trace.Verdict
	Total            int
	Counts           map[string]int
	Problems         []Entry
	Waiting          []string // not run, or stopped before the first step
	Subjects         []string
	About            []string
	Command, Version string
	Covered          []sideCoverage
}

// Write writes the page.
func (x *Index) Write(w io.Writer) error {
	v := indexView{Index: x, Verdict: trace.NotApplicable, Total: len(x.Runs) + len(x.NotRun), Counts: map[string]int{}}
	for _, r := range x.Runs {
		if v.Verdict = trace.Worse(v.Verdict, r.Verdict); r.NeverStarted() {
			v.Waiting = append(v.Waiting, r.Case)
		} else if v.Counts[string(r.Verdict)]++; r.Verdict == trace.Fail {
			v.Problems = slices.Insert(v.Problems, v.Counts[string(trace.Fail)]-1, r)
		} else if r.Verdict == trace.Inconclusive {
			v.Problems = append(v.Problems, r)
		}
	}
	if v.Waiting = append(v.Waiting, x.NotRun...); v.Waiting != nil {
		v.Verdict = trace.Worse(v.Verdict, trace.Inconclusive)
	}
	v.describeRuns()
	for _, side := range x.Sides {
		v.Covered = append(v.Covered, x.covered(side))
	}
	return write(w, "index.html", v)
}

// describeRuns names every device, operator and note, since a folder can hold several.
func (v *indexView) describeRuns() {
	runs := slices.DeleteFunc(slices.Clone(v.Runs), func(e Entry) bool { return e.Begin == nil })
	if len(runs) == 0 {
		return
	}
	slices.SortStableFunc(runs, func(a, b Entry) int { return a.Date.Compare(b.Date) })
	first, last := runs[0], runs[len(runs)-1]
	v.Command, v.Version = last.Begin.Command, last.Begin.Version
	v.About = []string{strings.Join(slices.Compact([]string{date(first.Date), date(last.Date)}), " to ")}
	for _, r := range runs {
		v.Subjects, v.About = addNew(v.Subjects, r.Begin.Subject()), addNew(v.About, labNotes(r.Begin)...)
	}
}

func addNew(all []string, texts ...string) []string {
	for _, s := range texts {
		if s != "" && !slices.Contains(all, s) {
			all = append(all, s)
		}
	}
	return all
}

func (x *Index) covered(side fsm.Side) sideCoverage {
	s := sideCoverage{Network: side.Network}
	for _, m := range side.Machines {
		missed := x.Coverage.Missed(m)
		c := machineCoverage{Name: m.Name, Taken: len(m.Rows) - len(missed)}
		for _, r := range m.Rows {
			c.Rows = append(c.Rows, rowCoverage{r, strings.Join(r.From, ", "), strings.Join(r.To, " or "), !slices.Contains(missed, r)})
		}
		s.Machines, s.Taken, s.Rows = append(s.Machines, c), s.Taken+c.Taken, s.Rows+len(m.Rows)
	}
	return s
}
