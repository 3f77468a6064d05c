package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/mcptt/internal/dev/mutants/planted"
	"example.com/mcptt/scenarios"
)

// A cleanRun is what a case did without a defect.
type cleanRun struct {
	*scenarios.Case
	reached map[int]int
	visits  int
}

// byCases returns the test that `offnet run --all --off-network` is. It runs
// only the cases that reach a defect, the shortest first, until one fails.
func byCases() (test, error) {
	var runs []cleanRun
	for _, name := range scenarios.Names() {
		c, err := scenarios.Load(name)
		if err != nil {
			return nil, err
		}
		// A further UE would have the defect too, and might be the one that shows it.
		if c.Network != "off-network" || strings.Contains(c.Text, "\nparties:") {
			continue
		}
		run := cleanRun{Case: c, reached: planted.Choose(planted.None, math.MaxInt)}
		if result, err := runCase(c); err != nil {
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

	return func(defect int) (best outcome, err error) {
		for _, run := range runs {
			if run.reached[defect] == 0 {
				continue
			}
			// A UE that talks through every wait of a case stays far below this.
			planted.Choose(defect, 1_000_000+10*run.visits)
			result, err := runCase(run.Case)
			if best = max(best, result); best >= crashes || err != nil {
				return best, err
			}
		}
		return best, nil
	}, nil
}

func runCase(c *scenarios.Case) (result outcome, err error) {
	defer func() {
		if recover() != nil {
			result = crashes
		}
	}()
	r, err := new(scenarios.Bench).Run(context.Background(), c)
	return map[scenarios.Verdict]outcome{scenarios.Fail: fails, scenarios.Inconclusive: inconclusive}[r.Verdict], err
}
