package check

import (
	"slices"

	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

func (c *Checker) alert(m *monp.Message) {
	g := c.groupOf(m.GroupID)
	k := latest(g.alerts, func(k *call) bool { return k.Originator == m.OriginatingUser })
	switch m.Type {
	case monp.GroupEmergencyAlert:
		g.explain(0, m.OriginatingUser)
		if !c.goesOn(k) {
			k = c.newCall(Alert, m, m.OriginatingUser, c.params.Timer[timers.TFE1])
			g.alerts = keepLast(g.alerts, k, maxCallsAtOnce)
			c.awaits(k, m, monp.GroupEmergencyAlertAck.String())
		}
		c.spaced(&k.repeats, timers.TFE2, m.Type.String(), 0)
		c.expects(&k.next, c.waitFor(timers.TFE2), repeatMissing, "the capture has no repeat of this %s after TFE2, and no %s", m.Type, monp.GroupEmergencyAlertCancel)
		k.touch(c.packet)
		k.heard = c.now
	case monp.GroupEmergencyAlertCancel:
		if k != nil {
			k.touch(c.packet)
			if !k.ended && len(k.Users) > 1 {
				c.awaits(k, m, monp.GroupEmergencyAlertCancelAck.String())
			}
			c.meet(&k.next)
			k.heard, k.ended = c.now, true
		} else if own := latest(g.alerts, func(k *call) bool { return k.Originator == m.SendingUser }); c.goesOn(own) {
			sameValue(c, m, own, "the originating user", m.OriginatingUser, own.Originator)
		}
	default:
		c.alertAck(g, k, m)
	}
}

func (c *Checker) alertAck(g *group, k *call, m *monp.Message) {
	ofCancel := m.Type == monp.GroupEmergencyAlertCancelAck
	switch meant := latest(g.alerts, func(k *call) bool { return k.ended == ofCancel && c.now-k.heard <= answerTime }); {
	case m.SendingUser == m.OriginatingUser:
		c.violation(callValues, "%s has %s both as its sender and as the user in emergency", m.Type, m.SendingUser)
	case k != nil:
		if k.answer.withdraw(); !ofCancel && slices.Contains(k.Users, m.SendingUser) {
			c.remark(procedure, "%s acknowledges an alert that it has acknowledged before", m.SendingUser)
		}
		k.touch(c.packet)
		k.addUser(m.SendingUser)
	case meant != nil && meant.Originator != m.SendingUser:
		// Its alert may be one that the capture lacks.
		f := c.remark(callValues, "%s has the originating user %s, but the alert of frame %d is of %s", m.Type, m.OriginatingUser, meant.FirstFrame, meant.Originator)
		g.unknownCalls = keepLast(g.unknownCalls, unknownCallFinding{f, 0, m.OriginatingUser}, maxPending)
	}
}
