package page

import (
	"io"
	"net/url"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/trace"
)

// An Index is the page over several runs.
type Index struct {
	Command, Version string
	Runs             []Entry
	Sides            []fsm.Side // whose coverage is shown
	Coverage         fsm.Coverage
}

// An Entry is a run, and the name of its page beside the index.
type Entry struct {
	trace.Result
	File string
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

// Write writes the page.
func (x *Index) Write(w io.Writer) error {
	v := struct {
		*Index
		Verdict  trace.Verdict
		Counts   map[string]int
		Problems []Entry
		Covered  []sideCoverage
	}{Index: x, Verdict: trace.Pass, Counts: map[string]int{}}
	for _, verdict := range []trace.Verdict{trace.Fail, trace.Inconclusive} {
		for _, r := range x.Runs {
			if r.Verdict == verdict {
				v.Problems = append(v.Problems, r)
			}
		}
	}
	for _, r := range x.Runs {
		v.Verdict = trace.Worse(v.Verdict, r.Verdict)
		v.Counts[string(r.Verdict)]++
	}
	for _, side := range x.Sides {
		v.Covered = append(v.Covered, x.covered(side))
	}
	return write(w, "index.html", v)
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
