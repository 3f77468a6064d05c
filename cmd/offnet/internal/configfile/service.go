package configfile

import (
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
)

const privateHangTime = "ue.private-hang-time"

// serviceConfiguration reads the document of TS 24.484 8.4.
func (r *reader) serviceConfiguration(root *element) {
	const levels = "group.priority-levels"
	maxDuration := mapping{"private-call/max-duration-with-floor-control", "timers.TFP5"}
	sections := root.all("service-configuration-params/off-network")
	for _, section := range sections {
		r.durations(section, maxDuration,
			mapping{"emergency-call/private-cancel-timeout", "timers.TFP8"},
			mapping{"private-call/hang-time", privateHangTime})
		// The second is the spelling of 8.4.2.1, against the schema.
		r.values(section, mapping{"num-levels-priority-hierarchy", levels}, mapping{"num-levels-hierarchy", levels})
		r.privatePPPP(section)
		for _, e := range section.all("transmit-time") {
			r.transmitTime(e)
		}
		for _, path := range []string{"emergency-call/group-time-limit", "private-call/max-duration-without-floor-control", "hang-time-warning"} {
			for _, e := range section.all(path) {
				r.warn(e, "<%s> is not used: no off-network procedure reads it", e.name)
			}
		}
	}
	if sections != nil {
		r.setDefault(sections[0], levels, "4") // 8.4.2.7
		r.setDefault(sections[0], privateHangTime, text.Duration(timers.T230.Info().Default))
		r.warnOfOurDefaults(sections[0], maxDuration)
	}
}

// transmitTime splits the time limit into T206 and T207 (TS 24.380 11.1.2).
func (r *reader) transmitTime(e *element) {
	left, at := timers.T207.Info().Default, e
	if warnings := e.all("time-warning"); warnings != nil {
		if d, usable := r.duration(warnings[0]); usable {
			left, at = d, warnings[0]
		}
	}
	if limits := e.all("time-limit"); limits != nil {
		limit, usable := r.duration(limits[0])
		if !usable || left > limit {
			r.warn(e, "<transmit-time> is not used: its <time-limit> is below the <time-warning> of %s", text.Duration(left))
			return
		}
		r.set(limits[0], "timers.T206", text.Duration(limit-left))
	}
	r.set(at, "timers.T207", text.Duration(left))
}
