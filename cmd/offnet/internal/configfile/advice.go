package configfile

import (
	"fmt"
	"time"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
)

// advice returns a warning for each timer and counter that goes against the
// standard, or that the machines cannot take as it is.
func advice(s *setting.Set) (warnings []string) {
	warn := func(e setting.Entry, format string, args ...any) {
		warnings = append(warnings, text.Printable(fmt.Sprintf("%s: %s is %s, ", e.Origin, e.Key, e.Value)+fmt.Sprintf(format, args...)))
	}
	// A calculated timer, and "auto", give no duration.
	get := func(key string) (e setting.Entry, d time.Duration, ok bool) {
		e, _ = s.Get(key)
		d, err := text.ParseDuration(e.Value)
		return e, d, err == nil
	}
	bounds := func(key string, least, most time.Duration) {
		switch e, d, ok := get(key); {
		case !ok || e.Origin == "timers.TFP2": // a TFP9 that follows it needs no second warning
		case d < least:
			warn(e, "and runs for %s, the shortest that a timer can", text.Duration(least))
		case most != 0 && d > most:
			warn(e, "above the standard's maximum of %s", text.Duration(most))
		}
	}
	for t := range timers.NumTimers {
		bounds("timers."+t.String(), timers.Shortest, t.Info().Max)
	}
	const longestCall = 65535 * time.Second // TS 24.483 6.2.31 to 6.2.34 and 7.2.13
	bounds(privateHangTime, timers.Shortest, longestCall)
	for _, key := range []string{"group.max-duration", "group.emergency-cancel", "group.imminent-peril-cancel"} {
		bounds(key, 0, longestCall)
	}
	for c := range timers.NumCounters {
		if e, _ := s.Get("counters." + c.String()); e.Value == "0" {
			warn(e, "and works as 1: a message is sent before its counter is looked at")
		}
	}

	t203, endOfMedia, _ := get("timers.T203")
	for _, key := range []string{"timers.T230", privateHangTime} {
		if e, d, ok := get(key); ok && d <= endOfMedia {
			warn(e, "but TS 24.380 11.1.2 advises a T230 above T203, which is %s", t203.Value)
		}
	}
	v := timers.From(s)
	if grant := v.Timer[timers.T205]*time.Duration(v.Limit[timers.C205]) + v.Timer[timers.T233]; grant >= endOfMedia {
		warnings = append(warnings, fmt.Sprintf("T205 x C205 + T233 is %s, but TS 24.380 11.1.2 advises less than T203, which is %s", text.Duration(grant), t203.Value))
	}
	return warnings
}
