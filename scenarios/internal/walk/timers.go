package walk

import (
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

// No step knows to the millisecond when a device's timer runs out. So each has a
// window, in which the bench does nothing: an event there would have two orders.

const (
	never = 1000 * time.Hour
	// The longest wait: the default talk time fits, but not where a walk can have a short one.
	longestDeclared, longestConfigured = 35 * time.Second, 15 * time.Second
	slowRepeat                         = 500 * time.Millisecond // what a walk may make of a retransmission timer
	// A step in real time takes about this much longer than in the model. One that takes much more is inconclusive.
	stepLag, adapterLag, speechLag = 5 * time.Millisecond, 30 * time.Millisecond, 400 * time.Millisecond

	probeAnswer = time.Second / 12 // TS 24.379 10.2.2.4.1.1.2
)

// periodic gives the message of each timer that repeats it without end, and changes
// nothing. Such a timer has no window: its message may come at any time, unless a step awaits it.
var periodic = map[string]string{"TFG2": announcement, "TFG3": probe, "TFB2": broadcast, "TFE2": alert}

// retransmissions gives the message and the counter of each timer that repeats an unanswered message.
var retransmissions = map[string]struct {
	message string
	counter timers.Counter
}{
	"T201": {floorRequest, timers.C201}, "T204": {positionRequest, timers.C204}, "T205": {floorGranted, timers.C205},
	"TFP1": {setupRequest, timers.CFP1}, "TFP3": {privateRelease, timers.CFP3}, "TFP4": {privateAccept, timers.CFP4},
	"TFP6": {emergencyCancel, timers.CFP6},
}

// stamped are the timers that count from a timestamp, in whole seconds.
var stamped = []string{"TFG6", "TFG13", "TFG14"}

// A timer is one that runs in the UE.
type timer struct {
	name, instance string
	length, due    time.Duration
	origin         *step    // from which a device's time is known
	chain          []string // the timers that fill the time from there, this one last
	actions        int      // of the user, up to the origin
	copies         int      // of its message so far
	early, late    time.Duration
	shift          shift // since the origin
	// open is set if the text leaves in doubt whether or when it runs out.
	open bool
	new  bool // the event at hand has started it
}

// clock is the model's view of the UE's timers.
type clock struct {
	timers  []*timer
	started []string // by name, in the whole walk
	awaited *timer   // whose expiry is the event at hand
	expired *timer   // the last
	// ahead is the furthest that a timestamp has lain in the future.
	ahead time.Duration
	shift shift // since the first stimulus

	free         map[string]time.Duration // until when a message may come without a step
	unjudged     map[string]int           // such messages that are on their way
	inBackground bool                     // the next row sends one
	checked      time.Duration            // when the last "nothing-else" ended
}

func (c *clock) timer(name string) *timer {
	if i := slices.IndexFunc(c.timers, func(t *timer) bool { return t.name == name }); i >= 0 {
		return c.timers[i]
	}
	return nil
}

func (c *clock) runs(names ...string) bool {
	return slices.ContainsFunc(c.timers, func(t *timer) bool { return slices.Contains(names, t.name) })
}

// windows returns the timers that have one, the next first.
func (c *clock) windows() []*timer {
	all := slices.DeleteFunc(slices.Clone(c.timers), func(t *timer) bool { return periodic[t.name] != "" })
	slices.SortStableFunc(all, func(a, b *timer) int { return int(a.opens() - b.opens()) })
	return all
}

// opens returns from when the model must reckon with the expiry.
func (t *timer) opens() time.Duration { return t.early - t.shift.on }

// room returns the time until the next window.
func (m *model) room() time.Duration {
	if all := m.windows(); len(all) > 0 {
		return all[0].opens() - m.now()
	}
	return never
}

// roomBefore is room for the timers that ran before the event at hand.
func (m *model) roomBefore() time.Duration {
	for _, t := range m.windows() {
		if !t.new {
			return t.opens() - m.now()
		}
	}
	return never
}

// slack is the runner's tolerance for a measured time.
func (m *model) slack(d time.Duration) time.Duration { return m.times.Tolerance + d/10 }

func (m *model) followTimer(e *trace.Timer) {
	var old *timer
	if i := slices.IndexFunc(m.timers, func(t *timer) bool { return t.name == e.Name && t.instance == e.Instance }); i >= 0 {
		old = m.timers[i]
		m.timers = slices.Delete(m.timers, i, i+1)
	}
	message := periodic[e.Name]
	switch {
	case e.What == trace.TimerStarted:
		m.timers = append(m.timers, m.startTimer(e, old))
		if message != "" {
			m.free[message] = never
		}
		return
	case e.What == trace.TimerStopped:
	case old == m.awaited:
		m.expired = old
	case message != "":
		m.expired, m.inBackground = old, true
		m.unjudged[message]++
	default:
		m.refuse(e.Name + " runs out too close to another event")
	}
	if message != "" {
		m.allow(message)
	}
}

// allow lets a message come that may be on its way now.
func (m *model) allow(message string) { m.free[message] = m.now() + m.times.Settle }

func (m *model) startTimer(e *trace.Timer, old *timer) *timer {
	t := &timer{name: e.Name, instance: e.Instance, length: time.Duration(e.For), origin: m.stimulus, actions: m.actions, copies: 1, new: true}
	t.due = m.now() + t.length
	if cause := m.expired; cause != nil && cause.due == m.now() {
		t.origin, t.chain, t.actions, t.shift = cause.origin, slices.Clone(cause.chain), cause.actions, cause.shift
		if t.open = cause != m.awaited; cause.name == t.name {
			old = cause
		}
	} else if old != nil && periodic[t.name] != "" {
		t.open = old.open || old.opens() < m.now() // its message may cross the stimulus
	}
	if t.chain = append(t.chain, t.name); old != nil {
		t.copies = old.copies + 1
	}
	if !slices.Contains(m.started, t.name) {
		m.started = append(m.started, t.name)
	}
	return t
}

// placeWindow is called when a new timer's origin is known.
func (m *model) placeWindow(t *timer) {
	slack := m.slack(t.due - t.origin.at)
	switch refresh := m.profile.Groups[0].RefreshInterval; {
	case slices.Contains(stamped, t.name):
		// A device may count in fractions of a second, and stamp a quick change with the same one.
		t.origin, t.actions, t.shift, slack = m.first, 0, m.shift, m.slack(t.length)+time.Second
		t.early, t.late = t.due-slack-time.Second-m.ahead, t.due+slack
		return
	case t.name == "TFG2":
		t.early, t.late = t.origin.at+refresh*2/3-m.slack(refresh), t.origin.at+refresh*4/3+m.slack(2*refresh)
		return
	}
	t.early, t.late = t.due-slack, t.due+slack
}

// sinceOrigin returns a timer's time for the case file, by name if that is exact.
func (t *timer) sinceOrigin(at time.Duration, params *timers.Values) string {
	d := (at - t.origin.at).Round(time.Millisecond)
	var sum time.Duration
	for known := range timers.NumTimers {
		for _, name := range t.chain {
			if name == known.String() {
				sum += params.Timer[known]
			}
		}
	}
	if sum == d {
		return strings.Join(t.chain, " + ")
	}
	return text.Duration(d)
}

// lastChance returns until when an answer still stops a retransmission, which it may cross.
func (m *model) lastChance(t *timer) time.Duration {
	r, repeats := retransmissions[t.name]
	if left := m.profile.Params.Limit[r.counter] - t.copies; repeats && left > 0 && t.opens()-m.now() < m.times.Margin {
		return t.early + time.Duration(left)*t.length*9/10
	}
	return t.early
}

// guard gives a step a deadline for each of the timers that a slow device could bring near.
// It refuses the move if less than the room is left.
func (m *model) guard(s *step, all []*timer, room time.Duration) {
	const nearby, slowAction = 5 * time.Second, 3 * time.Second
	for _, t := range all {
		limit := t.early
		if !m.runs(t.name) && s.verb != verbNothingElse {
			if limit = m.lastChance(t); limit != t.early {
				m.allow(retransmissions[t.name].message)
			}
		}
		switch left := limit - t.shift.on - m.now(); {
		case left < room:
			m.refuse(t.name + " may run out first")
		case left < nearby+time.Duration(m.actions-t.actions)*slowAction:
			s.mustPrecede(limit, t.origin)
		}
	}
}

// shiftSteps notes that the last step may have ended so much earlier or later.
func (m *model) shiftSteps(back, on time.Duration) {
	m.shift.back, m.shift.on = m.shift.back+back, m.shift.on+on
	for _, t := range m.timers {
		if t.origin != m.last() {
			t.shift.back, t.shift.on = t.shift.back+back, t.shift.on+on
		}
	}
}

// A shift is how far the delays and random waits of a device may have moved the steps from the model's times.
type shift struct{ back, on time.Duration }
