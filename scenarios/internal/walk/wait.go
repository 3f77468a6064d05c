package walk

import (
	"maps"
	"slices"
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
)

// The moves that let time pass, and those that only look.

// mayCross reports whether the next timer can be awaited.
func (m *model) mayCross() bool {
	all := m.windows()
	return len(all) > 0 && !all[0].open && all[0].late < min(m.now()+longestWait, m.limit)
}

// cross awaits the next timer, and further ones until there is room to act again.
func (m *model) cross() {
	runnerAt, quietUntil := m.now(), m.now()
	var actions []string
	for again := true; again && m.refusal == ""; again = m.now()+m.room() < quietUntil+m.times.Tolerance || m.isInBurst() {
		if !m.mayCross() {
			m.refuse("the text does not say when the next timer runs out")
			return
		}
		running := m.windows()
		t, steps := running[0], len(m.steps)
		m.awaited = t
		m.runTo(t.due + instant)
		over, audible := t.late+t.shift.back, m.heard != nil
		if !audible {
			over += m.times.Margin
		}
		switch {
		case m.took("7.2.3.7.5"): // by the table in TS 24.380 11.1.2, T233 runs first
			t233 := m.profile.Params.Timer[timers.T233]
			over += t233 + m.slack(t233)
			m.free[floorRelease] = over
		case m.took("10.2.3.4.8.8", "10.2.3.4.8.9", "11.2.3.4.6A"):
			actions = append(actions, "lapse")
		case !audible && m.took("10.2.2.4.5.9", "10.3.2.4.11", "11.2.2.4.5.6"):
			actions = append(actions, "leave")
		}
		if slices.ContainsFunc(running[1:], func(other *timer) bool { return other.opens() < over }) {
			m.refuse(t.name + " runs out too close to another timer")
		}
		talked, comment := m.in(hasPermission), m.last().comment
		m.observe(nil, running)
		if audible {
			runnerAt, quietUntil = m.now(), m.now()
		} else if quietUntil = over; len(m.steps) == steps {
			m.last().comment = comment
		}
		for message, until := range m.free {
			if until != never && until > m.now() && (message != rtp || talked) {
				m.free[message] = max(until, quietUntil)
			}
		}
	}
	if quietUntil > runnerAt {
		m.watch(quietUntil - runnerAt).comment = m.describe()
	}
	for _, action := range actions {
		m.act(action)
	}
}

// isInBurst reports whether a retransmission is due too soon for a step to come between.
func (m *model) isInBurst() bool {
	all := m.windows()
	return len(all) > 0 && retransmissions[all[0].name].message != "" && m.room() < m.times.Tolerance
}

// watch is a "nothing-else" step that ends so long after the step before.
func (m *model) watch(d time.Duration) *step {
	start := max(m.last().at, m.checked)
	d = max(d, m.now()-start).Round(10 * time.Millisecond)
	m.runTo(start + d + m.times.RoundTrip)
	s := m.add(&step{verb: verbNothingElse, subject: text.Duration(d), length: d, clauses: m.clauses})
	for _, message := range slices.Sorted(maps.Keys(m.free)) {
		if m.free[message] > m.checked+instant*100 {
			s.except = append(s.except, message)
		}
	}
	m.checked = m.now()
	m.guard(s, m.windows(), 0)
	return s
}

func (m *model) mayWatch(d time.Duration) bool {
	return m.first != nil && m.room() > d+m.times.RoundTrip+m.times.Tolerance
}

// pauseLength returns how long a pause is: most of the way to the next timer that can be
// awaited, so that it shows whether the next event restarts that.
func (m *model) pauseLength() time.Duration {
	d := m.room()
	for _, t := range m.timers {
		if periodic[t.name] != "" && !t.open && t.opens() > m.now() {
			d = min(d, t.opens()-m.now())
		}
	}
	switch d = d * 2 / 3; {
	case d < 2*m.times.Settle:
		return 0
	case d > 3*time.Second:
		return slowRepeat + m.slack(slowRepeat) // for a timer that should have stopped
	}
	return d
}

// nextPeriodic returns a periodic timer whose message is known to be still to come, or nil.
func (m *model) nextPeriodic() *timer {
	for _, t := range m.timers {
		if left := t.late + t.shift.back - m.now(); periodic[t.name] != "" && !t.open && (t.origin == m.last() || t.opens() > m.now()+m.times.Tolerance) && left < min(m.room(), longestWait, m.limit-m.now()) {
			return t
		}
	}
	return nil
}

func (m *model) awaitPeriodic() {
	t := m.nextPeriodic()
	if last := m.last(); last != t.origin && last.verb != verbSS && last.verb != verbExpect {
		last.mustPrecede(t.early, t.origin) // or the message would be in the past
	}
	start := m.now()
	m.await(t)
	if t.name == "TFG2" {
		m.shiftSteps(m.now()-max(t.early, start), t.late-m.now())
	}
}

// awaitProbeAnswer is for the random time in which a member answers.
func (m *model) awaitProbeAnswer() {
	start := m.now()
	if m.room() < probeAnswer+m.times.Tolerance {
		m.refuse("a timer may run out before the answer")
	}
	m.await(m.timer("TFG2"))
	m.last().clauses = append([]string{"TS 24.379 10.2.2.4.2.3"}, m.last().clauses...)
	m.shiftSteps(m.now()-start, start+probeAnswer-m.now())
}

func (m *model) await(t *timer) {
	running := m.windows()
	m.awaited = t
	m.runTo(t.due + instant)
	m.observe(nil, running)
}

// talksOn wants speech from the time of the last watch.
func (m *model) talksOn() {
	last := m.last()
	m.expectSpeech().from = last
}

// mayShow reports whether the state lasts for as long as a display may lag.
func (m *model) mayShow() bool {
	return m.first != nil && m.room() > m.times.Settle+m.times.Display+m.times.Margin
}

// show judges the display, as far as a display can tell the states apart.
func (m *model) show() {
	m.runTo(m.lastSend + m.times.Settle)
	alike := func(state string, groups ...[]string) string {
		for _, group := range groups {
			if slices.Contains(group, state) {
				return list(group...)
			}
		}
		return state
	}
	status := m.status
	var wants []pair
	switch m.theme.call {
	case groupCall:
		wants = pairs("call", alike(status.Call, []string{"S1", "S6", "S7"}, []string{"S4", "S5"}))
	case broadcastCall:
		wants = pairs("broadcast", alike(status.Broadcast, []string{"B1", "B4"}))
	case privateCall:
		wants = pairs("private_call", alike(status.PrivateCall, []string{"P0", "P1"}))
	}
	if m.in("S3", "B2", "P4") && !m.rejoined && !m.typeOpen {
		wants = append(wants, pair{"call_type", status.CallType})
	}
	if m.in(silence, noPermission, hasPermission, queued) && !m.floorOpen && !m.runs("T233") {
		wants = append(wants, pair{"floor", scalar(status.Floor)})
	}
	if slices.ContainsFunc(m.started, func(name string) bool { return name == "TFE1" || name == "TFE2" }) {
		wants = append(wants, pairs("alert", status.Alert, "peer_alert", status.PeerAlert)...)
	}
	m.guard(m.add(&step{verb: verbShown, subject: mapping(wants), clauses: m.clauses}), m.windows(), 0)
}
