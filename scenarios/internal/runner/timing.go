package runner

import (
	"time"

	"example.com/mcptt/internal/core/setting"
)

var (
	positive  = setting.Duration(time.Millisecond, 24*time.Hour)
	orNothing = setting.Duration(0, time.Hour)

	guardKey     = setting.Define("bench.guard", "5s", positive, "how long a step awaits a message")
	toleranceKey = setting.Define("bench.tolerance", "30ms", orNothing, "a measured time may be off by this plus 10 %")
	marginKey    = setting.Define("bench.margin", "250ms", orNothing, "a wait for the device's timer lasts this plus 2 % longer")
	settleKey    = setting.Define("bench.settle", "100ms", orNothing, "the device gets this long to take in a message before its user acts")
	displayKey   = setting.Define("bench.display-time", "2s", orNothing, "how long the display may take to show a state")
	fixKey       = setting.Define("bench.fix-time", "3s", orNothing, "how long the device may take to follow a change in GNSS")
	adapterKey   = setting.Define("bench.adapter-timeout", "30s", positive, "how long the adapter may take to reply")
	operatorKey  = setting.Define("bench.operator-timeout", "600s", positive, "how long a person may take to answer a prompt")
)

// timing holds the bench's own times. The standard gives none.
type timing struct {
	guard, tolerance, margin, settle, display, fix, adapter, operator time.Duration

	roundTrip time.Duration
}

func timingFrom(s *setting.Set) timing {
	return timing{guardKey.Get(s), toleranceKey.Get(s), marginKey.Get(s), settleKey.Get(s), displayKey.Get(s), fixKey.Get(s), adapterKey.Get(s), operatorKey.Get(s), 0}
}

// allowFor widens the times by the way of a message there, or there and back.
func (t *timing) allowFor(transit time.Duration) {
	t.settle += transit
	t.tolerance += 2 * transit
	t.margin += 2 * transit
	t.guard += 2 * transit
	t.roundTrip = 2 * transit
}

// slack returns how far a measured time may lie from d.
func (t timing) slack(d time.Duration) time.Duration { return t.tolerance + d/10 }

// beyond returns a wait that is sure to be longer than the device's d.
func (t timing) beyond(d time.Duration) time.Duration { return d + t.margin + d/50 }

// Times are those of the bench's times that a generated case must reckon with.
type Times struct {
	Guard, Tolerance, Margin, Settle, Display time.Duration
	RoundTrip                                 time.Duration // is added to each watch
}

// TimesOf returns the times of a run on a channel with that one-way delay.
func TimesOf(s *setting.Set, transit time.Duration) Times {
	t := timingFrom(s)
	t.allowFor(transit)
	return Times{t.guard, t.tolerance, t.margin, t.settle, t.display, t.roundTrip}
}
