package runner

import (
	"cmp"
	"strings"
	"time"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

// An outcome is how a step ended.
type outcome struct {
	verdict    trace.Verdict
	reason     string
	observed   string
	mismatches []trace.Mismatch
	lost       bool // the device is not to be asked again
	waived     bool // a failure that the device's release may allow
	at         *row // of a halt: where, or nil outside the steps
}

// A row is a step's result while it comes about. It has no verdict until then.
type row struct {
	trace.Step
	*stepTimes
	script *script.Step
}

// A stepTimes is when a step began, and between which times its event happened: a
// user acts at some time between the command and its confirmation.
type stepTimes struct{ start, early, late time.Duration }

// table holds the rows, and traces each once it and all before it are final.
type table struct {
	source  *trace.Source
	rows    []*row
	rowOf   map[*script.Step]*row
	times   map[string]*stepTimes // by label
	current *row
	last    *stepTimes // of the step before
	traced  int
}

func newTable(c *script.Case, source *trace.Source) table {
	t := table{source: source, rowOf: map[*script.Step]*row{}, times: map[string]*stepTimes{}, last: &stepTimes{}}
	for _, s := range script.Rows(c.Steps...) {
		r := &row{stepTimes: &stepTimes{}, script: s, Step: trace.Step{Step: s.Label, Added: strings.Contains(s.Label, "+"), TP: s.TP, Clause: s.Clause, Place: s.Place}}
		var procedure string
		procedure, r.Direction, r.Message = describe(s)
		r.Procedure, r.PrintedTP = cmp.Or(s.Text, procedure), s.PrintedTP
		if e, ok := s.Action.(*script.Expect); ok {
			r.Clause = cmp.Or(r.Clause, e.Layout.Clause)
		}
		t.rows, t.rowOf[s], t.times[s.Label] = append(t.rows, r), r, r.stepTimes
	}
	return t
}

func (t *table) begin(r *row, at time.Duration) {
	*r.stepTimes = stepTimes{at, at, at}
}

// finish gives a row its outcome, and makes its event the last one.
func (t *table) finish(r *row, o outcome, at time.Duration) {
	r.early, r.late, t.last = at, at, r.stepTimes
	t.settle(r, o, at)
}

// settle gives a row its outcome.
func (t *table) settle(r *row, o outcome, at time.Duration) {
	r.Verdict, r.Reason, r.Observed, r.Mismatches = o.verdict, o.reason, o.observed, o.mismatches
	r.At, r.Start, r.End = trace.Seconds(r.early), trace.Seconds(min(r.start, at)), trace.Seconds(at)
	for ; t.traced < len(t.rows) && t.rows[t.traced].Verdict != ""; t.traced++ {
		t.source.Emit(trace.Event{Step: &t.rows[t.traced].Step})
	}
}

func (t *table) skip(steps []*script.Step) {
	for _, s := range steps {
		t.passOver(t.rowOf[s], outcome{verdict: trace.Skipped})
	}
}

// passOver settles a row that had no event, and so takes the times of the last one.
func (t *table) passOver(r *row, o outcome) {
	*r.stepTimes = stepTimes{t.last.late, t.last.early, t.last.late}
	t.settle(r, o, t.last.late)
}

// met is the outcome of a step that saw what it wanted.
func (r *row) met(observed string) outcome {
	if r.TP == 0 {
		return outcome{verdict: trace.None, observed: observed}
	}
	return outcome{verdict: trace.Pass, observed: observed}
}

// missed is the outcome of a step that did not. Only a step that checks a test
// purpose can fail; elsewhere the case just cannot go on.
func (r *row) missed(reason string, mismatches ...trace.Mismatch) outcome {
	if r.Clause != "" {
		reason += " [" + r.Clause + "]"
	}
	o := outcome{verdict: trace.Fail, reason: reason, mismatches: mismatches}
	if r.TP == 0 {
		o.verdict = trace.Inconclusive
	}
	return o
}
