package check

import (
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

func (c *Checker) broadcast(m *monp.Message) {
	g := c.groupOf(m.GroupID)
	g.explain(m.CallID, "")
	k := withID(g.broadcasts, m.CallID)
	if k != nil && k.ended && c.now-k.heard < k.lifetime {
		c.remark(procedure, "%s repeats call %d after its end", m.Type, k.id)
	}
	if !c.goesOn(k) {
		k = c.newCall(BroadcastCall, m, m.OriginatingUser, 2*c.params.Timer[timers.TFB2]+answerTime)
		g.broadcasts = keepLast(g.broadcasts, k, maxCallsAtOnce)
		c.openMedia(k, m)
		c.repetitions.Delete(keyOf(m))
	}
	sameValue(c, m, k, "the originating user", m.OriginatingUser, k.Originator)
	c.sameSDP(m, k)
	c.spaced(c.repetitionOf(m), timers.TFB2, m.Type.String(), 0)
	c.judgeDuration(k)
	if c.now-k.began+c.params.Timer[timers.TFB2]+crossingTime < c.params.Timer[timers.TFB1] {
		c.expects(&k.next, c.waitFor(timers.TFB2), repeatMissing, "the capture has no repeat of this %s after TFB2, and no %s", m.Type, monp.GroupCallBroadcastEnd)
	} else {
		c.expects(&k.next, c.waitFor(timers.TFB2), repeatMissing, "TFB1 runs out after this %s, and the capture has no %s, which Release 16 and later demand", m.Type, monp.GroupCallBroadcastEnd)
	}
	k.heard = c.now
	c.restate(k)
	c.keepOpen(k)
	c.join(k, m.OriginatingUser)
}

func (c *Checker) broadcastEnd(m *monp.Message) {
	g := c.groupOf(m.GroupID)
	if k := withID(g.broadcasts, m.CallID); k != nil {
		sameValue(c, m, k, "the originating user", m.OriginatingUser, k.Originator)
		k.touch(c.packet)
		c.meet(&k.next)
		c.endFloorExpectations(k.channel)
		k.heard, k.ended = c.now, true
	} else if meant := latest(g.broadcasts, func(k *call) bool { return c.goesOn(k) && k.Originator == m.OriginatingUser }); meant != nil {
		c.meet(&meant.next)
		c.violation(callIdentifier, "%s has call identifier %d, but the broadcast of frame %d has %d", m.Type, m.CallID, meant.FirstFrame, meant.id)
	}
}
