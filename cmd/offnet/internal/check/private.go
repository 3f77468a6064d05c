package check

import (
	"net/netip"
	"slices"

	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// A pair is the users of a private call, and hosts their addresses, each in sorted order.
type (
	pair  [2]string
	hosts [2]netip.Addr
)

// privateState is what only a private call has.
type privateState struct {
	mode        monp.CommencementMode
	answered    bool
	established instant
	gaveUp      instant     // a party, at the last copy of an unanswered request within the call
	awaited     monp.Type   // the message whose answer has not come
	repeats     repetition  // of an alert
	request     *repetition // of the awaited message
	unusable    bool        // the SDP of the last setup request
	// The message that the other party last answered, and when.
	settled   monp.Type
	settledAt instant
}

var privateRepeats = map[monp.Type]repeatRule{
	monp.PrivateCallSetupRequest:    {timers.CFP1, timers.TFP1},
	monp.PrivateCallRelease:         {timers.CFP3, timers.TFP3},
	monp.PrivateCallAccept:          {timers.CFP4, timers.TFP4},
	monp.PrivateEmergencyCallCancel: {timers.CFP6, timers.TFP6},
}

func (c *Checker) hosts() hosts {
	a, b := c.packet.Src.Addr(), c.packet.Dst.Addr()
	if b.Less(a) {
		return hosts{b, a}
	}
	return hosts{a, b}
}

func (c *Checker) private(m *monp.Message) {
	// TS 24.379 11.2.3.4.6.5 has a caller name itself twice when the callee cancels.
	if k, _ := c.links.Get(c.hosts()); m.Type == monp.PrivateEmergencyCallCancelAck && m.Caller == m.Callee && k != nil && slices.Contains(k.Users, m.Caller) {
		m.Caller, m.Callee = k.Users[0], k.Users[len(k.Users)-1]
	}
	users := pair{min(m.Caller, m.Callee), max(m.Caller, m.Callee)}
	calls, _ := c.privates.Get(users)
	k := withID(calls, m.CallID)
	if m.Type == monp.PrivateCallSetupRequest && (k == nil || k.ended && c.now-k.heard > crossingTime) {
		k = c.newCall(PrivateCall, m, m.Caller, c.params.Timer[timers.TFP5])
		k.mode, k.channel = m.CommencementMode, &channel{calls: []*call{k}}
		k.addUser(m.Callee)
		c.privates.Put(users, keepLast(calls, k, maxCallsAtOnce))
		c.links.Put(c.hosts(), k)
	}
	c.countPrivate(m)
	if k == nil {
		c.unknownPrivateCall(m, latest(calls, c.goesOn))
		return
	}
	if !k.answered && m.Caller != k.Originator && m.Type != monp.PrivateCallSetupRequest && c.now-k.heard <= answerTime {
		sameValue(c, m, k, "the caller", m.Caller, k.Originator)
	}
	c.judgeSequence(k, m)
	k.heard = c.now
	k.touch(c.packet)
	c.followPrivate(k, m)
	if k.ended {
		c.endFloorExpectations(k.channel)
	}
	if m.Type != k.awaited {
		k.answer.withdraw()
		if _, repeats := privateRepeats[m.Type]; repeats && !k.gaveUp.set {
			c.awaits(k, m, "answer")
		}
		k.awaited = m.Type
	}
}

func (c *Checker) countPrivate(m *monp.Message) {
	if rule, repeats := privateRepeats[m.Type]; repeats {
		c.repeated(c.repetitionOf(m), rule, m.Type.String(), uint64(m.CallType), true)
	}
	// Each request gets its own answer, and each change of type its own count.
	for _, restarted := range map[monp.Type][]monp.Type{
		monp.PrivateCallSetupRequest:    {monp.PrivateCallAccept, monp.PrivateEmergencyCallCancel},
		monp.PrivateEmergencyCallCancel: {monp.PrivateCallSetupRequest},
		monp.PrivateCallReject:          {monp.PrivateCallSetupRequest},
	}[m.Type] {
		c.repetitions.Delete(repetitionKey{"", restarted, m.CallID})
	}
}

// unknownPrivateCall judges a message that is of no known call.
func (c *Checker) unknownPrivateCall(m *monp.Message, ofUsers *call) {
	if k, _ := c.links.Get(c.hosts()); c.goesOn(k) && k.id == m.CallID {
		k.answer.withdraw()
		c.violation(callValues, "%s has the caller %s and the callee %s, but the call of frame %d is between %s and %s",
			m.Type, m.Caller, m.Callee, k.FirstFrame, k.Users[0], k.Users[len(k.Users)-1])
	} else if k = ofUsers; k != nil {
		k.answer.withdraw()
		c.note(c.now-k.heard <= answerTime, callIdentifier, "%s has call identifier %d, but the call of frame %d has %d", m.Type, m.CallID, k.FirstFrame, k.id)
	}
}

func (c *Checker) followPrivate(k *call, m *monp.Message) {
	if m.SDP != "" {
		media, usable := c.readSDP(m)
		if k.unusable = !usable; usable {
			// Each party names its own ports, and both lead to the one floor.
			k.media, k.channel.uncontrolled = media, k.channel.uncontrolled || !media.Floor.IsValid()
			c.keepOpen(k)
		}
	}
	switch m.Type {
	case monp.PrivateCallSetupRequest:
		if m.CallType != k.callType {
			k.answered = true
			c.setType(k, m.CallType, m.Caller)
		}
	case monp.PrivateCallRinging:
		if k.mode == monp.Automatic {
			c.violation(procedure, "%s answers call %d, which is in automatic commencement mode", m.Type, k.id)
		}
	case monp.PrivateCallAccept, monp.PrivateCallAcceptAck:
		if k.answered = true; m.Type == monp.PrivateCallAcceptAck && !k.established.set {
			k.established = c.mark()
			k.channel.unused = len(k.channel.participants) == 0
		}
	case monp.PrivateCallReject:
		// A refused upgrade leaves the call as it was.
		if k.ended = k.former&typeBit(monp.Private) == 0; !k.ended {
			c.setType(k, monp.Private, "")
		}
		k.missed = monp.Private // the capture may have begun with the upgrade
	case monp.PrivateCallRelease, monp.PrivateCallReleaseAck:
		k.ended = true
	case monp.PrivateEmergencyCallCancel, monp.PrivateEmergencyCallCancelAck:
		if k.answered = true; k.callType != monp.Private {
			c.setType(k, monp.Private, c.socket().user)
		}
	}
}
