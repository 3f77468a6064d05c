package runner

import (
	"cmp"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

func (r *Run) result() trace.Result {
	if p := r.pending; p != nil && p.row != nil && p.row.Verdict == "" && (p.effectSeen || r.halt != nil && r.halt.at != nil && r.halt.at.Mismatches != nil) {
		// A wrong message shows as well that the user has acted.
		r.settle(p.row, outcome{verdict: trace.None}, r.Loop.Now())
	}
	for _, row := range r.rows {
		if row.Verdict == "" {
			r.begin(row, r.Loop.Now())
			r.settle(row, outcome{verdict: trace.NotRun}, row.start)
		}
	}
	result := trace.Result{Case: r.Case.Name, Title: r.Case.Title, StepsAre: r.Case.StepsAre, Verdict: trace.Pass, Purposes: []trace.Purpose{}, Remarks: r.remarks}
	if result.Stopped = r.stopped; r.changed {
		result.SetBack = r.devices[peer.UE].Restore
	}
	// The first reason for the worst verdict stands.
	weigh := func(v trace.Verdict, reason string) {
		if worse := trace.Worse(result.Verdict, v); worse != result.Verdict {
			result.Verdict, result.Reason = worse, reason
		}
	}
	if r.halt != nil && r.halt.at != nil {
		weigh(r.halt.verdict, r.halt.at.why())
	} else if r.halt != nil {
		weigh(r.halt.verdict, r.halt.reason)
	}
	for _, row := range r.rows {
		result.Steps = append(result.Steps, row.Step)
		weigh(row.Verdict, row.why())
	}
	for _, p := range r.Case.Purposes {
		purpose := r.purpose(p)
		result.Purposes = append(result.Purposes, purpose)
		weigh(purpose.Verdict, purpose.Reason)
	}
	if len(result.Purposes) == 0 {
		weigh(trace.Inconclusive, "the case has no test purpose, so it checked nothing")
	}
	return result
}

func (r *row) why() string { return "step " + r.Step.Step + ": " + r.Reason }

// purpose passes when all of its steps that apply have passed, and one did.
func (r *Run) purpose(p script.Purpose) trace.Purpose {
	result := trace.Purpose{TP: p.TP, Text: p.Text}
	for _, row := range r.rows {
		verdict, reason := row.Verdict, row.why()
		switch {
		case row.TP != p.TP && row.script.AlsoTP != p.TP || verdict == trace.Skipped:
			continue
		case row.TP != p.TP && verdict == trace.Fail && row.Mismatches == nil:
			verdict = trace.Inconclusive // the message did not come, so its values say nothing
		case verdict == trace.NotRun:
			verdict, reason = trace.Inconclusive, "the case ended before step "+row.Step.Step+" was judged"
		case verdict == trace.Pass:
			reason = ""
		}
		if worse := trace.Worse(result.Verdict, verdict); worse != result.Verdict {
			result.Verdict, result.Reason = worse, reason
		}
	}
	if result.Verdict == "" {
		result.Reason = "every step of a test purpose was skipped"
	}
	result.Verdict = cmp.Or(result.Verdict, trace.Inconclusive)
	return result
}
