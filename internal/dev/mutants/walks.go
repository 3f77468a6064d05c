package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/mutants/planted"
	"example.com/mcptt/internal/dev/testenv/testkeys"
	"example.com/mcptt/scenarios"
)

// The targets of `offnet explore`.
const (
	leastShare = 0.9 // of the observable defects
	mostSteps  = 15  // of a shrunk case, with its blocks expanded
)

// keyedShare says how many fewer walks run with keys, which are slow to make.
const keyedShare = 10

// A cleanWalk is a walk, and the defects whose places a correct UE passes in it.
type cleanWalk struct {
	*scenarios.Walk
	bench    *scenarios.Bench
	explorer *scenarios.Explorer
	reached  []int
	visits   int
}

// measureWalks does for each observable defect what `offnet explore --walks count` does. The walks
// do not depend on the device, so they are made once, and those that cannot meet a defect are not run.
func measureWalks(w io.Writer, defects []defect, excuses map[string]string, count int, seed uint64) error {
	keyed := new(setting.Set)
	if err := testkeys.Provision(keyed); err != nil {
		return err
	}
	walks, errClear := cleanWalks(&scenarios.Bench{Seed: seed}, count)
	protected, errKeyed := cleanWalks(&scenarios.Bench{Seed: seed, Settings: keyed}, count/keyedShare)
	if err := errors.Join(errClear, errKeyed); err != nil {
		return err
	}
	walks = append(walks, protected...)
	var observable, crashed, doubted int
	var steps, needed []int
	for i, d := range defects {
		if _, excused := excuses[d.key()]; excused {
			continue
		}
		observable++
		trial, n, result, err := findByWalks(walks, i)
		switch length := stepsRun(&trial.Result); {
		case err != nil:
			return fmt.Errorf("%s:%d: %w", d.File, d.Line, err)
		case result == crashes:
			crashed++
		case result == inconclusive:
			doubted++
			fmt.Fprintf(w, "%s:%d: %s\n\tonly inconclusive\n", d.File, d.Line, d.key())
		case result != fails:
			fmt.Fprintf(w, "%s:%d: %s\n\tnot found\n", d.File, d.Line, d.key())
		default:
			if steps, needed = append(steps, length), append(needed, n); length > mostSteps {
				fmt.Fprintf(w, "%s:%d: %s\n\tshrunk only to %d steps\n%s", d.File, d.Line, d.key(), length, trial.Text)
			}
		}
	}
	slices.Sort(steps)
	slices.Sort(needed)
	share := shareOf(w, observable)
	share("observable", observable)
	share(fmt.Sprintf("found by %d walks, and %d with keys", count, len(protected)), len(steps)+crashed)
	share("  by a fail", len(steps))
	share("  by a panic or an endless run", crashed)
	share("not found, but some walk is inconclusive", doubted)
	if len(steps) == 0 {
		return errors.New("no walk fails")
	}
	longest := steps[len(steps)-1]
	fmt.Fprintf(w, "Half of the fails come within %d walks. A shrunk case has %d steps at the median, and at most %d.\n", needed[len(needed)/2], steps[len(steps)/2], longest)
	if float64(len(steps)+crashed) < leastShare*float64(observable) || longest > mostSteps {
		return fmt.Errorf("the walks must find %.0f %% of the observable defects, each in at most %d steps", 100*leastShare, mostSteps)
	}
	return nil
}

func cleanWalks(bench *scenarios.Bench, count int) (walks []cleanWalk, err error) {
	explorer, err := bench.Explorer()
	if err != nil {
		return nil, err
	}
	for range count {
		planted.Choose(planted.None, math.MaxInt)
		w := cleanWalk{bench: bench, explorer: explorer}
		if w.Walk, err = explorer.Next(0); err != nil {
			return nil, err
		}
		reached := planted.Choose(planted.None, math.MaxInt)
		if r, err := explorer.Run(context.Background(), w.Case); err != nil {
			return nil, err
		} else if r.Verdict != scenarios.Pass {
			return nil, fmt.Errorf("%s does not pass without a defect: %s", w.Name, r.Reason)
		}
		for defect, n := range reached {
			w.reached, w.visits = append(w.reached, defect), w.visits+n
		}
		walks = append(walks, w)
	}
	return walks, nil
}

// findByWalks returns the first failure that a defect gives, and the number of its walk.
func findByWalks(walks []cleanWalk, defect int) (trial scenarios.Trial, n int, result outcome, err error) {
	for i, w := range walks {
		if !slices.Contains(w.reached, defect) {
			continue
		}
		// Only the device has the defect, and not the UE from which the expectations come.
		w.explorer.Run = func(ctx context.Context, c *scenarios.Case) (_ scenarios.Result, err error) {
			defer func() {
				if planted.Choose(planted.None, math.MaxInt); recover() != nil {
					err = errCrashes
				}
			}()
			planted.Choose(defect, 1_000_000+10*w.visits)
			return w.bench.Run(ctx, c)
		}
		switch trial, err = w.explorer.Try(context.Background(), w.Walk); {
		case errors.Is(err, errCrashes):
			return trial, i + 1, crashes, nil
		case err != nil, trial.Result.Verdict == scenarios.Fail && trial.Repeated:
			return trial, i + 1, fails, err
		case trial.Repeated:
			result = inconclusive
		}
	}
	return trial, 0, result, nil
}

var errCrashes = errors.New("the machines panic or spin")

// stepsRun counts the rows of a result up to the one that failed, where the saved case ends.
func stepsRun(r *scenarios.Result) int {
	return len(slices.DeleteFunc(slices.Clone(r.Steps), func(s trace.Step) bool { return s.Verdict == trace.NotRun }))
}
