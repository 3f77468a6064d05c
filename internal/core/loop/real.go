package loop

import (
	"context"
	"time"
)

type realClock struct {
	start     time.Time
	wallStart time.Time // start on the wall clock as that stands now
	waiter    *waiter
	// horizon is the time up to which all input has been read. Running only
	// the events before it keeps packets, commands and timers in their true
	// order, also when the process was held up.
	horizon time.Duration
	// stalls holds each lateness that no later one exceeds, the worst first.
	stalls []stall
}

type stall struct{ ended, length time.Duration }

func (r *realClock) note(now, late time.Duration) {
	for len(r.stalls) > 0 && r.stalls[len(r.stalls)-1].length <= late {
		r.stalls = r.stalls[:len(r.stalls)-1]
	}
	r.stalls = append(r.stalls, stall{now, late})
}

// Real returns a loop on the host's monotonic clock. Close it when done.
func Real() (*Loop, error) {
	w, err := newWaiter()
	if err != nil {
		return nil, err
	}
	return &Loop{real: &realClock{start: time.Now(), waiter: w}}, nil
}

// Lateness returns the longest time by which l has run an event late.
func Lateness(l *Loop) time.Duration { return LateSince(l, 0) }

// LateSince is Lateness for the events that ran at or after a loop time.
func LateSince(l *Loop, since time.Duration) time.Duration {
	if l.real == nil {
		return 0
	}
	for _, s := range l.real.stalls {
		if s.ended >= since {
			return s.length
		}
	}
	return 0
}

func (l *Loop) runReal(ctx context.Context, done func() bool) error {
	defer context.AfterFunc(ctx, func() { l.Post(func() {}) })()
	r := l.real
	for !done() {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		sleep := time.Hour
		if t := l.timers.first(); t != nil {
			if sleep = t.due.at - l.Now(); t.due.at <= r.horizon {
				r.note(t.due.at-sleep, -sleep)
				t.fire()
				continue
			}
		}
		if sleep > 0 {
			if err := r.waiter.sleep(sleep); err != nil {
				return err
			}
		}
		r.horizon = l.Now()
		if err := r.waiter.read(); err != nil {
			return err
		}
		l.takePosted()
	}
	return nil
}
