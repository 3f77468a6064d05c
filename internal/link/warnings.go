package link

import (
	"fmt"
	"time"

	"example.com/mcptt/internal/param"
	"example.com/mcptt/internal/setting"
	"example.com/mcptt/internal/text"
)

// Warnings says which of the declared timers cannot work on the sidelink period.
func Warnings(settings *setting.Set) (warnings []string) {
	period := periodKey.Get(settings)
	if period == 0 {
		return nil
	}
	// A message waits up to a period and 4 ms, and its first copy ends up to
	// 16 ms into the next; so does the answer.
	roundTrip := 2 * (period + 20*time.Millisecond)
	values := param.From(settings)
	for _, wait := range []struct {
		timer param.Timer
		extra time.Duration // that the other side may take to answer
		or    string
	}{
		{param.T201, 0, "a UE repeats its Floor Request, or takes a busy floor,"},
		{param.TFG1, time.Second / 12, "a probing UE starts a second call"},
		{param.TFP1, 0, "a caller repeats its request, or gives up,"},
		{param.TFP4, 0, "a callee repeats its ACCEPT, or gives up,"},
	} {
		if d, least := values.Timer[wait.timer], (roundTrip + wait.extra).Round(time.Millisecond); d < least {
			warnings = append(warnings, fmt.Sprintf("%s is %s, but on a sidelink period of %s an answer can take %s: %s before it comes; set timers.%s=%[4]s or more",
				wait.timer, text.Duration(d), text.Duration(period), text.Duration(least), wait.or, wait.timer))
		}
	}
	return warnings
}
