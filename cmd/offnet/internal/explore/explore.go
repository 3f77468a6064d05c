// Package explore runs generated cases until a limit or a failure, and keeps what it finds.
package explore

import (
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios"
)

const (
	shrinkTime = 3 * time.Minute
	// So many inconclusive walks, before any has passed, show that the set-up is wrong.
	maxFalseStarts = 5
	// One in so many walks may be late.
	lateShare = 5
)

// An Exploration is one use of the command.
type Exploration struct {
	Bench     *scenarios.Bench
	Walks     int           // 0 for no limit
	Duration  time.Duration // likewise
	RealTime  bool
	KeepGoing bool   // after a failure
	Dir       string // for the findings, or ""

	// Progress is called before each case is run, and Found when a finding is new.
	Progress func(Progress)
	Found    func(*Finding)
}

// Progress is how far an exploration has come.
type Progress struct {
	Walks, Rows int
	Elapsed     time.Duration
	// FailedAt is set while a walk is repeated or shrunk, and is the step at which it last failed.
	FailedAt string
}

// A Summary is the outcome of an exploration.
type Summary struct {
	Verdict  trace.Verdict `json:"verdict"`
	Reason   string        `json:"reason,omitempty"`
	Seed     uint64        `json:"seed"`
	Duration trace.Seconds `json:"duration"`
	Walks    int           `json:"walks"`
	Passed   int           `json:"passed"`
	Late     int           `json:"late"`  // those that show nothing, since a step came too close to a timer
	Steps    int           `json:"steps"` // of the walks that passed, as are the rows and pairs
	Pairs    int           `json:"pairs"` // of rows, one right after the other
	Findings []*Finding    `json:"findings"`
	Remarks  []string      `json:"remarks,omitempty"`

	Coverage []report.MachineCoverage `json:"coverage"`
	// SetBack holds the declared values of the settings that are left changed on the device.
	SetBack map[string]string `json:"set_back,omitempty"`
}

type explorer struct {
	*Exploration
	Summary
	generator  *scenarios.Explorer
	start      time.Time
	failedAt   string
	lateReason string
	traces     map[run][]trace.Event // of the walk at hand
	folder     *report.Folder
	coverage   fsm.Coverage
	rows       map[trace.Transition]bool
	pairs      map[[2]trace.Transition]bool
}

// Run explores. Ending the context makes that inconclusive, unless a walk has failed.
func (x *Exploration) Run(ctx context.Context) (Summary, error) {
	e := &explorer{Exploration: x, start: time.Now(), rows: map[trace.Transition]bool{}, pairs: map[[2]trace.Transition]bool{}}
	e.Summary = Summary{Seed: x.Bench.Seed, Findings: []*Finding{}}
	var err error
	if x.Dir != "" {
		if err = os.MkdirAll(x.Dir, 0o777); err != nil {
			return e.Summary, fmt.Errorf("--out: %w", err)
		}
	}
	if e.generator, err = x.Bench.Explorer(); err != nil {
		return e.Summary, err
	}
	e.generator.Run, e.generator.ShrinkTime = e.runCase, shrinkTime
	for more := true; more && err == nil && ctx.Err() == nil && e.isDue(); {
		more, err = e.walk(ctx)
	}
	e.conclude(ctx.Err() != nil)
	return e.Summary, err
}

func (e *explorer) isDue() bool {
	return (e.Exploration.Walks == 0 || e.Summary.Walks < e.Exploration.Walks) && (e.Exploration.Duration == 0 || e.left() > 0)
}

func (e *explorer) left() time.Duration { return e.Exploration.Duration - time.Since(e.start) }

func (e *explorer) runCase(ctx context.Context, c *scenarios.Case) (scenarios.Result, error) {
	e.Progress(Progress{Walks: e.Summary.Walks, Rows: len(e.rows), Elapsed: time.Since(e.start), FailedAt: e.failedAt})
	var events []trace.Event
	if e.Dir != "" {
		e.Bench.Trace = func(event trace.Event) { events = append(events, event) }
	}
	result, err := e.Bench.Run(ctx, c)
	if result.Verdict != trace.Pass {
		e.traces[runOf(&result)] = events
	}
	if result.Verdict == trace.Fail {
		e.failedAt = trace.DecisiveStep(&result).Step
	}
	e.SetBack = result.SetBack
	return result, err
}

// walk tries one walk, and reports whether another may follow.
func (e *explorer) walk(ctx context.Context) (bool, error) {
	var limit time.Duration
	if e.RealTime && e.Exploration.Duration > 0 {
		limit = max(e.left(), time.Second)
	}
	w, err := e.generator.Next(limit)
	if err != nil {
		return false, err
	}
	e.failedAt, e.traces = "", map[run][]trace.Event{}
	t, err := e.generator.Try(ctx, w)
	switch r := &t.Result; {
	case err != nil:
		return false, err
	case r.Stopped == trace.StopLost:
		e.Verdict, e.Reason = trace.Inconclusive, r.Reason
		return false, nil
	case r.Stopped != "":
		return false, nil
	case r.Verdict == trace.NotApplicable:
		e.remark("a walk was left out: " + r.Reason)
		return true, nil
	case r.Verdict == trace.Pass:
		e.Summary.Walks++
		e.count(w, r)
		return true, nil
	}
	if e.Summary.Walks++; t.Result.Verdict == trace.Inconclusive && mismatchOf(&t.Result) == trace.Deadline {
		e.Late++
		e.lateReason = t.Name + ": " + t.Result.Reason
		return true, nil
	}
	if err := e.note(&t); err != nil {
		return false, err
	}
	failed := t.Result.Verdict == trace.Fail && t.Repeated
	return (!failed || e.KeepGoing) && (e.Passed > 0 || failed || e.Summary.Walks < maxFalseStarts), nil
}

func (e *explorer) remark(text string) {
	const most = 5
	if len(e.Remarks) < most && !slices.Contains(e.Remarks, text) {
		e.Remarks = append(e.Remarks, text)
	}
}

// count takes in what a walk has shown the device to do right.
func (e *explorer) count(w *scenarios.Walk, r *trace.Result) {
	e.Passed++
	e.Steps += len(r.Steps)
	var last trace.Transition
	w.Rows(func(event trace.Event) {
		e.coverage.Record(event)
		row := trace.Transition{Machine: event.State.Machine, Row: event.State.Row}
		if e.rows[row] = true; last.Row != 0 {
			e.pairs[[2]trace.Transition{last, row}] = true
		}
		last = row
	})
}

// conclude gives the verdict. One failure that a repeat has cleared is put down to a lost packet or a late host, but not two alike.
func (e *explorer) conclude(interrupted bool) {
	e.Summary.Duration, e.Pairs = trace.Seconds(time.Since(e.start).Round(time.Millisecond)), len(e.pairs)
	e.Coverage = report.Coverage(&e.coverage, report.Sides()[:1])
	weigh := func(v trace.Verdict, reason string) {
		if worse := trace.Worse(e.Verdict, v); worse != e.Verdict {
			e.Verdict, e.Reason = worse, reason
		}
	}
	weigh(trace.Pass, "")
	for _, f := range e.Findings {
		switch {
		case f.Repeated:
			weigh(f.Verdict, f.Case+": "+f.Reason)
		case !f.Cleared:
			weigh(trace.Inconclusive, f.Case+" failed, and that could not be confirmed: "+f.Reason)
		case f.Walks > 1:
			weigh(trace.Inconclusive, fmt.Sprintf("%d walks failed alike, and passed when repeated; %s: %s", f.Walks, f.Case, f.Reason))
		default:
			e.remark(f.Case + " failed, and passed when it was repeated")
		}
	}
	if interrupted {
		weigh(trace.Inconclusive, "interrupted after "+time.Duration(e.Summary.Duration).Round(time.Second).String())
	}
	if e.Late*lateShare > e.Summary.Walks {
		weigh(trace.Inconclusive, fmt.Sprintf("the device or its adapter is too slow for %d walks; raise bench.margin. The last was %s", e.Late, e.lateReason))
	}
	if e.Passed == 0 {
		weigh(trace.Inconclusive, "no walk has passed")
	}
}
