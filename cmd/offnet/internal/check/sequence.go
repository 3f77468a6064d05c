package check

import (
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// answers holds what each answer puts an end to.
var answers = map[monp.Type]monp.Type{
	monp.PrivateCallAccept:             monp.PrivateCallSetupRequest,
	monp.PrivateCallReject:             monp.PrivateCallSetupRequest,
	monp.PrivateCallAcceptAck:          monp.PrivateCallAccept,
	monp.PrivateCallReleaseAck:         monp.PrivateCallRelease,
	monp.PrivateEmergencyCallCancelAck: monp.PrivateEmergencyCallCancel,
}

// judgeSequence compares a message with the one before it in its call.
func (c *Checker) judgeSequence(k *call, m *monp.Message) {
	rule, repeats := privateRepeats[m.Type]
	if r := k.request; r != nil && k.awaited != monp.PrivateCallAccept && k.awaited != monp.PrivateCallRelease && k.established.set &&
		r.copies >= c.params.Limit[privateRepeats[k.awaited].counter] && c.now-r.last > 2*c.params.Timer[privateRepeats[k.awaited].timer] {
		k.gaveUp = instant{r.last, true}
	}
	if k.request != nil {
		c.meet(&k.request.next)
		k.request = nil
	}
	if repeats {
		r, timer := c.repetitionOf(m), c.params.Timer[rule.timer]
		// The first copy after the answer may have crossed it.
		if k.settled == m.Type && c.within(k.settledAt, 3*timer) && !c.within(k.settledAt, timer/2) {
			c.remark(repeatAnswered, "%s repeats %s after the answer, which it may not have heard", c.sender(), m.Type)
			k.settled = 0
		}
		if m.Type != monp.PrivateCallSetupRequest || k.awaited != monp.PrivateCallRinging {
			k.request = r
			c.expectRepeat(r, rule, m.Type.String())
		}
	}
	if of, isAnswer := answers[m.Type]; isAnswer && k.settled != of {
		k.settled, k.settledAt = of, c.mark()
	}
	switch m.Type {
	case monp.PrivateCallRinging:
		c.expects(&k.next, c.waitFor(timers.TFP2), unanswered, "call %d rings, and the capture has no accept, reject or release within TFP2", k.id)
	case monp.PrivateCallSetupRequest:
	default:
		c.meet(&k.next)
	}
	// A request within a call that goes unanswered ends the call, though not its media.
	if m.Type == monp.PrivateCallReleaseAck && k.gaveUp.set && !c.within(k.gaveUp, c.params.Timer[timers.TFP7]+crossingTime) {
		c.remark(procedure, "%s is still in call %d after TFP7, although the capture has no answer to its last request", c.sender(), k.id)
	}
	offered := m.Type == monp.PrivateCallRinging || m.Type == monp.PrivateCallAccept || m.Type == monp.PrivateCallReject
	if offered && k.ended && c.now-k.heard > crossingTime {
		c.remark(procedure, "%s answers call %d, which has ended", m.Type, k.id)
	}
	if m.Type == monp.PrivateCallAcceptAck && !k.established.set {
		longest := c.params.Timer[timers.TFP1]*time.Duration(c.params.Limit[timers.CFP1]) + c.params.Timer[timers.TFP9]
		if k.ended && k.awaited == monp.PrivateCallAccept {
			c.remark(procedure, "%s sets up call %d after its rejection or release, which %s may not have heard", m.Type, k.id, m.Caller)
		} else if c.now-k.began > longest+crossingTime {
			c.remark(duration, "%s still waits for an answer after %s, but TFP9 is %s%s", m.Caller, text.Measured(c.now-k.began), text.Duration(c.params.Timer[timers.TFP9]), c.undeclared("timers.TFP9"))
		}
	}
	if m.Type == monp.PrivateCallReject && m.Reason == monp.Failed && c.isDevice(m.Callee) && !c.device.Private.MayHideReason &&
		c.now-k.began < c.params.Timer[timers.TFP2]*3/4 {
		c.note(c.declared("timers.TFP2") || c.now-k.began <= crossingTime, procedure, "%s gives the reason FAILED before TFP2, but ue.allow-failure-restriction is false", m.Type)
	}
	if m.Type == monp.PrivateCallReject && k.unusable && m.Reason != monp.MediaFailure && m.Reason != monp.Failed {
		c.remark(procedure, "%s gives another reason than MEDIA FAILURE or FAILED for a request whose SDP cannot be used", m.Type)
	}
}
