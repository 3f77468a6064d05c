package check

import (
	"cmp"
	"net/netip"
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// standardRefresh is the refresh interval that the standard fixes, in milliseconds.
const standardRefresh = 10_000

// longestProbing is how many seconds a change of type may lie before the call's
// start. The type is set when the probing begins, and another user has another clock.
const longestProbing = 60

// groupState is what only a basic, emergency or imminent peril group call has.
type groupState struct {
	start     int64
	refresh   uint16
	invitedAt time.Duration   // by Confirm mode indication
	accepted  map[string]bool // since then; nil if nobody was invited
	announcer netip.AddrPort  // of the last announcement that counts for the spacing
	announced time.Duration
	// The winner of a merge, and when it was first announced as that.
	mergesInto  *call
	mergeSeenAt time.Duration
}

// announced is what a socket last announced.
type announced struct {
	call       *call
	callType   monp.CallType
	changeTime int64
	at         time.Duration
}

func (k *call) refreshInterval() time.Duration {
	return time.Duration(cmp.Or(k.refresh, standardRefresh)) * time.Millisecond
}

func (c *Checker) announcement(m *monp.Message) {
	g := c.groupOf(m.GroupID)
	g.explain(m.CallID, "")
	if m.LastChangeUser == m.OriginatingUser && m.LastChangeTime < m.StartTime-longestProbing {
		c.violation(callValues, "%s has a last call type change %d s before the call's start", m.Type, m.StartTime-m.LastChangeTime)
	}
	if m.ConfirmMode && m.LastChangeTime > m.StartTime+longestProbing {
		c.violation(callValues, "%s begins a call whose start time lies %d s before the time of its type", m.Type, m.LastChangeTime-m.StartTime)
	}
	k := withID(g.calls, m.CallID)
	if k == nil || c.beginsAnew(g, k, m) {
		k = c.newGroupCall(g, m)
	} else {
		sameValue(c, m, k, "the call start time", m.StartTime, k.start)
		sameValue(c, m, k, "the originating user", m.OriginatingUser, k.Originator)
		sameValue(c, m, k, "the refresh interval", m.RefreshInterval, k.refresh)
		c.sameSDP(m, k)
		c.judgeSpacing(k, m)
		c.announcedType(g, k, m)
		c.judgeMerge(k)
		c.judgeMove(k)
		c.judgeGroupDuration(k, m)
		c.keepOpen(k)
	}
	if k.heard = c.now; k.channel != nil {
		k.channel.remarkedUnannounced = false
	}
	c.socket().announced = announced{k, m.CallType, m.LastChangeTime, c.now}
	c.join(k, c.socket().user)
	for _, other := range g.calls {
		if c.goesOn(other) && wins(k, other) && other.mergesInto != k {
			other.mergesInto, other.mergeSeenAt = k, c.now
		}
	}
}

// beginsAnew reports whether an announcement is of a new call that has drawn
// the identifier of an old one, or is an old one played again.
func (c *Checker) beginsAnew(g *group, k *call, m *monp.Message) bool {
	if m.StartTime == k.start && m.OriginatingUser == k.Originator {
		return m.ConfirmMode && c.now-k.invitedAt > crossingTime && (len(k.accepted) > 0 || g.calls[len(g.calls)-1] != k)
	}
	return !c.goesOn(k) || m.ConfirmMode || m.StartTime > k.start && g.probed && g.probedAt > k.heard && !m.ProbeResponse
}

func (c *Checker) newGroupCall(g *group, m *monp.Message) *call {
	if m.RefreshInterval == 0 {
		c.violation(reservedValue, "%s has a refresh interval of 0", m.Type)
	} else if int64(m.RefreshInterval) != c.group.RefreshInterval.Milliseconds() && m.RefreshInterval != standardRefresh {
		c.remark(reservedValue, "%s has a refresh interval of %d ms; the standard fixes %d", m.Type, m.RefreshInterval, standardRefresh)
	}
	k := c.newCall(GroupCall, m, m.OriginatingUser, 0)
	k.start, k.refresh, k.announced = m.StartTime, m.RefreshInterval, c.now
	k.changeTime, k.changer, k.lifetime = m.LastChangeTime, m.LastChangeUser, k.refreshInterval()*4/3+answerTime
	if m.ConfirmMode {
		// A user who starts a call has left their last one.
		for _, old := range g.calls {
			old.superseded = old.superseded || old.Originator == k.Originator
		}
		// Any other announcement may be that of an upgrade, during which TFG2 runs on.
		k.announcer = c.packet.Src
		k.invitedAt, k.accepted = c.now, map[string]bool{}
		c.invites.Put(c.packet.Dst.Addr(), k)
		if c.socket().user != m.OriginatingUser {
			c.judgeUser(m.OriginatingUser)
		}
		c.socket().user = m.OriginatingUser
		if latest(g.calls, c.goesOn) == nil { // a member of another call merges in silence
			c.awaits(k, m, monp.GroupCallAccept.String())
		}
	} else {
		k.knownTo = nil // any member may have sent this, and the originator may not know the type
	}
	g.calls = keepLast(g.calls, k, maxCallsAtOnce)
	c.openMedia(k, m)
	if probed := c.judgeProbes(g, m); k.channel != nil && (probed || m.ConfirmMode) && latest(g.calls, func(o *call) bool { return o != k && c.goesOn(o) }) == nil {
		k.channel.unused = true
	}
	return k
}

// judgeSpacing needs no declared timer, as the message has the refresh interval.
// It compares a sender with itself, who cannot have missed the announcement before.
func (c *Checker) judgeSpacing(k *call, m *monp.Message) {
	gap, refresh := c.now-k.announced, k.refreshInterval()
	least, most := refresh*2/3, refresh*4/3
	periodic := !m.ProbeResponse && m.CallType == k.callType && m.LastChangeTime == k.changeTime && k.changedAt <= k.announced
	switch jitter := min(crossingTime, refresh/4); {
	case periodic && k.announcer == c.packet.Src && gap < min(maxDuplicateDelay, least/2):
		return
	case periodic && k.announcer == c.packet.Src && gap < least-jitter:
		c.violation(spacing, "%s announces call %d again after %s; with a refresh interval of %s the least is %s",
			c.sender(), k.id, text.Measured(gap), text.Duration(refresh), text.Measured(least))
	case periodic && k.announcer.IsValid() && gap > crossingTime && gap < least-jitter:
		c.remark(spacing, "%s announces call %d only %s after another member, which it may not have heard", c.sender(), k.id, text.Measured(gap))
	case gap > most+jitter:
		c.remark(spacing, "the capture has no announcement of call %d for %s; with a refresh interval of %s the most is %s",
			k.id, text.Measured(gap), text.Duration(refresh), text.Measured(most))
	}
	if k.announcer, k.announced = c.packet.Src, c.now; !m.ProbeResponse && (!periodic || k.former != typeBit(0) && c.now-k.changedAt <= answerTime) {
		k.announcer = netip.AddrPort{} // an upgrade is announced at once, and TFG2 runs on
	}
}

func rank(t monp.CallType) int {
	return map[monp.CallType]int{monp.ImminentPeril: 1, monp.Emergency: 2}[t]
}

// wins reports whether call a takes in call b when they meet.
func wins(a, b *call) bool {
	return a != b && cmp.Or(cmp.Compare(rank(a.callType), rank(b.callType)), cmp.Compare(b.start, a.start), cmp.Compare(b.id, a.id)) > 0
}

// judgeMerge only remarks: two UEs that the capture hears may be out of each other's range.
func (c *Checker) judgeMerge(k *call) {
	if k.mergesInto == nil || !wins(k.mergesInto, k) {
		k.mergesInto = nil
		return
	}
	if c.now-k.mergeSeenAt > crossingTime {
		c.remark(merge, "%s still announces call %d, which loses the merge with call %d of frame %d, and may not have heard that", c.sender(), k.id, k.mergesInto.id, k.mergesInto.FirstFrame)
	}
	if !c.goesOn(k.mergesInto) {
		k.mergesInto = nil
	}
}

// judgeMove finds a sender who goes from one call to another that it outranks,
// too soon to have left the first and waited for TFG5.
func (c *Checker) judgeMove(k *call) {
	if last := c.socket().announced; last.call != nil && last.call.Group == k.Group && c.now-last.at <= answerTime && wins(last.call, k) && k.Originator != c.sender() {
		c.violation(merge, "%s leaves call %d for call %d, which loses the merge", c.sender(), last.call.id, k.id)
	}
}

func (c *Checker) accept(m *monp.Message) {
	g, user := c.groupOf(m.GroupID), m.SendingUser
	k := withID(g.calls, m.CallID)
	invited, _ := c.invites.Get(c.packet.Dst.Addr())
	if own := latest(g.calls, func(k *call) bool { return k.accepted != nil }); own != nil && (invited == nil || invited.id != m.CallID) {
		invited = own
	}
	if invited != nil && (c.now-invited.invitedAt > answerTime || invited.accepted[user] || invited.Originator == user) {
		invited = nil
	}
	switch {
	case invited != nil && invited.Group == m.GroupID && invited != k && (k == nil || k.accepted[user]):
		invited.answer.withdraw()
		f := c.violation(callIdentifier, "%s of %s has call identifier %d, but answers call %d of frame %d", m.Type, user, m.CallID, invited.id, invited.FirstFrame)
		if k == nil {
			g.unknownCalls = keepLast(g.unknownCalls, unknownCallFinding{f, m.CallID, ""}, maxPending)
		}
	case invited != nil && invited.id == m.CallID && k == nil:
		invited.answer.withdraw()
		sameValue(c, m, invited, "the group", m.GroupID, invited.Group)
	case k == nil && len(g.calls) > 0:
		f := c.remark(callIdentifier, "%s of %s is for call %d, which the capture does not announce", m.Type, user, m.CallID)
		g.unknownCalls = keepLast(g.unknownCalls, unknownCallFinding{f, m.CallID, ""}, maxPending)
	case k != nil:
		if k.answer.withdraw(); k.accepted == nil {
			c.remark(procedure, "%s answers call %d, and no announcement in the capture asks for that", m.Type, k.id)
		}
		c.judgeAsked(k, m)
		if c.join(k, user); k.accepted != nil && len(k.accepted) < maxUsers {
			k.accepted[user] = true
		}
		// A user who had to be asked accepts the call as it was announced.
		if k.former&typeBit(m.CallType) == 0 {
			c.judgeType(callType, []*call{k}, user, m.CallType, m.Type.String()+" has call type "+m.CallType.String())
		}
		if k.channel != nil && k.channel.selfGranter == user && c.now-k.channel.selfGrant.at <= reorderWindow {
			k.channel.selfGrant.confirm("it accepts the call", c.packet.Frame)
		}
	}
}

// end takes the end of an emergency or an imminent peril.
func (c *Checker) end(m *monp.Message, of monp.CallType) {
	rule := repeatRule{timers.CFG11, timers.TFG11}
	if of == monp.ImminentPeril {
		rule = repeatRule{timers.CFG12, timers.TFG12}
	}
	c.repeated(c.repetitionOf(m), rule, m.Type.String(), uint64(m.LastChangeTime), true)
	g := c.groupOf(m.GroupID)
	k := withID(g.calls, m.CallID)
	if k == nil {
		if meant := latest(g.calls, func(k *call) bool { return c.goesOn(k) && k.callType == of && k.Originator == m.OriginatingUser }); meant != nil {
			f := c.violation(callIdentifier, "%s has call identifier %d, but the %s call of frame %d has %d", m.Type, m.CallID, of, meant.FirstFrame, meant.id)
			g.unknownCalls = keepLast(g.unknownCalls, unknownCallFinding{f, m.CallID, ""}, maxPending)
		}
		return
	}
	sameValue(c, m, k, "the originating user", m.OriginatingUser, k.Originator)
	c.join(k, m.LastChangeUser)
	switch isNews := m.LastChangeTime > k.changeTime || m.LastChangeTime == k.changeTime && k.callType == of && k.endedAt != m.LastChangeTime; {
	case isNews:
		if k.callType != of && k.callType != monp.Basic {
			// An emergency may have come unseen, but it never turns into an imminent peril.
			c.note(k.callType == monp.Emergency && !k.mayHaveBeen(of), callType, "%s ends call %d, which is of type %s", m.Type, k.id, k.callType)
		}
		k.changeTime, k.endedAt = m.LastChangeTime, m.LastChangeTime
		c.setType(k, monp.Basic, m.LastChangeUser)
		k.ending = c.repetitionOf(m)
	case k.callType == monp.Basic:
		c.restate(k)
	case k.callType == of && m.LastChangeTime < k.start-longestProbing:
		c.violation(callValues, "%s has a time %d s before the start of call %d", m.Type, k.start-m.LastChangeTime, k.id)
	}
	if k.ending == c.repetitionOf(m) {
		c.expectRepeat(k.ending, rule, m.Type.String())
	}
}
