package learn

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// series returns the runs of one message. Another of the same protocol ends a
// run, but for the announcements and floor control that go on beside call control.
func series(own []message, name string) (runs [][]message, next []*message) {
	open := false
	for i, m := range own {
		if m.name == name && open && m.call.CallID == runs[len(runs)-1][0].call.CallID {
			runs[len(runs)-1] = append(runs[len(runs)-1], m)
		} else if m.name == name {
			runs, next, open = append(runs, []message{m}), append(next, nil), true
		} else if open && endsRun(&runs[len(runs)-1][0], &m) {
			next[len(next)-1], open = &own[i], false
		}
	}
	return runs, next
}

func endsRun(first, m *message) bool {
	if (first.call.Type == 0) != (m.call.Type == 0) {
		return false
	}
	if m.call.Type != monp.GroupCallAnnouncement || first.call.Type == monp.GroupCallProbe {
		return true
	}
	isEnd := first.call.Type == monp.GroupCallEmergencyEnd || first.call.Type == monp.GroupCallImminentPerilEnd
	return isEnd && m.call.CallType != monp.Basic // the user has raised the type again
}

func gaps(run []message) (all []time.Duration) {
	for i := 1; i < len(run); i++ {
		all = append(all, run[i].at-run[i-1].at)
	}
	return all
}

func median(samples []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(samples))[(len(samples)-1)/2]
}

// likely returns the value that somebody would have configured: the default if
// that is near, or else the roundest that is.
func likely(measured, fallback time.Duration) time.Duration {
	const ms = time.Millisecond
	near := func(d time.Duration) bool { return d > 0 && (d-measured).Abs() <= 2*ms+measured/50 }
	if near(fallback) {
		return fallback
	}
	for _, step := range []time.Duration{10 * time.Second, time.Second, 500 * ms, 100 * ms, 50 * ms, 10 * ms, 5 * ms} {
		if near(measured.Round(step)) {
			return measured.Round(step)
		}
	}
	return max(measured.Round(ms), ms)
}

// timer records a timer from its samples. How is what makes the device show it, or "" if the lesson has no such step.
func (f *Findings) timer(t timers.Timer, samples []time.Duration, how string) {
	info := t.Info()
	if len(samples) == 0 {
		f.miss("timers."+info.Name, how)
		return
	}
	value := likely(median(samples), info.Default)
	basis := fmt.Sprintf("%s; measured %s", info.Purpose, text.Measured(median(samples)))
	if len(samples) > 1 {
		basis += fmt.Sprintf(", the median of %d from %s to %s", len(samples), text.Measured(slices.Min(samples)), text.Measured(slices.Max(samples)))
	}
	// The median outweighs a few late copies, but not when half are.
	off := slices.DeleteFunc(slices.Clone(samples), func(d time.Duration) bool { return (d - value).Abs() <= 5*time.Millisecond+value/10 })
	if 2*len(off) >= len(samples) {
		f.warn("timers.%s is uncertain, since its samples differ widely; learn again when the device and the host are not busy", info.Name)
	}
	if f.add("timers."+info.Name, text.Duration(value), basis); value > info.Max {
		f.warn("timers.%s is %s, above the standard's maximum of %s", info.Name, text.Duration(value), text.Duration(info.Max))
	}
}

func (f *Findings) counter(c timers.Counter, counts []int, how string) {
	if len(counts) == 0 {
		f.miss("counters."+c.String(), how)
		return
	}
	// A lost copy makes a count too low, and nothing makes it too high.
	f.add("counters."+c.String(), strconv.Itoa(slices.Max(counts)), c.Info().Purpose+"; counted")
}

func (f *Findings) measureProbing(own []message) {
	var spacing, waits []time.Duration
	runs, next := series(own, monp.GroupCallProbe.String())
	for i, run := range runs {
		if next[i] == nil || !next[i].opens {
			continue // somebody answered, or the user gave up
		}
		// An earlier try that the user gave up ends with a gap that is no TFG3.
		for all := gaps(run); len(all) > 1 && slices.Max(all) > 3*median(all); all = gaps(run) {
			run = run[slices.Index(all, slices.Max(all))+1:]
		}
		spacing, waits = append(spacing, gaps(run)...), append(waits, next[i].at-run[0].at)
	}
	const how = "start a group call while no other is going on"
	f.timer(timers.TFG1, waits, how)
	f.timer(timers.TFG3, spacing, how)
}

func (f *Findings) measureFloorRequests(own []message) {
	var spacing []time.Duration
	var counts []int
	runs, next := series(own, mcpt.Request.String())
	for i, run := range runs {
		if next[i] == nil || next[i].name != mcpt.Taken.String() {
			continue
		}
		// The last T201 ends with the Floor Taken. Requests before a longer gap belong to an earlier press.
		all := gaps(append(slices.Clone(run), *next[i]))
		for n, gap := range slices.Backward(all) {
			if gap > 3*all[len(all)-1] && gap > all[len(all)-1]+100*time.Millisecond {
				all = all[n+1:]
				break
			}
		}
		spacing, counts = append(spacing, all...), append(counts, len(all))
	}
	const how = "press PTT while nobody talks, in a call that is not protected"
	f.timer(timers.T201, spacing, how)
	f.counter(timers.C201, counts, how)
}

// measureEnds counts a series only if the next copy was overdue when something else began, or the
// observation ended. But a capture ends with its last packet, which is often the last copy.
func (f *Findings) measureEnds(own []message, end time.Duration, t monp.Type, timer timers.Timer, counter timers.Counter, how string) {
	var spacing []time.Duration
	var counts []int
	runs, next := series(own, t.String())
	for i, run := range runs {
		until := end
		if next[i] != nil {
			until = next[i].at
		}
		if spacing = append(spacing, gaps(run)...); len(run) > 1 && until-run[len(run)-1].at > median(gaps(run))*11/10 {
			counts = append(counts, len(run))
		} else if len(run) > 1 && next[i] == nil && counts == nil {
			counts = append(counts, len(run))
			f.warn("counters.%s may be higher than %d: nothing was recorded after the last copy", counter, len(run))
		}
	}
	f.timer(timer, spacing, how)
	f.counter(counter, counts, how+", and stay in the call until the repeats are over")
}

func (f *Findings) measureTimers(own []message, end time.Duration) {
	f.measureProbing(own)
	f.measureFloorRequests(own)
	f.measureEnds(own, end, monp.GroupCallEmergencyEnd, timers.TFG11, timers.CFG11, "raise and end an emergency")
	f.measureEnds(own, end, monp.GroupCallImminentPerilEnd, timers.TFG12, timers.CFG12, "raise and end an imminent peril")
	for _, r := range []struct {
		message monp.Type
		timer   timers.Timer
	}{{monp.GroupCallBroadcast, timers.TFB2}, {monp.GroupEmergencyAlert, timers.TFE2}, {monp.PrivateCallSetupRequest, timers.TFP1}} {
		var spacing []time.Duration
		runs, _ := series(own, r.message.String())
		for _, run := range runs {
			spacing = append(spacing, gaps(run)...)
		}
		f.timer(r.timer, spacing, "")
	}
}
