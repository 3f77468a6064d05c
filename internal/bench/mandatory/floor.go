// Package mandatory says what an off-network floor message must hold. Clause 8 of
// TS 24.380 marks no field as mandatory; the steps of clause 7.2.3 do. The cases
// and the check of captures both judge by it.
package mandatory

import (
	"slices"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/offnet/monp"
)

// An Occasion is why a message was sent, where its fields depend on that.
type Occasion uint8

// The occasions.
const (
	Unknown       Occasion = iota // only what every such message needs is demanded
	Originating                   // a Floor Granted to oneself, as the call begins
	IdleFloor                     // a Floor Granted for a request in an idle private call
	PreEmption                    // a Floor Granted for a pre-emptive request
	FromQueue                     // a Floor Granted to the first in the queue
	Releasing                     // a Floor Release of the floor or of a pending request, not of a place in a queue
	PositionAsked                 // a Floor Queue Position Info for a Floor Queue Position Request
)

// An Omission is a field that a message lacks.
type Omission struct {
	Field         string // as case files name it
	Title, Clause string
}

// Omissions returns what a message lacks in a call of a type. The indicator of a
// special call is left to NeedsType.
func Omissions(m *mcpt.Message, why Occasion, call monp.CallType) (all []Omission) {
	need := func(has bool, field, title, clause string) {
		if !has {
			all = append(all, Omission{field, title, "TS 24.380 " + clause})
		}
	}
	clause := Clause(m.Type, why)
	need(m.UserID != "", "user-id", "User ID", clause)
	switch m.Type {
	case mcpt.Taken:
		need(m.GrantedSSRC.Present, "granted-ssrc", "SSRC of granted floor participant", clause)
	case mcpt.Deny:
		need(m.Cause.Present, "reject-cause", "Reject Cause", clause)
	case mcpt.Release:
		need(m.Indicator.Present || why != Releasing || call == monp.Broadcast, "floor-indicator", "Floor Indicator", clause)
	case mcpt.Granted:
		need(m.Priority.Present || why != Originating && why != IdleFloor, "floor-priority", "Floor Priority", clause)
		need(m.Duration.Present || why != IdleFloor, "duration", "Duration", clause)
		need(m.GrantedSSRC.Present || why == Originating || why == Unknown, "granted-ssrc", "SSRC of granted floor participant", clause)
	}
	queue := m.Queue
	if m.Type == mcpt.QueuePositionInfo && len(queue) == 0 {
		queue = []mcpt.Queued{{}}
	}
	inEveryEntry := func(has func(mcpt.Queued) bool) bool {
		return !slices.ContainsFunc(queue, func(q mcpt.Queued) bool { return !has(q) })
	}
	need(inEveryEntry(func(q mcpt.Queued) bool { return q.SSRC.Present }), "queued-ssrc", "SSRC of queued floor participant", clause)
	need(inEveryEntry(func(q mcpt.Queued) bool { return q.Position.Present }), "queue-position", "Queue Info", clause)
	need(inEveryEntry(func(q mcpt.Queued) bool { return q.UserID != "" }) || m.Type != mcpt.Granted && why != PositionAsked, "queued-user-id", "Queued User ID", clause)
	return all
}

// Clause returns the subclause, or subclauses, whose steps build a message.
func Clause(t mcpt.Type, why Occasion) string {
	if why != Unknown {
		return [...]string{
			Originating: "7.2.3.2.2", IdleFloor: "7.2.3.3.5", PreEmption: "7.2.3.5.7", FromQueue: "7.2.3.5.6",
			Releasing: "7.2.3.5.5, 7.2.3.6.5", PositionAsked: "7.2.3.5.8",
		}[why]
	}
	switch t {
	case mcpt.Request:
		return "7.2.3.3.2"
	case mcpt.Granted:
		return "7.2.3.5.6, 7.2.3.5.7"
	case mcpt.Taken:
		return "7.2.3.6.6"
	case mcpt.Release:
		return "7.2.3.7.6, 7.2.3.8.5"
	case mcpt.QueuePositionRequest:
		return "7.2.3.8.11"
	}
	return "7.2.3.5.4"
}

// NeedsType reports whether a message must show the type of its call. Of the
// indicator in an answer to a request, the text says nothing.
func NeedsType(t mcpt.Type, why Occasion) bool {
	return t == mcpt.Request || t == mcpt.Taken || why == Originating || why == FromQueue
}

// ShownType returns the one bit for the type of call that an indicator shows.
// Several bits may be set (8.2.3.15), and a normal call needs none.
func ShownType(i mcpt.Indicator) mcpt.Indicator {
	for _, bit := range [...]mcpt.Indicator{mcpt.EmergencyCall, mcpt.ImminentPerilCall, mcpt.BroadcastCall} {
		if i&bit != 0 {
			return bit
		}
	}
	return mcpt.NormalCall
}
