package sim

import (
	"fmt"
	"net/netip"
	"slices"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/offnet/monp"
)

// An announcedCall is what tells one call from another.
type announcedCall struct {
	id         uint16
	originator string
}

// inspect checks a datagram that the user's UE sends.
func (u *user) inspect(dst netip.AddrPort, payload []byte) {
	g := u.g
	switch dst.Port() {
	case g.group().Media.Speech.Port():
		if floor := u.states[floorMachine].name; floor != hasPermission {
			g.violation("talks-without-floor", "%s sends speech in %q", u.name, floor)
		}
	case monp.Port:
		var m monp.Message
		if err := m.UnmarshalBinary(payload); err != nil {
			g.violation("malformed", "%s sends a malformed MONP message: %v", u.name, err)
		} else if m.Type == monp.GroupCallAnnouncement && g.announced != nil {
			g.announced[announcedCall{m.CallID, m.OriginatingUser}] = true
		}
	default:
		messages, err := mcpt.Decode(payload)
		if err != nil {
			g.violation("malformed", "%s sends a malformed floor message: %v", u.name, err)
		}
		for _, m := range messages {
			if problem := queueProblem(m, u.id, g.profile.QueueCapacity); problem != "" {
				g.violation("inconsistent-queue", "in the %s of %s, %s", m.Type, u.name, problem)
			}
		}
	}
}

// queueProblem says what is wrong with the queue that a message tells of, or "".
func queueProblem(m *mcpt.Message, sender string, capacity int) string {
	if m.Type == mcpt.QueuePositionInfo {
		if len(m.Queue) != 1 {
			return fmt.Sprintf("there are %d entries", len(m.Queue))
		} else if p := int(m.Queue[0].Position.Value); p < 1 || p > capacity && p != mcpt.NotQueued {
			return fmt.Sprintf("the position is %d, of at most %d", p, capacity)
		}
		return ""
	}
	if int(m.QueueSize.Value) != len(m.Queue) || len(m.Queue) > capacity {
		return fmt.Sprintf("Queue Size is %d, with %d entries and room for %d", m.QueueSize.Value, len(m.Queue), capacity)
	}
	for i, e := range m.Queue {
		switch {
		case e.UserID == m.UserID || e.UserID == sender:
			return e.UserID + " is queued while it gives or gets the floor"
		case slices.ContainsFunc(m.Queue[:i], func(earlier mcpt.Queued) bool { return earlier.UserID == e.UserID }):
			return e.UserID + " is queued twice"
		case int(e.Position.Value) != i+1:
			return fmt.Sprintf("entry %d has position %d", i+1, e.Position.Value)
		case i > 0 && e.Priority.Value > m.Queue[i-1].Priority.Value:
			return e.UserID + " stands behind a lower priority"
		}
	}
	return ""
}
