package configfile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
)

var xsDuration = regexp.MustCompile(`^(-)?P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*|\.\d+)S)?)?$`)

// duration reads an xs:duration such as PT1M30S, or a time with its unit.
func (r *reader) duration(e *element) (d time.Duration, usable bool) {
	var seconds float64
	if parts := xsDuration.FindStringSubmatch(strings.ToUpper(e.text())); parts != nil && strings.ContainsAny(parts[0], "0123456789") {
		// A month has no fixed length, but any is above the limit.
		const day = 24 * 3600
		for i, unit := range []float64{365 * day, 30 * day, day, 3600, 60, 1} {
			n, _ := strconv.ParseFloat(parts[i+2], 64) // 0 for a part that is left out
			seconds += n * unit
		}
		if parts[1] != "" {
			seconds = -seconds
		}
	} else if d, err := text.ParseDuration(e.text()); err == nil {
		seconds = d.Seconds()
	} else {
		r.fail(e, fmt.Errorf("%.40q is not a duration such as PT1M30S", e.text()))
		return 0, false
	}
	switch {
	case seconds < 0:
		r.warn(e, "<%s> is not used: it is negative", e.name)
		return 0, false
	case seconds > timers.Longest.Seconds():
		r.warn(e, "<%s> is taken as %s, the longest time that can be set", e.name, text.Duration(timers.Longest))
		return timers.Longest, true
	}
	return time.Duration(seconds * float64(time.Second)).Round(time.Microsecond), true
}

func (r *reader) durations(parent *element, mappings ...mapping) {
	for _, m := range mappings {
		for _, e := range parent.all(m.path) {
			if d, usable := r.duration(e); usable {
				r.set(e, m.key, text.Duration(d))
				r.owned[m.key] = e.place
			}
		}
	}
}
