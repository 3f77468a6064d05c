package page

import (
	"io"
	"net/url"
	"slices"
	"strings"

	"example.com/mcptt/internal/fsm"
	"example.com/mcptt/internal/trace"
)

// An Index is the page over several runs.
type Index struct {
	Command, Version string
	Runs             []Entry
	Machines         []fsm.Machine // whose coverage is shown
	Coverage         fsm.Coverage
}

// An Entry is a run, and the name of its page beside the index.
type Entry struct {
	trace.Result
	File string
}

// Link returns the page's address.
func (e Entry) Link() string { return "./" + url.PathEscape(e.File) }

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
		Verdict     trace.Verdict
		Counts      map[string]int
		Problems    []Entry
		Covered     []machineCoverage
		Taken, Rows int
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
	for _, m := range x.Machines {
		missed := x.Coverage.Missed(m)
		c := machineCoverage{Name: m.Name, Taken: len(m.Rows) - len(missed)}
		for _, r := range m.Rows {
			c.Rows = append(c.Rows, rowCoverage{r, strings.Join(r.From, ", "), strings.Join(r.To, " or "), !slices.Contains(missed, r)})
		}
		v.Covered, v.Taken, v.Rows = append(v.Covered, c), v.Taken+c.Taken, v.Rows+len(m.Rows)
	}
	return write(w, "index.html", v)
}
