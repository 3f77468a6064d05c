package campaign

import (
	"fmt"
	"slices"
	"testing"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios"
)

func TestChoicesBetweenCases(t *testing.T) {
	cases, err := Select([]string{"7.2"}, []string{"7.2.5"})
	if err != nil {
		t.Fatal(err)
	}
	choices := []adapter.Choice{"", adapter.Repeat, "", adapter.Skip, "", adapter.Quit}
	var asked, told []string
	c := Campaign{Bench: &scenarios.Bench{}, Cases: cases, Dir: t.TempDir(), Attended: true}
	c.Before = func(p Progress) adapter.Choice {
		asked = append(asked, fmt.Sprint(p.Number, "/", p.Total))
		return choices[len(asked)-1]
	}
	c.After = func(r trace.Result) error {
		told = append(told, string(r.Verdict))
		return nil
	}
	if _, err := c.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(asked, []string{"1/4", "2/4", "1/4", "2/4", "3/4", "4/4"}) || !slices.Equal(told, []string{"pass", "inconclusive", "pass", "inconclusive"}) {
		t.Errorf("asked %s, told %s", asked, told)
	}
	if all, err := (&report.Store{Dir: c.Dir}).Read(); err != nil || len(all) != 2 || len(all[0].Earlier) != 1 {
		t.Errorf("the folder holds %+v (%v)", all, err)
	}

	// These passes are the built-in UE's, so all is still to do for a device.
	c.Bench.Interface, c.Resume, choices, asked = "eth9", true, []adapter.Choice{adapter.Quit}, nil
	if outcome, err := c.Run(t.Context()); err != nil || outcome.Kept != 0 || asked[0] != "1/4" {
		t.Errorf("kept %d, asked %s (%v)", outcome.Kept, asked, err)
	}
}
