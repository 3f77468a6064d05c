package check

import (
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/internal/core/trace"
)

// A Recording frames the events of a check as a trace, with a test purpose for each rule.
type Recording struct {
	begin    *trace.Begin
	sink     func(trace.Event)
	begun    bool
	latest   time.Time
	purposes []trace.Purpose
}

// NewRecording returns a recording that begins at the time of its first event.
func NewRecording(begin *trace.Begin, sink func(trace.Event)) *Recording {
	r := &Recording{begin: begin, sink: sink}
	for i, rule := range rules {
		r.purposes = append(r.purposes, trace.Purpose{TP: i + 1, Verdict: trace.Pass, Text: fmt.Sprintf("%s: %s (%s)", rule.Name, rule.About, rule.Clause)})
	}
	return r
}

// Record is a sink for packets and findings.
func (r *Recording) Record(e trace.Event) {
	if !r.begun {
		r.begun = true
		r.sink(trace.Event{Time: e.Time.Add(-time.Duration(e.At)), Begin: r.begin})
	}
	if f := e.Finding; f == nil {
		r.latest = e.Time
	} else if f.Severity == trace.Violation {
		p := &r.purposes[slices.IndexFunc(rules, func(rule *Rule) bool { return rule.Name == f.Rule })]
		if p.Verdict != trace.Fail {
			p.Verdict, p.Reason = trace.Fail, fmt.Sprintf("frame %d: %s", f.Frame, f.Reason)
		}
	}
	r.sink(e)
}

// End records the result. A check that an error has ended does not pass.
func (r *Recording) End(o *Outcome, warnings []string, err error) trace.Result {
	result := trace.Result{
		Case: r.begin.Case, Title: r.begin.Title, Verdict: o.Verdict(), Reason: o.Tally(),
		Duration: seconds(o.Duration), Purposes: r.purposes, Remarks: slices.Concat(warnings, o.Lines()),
	}
	if err != nil {
		result.Verdict, result.Reason = trace.Worse(result.Verdict, trace.Inconclusive), err.Error()
	}
	for i := range r.purposes {
		if p := &r.purposes[i]; p.Verdict == trace.Pass && (err != nil || o.Packets == 0 || o.LeftOut+o.Unread > 0) {
			p.Verdict, p.Reason = trace.Inconclusive, result.Reason
		}
	}
	r.Record(trace.Event{At: result.Duration, Time: r.latest, End: &result})
	return result
}
