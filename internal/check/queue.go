package check

import (
	"slices"

	"example.com/mcptt/floorarb/mcpt"
)

// The queue and pre-emption. A user leaves the queue by a Floor Release, which
// the capture may have lost, and priorities are capped by a configuration that
// it does not show. So most findings here are remarks.

func (c *Checker) queuePosition(ch *channel, from *talker, m *mcpt.Message) {
	for _, entry := range m.Queue {
		if t := ch.byUser(entry.UserID); t != nil {
			t.requests.copies, t.positions, t.queuedBy = 0, run{}, from
			if entry.Position.Value == mcpt.NotQueued {
				t.queuedBy = nil
			}
		}
	}
}

// judgeQueue takes a message by which an arbitrator gives up the floor.
func (c *Checker) judgeQueue(ch *channel, from *talker, m *mcpt.Message) {
	for _, t := range ch.talkers {
		if t.queuedBy != from {
			continue
		}
		t.queuedBy = nil
		if t.user != m.UserID && !slices.ContainsFunc(m.Queue, func(q mcpt.Queued) bool { return q.UserID == t.user }) {
			c.remark(arbitration, "%s of %s passes over %s, whom it has queued", m.Type, from.name(), t.name())
		}
	}
}

func indicatorRank(bits mcpt.Optional[mcpt.Indicator]) int {
	return rank(claimedType(bits.Value&typeBits, false))
}

// judgeAnswer takes the holder's Floor Granted or Floor Deny for a request (TS 24.380 7.2.1.2).
func (c *Checker) judgeAnswer(ch *channel, from, to *talker, m *mcpt.Message) {
	if ch.holder != from || to.request == nil || !c.within(to.asked, crossing) || !m.Indicator.Present {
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
	}
}
