package walk

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

// observe writes the steps for what an event has caused. The stimulus is nil
// for the expiry of a timer, and running holds the timers from before the event.
func (m *model) observe(stimulus *step, running []*timer) {
	before := m.status
	m.status, _ = m.ue.Status("") // it is never switched off
	talked := before.Floor == hasPermission
	m.judgeFreedoms(event{stimulus, before, running})

	m.clauses = m.clausesOf(func(*trace.Transition) bool { return true })
	if m.clauses == nil {
		m.clauses = []string{m.theme.unexpected}
		if stimulus != nil && stimulus.verb == verbSend && !isCallControl(stimulus.subject) {
			m.clauses = []string{"TS 24.380 7.2.3.1"}
		}
	}
	var expected []*step
	for _, a := range m.heard {
		s := m.expect(a, len(expected) > 0)
		expected = append(expected, s)
	}
	switch talks := m.in(hasPermission); {
	case talks && !talked:
		m.free[rtp] = never
		if !m.speechOpen {
			expected = append(expected, m.expectFirstSpeech())
		}
	case talked && !talks:
		m.allow(rtp)
	}
	for _, t := range m.timers {
		if t.new {
			m.anchor(t, expected)
		}
	}
	if m.rows != nil {
		m.last().comment = m.describe()
	}
	m.rows, m.heard, m.awaited = nil, nil, nil
}

func (m *model) clausesOf(wanted func(*trace.Transition) bool) (clauses []string) {
	for _, r := range m.rows {
		if r.Clause != "" && wanted(&r) {
			clauses = append(clauses, r.Clause)
		}
	}
	return clauses
}

// anchor counts a new timer from the message that went with its start, if there is one.
func (m *model) anchor(t *timer, expected []*step) {
	for _, s := range expected {
		if isCallControl(s.subject) == strings.HasPrefix(t.name, "TF") && (s.subject == rtp) == (t.name == "T206") {
			t.origin, t.chain, t.actions, t.shift = s, []string{t.name}, m.actions, shift{}
			break
		}
	}
	bound := t.early // of a restart that the text does not demand
	m.placeWindow(t)
	if t.new = false; bound != 0 {
		t.early = min(t.early, bound)
	}
}

// expectFirstSpeech allows the device the time to start its microphone.
func (m *model) expectFirstSpeech() *step {
	s := m.expectSpeech()
	m.shiftSteps(0, speechLag)
	if slices.ContainsFunc(m.windows(), func(t *timer) bool { return !t.new && t.opens() < m.now() }) {
		m.refuse("a timer may run out before the first speech")
	}
	return s
}

func (m *model) expectSpeech() *step {
	for _, t := range m.timers {
		t.open = t.open || periodic[t.name] != "" // taking the packet may pass over its message
	}
	m.leftOpen(m.portsInFlux(), "TS 24.379 11.2.3.4.6.1")
	return m.add(&step{verb: verbExpect, subject: rtp, from: m.stimulus, clauses: append(slices.Clone(m.clauses), "TS 24.380 7.2.3.5.2")})
}

// expect awaits a message of the UE. Those after the first of an event may overtake it.
func (m *model) expect(a *peer.Arrival, follows bool) *step {
	s := &step{verb: verbExpect, subject: a.Name, with: m.demands(a), values: a.Values}
	s.clauses = m.clausesOf(func(r *trace.Transition) bool { return (r.Machine != "floor") == isCallControl(a.Name) })
	m.ss.Take(a)
	t := m.awaited
	switch {
	case follows:
		s.from = m.stimulus
	case t == nil:
		// After a timer has ended the call, a missing message would show nothing.
		if room := m.roomBefore(); room >= 2*m.times.Margin && room < m.times.Guard {
			s.keys = pairs("within", text.Duration(room.Truncate(100*time.Millisecond)))
		}
	case m.isFurtherCopy(s, t):
		s, clauses := m.last(), s.clauses
		s.copies, s.every, s.at, s.move = max(s.copies, 1)+1, t.name, m.now(), m.move
		s.clauses = append(s.clauses, clauses...)
		return s
	case a.Values.Has(probeResponse):
		s.keys = pairs("within", "1s")
	case t.name == "TFG2":
		s.since, s.keys = t.origin, pairs("not-before", scalar("$group.refresh-interval*2/3"), "within", scalar("$group.refresh-interval*4/3"))
	default:
		s.since, s.keys = t.origin, pairs("after", t.sinceOrigin(m.now(), m.profile.Params))
	}
	if m.add(s); isCallControl(a.Name) {
		// SS-UE1 learns the call from these.
		s.needed = !slices.Contains([]string{probe, groupAccept, ringing, acceptAck, releaseAck, cancelConfirm}, a.Name) && !strings.HasPrefix(a.Name, alert)
		m.noteValues(s)
	}
	return s
}

// isFurtherCopy reports whether the step before can count this message as well.
func (m *model) isFurtherCopy(s *step, t *timer) bool {
	last := m.last()
	return last == t.origin && last.verb == verbExpect && last.subject == s.subject && slices.Equal(last.with, s.with) &&
		t.name != "TFG2" && len(t.chain) == 1 && cmp.Or(last.every, t.name) == t.name && len(m.heard) == 1 &&
		!slices.ContainsFunc(m.timers, func(other *timer) bool { return other.origin == last && !other.new })
}

// demands returns the values that the procedures prescribe, beyond those that SS-UE1 wants by itself.
func (m *model) demands(a *peer.Arrival) (with []pair) {
	same := func(names ...string) {
		for _, name := range names {
			with = append(with, pair{name, m.literal(a, name)})
		}
	}
	switch a.Name {
	case announcement:
		return m.demandsOfAnnouncement(a)
	case alertAck, alertCancelAck:
		same(originator)
	case setupRequest:
		if same(commencementMode, callType); m.profile.SendLocation && m.status.CallType == private {
			same("user-location")
		}
	case privateReject:
		reason := m.literal(a, "reason")
		if m.profile.Private.MayHideReason && reason != "failed" {
			reason = list(reason, "failed")
		}
		if with = pairs("reason", reason); m.in("P4") {
			same("caller-id", "callee-id")
		}
	case floorRequest:
		if a.Values.Has(priority) {
			same(priority)
		}
	case floorDeny:
		same(userID, "reject-cause")
	case floorGranted:
		if same(userID); a.Values.Text(userID) != m.profile.UserID {
			same(grantedSSRC, queuedUser)
		}
		if m.grantAnswers && !m.took("7.2.3.5.7") {
			with = append(with, pair{indicator, "any"}) // 7.2.3.7.10 names none
		}
	case positionInfo:
		same(queuedUser)
		// The text does not say whether places count from 0 or from 1.
		if place := a.Values.Num(queuePosition); place == mcpt.NotQueued {
			same(queuePosition)
		} else {
			with = append(with, pair{queuePosition, fmt.Sprintf("{min: %d, max: %d}", place-1, place)})
		}
		if m.took("7.2.3.5.4") {
			same(queuedSSRC)
		}
	}
	return with
}

func (m *model) demandsOfAnnouncement(a *peer.Arrival) []pair {
	with := pairs(callType, m.literal(a, callType))
	switch {
	case m.rejoined:
		with = pairs(callType, "any", changeTime, "any", changeUser, "any")
	case m.took("10.2.3.4.7.1"):
		with = append(with, pair{changeUser, "$ue.id"})
	case m.contested && !m.stampsOpen && m.sources["changed"] != nil:
		s := &step{subject: announcement, with: pairs(changeTime, "$changed", changeUser, "$changer")}
		m.evaluate(s)
		with = append(with, s.with...)
	case m.lapsed && !m.stampsOpen:
		with = append(with, pair{changeUser, m.literal(a, changeUser)})
	}
	if m.lapsed = false; a.Values.Has(probeResponse) {
		with = append(with, pair{probeResponse, "present"})
	}
	return with
}

// literal writes a field's values, by the names of the settings where they are those.
func (m *model) literal(a *peer.Arrival, name string) string {
	d, _ := layoutOf(a.Name).Field(name) // the callers name its own fields
	var all []string
	for _, v := range a.Values[name] {
		switch literal := d.Literal(v); {
		case literal == m.profile.UserID:
			all = append(all, "$ue.id")
		case literal == profile.SSID.Get(m.settings):
			all = append(all, "$ss.id")
		case strings.HasSuffix(name, senderSSRC) && v.Num == uint64(profile.SSSSRC.Get(m.settings)):
			all = append(all, "$ss.ssrc")
		default:
			all = append(all, scalar(literal))
		}
	}
	switch len(all) {
	case 0:
		return "absent"
	case 1:
		return all[0]
	}
	return list(all...)
}
