// Package loop is the event loop that drives every machine, on a virtual clock
// or the real one. Events run one at a time, in the order of their times.
package loop

import (
	"context"
	"errors"
	"time"
)

// ErrIdle reports that a virtual loop has no event left to run.
var ErrIdle = errors.New("nothing is left to happen in virtual time")

// A Loop runs timers and posted functions. Only Post may be called from a
// goroutine other than the one that calls Run.
type Loop struct {
	now    time.Duration // the virtual clock
	timers timerHeap
	seq    uint64
	posted inbox
	real   *realClock // nil in virtual time
}

// Virtual returns a loop whose clock jumps from each event to the next.
func Virtual() *Loop { return &Loop{} }

// IsVirtual reports whether the loop runs in virtual time.
func (l *Loop) IsVirtual() bool { return l.real == nil }

// Now returns the monotonic time since the loop was made.
func (l *Loop) Now() time.Duration {
	if l.real != nil {
		return time.Since(l.real.start)
	}
	return l.now
}

// After runs fn once, d from now.
func (l *Loop) After(d time.Duration, fn func()) *Timer {
	return l.At(l.Now()+d, fn)
}

// At runs fn once at the given time. A time in the past puts fn before the
// events that were due later.
func (l *Loop) At(at time.Duration, fn func()) *Timer {
	t := l.NewTimer(fn)
	t.ResetAt(at)
	return t
}

// Run runs events until done, which is asked after each one, reports true or
// the context ends. A nil done never does.
func (l *Loop) Run(ctx context.Context, done func() bool) error {
	if done == nil {
		done = func() bool { return false }
	}
	if err := context.Cause(ctx); err != nil {
		return err
	}
	if l.real != nil {
		return l.runReal(ctx, done)
	}
	for n := 1; !done(); n++ {
		if n%1024 == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		l.takePosted()
		t := l.timers.first()
		if t == nil {
			return ErrIdle
		}
		l.now = max(l.now, t.due.at)
		t.fire()
	}
	return nil
}

// RunFor runs the events of the next d.
func (l *Loop) RunFor(ctx context.Context, d time.Duration) error {
	over := false
	defer l.After(d, func() { over = true }).Stop()
	return l.Run(ctx, func() bool { return over })
}

func (t *Timer) fire() {
	t.Stop()
	t.fn()
}
