package runner

import (
	"fmt"
	"slices"
	"strconv"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

// Some steps check what a correction brought into the standard. They bind only
// a device that is declared to follow a release with that correction.

const releaseKey = "ue.release"

// declaredRelease returns the device's release, or 0.
func declaredRelease(s *setting.Set) int {
	entry, _ := s.Get(releaseKey)
	release, _ := strconv.Atoi(entry.Value) // 0 for "undeclared"
	return release
}

func (r *Run) binds(s *script.Step) bool { return s.FromRelease <= r.release }

// allowForRelease turns the failure of a step that does not bind into a remark.
func (r *Run) allowForRelease(at *row, o outcome) outcome {
	if o.verdict != trace.Fail || at == nil || r.unbound == nil || r.binds(at.script) {
		return o
	}
	return outcome{verdict: trace.Skipped, waived: true, observed: fmt.Sprintf(
		"%s; that fails a device of Release %d or later, so declare %s if it is one", o.reason, at.script.FromRelease, releaseKey)}
}

// resumesAfter ends such a halt once the run has left the outermost step that
// does not bind, and passes over what is left of that step.
func (r *Run) resumesAfter(s *script.Step) bool {
	if r.halt == nil || !r.halt.waived || s != r.unbound {
		return false
	}
	r.halt = nil
	for _, inner := range script.Rows(s) {
		if at := r.rowOf[inner]; at.Verdict == "" && (r.pending == nil || r.pending.row != at) {
			r.watches = slices.DeleteFunc(r.watches, func(w *watch) bool { return w.row == at })
			r.passOver(at, outcome{verdict: trace.Skipped})
		}
	}
	return true
}
