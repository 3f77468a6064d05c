// Package campaign runs many cases into one results folder, over any number of
// sittings, and compares such folders. It prints and reads nothing itself.
package campaign

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/scenarios"
)

// A Campaign is one sitting.
type Campaign struct {
	Bench *scenarios.Bench
	Cases []*scenarios.Case
	Dir   string // of the results, or "" to keep none
	// Resume runs only the cases that have no verdict in Dir, and Again only those that have no pass.
	Resume, Again bool

	// Before, if set, is called before a case is run, and may take its time. It
	// returns "" to run it, or skips it, repeats the last one, or quits.
	Before func(Progress) adapter.Choice
	// Attended says that Before may repeat the last case, whose result is final only after that.
	Attended bool
	// After, if set, gets each case's result once it is final, in the order of the cases.
	After func(trace.Result) error
}

// Progress is the place of a case among those that the sitting runs.
type Progress struct {
	Number, Total int
	Case          *scenarios.Case
	Last          *scenarios.Case // that ran before it; nil for the first, and when a case starts again
}

// Place returns the place in words.
func (p Progress) Place() string { return fmt.Sprintf("case %d of %d", p.Number, p.Total) }

// String returns the place and the case's name.
func (p Progress) String() string { return p.Place() + ": " + p.Case.Name }

// An Outcome is what a sitting leaves.
type Outcome struct {
	Results []trace.Result // one for each case
	Kept    int            // of those, from earlier sittings
	// SetBack holds the declared values of the settings that are left changed on the device.
	SetBack map[string]string
}

type sitting struct {
	*Campaign
	Outcome
	folder *report.Folder
	due    []int // the cases to run
	told   int   // results that After has had
	ran    bool  // some case has started
}

// Run runs the cases. It stops early, and the rest are not run, if the context
// ends, the operator quits, the device cannot be driven or a result cannot be kept.
func (c *Campaign) Run(ctx context.Context) (Outcome, error) {
	s := &sitting{Campaign: c, Outcome: Outcome{SetBack: map[string]string{}}}
	plan, err := s.plan()
	if err != nil {
		return s.Outcome, err
	}
	if c.Dir != "" {
		if s.folder, err = report.NewFolder(c.Dir, plan...); err != nil {
			return s.Outcome, fmt.Errorf("--out: %w", err)
		}
		given := c.Bench.Trace
		defer func() { c.Bench.Trace = given }()
		if c.Bench.Trace = s.folder.Record; given != nil {
			c.Bench.Trace = trace.Tee(given, s.folder.Record)
		}
	}
	if err = s.runDue(ctx); err == nil {
		err = s.tell(len(c.Cases))
	}
	if s.folder != nil {
		if writeErr := s.folder.Close(); writeErr != nil {
			err = writeErr
		}
	}
	return s.Outcome, err
}

// plan gives each case its result so far, and notes those that are due.
func (s *sitting) plan() (plan []*report.Attempt, err error) {
	var stored []report.History
	if s.Resume || s.Again {
		if stored, err = (&report.Store{Dir: s.Dir}).Read(); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("--out: %w", err)
		}
	}
	var names []string
	for _, c := range s.Cases {
		names = append(names, c.Name)
	}
	for i, stem := range report.Stems(names...) {
		c := s.Cases[i]
		a := &report.Attempt{Stem: stem, Result: trace.Result{
			Case: c.Name, Title: c.Title, StepsAre: c.StepsAre, Seed: s.Bench.Seed, Purposes: []trace.Purpose{}, Steps: []trace.Step{},
			Verdict: trace.Inconclusive, Reason: "not run", Stopped: trace.StopBefore,
		}}
		if at := slices.IndexFunc(stored, func(h report.History) bool { return h.Name == stem }); at >= 0 && s.stands(c, stored[at].Latest) {
			a.Begin, a.Date, a.Result = stored[at].Latest.Begin, stored[at].Latest.Date, stored[at].Latest.Result
			s.Kept++
		} else {
			s.due = append(s.due, i)
		}
		plan, s.Results = append(plan, a), append(s.Results, a.Result)
	}
	return plan, nil
}

// stands reports whether an earlier attempt spares running a case.
func (s *sitting) stands(c *scenarios.Case, a *report.Attempt) bool {
	gaps, err := s.Bench.Lacks(c)
	switch verdict := a.Result.Verdict; {
	case err != nil, !s.isSameDevice(c, &a.Begin):
		return false
	case len(gaps) > 0, verdict == trace.NotApplicable:
		return len(gaps) > 0 && verdict == trace.NotApplicable
	case s.Again:
		return verdict == trace.Pass
	}
	return !a.Result.IsCutShort()
}

// isSameDevice keeps the verdict of another firmware, or of the built-in UE, from being taken for this device's.
func (s *sitting) isSameDevice(c *scenarios.Case, then *trace.Begin) bool {
	b := s.Bench
	builtIn := b.SIP == "" && (c.Network != "off-network" || b.Interface == "" && b.SDR == "")
	_, faultThen, _ := strings.Cut(then.Device, " with fault ")
	if then.Bearer != "" && then.IsBuiltIn() != builtIn || builtIn && faultThen != b.Fault {
		return false
	}
	return !slices.ContainsFunc([]string{"device.name", "device.firmware", fault.VariantsKey.Name()}, func(key string) bool {
		now, _ := b.Settings.Get(key) // the keys exist
		return now.Value != then.Setting(key)
	})
}

func (s *sitting) runDue(ctx context.Context) error {
	last := -1 // in due
	for n := 0; n < len(s.due) && ctx.Err() == nil; n++ {
		i := s.due[n]
		if gaps, _ := s.Bench.Lacks(s.Cases[i]); len(gaps) == 0 { // the run reports the error
			switch s.ask(n, last) {
			case adapter.Quit:
				return nil
			case adapter.Skip:
				continue
			case adapter.Repeat:
				n, last = last-1, -1
				continue
			}
			last = n
		}
		result, err := s.runCase(ctx, i)
		if err != nil || s.mustEnd(&result) {
			return err
		}
		if result.Stopped == trace.StopRepeat {
			n, last = n-1, -1
			continue
		}
		if !s.Attended {
			err = s.tell(i + 1)
		} else if last >= 0 {
			err = s.tell(s.due[last])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *sitting) ask(n, last int) adapter.Choice {
	if s.Before == nil {
		return ""
	}
	p := Progress{Number: n + 1, Total: len(s.due), Case: s.Cases[s.due[n]]}
	if last >= 0 {
		p.Last = s.Cases[s.due[last]]
	}
	if choice := s.Before(p); choice != adapter.Repeat || last >= 0 {
		return choice
	}
	return ""
}

func (s *sitting) runCase(ctx context.Context, i int) (trace.Result, error) {
	if s.folder != nil {
		s.folder.Turn(i)
	}
	result, err := s.Bench.Run(ctx, s.Cases[i])
	if err != nil {
		return result, err
	}
	s.Results[i], s.ran = result, s.ran || !result.NeverStarted() && result.Verdict != trace.NotApplicable
	maps.Copy(s.SetBack, result.SetBack)
	if s.folder != nil {
		err = s.folder.Err()
	}
	return result, err
}

// mustEnd reports whether no further case can run. An adapter that has worked gets another chance.
func (s *sitting) mustEnd(r *trace.Result) bool {
	return r.Stopped == trace.StopQuit || r.Stopped == trace.StopLost && r.NeverStarted() && (!s.ran || s.Bench.Adapter == "")
}

// tell passes on the results before a case.
func (s *sitting) tell(until int) error {
	for ; s.told < until && s.After != nil; s.told++ {
		if err := s.After(s.Results[s.told]); err != nil {
			return err
		}
	}
	return nil
}
