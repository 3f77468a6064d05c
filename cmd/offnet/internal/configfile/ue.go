package configfile

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
)

// inMilliseconds lists the timers that TS 24.484 7.2.2.7 counts in milliseconds. The others are in seconds.
var inMilliseconds = []timers.Timer{timers.TFG1, timers.TFG3, timers.TFG11, timers.TFG12, timers.TFP1, timers.TFP3, timers.TFP4, timers.TFP6, timers.T201}

// initialConfiguration reads the document of TS 24.484 7.2.
func (r *reader) initialConfiguration(root *element) {
	for _, list := range root.all("off-network/Timers") {
		var known []mapping
		var calculated []string
		for t := range timers.NumTimers {
			known = append(known, mapping{path: t.String()})
			for _, e := range list.all(t.String()) {
				if t.Info().Formula != "" {
					calculated = append(calculated, t.String())
				} else {
					r.timer(e, t)
				}
			}
		}
		if calculated != nil {
			r.warn(list, "not used, because the procedures calculate them: %s", strings.Join(slices.Compact(calculated), ", "))
		}
		r.warnOfUnknown(list, known)
	}
	var counters []mapping
	for c := range timers.NumCounters {
		counters = append(counters, mapping{c.String(), "counters." + c.String()})
	}
	// 7.2.2.6 and 7.2.2.7 spell these two otherwise than the schema.
	counters = append(counters, mapping{"CFP11", "counters.CFG11"}, mapping{"CFP12", "counters.CFG12"})
	for _, list := range root.all("off-network/Counters") {
		r.values(list, counters...)
		r.warnOfUnknown(list, counters)
	}
}

func (r *reader) timer(e *element, t timers.Timer) {
	key, value := "timers."+t.String(), e.number()
	// The procedures take TFP5 and T230 from other documents (TS 24.379 B.3.2, TS 24.380 11.1.2).
	if place, elsewhere := r.owned[key]; elsewhere && r.final != nil {
		r.warn(e, "<%s> is not used: the procedures take it from %s", e.name, place)
		return
	}
	n, err := strconv.ParseFloat(value, 64)
	switch {
	case err == nil && slices.Contains(inMilliseconds, t):
		value += "ms"
	case err == nil:
		value += "s"
		// So long a wait between copies was most likely meant for the other unit.
		if (t == timers.T204 || t == timers.T205) && n >= 10 {
			r.warn(e, "<%s> is %s, as TS 24.484 7.2.2.7 counts; if the device counts milliseconds, as TS 24.483 does, set %s=%sms", e.name, value, key, e.number())
		}
	case strings.HasPrefix(strings.ToUpper(value), "P"):
		d, _ := r.duration(e)
		value = text.Duration(d)
	}
	r.set(e, key, value)
}

// warnOfUnknown keeps a misspelt timer or counter from passing unnoticed.
func (r *reader) warnOfUnknown(parent *element, known []mapping) {
	for _, e := range parent.children {
		if !e.is("anyExt") && !slices.ContainsFunc(known, func(m mapping) bool { return e.is(m.path) }) {
			r.warn(e, "<%.40s> is not known in <%s>, and not used", e.name, parent.name)
		}
	}
}

// ueConfiguration reads the document of TS 24.484 8.2.
func (r *reader) ueConfiguration(root *element) {
	r.callLimit(root, mapping{"common/private-call/Max-Simul-Call-N10", "ue.max-private-calls"}, 16)
	r.callLimit(root, mapping{"common/MCPTT-Group-Call/Max-Simul-Call-N4", "ue.max-group-calls"}, math.MaxUint16)
}

// callLimit reads a number that the schema, unlike the setting, does not bound.
func (r *reader) callLimit(root *element, m mapping, most uint64) {
	for _, e := range root.all(m.path) {
		value := e.number()
		if n, err := strconv.ParseUint(value, 10, 64); (err == nil || errors.Is(err, strconv.ErrRange)) && (n == 0 || n > most) {
			value = strconv.FormatUint(min(max(n, 1), most), 10)
			r.warn(e, "<%s> is taken as %s: %s goes from 1 to %d", e.name, value, m.key, most)
		}
		r.set(e, m.key, value)
	}
}
