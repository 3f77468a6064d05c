package walk

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/scenarios/internal/script"
	"example.com/mcptt/scenarios/internal/ssue"
)

// speechFrames are sent at a time, since a receiver may distrust a single packet (RFC 3550 A.1).
const speechFrames = 3

// remembered gives the field of each name that a move can use.
var remembered = pairs("id", callID, "start", startTime, "changed", changeTime, "changer", changeUser)

func (m *model) stimulate(s *step) *step {
	if m.stimulus = m.add(s); m.first == nil {
		m.first = s
	}
	return s
}

// user has the user act. An action that the UE refuses may be refused by a device too.
func (m *model) user(verb string, with ...string) {
	m.runTo(m.lastSend + m.times.Settle)
	running := m.windows()
	s := m.stimulate(&step{verb: verbUser, subject: verb, with: pairs(with...)})
	c := adapter.Command{Do: verb}
	for _, p := range s.with {
		if p.key == "mode" {
			c.Mode = p.value
		} else {
			c.Type = p.value
		}
	}
	if m.actions++; verb == adapter.PTTPress || verb == adapter.PTTRelease {
		m.held = verb == adapter.PTTPress
	}
	m.ss.UserActs(&c)
	if m.ue.Do(c) != nil {
		s.keys = pairs("optional", "true")
	}
	m.runTo(m.now() + instant)
	m.guard(s, running, m.times.Margin)
	m.observe(s, running)
}

// send has SS-UE1 send a message. It follows the message only if the UE does,
// so that its defaults and what it wants stay those of the UE's call.
func (m *model) send(name, about string, with ...string) {
	if m.mayOvertake(name) {
		m.watch(m.times.Settle)
	}
	running := m.windows()
	s := m.stimulate(&step{verb: verbSend, subject: name, with: pairs(with...), text: about})
	given, count := m.evaluate(s), 1
	if name == speech.Protocol {
		count, s.keys = speechFrames, pairs("count", strconv.Itoa(speechFrames), "every", text.Duration(speech.FrameTime))
	}
	for i := range count {
		m.runTo(s.at + time.Duration(min(i, 1))*speech.FrameTime)
		var err error
		if s.values, err = m.ss.Send(name, given, true); err != nil {
			m.refuse(err.Error())
			return
		}
		s.at, m.lastSend = m.now(), m.now()
		m.runTo(m.now() + instant)
	}
	switch {
	case m.isAside(s):
		s.keys = append(s.keys, pair{"aside", "true"})
	case isCallControl(name):
		m.ss.Follow(name, s.values)
		m.noteValues(s)
	}
	m.guard(s, running, m.times.Tolerance)
	m.observe(s, running)
}

// mayOvertake reports whether a device might read a message before the last, which went to another port.
func (m *model) mayOvertake(message string) bool {
	for _, s := range slices.Backward(m.steps) {
		switch s.verb {
		case verbSS:
		case verbSend:
			return layoutOf(s.subject).Protocol != layoutOf(message).Protocol || strings.HasPrefix(s.subject, "PRIVATE") != strings.HasPrefix(message, "PRIVATE")
		default:
			return false
		}
	}
	return false
}

// isAside reports whether a message is to leave SS-UE1 as it was.
func (m *model) isAside(s *step) bool {
	switch s.subject {
	case floorDeny, positionInfo, floorGranted:
		// SS-UE1 would hide the UE's next requests as repeats.
		return s.subject == positionInfo || s.values.Text(userID) == m.profile.UserID
	case announcement:
		return !m.took("10.2.2.4.3.2", "10.2.2.4.3.3", "10.2.2.4.4.2", "10.2.2.4.5.2", "10.2.2.4.5.7", "10.2.2.4.6.1", "10.2.3.4.7.2") && (s.with != nil || !m.ssInCall)
	case probe, groupAccept, alert, alertCancel, alertAck:
		return false
	}
	return isCallControl(s.subject) && (m.rows == nil || m.tookIf("11.2.3.4.5.6", "media not possible"))
}

// act is an "ss" step.
func (m *model) act(action string) {
	m.stimulate(&step{verb: verbSS, subject: action})
	if err := m.ss.Act(action); err != nil {
		m.refuse(err.Error())
	}
	m.lastSend = m.now()
	delete(m.sources, "changed")
	delete(m.sources, "changer")
	if action == "leave" {
		m.ssInCall = false
		delete(m.sources, "start")
	}
}

// leave ends the part of SS-UE1 in a call that the UE has no more.
func (m *model) leave() {
	if m.ssInCall {
		m.act("leave")
	}
}

// noteValues makes the message of a step the source of the remembered values that it has.
func (m *model) noteValues(s *step) {
	if old := m.sources["id"]; s.values.Has(callID) && (old == nil || old.values.Num(callID) != s.values.Num(callID)) {
		m.ueDrewID = s.verb == verbExpect
	}
	for _, p := range remembered {
		if slices.ContainsFunc(layoutOf(s.subject).Fields, func(d *field.Desc) bool { return d.Name == p.value }) {
			m.sources[p.key] = s
		}
	}
	switch s.subject {
	case announcement, broadcast, setupRequest:
		m.ssInCall, m.contested = true, false
	case broadcastEnd, privateRelease:
		m.ssInCall = false
	}
	if s.values.Has(changeTime) {
		stamp := time.Unix(int64(max(s.values.Num(changeTime), s.values.Num(startTime))), 0)
		m.ahead = max(m.ahead, stamp.Sub(m.link.GNSS.Now()))
	}
}

// evaluate returns the values of a step's fields, and quotes them for the file.
func (m *model) evaluate(s *step) field.Values {
	env := &script.Env{Settings: m.settings, Remembered: map[string]string{}}
	layout, given := layoutOf(s.subject), field.Values{}
	for i, p := range s.with {
		if strings.HasPrefix(p.value, "$") {
			m.recall(strings.Fields(p.value[1:])[0], env)
		}
		d, err := layout.Field(p.key)
		var literals []string
		for item := range strings.SplitSeq(p.value, ", ") {
			var v field.Value
			literals = append(literals, scalar(item))
			if err == nil {
				item, err = script.Expr(item).Eval(env)
			}
			if given[p.key] = slices.Clip(given[p.key]); err == nil && item != field.Absent.Text {
				v, err = d.Parse(item)
				given[p.key] = append(given[p.key], v)
			}
		}
		if err != nil {
			m.refuse(err.Error())
		}
		if s.with[i].value = literals[0]; len(literals) > 1 {
			s.with[i].value = list(literals...)
		}
	}
	return given
}

// recall has the source of a value remember it.
func (m *model) recall(name string, env *script.Env) {
	source := m.sources[name]
	if source == nil {
		return
	}
	memo := remembered[slices.IndexFunc(remembered, func(p pair) bool { return p.key == name })]
	if source.needed = true; !slices.Contains(source.remember, memo) {
		source.remember = append(source.remember, memo)
	}
	d, _ := layoutOf(source.subject).Field(memo.value) // the message has it
	env.Remembered[name] = d.Literal(source.values[memo.value][0])
}

func layoutOf(message string) *field.Layout {
	return ssue.Catalog.Sent[slices.IndexFunc(ssue.Catalog.Sent, func(l *field.Layout) bool { return l.Name == message })]
}
