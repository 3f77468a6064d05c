package check

import (
	"slices"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/mandatory"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// readGrant brings a Floor Granted that follows TS 24.380 7.2.3.3.5 or 7.2.3.5.7
// to the letter, with the requester's SSRC in the header, into the form of 8.2.5.
// It returns the sender, where the grant tells that.
func (c *Checker) readGrant(ch *channel, m *mcpt.Message, sender string) string {
	to := ch.byUser(m.UserID)
	if to != nil && to.ssrc == m.SSRC && to.src.IsValid() && to.src != c.packet.Src && (to.asked.set || to.answered.set) {
		m.GrantedSSRC, m.SSRC = mcpt.Some(m.SSRC), ^m.SSRC // the arbitrator may be unknown so far
		if i := slices.IndexFunc(ch.participants, func(t *participant) bool { return t.src == c.packet.Src }); i >= 0 {
			m.SSRC = ch.participants[i].ssrc
		}
		if to.asked.set {
			c.remark(identity, "%s has the requester's SSRC in its header, where a receiver looks for the arbitrator's", m.Type)
		}
		return ""
	}
	// An originator need not name its SSRC twice.
	originates := latest(ch.calls, func(k *call) bool { return k.Originator == m.UserID }) != nil
	if !m.GrantedSSRC.Present && originates && (to == nil && c.socket().user == m.UserID || to != nil && to.ssrc == m.SSRC) {
		return m.UserID
	}
	return sender
}

// occasion returns why a message was sent, if the capture leaves no doubt of it.
func (c *Checker) occasion(ch *channel, t *participant, m *mcpt.Message) mandatory.Occasion {
	to := ch.byUser(m.UserID)
	switch {
	case m.Type == mcpt.Release && ch.holder == t && c.within(t.spoke, reorderWindow) && t.spoke.at >= t.answered.at && !c.within(t.answered, reorderWindow):
		return mandatory.Releasing
	case m.Type != mcpt.Granted:
	case to == t || m.GrantedSSRC == mcpt.Some(m.SSRC):
		return mandatory.Originating
	case to == nil:
	case to.queuedBy == t && !c.within(to.asked, crossingTime) && (to.request == nil || !c.within(instant{to.requests.last, true}, crossingTime)):
		return mandatory.FromQueue
	case to.queuedBy != nil || !c.within(to.asked, crossingTime):
	case ch.idle && len(ch.calls) == 1 && ch.calls[0].Kind == PrivateCall && to.sent == 1:
		return mandatory.IdleFloor
	default:
		return mandatory.PreEmption
	}
	return mandatory.Unknown
}

// judgeFields is certain only in a known call: a server's multicast has other fields.
func (c *Checker) judgeFields(ch *channel, m *mcpt.Message, why mandatory.Occasion) {
	var callType monp.CallType
	if latest(ch.calls, func(k *call) bool { return k.Kind == BroadcastCall }) != nil {
		callType = monp.Broadcast
	}
	for _, o := range mandatory.Omissions(m, why, callType) {
		c.note(len(ch.calls) > 0, missingField.by(o.Clause), "%s has no %s", m.Type, o.Title)
	}
	switch cause := m.Cause.Value; {
	case m.Type != mcpt.Deny || !m.Cause.Present:
	case cause.DenyPhrase() == "":
		c.violation(reservedValue, "%s has the Reject Cause %d, which is not defined", m.Type, cause)
	case cause != mcpt.AnotherHasPermission && cause != mcpt.QueueFull && len(ch.calls) > 0:
		c.violation(reservedValue.by("TS 24.380 7.2.3.5.4"), "%s has the Reject Cause %d; off-network there are only 1 and 7", m.Type, cause)
	}
	if spare := m.Indicator.Value & (mcpt.MultiTalker - 1); spare != 0 {
		c.remark(reservedValue, "%s has the spare bits 0x%04X of the Floor Indicator set", m.Type, uint16(spare))
	}
}

const typeBits = mcpt.NormalCall | mcpt.BroadcastCall | mcpt.EmergencyCall | mcpt.ImminentPerilCall

// judgeIndicator judges the messages that must show the type of their call, and a
// Floor Release that shows a special one: 0 and bit A fit every call there.
func (c *Checker) judgeIndicator(ch *channel, t *participant, m *mcpt.Message, why mandatory.Occasion, dissected *field.Message) {
	bit, calls := mandatory.ShownType(m.Indicator.Value), c.callsOf(ch, t.user)
	if len(calls) == 0 {
		return
	}
	k := calls[0]
	claim := claimedType(m.Indicator.Value, k.Kind == PrivateCall)
	if !mandatory.NeedsType(m.Type, why) && (m.Type != mcpt.Release || bit == mcpt.NormalCall) {
		// It is not judged itself, but may bear out or explain another's.
		agrees := slices.ContainsFunc(k.conflicts, func(d *typeConflict) bool { return d.claim == claim && d.sender != t.name() && !d.contradicted })
		if m.Indicator.Present && m.Type != mcpt.Release && len(calls) == 1 && (agrees || claim == k.callType && bit != mcpt.NormalCall) {
			c.judgeType(floorIndicator, calls, t.name(), claim, "")
		}
		return
	}
	what := m.Type.String() + " has no Floor Indicator, which means a normal call"
	if i := slices.IndexFunc(dissected.Fields, func(f field.Field) bool { return f.Name == "floor-indicator" }); i >= 0 {
		what = m.Type.String() + " has Floor Indicator " + dissected.Fields[i].Format(dissected.Fields[i].Value)
	}
	if bit == mcpt.BroadcastCall && (m.Type == mcpt.Request || m.Type == mcpt.Taken) {
		if k := latest(calls, func(k *call) bool { return k.Kind == BroadcastCall }); k != nil && k.Originator != t.user {
			c.violation(procedure, "%s sends %s in a broadcast call, in which only %s talks", t.name(), m.Type, k.Originator)
		}
	}
	if claim == monp.EmergencyPrivate && k.callType == claim && k.established.set {
		c.outlasts(k, "the emergency", max(k.changedAt, k.established.at), c.params.Timer[timers.TFP8], crossingTime, "timers.TFP8")
	}
	// Further bits are allowed, but a request that also says "normal" is no sign of an upgrade that the capture has missed.
	if mixed := m.Type == mcpt.Request && m.Indicator.Value&typeBits != bit; mixed && bit != mcpt.NormalCall && len(calls) == 1 {
		if k.callType != claim && k.former&typeBit(claim) == 0 && k.missed != claim && c.now-k.toldAt <= answerTime {
			c.violation(floorIndicator.by("TS 24.380 7.2.3.3.2"), "%s, with the bits of two types, but call %d is only of type %s", what, k.id, k.callType)
			return
		}
		c.remark(floorIndicator.by("TS 24.380 8.2.3.15"), "%s, with the bits of two types; TS 24.380 allows that, and case 7.1.8 does not", what)
	}
	c.judgeType(floorIndicator.by("TS 24.380 "+mandatory.Clause(m.Type, why)), calls, t.name(), claim, what)
}

func claimedType(i mcpt.Indicator, private bool) monp.CallType {
	switch bit := mandatory.ShownType(i); {
	case bit == mcpt.BroadcastCall:
		return monp.Broadcast
	case bit == mcpt.ImminentPerilCall:
		return monp.ImminentPeril
	case bit == mcpt.EmergencyCall && private:
		return monp.EmergencyPrivate
	case bit == mcpt.EmergencyCall:
		return monp.Emergency
	case private:
		return monp.Private
	}
	return monp.Basic
}
