package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/dev/mutants/planted"
	"example.com/mcptt/internal/dev/testenv/testkeys"
	"example.com/mcptt/scenarios"
)

// A cleanRun is what a case did on a bench without a defect.
type cleanRun struct {
	*scenarios.Case
	settings *setting.Set
	reached  map[int]int
	visits   int
}

// cleanRuns runs every off-network case, and returns the runs with the shortest first.
func cleanRuns(settings *setting.Set) (runs []cleanRun, err error) {
	for _, name := range scenarios.Names() {
		c, err := scenarios.Load(name)
		if err != nil {
			return nil, err
		}
		if c.Network != "off-network" {
			continue
		}
		run := cleanRun{Case: c, settings: settings, reached: planted.Choose(planted.None, math.MaxInt)}
		if result, err := run.repeat(); err != nil {
			return nil, err
		} else if result != survives {
			return nil, fmt.Errorf("case %s does not pass without a defect", name)
		}
		for _, n := range run.reached {
			run.visits += n
		}
		runs = append(runs, run)
	}
	slices.SortStableFunc(runs, func(a, b cleanRun) int { return cmp.Compare(a.visits, b.visits) })
	return runs, nil
}

// byCases returns the test that `offnet run --all --off-network` is, first with the default
// settings and then with keys. It runs only the cases that reach a defect, until one fails.
func byCases() (test, error) {
	keyed := new(setting.Set)
	planted.Device = profile.UEID.Get(keyed)
	if err := testkeys.Provision(keyed); err != nil {
		return nil, err
	}
	var runs []cleanRun
	for _, settings := range []*setting.Set{nil, keyed} {
		more, err := cleanRuns(settings)
		if err != nil {
			return nil, err
		}
		runs = append(runs, more...)
	}

	return func(defect int) (best outcome, err error) {
		for _, run := range runs {
			if run.reached[defect] == 0 {
				continue
			}
			// A UE that talks through every wait of a case stays far below this.
			planted.Choose(defect, 1_000_000+10*run.visits)
			result, err := run.repeat()
			if best = max(best, result); best >= crashes || err != nil {
				return best, err
			}
		}
		return best, nil
	}, nil
}

func (run cleanRun) repeat() (result outcome, err error) {
	defer func() {
		if recover() != nil {
			result = crashes
		}
	}()
	r, err := (&scenarios.Bench{Settings: run.settings}).Run(context.Background(), run.Case)
	return map[scenarios.Verdict]outcome{scenarios.Fail: fails, scenarios.Inconclusive: inconclusive}[r.Verdict], err
}
