package ssue

import (
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/timers"
)

// taking is the peer's getting the floor as a floor participant must.
type taking struct {
	originates bool          // it has begun the call, and no floor message has passed since
	requests   int           // still to be sent, with the Floor Taken after them
	granted    bool          // by the UE, which repeats that until it hears speech
	grants     int           // of the UE, for this request
	repeatsEnd time.Duration // by when another would have come
	timer      *loop.Timer
}

// takeFloor grants the floor to the peer only where it originates the call (TS
// 24.380 7.2.3.2.2). Elsewhere it asks, and is granted the floor in a private
// call (7.2.3.3.5) or takes it unanswered (7.2.3.6.6).
func (s *SS) takeFloor() (err error) {
	switch t := &s.floor.taking; {
	case s.floor.holding:
		if s.private.going {
			s.awaitLastGrant()
		}
	case t.originates:
		_, err = s.sendFloor(mcpt.Granted.String(), nil, false)
	default:
		t.requests = s.profile.Params.Limit[timers.C201] + 1
		s.askOrTake()
	}
	return err
}

func (s *SS) askOrTake() {
	t, next := &s.floor.taking, mcpt.Taken
	if t.requests--; t.requests > 0 {
		next = mcpt.Request
		t.timer.Reset(s.profile.Params.Timer[timers.T201])
	}
	_, err := s.sendFloor(next.String(), nil, false)
	s.background(err)
}

// Busy implements peer.Procedural.
func (s *SS) Busy() bool {
	return s.floor.taking.requests > 0 || s.loop.Now() < s.floor.taking.repeatsEnd
}

// awaitLastGrant outlasts T205. Clause 7.2.3.3.5 does not store the grantee, so a
// UE may repeat its grant in spite of the speech, and ignore PTT meanwhile.
func (s *SS) awaitLastGrant() {
	t, wait, limit := &s.floor.taking, s.profile.Params.Timer[timers.T205], s.profile.Params.Limit[timers.C205]
	if t.grants >= limit { // 7.2.3.7.5 can be read to start T233 after the last one
		wait += s.profile.Params.Timer[timers.T233]
	}
	if t.granted = true; t.grants <= limit+1 {
		t.repeatsEnd = s.loop.Now() + wait + wait/10 + s.Tolerance
		s.loop.At(t.repeatsEnd, func() {}) // the runner looks at Busy after each event
	}
}

// takesGrant reports whether a Floor Granted of the UE answers takeFloor.
func (s *SS) takesGrant(a *peer.Arrival) bool {
	t := &s.floor.taking
	if a.Values.Text(userID) != s.userID {
		return false
	}
	if t.grants++; !s.Busy() && !t.granted {
		return false
	}
	t.timer.Stop()
	t.requests, s.floor.holding = 0, true
	s.awaitLastGrant()
	s.floor.stream.Start()
	return true
}
