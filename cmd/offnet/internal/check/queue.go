package check

import (
	"cmp"
	"slices"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// The queue and pre-emption. A user leaves the queue by a Floor Release, which
// the capture may have lost, and priorities are capped by a configuration that
// it does not show. So most findings here are remarks.

func (c *Checker) queuePosition(ch *channel, from *participant, m *mcpt.Message) {
	for _, entry := range m.Queue {
		if t := ch.byUser(cmp.Or(entry.UserID, m.UserID)); t != nil && t != from {
			if c.endRequest(t); t.queuedBy != from {
				t.answered = c.mark()
			}
			t.requests.copies, t.positions, t.queuedBy = 0, repetition{}, from
			if place, queued := int(entry.Position.Value), ch.queueLength(from); place > queued && place < mcpt.NotQueued {
				c.remark(arbitration, "%s gives %s the place %d, but the capture shows %s in its queue", from.name(), t.name(), place, count(queued, "user"))
			}
			if entry.Position.Value == mcpt.NotQueued {
				t.queuedBy = nil
			} else if c.within(from.spoke, reorderWindow) { // T203 runs only once it has heard speech
				c.expects(&t.grantDue, c.waitFor(timers.T203), unanswered, "%s is queued, and when the floor falls silent the capture has no grant to it and no new request", t.name())
			}
		}
	}
}

// judgeQueue takes a message by which an arbitrator gives up the floor.
func (c *Checker) judgeQueue(ch *channel, from *participant, m *mcpt.Message) {
	for _, t := range ch.participants {
		if t.queuedBy != from {
			continue
		}
		t.queuedBy = nil
		c.meet(&t.grantDue)
		if t.user != m.UserID && !slices.ContainsFunc(m.Queue, func(q mcpt.Queued) bool { return q.UserID == t.user }) {
			c.remark(arbitration, "%s of %s passes over %s, whom it has queued", m.Type, from.name(), t.name())
		}
	}
}

// outranks holds by both readings of TS 24.380 7.2.3.6.10: with the type of call, and without.
func outranks(a, b *mcpt.Message) bool {
	return a.Priority.Value > b.Priority.Value && indicatorRank(a.Indicator) >= indicatorRank(b.Indicator)
}

func (f *floor) queueLength(of *participant) (n int) {
	for _, t := range f.participants {
		if t.queuedBy == of {
			n++
		}
	}
	return n
}

// judgeCause compares the cause of a Floor Deny with the queue that its sender has shown.
func (c *Checker) judgeCause(ch *channel, from, to *participant, m *mcpt.Message) {
	queued := ch.queueLength(from)
	mayQueue := to.request.Indicator.Value&mcpt.QueueingSupported != 0
	switch full := m.Cause.Value == mcpt.QueueFull; {
	case !m.Cause.Present:
	case !full && mayQueue && queued > 0:
		c.remark(arbitration, "%s keeps a queue, and refuses %s with cause %d, not because it is full", from.name(), to.name(), m.Cause.Value)
	case full && c.isDevice(from.user) && c.declared("ue.queue-capacity") && queued+1 < c.device.QueueCapacity: // the request that fills it may be refused
		c.remark(arbitration, "%s says that its queue is full, but the capture shows %d of %d places taken", from.name(), queued, c.device.QueueCapacity)
	}
}

func indicatorRank(bits mcpt.Optional[mcpt.Indicator]) int {
	return rank(claimedType(bits.Value, false))
}

// judgeAnswer takes the holder's Floor Granted or Floor Deny for a request (TS 24.380 7.2.1.2).
func (c *Checker) judgeAnswer(ch *channel, from, to *participant, m *mcpt.Message) {
	calls := c.callsOf(ch, from.user)
	if ch.holder != from || to.request == nil || !c.within(to.asked, crossingTime) || len(calls) != 1 {
		return
	}
	// The answer's own indicator may be absent, or echo the request's.
	k, asked := calls[0], indicatorRank(to.request.Indicator)
	has := indicatorRank(mcpt.Some(profile.FloorIndicator(k.callType)))
	if shown := indicatorRank(m.Indicator); m.Indicator.Present && shown != asked {
		has = shown
	}
	// A request that can be queued may have been, and in a private call the floor may have been released.
	sure := to.request.Indicator.Value&mcpt.QueueingSupported == 0 && k.Kind == GroupCall
	knows := slices.Contains(k.knownTo, from.name()) && !c.allowsType(k, from.name(), monp.Basic)
	emergency, priority := has == rank(monp.Emergency), c.capped(to.user, to.request.Priority.Value)
	noHigher := priority == 0 || c.hasPriority(from, priority)
	switch granted := m.Type == mcpt.Granted; {
	case granted && (to.queuedBy != nil || asked > has):
	case granted && asked < has:
		c.note(sure && indicatorRank(m.Indicator) == has, arbitration, "%s gives way to %s, whose request is of a lower type of call", from.name(), to.name())
	case granted && emergency:
		c.note(sure && knows, arbitration, "%s gives way to %s in an emergency call, in which no request pre-empts", from.name(), to.name())
	case granted && (noHigher || from.priority.Present && priority <= from.priority.Value):
		// A configuration that the capture does not show may cap the talker's priority.
		c.note(sure && noHigher, arbitration, "%s gives way to %s, whose priority is not higher", from.name(), to.name())
	case granted:
	case to.queuedBy == from:
		c.remark(arbitration, "%s denies the floor to %s, whom it has queued", from.name(), to.name())
	case asked > has, asked == has && !emergency && from.priority.Present && priority > from.priority.Value:
		c.remark(arbitration, "%s denies the floor to %s, whose request outranks it", from.name(), to.name())
	default:
		c.judgeCause(ch, from, to, m)
	}
}

// capped returns a floor priority within the declared caps.
func (c *Checker) capped(user string, priority uint8) uint8 {
	if limit, listed := c.group.UserPriorities[user]; listed {
		priority = min(priority, limit)
	}
	return uint8(min(int(priority), c.group.PriorityLevels))
}

// hasPriority reports whether the declared settings give a talker at least a priority.
func (c *Checker) hasPriority(t *participant, least uint8) bool {
	return c.isDevice(t.user) && c.declared("ue.floor-priority") && c.capped(t.user, c.device.FloorPriority) >= least
}
