package floorarb

import (
	"slices"

	"example.com/mcptt/floorarb/mcpt"
)

// maxQueue bounds a queue that another arbitrator hands over, so that it fits
// a datagram and the position field.
const maxQueue = 200

// waiting is a user who has asked for the floor.
type waiting struct {
	user     string
	ssrc     uint32
	priority uint8
}

// A queue holds the higher priorities first, each in order of arrival.
type queue []waiting

func (q queue) index(user string) int {
	return slices.IndexFunc(q, func(w waiting) bool { return w.user == user })
}

func (q *queue) add(w waiting) {
	at := slices.IndexFunc(*q, func(other waiting) bool { return other.priority < w.priority })
	if at < 0 {
		at = len(*q)
	}
	*q = slices.Insert(*q, at, w)
}

func (q *queue) remove(user string) {
	*q = slices.DeleteFunc(*q, func(w waiting) bool { return w.user == user })
}

func (w waiting) at(position int) mcpt.Queued {
	return mcpt.Queued{SSRC: mcpt.Some(w.ssrc), UserID: w.user, Position: mcpt.Some(uint8(position)), Priority: mcpt.Some(w.priority)}
}

func (q queue) entries() (entries []mcpt.Queued) {
	for i, w := range q {
		entries = append(entries, w.at(i+1))
	}
	return entries
}

// handedOver returns the queue that came with a Floor Granted.
func handedOver(grant *mcpt.Message) (q queue) {
	for _, e := range grant.Queue {
		if e.UserID != "" && e.UserID != grant.UserID && q.index(e.UserID) < 0 && len(q) < maxQueue {
			q.add(waiting{e.UserID, e.SSRC.Value, e.Priority.Value})
		}
	}
	return q
}
