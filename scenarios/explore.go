package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/offnet"
	"example.com/mcptt/scenarios/internal/walk"
)

// repeats is how often a failure must come again. A busy host can make a device late twice at one step.
const repeats, maxRepeats = 2, 5

// An Explorer generates off-network cases, called walks, for a bench's device, and shortens those that fail.
type Explorer struct {
	// Run runs a case. It is the bench's method, unless the caller wraps that.
	Run func(context.Context, *Case) (Result, error)
	// ShrinkTime, if set, is how long the search for a shorter case may take.
	ShrinkTime time.Duration

	generator *walk.Generator
	seed      uint64
	count     int
}

// A Walk is a generated case.
type Walk struct {
	*Case
	walk   *walk.Walk
	source string
}

// A Trial is what came of a walk.
type Trial struct {
	// Walk is the one that was tried, or after a failure the shortest that fails too.
	*Walk
	Result Result
	// Repeated reports that a verdict other than a pass has come again, and Cleared
	// that a walk which failed has then passed. If it was interrupted, neither is set.
	Repeated, Cleared bool
}

// Explorer returns an explorer whose walks follow from the bench's seed and settings.
func (b *Bench) Explorer() (*Explorer, error) {
	builtIn := link.Config{Interface: b.Interface, SDR: b.SDR}.IsVirtual()
	declared, err := b.declared()
	s := &session{settings: declared}
	if err = cmp.Or(err, s.settleUE(builtIn, nil)); err != nil {
		return nil, err
	}
	g, err := walk.NewGenerator(s.settings, unsupportedKey.Get(s.settings), link.Transit(s.settings, builtIn), b.Seed)
	return &Explorer{Run: b.Run, generator: g, seed: b.Seed}, err
}

// Next returns a new walk. If a limit is given, the walk takes about that long at most.
func (e *Explorer) Next(limit time.Duration) (*Walk, error) {
	w, err := e.generator.Next(limit)
	if err != nil {
		return nil, err
	}
	e.count++
	return newWalk(w, fmt.Sprintf("walk-%d-%d", e.seed, e.count), fmt.Sprintf("walk %d of offnet explore --seed %d", e.count, e.seed))
}

func newWalk(w *walk.Walk, name, source string) (*Walk, error) {
	c, err := Parse(name+".yaml", []byte(w.Text(name, source)))
	return &Walk{c, w, source}, err
}

// Rows passes on the transitions that a correct UE takes in the walk.
func (w *Walk) Rows(record func(offnet.Event)) {
	for _, row := range w.walk.Rows() {
		record(trace.Event{State: &row})
	}
}

// Try runs a walk. It repeats one that does not pass, and shrinks one that fails again.
// If the device refuses some of its settings, the verdict is NotApplicable, and no further walk needs those.
func (e *Explorer) Try(ctx context.Context, w *Walk) (t Trial, err error) {
	t.Walk = w
	if t.Result, err = e.Run(ctx, w.Case); err != nil || t.Result.Stopped != "" {
		return t, err
	}
	if t.Result.Verdict == Inconclusive {
		if refusesSettings(&t.Result) {
			if keys, err := e.forgo(ctx, w); keys != nil || err != nil {
				t.Result.Verdict, t.Result.Reason = NotApplicable, "the device cannot be given other values of "+strings.Join(keys, ", ")
				return t, err
			}
		}
		if t.Result, err = e.Run(ctx, w.Case); err != nil || t.Result.Stopped != "" {
			return t, err
		}
		t.Repeated = t.Result.Verdict == Inconclusive
	}
	if t.Result.Verdict != Fail && !t.Repeated {
		return t, nil
	}
	cut, err := e.generator.Cut(w.walk, decisiveStep(&t.Result))
	if err == nil {
		t.Walk, err = newWalk(cut, w.Name, w.source)
	}
	if err != nil || t.Result.Verdict != Fail {
		return t, err
	}
	// A repeat that ends at another step, or is inconclusive, says nothing of this one.
	for tries, confirmed := 0, 0; tries < maxRepeats; tries++ {
		again, err := e.Run(ctx, t.Case)
		if t.Cleared = again.Verdict == Pass; err != nil || again.Stopped != "" || t.Cleared {
			return t, err
		}
		if again.Verdict == Fail && decisiveStep(&again) == decisiveStep(&t.Result) {
			t.Result, confirmed = again, confirmed+1
		}
		if t.Repeated = confirmed == repeats; t.Repeated {
			return t, e.shrink(ctx, &t)
		}
	}
	return t, nil
}

func refusesSettings(r *Result) bool {
	return r.Verdict == Inconclusive && r.Stopped == "" && !slices.ContainsFunc(r.Steps, func(s trace.Step) bool { return s.Verdict != trace.NotRun })
}

func (e *Explorer) forgo(ctx context.Context, w *Walk) ([]string, error) {
	return e.generator.Forgo(w.walk, func(alone *walk.Walk) (bool, error) {
		c, err := newWalk(alone, w.Name, w.source)
		if err != nil {
			return false, err
		}
		result, err := e.Run(ctx, c.Case)
		return refusesSettings(&result), err
	})
}

var errEnough = errors.New("the search for a shorter case is over")

// shrink takes a shorter case only if it fails twice at one step, so that a lost packet cannot lead it astray.
func (e *Explorer) shrink(ctx context.Context, t *Trial) error {
	start, failures := time.Now(), map[string]Result{t.Text: t.Result} // by the case that ends with the failed step
	shortest, err := e.generator.Shrink(t.walk, func(candidate *walk.Walk) (string, error) {
		w, err := newWalk(candidate, t.Name, t.source)
		var results [2]Result
		for i := 0; i < len(results) && err == nil; i++ {
			if e.ShrinkTime > 0 && time.Since(start) > e.ShrinkTime {
				return "", errEnough
			}
			if results[i], err = e.Run(ctx, w.Case); results[i].Stopped != "" {
				return "", errEnough
			} else if results[i].Verdict != Fail || decisiveStep(&results[i]) != decisiveStep(&results[0]) {
				return "", err
			}
		}
		if err != nil {
			return "", err
		}
		label := decisiveStep(&results[1])
		cut, err := e.generator.Cut(candidate, label)
		if err == nil {
			failures[cut.Text(t.Name, t.source)] = results[1]
		}
		return label, err
	})
	if err != nil && !errors.Is(err, errEnough) {
		return err
	}
	if t.Walk, err = newWalk(shortest, t.Name, t.source); err == nil {
		t.Result = failures[t.Text]
		t.Result.Steps = slices.DeleteFunc(t.Result.Steps, func(s trace.Step) bool { return s.Verdict == trace.NotRun })
	}
	return err
}

// decisiveStep returns the label of the step that gave a result its verdict, or else of the last.
func decisiveStep(r *Result) string {
	return cmp.Or(trace.DecisiveStep(r).Step, r.Steps[len(r.Steps)-1].Step)
}
