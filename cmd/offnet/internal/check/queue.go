package check

import (
	"cmp"
	"slices"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/timers"
)

// The queue and pre-emption. A user leaves the queue by a Floor Release, which
// the capture may have lost, and priorities are capped by a configuration that
// it does not show. So most findings here are remarks.

func (c *Checker) queuePosition(ch *channel, from *participant, m *mcpt.Message) {
	for _, entry := range m.Queue {
		if t := ch.byUser(entry.UserID); t != nil {
			if c.endRequest(t); t.queuedBy != from {
				t.answered = c.mark()
			}
			t.requests.copies, t.positions, t.queuedBy = 0, repetition{}, from
			if entry.Position.Value == mcpt.NotQueued {
				t.queuedBy = nil
			} else {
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

// outranks compares two requests by the type of call, and then by priority.
func outranks(a, b *mcpt.Message) bool {
	return cmp.Or(cmp.Compare(indicatorRank(a.Indicator), indicatorRank(b.Indicator)), cmp.Compare(a.Priority.Value, b.Priority.Value)) > 0
}

// judgeCause compares the cause of a Floor Deny with the queue that its sender has shown.
func (c *Checker) judgeCause(ch *channel, from, to *participant, m *mcpt.Message) {
	queued := 0
	for _, t := range ch.participants {
		if t.queuedBy == from {
			queued++
		}
	}
	mayQueue := to.request.Indicator.Value&mcpt.QueueingSupported != 0
	switch full := m.Cause.Value == mcpt.QueueFull; {
	case !m.Cause.Present:
	case !full && mayQueue && queued > 0:
		c.remark(arbitration, "%s keeps a queue, and refuses %s with cause %d, not because it is full", from.name(), to.name(), m.Cause.Value)
	case full && c.isDevice(from.user) && c.declared("ue.queue-capacity") && queued < c.device.QueueCapacity:
		c.remark(arbitration, "%s says that its queue is full, but the capture shows %d of %d places taken", from.name(), queued, c.device.QueueCapacity)
	}
}

func indicatorRank(bits mcpt.Optional[mcpt.Indicator]) int {
	return rank(claimedType(bits.Value&typeBits, false))
}

// judgeAnswer takes the holder's Floor Granted or Floor Deny for a request (TS 24.380 7.2.1.2).
func (c *Checker) judgeAnswer(ch *channel, from, to *participant, m *mcpt.Message) {
	if ch.holder != from || to.request == nil || !c.within(to.asked, crossingTime) || !m.Indicator.Present {
		return
	}
	asked, has := indicatorRank(to.request.Indicator), indicatorRank(m.Indicator)
	switch granted := m.Type == mcpt.Granted; {
	case granted && to.queuedBy == nil && asked < has:
		c.note(to.request.Indicator.Value&mcpt.QueueingSupported == 0, arbitration, "%s gives way to %s, whose request is of a lower type of call", from.name(), to.name())
	case granted:
	case to.queuedBy == from:
		c.remark(arbitration, "%s denies the floor to %s, whom it has queued", from.name(), to.name())
	case asked > has, asked == has && from.priority.Present && to.request.Priority.Value > from.priority.Value:
		c.remark(arbitration, "%s denies the floor to %s, whose request outranks it", from.name(), to.name())
	default:
		c.judgeCause(ch, from, to, m)
	}
}
