package loop

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// However timers are set, reset and stopped, each runs at its last time, and
// those of one time in the order in which they were set.
func TestOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		type firing struct {
			at    time.Duration
			timer int
		}
		l := Virtual()
		var got, want []firing
		timers := make([]*Timer, 6)
		for i := range timers {
			timers[i] = l.NewTimer(func() { got = append(got, firing{l.Now(), i}) })
		}
		for range rapid.IntRange(1, 30).Draw(t, "operations") {
			i, at := rapid.IntRange(0, len(timers)-1).Draw(t, "timer"), time.Duration(rapid.IntRange(-1, 4).Draw(t, "at"))
			want = slices.DeleteFunc(want, func(f firing) bool { return f.timer == i })
			if at < 0 {
				timers[i].Stop()
			} else {
				timers[i].Reset(at)
				want = append(want, firing{at, i})
			}
		}
		slices.SortStableFunc(want, func(a, b firing) int { return int(a.at - b.at) })
		if err := l.Run(context.Background(), nil); !errors.Is(err, ErrIdle) || !slices.Equal(got, want) {
			t.Fatalf("ran %v, want %v (%v)", got, want, err)
		}
	})
}

func realLoop(t *testing.T) *Loop {
	l, err := Real()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := l.Close(); err != nil {
			t.Error(err)
		}
	})
	return l
}

func TestHeldUpLoopKeepsTheTrueOrder(t *testing.T) {
	l := realLoop(t)
	var order []string
	l.Post(func() { order = append(order, "posted before") })
	l.After(time.Millisecond, func() { order = append(order, "timer") })
	time.Sleep(5 * time.Millisecond)
	l.Post(func() { order = append(order, "posted after") })
	if err := l.Run(t.Context(), func() bool { return len(order) == 3 }); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(order, []string{"posted before", "timer", "posted after"}) || Lateness(l) < 4*time.Millisecond {
		t.Errorf("order %q, lateness %v", order, Lateness(l))
	}
	if late := LateSince(l, l.Now()); late != 0 {
		t.Errorf("late by %v since the last event", late)
	}
}

func TestRealTimerIsNeverEarly(t *testing.T) {
	l, start := realLoop(t), time.Now()
	if err := l.RunFor(t.Context(), 20*time.Millisecond); err != nil || time.Since(start) < 20*time.Millisecond {
		t.Errorf("ended after %v: %v", time.Since(start), err)
	}
}

func TestContextEndsTheRun(t *testing.T) {
	for _, l := range []*Loop{Virtual(), realLoop(t)} {
		ctx, cancel := context.WithCancel(t.Context())
		var again *Timer
		again = l.After(0, func() { go cancel(); again.Reset(time.Minute) })
		if err := l.Run(ctx, nil); !errors.Is(err, context.Canceled) {
			t.Errorf("virtual %v: %v", l.IsVirtual(), err)
		}
	}
}

func TestWallTimesKeepTheirSpacingUntilAStep(t *testing.T) {
	l := realLoop(t)
	time.Sleep(time.Millisecond)
	before, stamp, after := l.Now(), time.Now().Round(0), l.Now()
	first := TimeOf(l, stamp)
	if first < before || first > after+stepLimit {
		t.Errorf("%v is not within %v and %v", first, before, after)
	}
	for d := range time.Duration(1000) {
		if got := TimeOf(l, stamp.Add(-d)); got != first-d {
			t.Fatalf("%v before %v is %v", d, first, got)
		}
	}
	for _, step := range []time.Duration{time.Hour, -time.Millisecond} {
		l.real.wallStart = l.real.wallStart.Add(-step) // as it is when the wall clock has been stepped
		if got := TimeOf(l, stamp); (got - first).Abs() > stepLimit {
			t.Errorf("after a step of %v: %v, want %v", step, got, first)
		}
	}
}
