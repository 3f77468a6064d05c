package fault

import (
	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/offnet/monp"
)

func init() { all = append(all, terminatedCall...) }

// terminatedCall holds the faults of a UE that joins a call and asks for the floor.
var terminatedCall = []Fault{
	{"no-accept", "sends no GROUP CALL ACCEPT", "7.1.8", "4", loses(monp.GroupCallAccept)},
	{"wrong-call-id", "accepts with another call identifier", "7.1.8", "4",
		rewrites(monp.GroupCallAccept, func(m *monp.Message) { m.CallID++ })},
	{"wrong-call-type", "accepts every call as a basic one", "7.1.8", "4",
		rewrites(monp.GroupCallAccept, func(m *monp.Message) { m.CallType = monp.Basic })},
	{"wrong-sender", "accepts under another user ID", "7.1.8", "4",
		rewrites(monp.GroupCallAccept, func(m *monp.Message) { m.SendingUser += ".invalid" })},
	{"wrong-group", "accepts for another group ID", "7.1.8", "4",
		rewrites(monp.GroupCallAccept, func(m *monp.Message) { m.GroupID += ".invalid" })},
	{"short-accept", "cuts the last octet off its GROUP CALL ACCEPT", "7.1.8", "4",
		rewritesOctets(monp.GroupCallAccept, func(b []byte) []byte { return b[:len(b)-1] })},
	{"call-not-shown", "never shows a call", "7.1.8", "5", shows(func(s *adapter.Status) { s.Call = "S1" })},
	{"joins-as-originator", "takes the floor when it joins a call", "7.1.8", "5", edit("floor",
		fsm.Situation{State: "Start-stop", Event: "call set up"},
		fsm.Situation{State: "Start-stop", Event: "call set up", Guard: "originating"})},
	{"no-floor-request", "ignores the PTT button while another user talks", "7.1.8", "8", ignores("floor", "O: has no permission", "PTT press")},
	{"bit-a", "sets bit A (normal call) in every Floor Request", "7.1.8", "8",
		rewritesFloor(mcpt.Request, func(m *mcpt.Message) { m.Indicator.Value |= mcpt.NormalCall })},
	{"no-indicator", "leaves the Floor Indicator out of its Floor Request", "7.1.8", "8",
		rewritesFloor(mcpt.Request, func(m *mcpt.Message) { m.Indicator.Present = false })},
	{"wrong-user-id", "asks for the floor under another user ID", "7.1.8", "8",
		rewritesFloor(mcpt.Request, func(m *mcpt.Message) { m.UserID += ".invalid" })},
	{"talks-after-deny", "takes the floor and talks when it is denied", "7.1.8", "9+a", edit("floor",
		fsm.Situation{State: "O: pending request", Event: "Floor Deny"},
		fsm.Situation{State: "O: pending request", Event: "T201 expires", Guard: "C201 at limit"})},
	{"ignores-deny", "goes on asking after a Floor Deny", "7.1.8", "9+a", ignores("floor", "O: pending request", "Floor Deny")},
	{"stale-call-id", "accepts every call with the identifier of the first", "7.1.8", "15", staleCallID},
	{"never-leaves-s6", "stays in S6 when TFG5 expires", "7.1.8", "15", ignores("group call", "S6", "TFG5 expires")},
	{"peril-as-emergency", "accepts an imminent peril call as an emergency call", "7.1.8", "15",
		rewrites(monp.GroupCallAccept, func(m *monp.Message) {
			if m.CallType == monp.ImminentPeril {
				m.CallType = monp.Emergency
			}
		})},
	{"peril-not-shown", "does not show an imminent peril call", "7.1.8", "16", shows(func(s *adapter.Status) {
		if s.CallType == monp.ImminentPeril.String() {
			*s = adapter.Status{Call: "S1"}
		}
	})},
	{"peril-bit-d", "sets bit D (emergency) in the Floor Request of an imminent peril call", "7.1.8", "19",
		rewritesFloor(mcpt.Request, swapsBit(mcpt.ImminentPerilCall, mcpt.EmergencyCall))},
}

func staleCallID(u *faultyUE) {
	var first *uint16
	rewrites(monp.GroupCallAccept, func(m *monp.Message) {
		if first == nil {
			first = &m.CallID
		}
		m.CallID = *first
	})(u)
}
