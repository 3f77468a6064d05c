package walk

import (
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

// The tables say what our UE does. Where the text allows something else, or our
// UE departs from it (docs/reference/conformance.md), a walk must not demand that.
// So it leaves out such a move, or gives up what it can no longer know.

// knowledge is what a walk knows beyond the states of the machines.
type knowledge struct {
	held         bool // the PTT button
	grantAnswers bool // its pending grant answers a request
	ueDrewID     bool // so that it may lie at either end of its range
	ssInCall     bool
	ueCalls      bool // it has sent the last PRIVATE CALL SETUP REQUEST
	otherMedia   bool // SS-UE1 has taken other ports for an emergency
	contested    bool // SS-UE1 has announced other values aside, and checks the stamps no more
	upgraded     bool // by its user, at some time in this call
	lapsed       bool // the call type has run out, and the UE has not announced that

	// What is open, until the call ends.
	rejoined   bool // the type of a call that was rejoined from S6
	stampsOpen bool // the time and user of the last change of type
	typeOpen   bool // the state of private call type control
	floorOpen  bool // whom the UE takes for the arbitrator
	speechOpen bool // whether it talks while the button is not held

	// By SSRC, as the letter of TS 24.380 7.2.3 has them; 0 for none.
	arbitrator, candidate uint64
	stale                 uint64 // a candidate whom only our UE has forgotten
	queue                 []string
	priorities            map[string]uint64 // of the users whom the UE has queued

	// Until when a timer may run that no step has stopped.
	strayT203, strayT206 time.Duration
}

// An event is a stimulus, or with none an expiry, and what held before it.
type event struct {
	stimulus *step
	status   adapter.Status
	running  []*timer
}

func (e event) sent(messages ...string) bool {
	return e.stimulus != nil && e.stimulus.verb == verbSend && slices.Contains(messages, e.stimulus.subject)
}

func (e event) ran(timers ...string) bool { return (&clock{timers: e.running}).runs(timers...) }

func (m *model) judgeFreedoms(e event) {
	if m.portsInFlux() || e.ran("TFP1", "TFP6") {
		m.unheard = 0 // speech, which no step wants then
	}
	// A grant that is sent again may keep its indicator.
	m.leftOpen(m.in(pendingGranted) && m.status.CallType != e.status.CallType, "TS 24.380 7.2.3.7.3")
	if m.otherMedia && m.unheard > 0 {
		m.refuse("the UE sends to ports that SS-UE1 has left")
	}
	m.judgeGroupCall(e)
	m.judgeOtherCalls(e)
	floorActs := slices.ContainsFunc(m.rows, isOf("floor"))
	m.leftOpen(floorActs && m.in("P3"), "TS 24.380 7.2.3.9.2")
	if m.leftOpen(floorActs && m.portsInFlux(), "TS 24.379 11.2.3.4.6.1"); m.refusal != "" {
		return
	}
	if slices.ContainsFunc(m.heard, isNamed(setupRequest)) || e.sent(setupRequest) && m.rows != nil {
		m.ueCalls = !e.sent(setupRequest)
	}
	if e.stimulus != nil && e.stimulus.verb == verbSend && !isCallControl(e.stimulus.subject) {
		m.judgeArbitrator(e)
	}
	m.judgeFloor(e)
}

// portsInFlux holds while a change of type, which may move the ports of either side, is unanswered.
func (m *model) portsInFlux() bool { return m.in("P4") && m.runs("TFP1", "TFP6") }

// leftOpen refuses the move if the condition holds.
func (m *model) leftOpen(condition bool, clause string) {
	if condition {
		m.refuse("the outcome is open (" + clause + ")")
	}
}

// since notes that a correction of the text has brought what the move demands.
// It reports whether the device is declared to follow that.
func (m *model) since(release int) bool {
	if m.profile.Release < release {
		return false
	}
	m.release = max(m.release, release)
	return true
}

// doubt keeps the walk from awaiting a timer that a device may not have started, or not anew.
func (m *model) doubt(e event, name string) {
	if t := m.timer(name); t != nil {
		t.open = true
		if i := slices.IndexFunc(e.running, func(old *timer) bool { return old.name == name }); i >= 0 && t.new {
			t.early = e.running[i].opens()
		}
	}
}

func (m *model) judgeGroupCall(e event) {
	retyped := m.status.CallType != e.status.CallType
	m.leftOpen(m.tookIf("10.2.3.4.3", "lower type"), "TS 24.379 10.2.3.4.3")
	m.leftOpen(m.tookIf("10.2.3.4.7.2", "basic, changed earlier"), "TS 24.379 10.2.3.4.7.2")
	m.leftOpen(m.took("10.2.3.4.9") && !retyped && m.status.CallType != basic && !m.since(17), "TS 24.379 10.2.3.4.9")
	// No step stops the repeats of an END.
	m.leftOpen((retyped && m.in("S3") || m.took("10.2.3.4.7.2", "10.2.3.4.9")) && e.ran("TFG11", "TFG12"), "TS 24.379 10.2.3.4.8.2")
	limit := m.profile.Params.Limit
	m.leftOpen(m.took("10.2.3.4.8.1") && limit[timers.CFG11] == 1 || m.took("10.2.3.4.8.4") && limit[timers.CFG12] == 1, "TS 24.379 10.2.3.4.8.1")

	if r := m.row("10.2.3.4.7.2"); r != nil && retyped && m.status.CallType == basic && strings.Contains(r.Guard, "other last user") {
		m.leftOpen(!m.since(17), "TS 24.379 10.2.3.4.7.2")
		m.stampsOpen = true
	}
	m.lapsed = m.lapsed && !retyped || m.took("10.2.3.4.8.8", "10.2.3.4.8.9")
	m.contested = m.contested || e.sent(announcement, emergencyEnd, imminentPerilEnd) && slices.Contains(e.stimulus.keys, pair{"aside", "true"})
	m.upgraded = m.in("S3") && (m.upgraded || m.took("10.2.3.4.7.1"))
	if e.stimulus != nil && e.stimulus.subject == adapter.UpgradeCall {
		m.doubt(e, "TFG2") // by the letter, one that is not allowed brings an announcement too
	}
	m.rejoined = m.rejoined || e.status.Call == "S6" && m.in("S3")
	if t := m.timer("TFG2"); t != nil && !t.new && slices.ContainsFunc(m.rows, isOf("call type")) {
		t.open = true // its message may have come with the old values
	}
	if m.rejoined {
		m.doubt(e, "TFG13")
		m.doubt(e, "TFG14")
	}
	if m.in("S1") {
		m.stampsOpen, m.lapsed = false, false
	}
}

func (m *model) judgeOtherCalls(e event) {
	if m.took("10.3.2.4.12") && !m.since(16) || m.took("10.3.2.4.1") && m.profile.Release < 16 {
		m.doubt(e, "TFB1")
	}
	if m.tookIf("10.3.2.4.11", "originator") {
		m.since(16)
	}
	params := m.profile.Params
	m.leftOpen(m.took("11.2.2.4.2.5") && params.Timer[timers.TFP9] != params.Timer[timers.TFP2] && !m.since(17), "TS 24.379 11.2.2.4.2.5")
	if m.took("11.2.3.4.5.3", "11.2.3.4.5.6") && e.ran("TFP8") {
		m.doubt(e, "TFP8") // the steps can be read to start it anew
	}
	if m.took("11.2.2.4.5.8", "11.2.2.4.5.9") { // no step ends the media
		m.leftOpen(e.status.Floor != silence && e.status.Floor != noPermission, "TS 24.379 11.2.2.4.5.8")
		m.floorOpen = true
	}
	// Speech establishes the call, but by the letter not its type.
	if m.typeOpen = m.in("P2", "P4") && (m.typeOpen || e.sent(rtp) && e.status.PrivateCall == "P5"); m.typeOpen && m.in("P4") {
		m.leftOpen(m.status.CallType != private, "TS 24.379 11.2.3.4.4")
	}
}

func isNamed(message string) func(*peer.Arrival) bool {
	return func(a *peer.Arrival) bool { return a.Name == message }
}

func isOf(machine string) func(trace.Transition) bool {
	return func(r trace.Transition) bool { return r.Machine == machine }
}

func texts(values []field.Value) (all []string) {
	for _, v := range values {
		all = append(all, v.Text)
	}
	return all
}
