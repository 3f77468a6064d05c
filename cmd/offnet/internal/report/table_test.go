package report

import (
	"strings"
	"testing"

	"example.com/mcptt/internal/core/trace"
)

func TestACaseWithoutATableHasNoNoteOnAddedSteps(t *testing.T) {
	var out strings.Builder
	table := &Table{Printer: &Printer{Out: &out}}
	for _, e := range []trace.Event{
		{Step: &trace.Step{Step: "1+", Added: true, Verdict: trace.Pass}}, {End: &trace.Result{Verdict: trace.Pass}},
		{Begin: &trace.Begin{}}, {End: &trace.Result{Verdict: trace.NotApplicable}},
	} {
		table.Record(e)
	}
	if strings.Count(out.String(), "A step with +") != 1 {
		t.Error(out.String())
	}
}
