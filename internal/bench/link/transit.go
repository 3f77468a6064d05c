package link

import (
	"fmt"
	"time"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
)

// sidelinkTransit is the longest way of a message: it waits up to a period and
// 4 ms, and its first copy ends up to 16 ms into the next.
func sidelinkTransit(period time.Duration) time.Duration { return period + 20*time.Millisecond }

// Transit returns the longest one-way delay that the settings tell of.
func (l *Link) Transit(settings *setting.Set) time.Duration {
	return Transit(settings, l.Loop.IsVirtual())
}

// Transit is the method of a link that is not yet open.
func Transit(settings *setting.Set, virtual bool) time.Duration {
	if period := periodKey.Get(settings); period > 0 {
		return sidelinkTransit(period)
	} else if virtual {
		return Delay(settings)
	}
	return 0
}

// Unreliable reports whether the bench itself loses, repeats or reorders
// datagrams, as the settings ask. A failure may then be the channel's.
func (l *Link) Unreliable(settings *setting.Set) bool {
	_, impaired := Impairments(settings, 0)
	return impaired && l.Loop.IsVirtual() // a sidelink period loses to half duplex
}

// Warnings returns the short timers in words.
func Warnings(settings *setting.Set) (warnings []string) {
	for _, t := range ShortTimers(settings) {
		warnings = append(warnings, t.Reason+"; "+t.Mend)
	}
	return warnings
}

// A ShortTimer is a declared timer that runs out before an answer can come.
type ShortTimer struct{ Reason, Mend string }

// ShortTimers says which of the declared timers cannot work on the sidelink period.
func ShortTimers(settings *setting.Set) (short []ShortTimer) {
	period := periodKey.Get(settings)
	if period == 0 {
		return nil
	}
	roundTrip := 2 * sidelinkTransit(period)
	values := timers.From(settings)
	for _, wait := range []struct {
		timer timers.Timer
		extra time.Duration // that the other side may take to answer
		or    string
	}{
		{timers.T201, 0, "a UE repeats its Floor Request, or takes a busy floor,"},
		{timers.TFG1, time.Second / 12, "a probing UE starts a second call"},
		{timers.TFP1, 0, "a caller repeats its request, or gives up,"},
		{timers.TFP4, 0, "a callee repeats its ACCEPT, or gives up,"},
	} {
		if d, least := values.Timer[wait.timer], (roundTrip + wait.extra).Round(time.Millisecond); d < least {
			short = append(short, ShortTimer{
				fmt.Sprintf("%s is %s, but on a sidelink period of %s an answer can take %s: %s before it comes",
					wait.timer, text.Duration(d), text.Duration(period), text.Duration(least), wait.or),
				fmt.Sprintf("set timers.%s=%s or more", wait.timer, text.Duration(least)),
			})
		}
	}
	return short
}
