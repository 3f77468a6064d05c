package ssue

import (
	"fmt"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/wire/speech"
)

// The fields of floor control that the peer fills in.
const (
	senderSSRC   = "ssrc"
	userID       = "user-id"
	indicator    = "floor-indicator"
	priority     = "floor-priority"
	grantedSSRC  = "granted-ssrc"
	queuedUser   = "queued-user-id"
	rejectCause  = "reject-cause"
	rejectPhrase = "reject-phrase"
)

// floor is the peer's part in floor control.
type floor struct {
	stream    *speech.Stream
	others    map[uint32]*speech.Stream // of third users, by SSRC
	talks     bool                      // while it holds the floor
	holding   bool
	request   request
	taking    taking
	occasions occasions
	// When the floor was last in use, and whether the UE has since had cause to end the call.
	used                    time.Duration
	inactive, staysInactive bool
	// source is the SSRC under which the UE has claimed the floor. The others know
	// the talker by it, so it holds until the next press or call.
	source mcpt.Optional[uint32]
	late   string // why the last answer came too late for the UE
	// The UE has given up the floor because its talk time was over, and the case
	// has gone on as if it had not.
	timeWasUp, overtaken bool
}

// request is the UE's Floor Request since its user last pressed the button.
type request struct {
	copies   int
	first    time.Duration
	priority uint64
	mayQueue bool
	answer   []byte
	answered time.Duration
}

func (f *floor) stopTalking() {
	f.holding, f.taking.granted = false, false
	f.stream.Stop()
}

func (s *SS) sendFloor(name string, given field.Values, aside bool) (field.Values, error) {
	s.floor.overtaken = s.floor.timeWasUp
	values := overlay(s.floorDefaults(name, given), given)
	if limit, capped := s.group.UserPriorities[s.userID]; capped && limit == 0 && name == mcpt.Request.String() && values.Num(priority) > 0 {
		return nil, fmt.Errorf("the group caps the floor priority of %s at 0, so it cannot outrank the UE", s.userID)
	}
	m, err := mcpt.Build(name, values)
	if err != nil {
		return nil, err
	}
	payload, err := m.MarshalBinary()
	if err != nil {
		return nil, err
	}
	s.floor.occasions.follow(m, s.device.userID)
	if s.floor.taking.originates = false; m.Type == mcpt.Request {
		s.floor.taking.grants = 0
	}
	s.noteFloorUse()
	if err := s.transmit(s.media.Floor, payload); err != nil || aside {
		return values, err
	}
	switch grants := m.Type == mcpt.Granted || m.Type == mcpt.Taken; {
	case grants && m.UserID == s.userID:
		if s.floor.holding = true; s.floor.talks {
			s.floor.stream.Start()
		}
	case grants, m.Type == mcpt.Release:
		s.floor.stopTalking()
	}
	if m.Type == mcpt.QueuePositionInfo || m.UserID == s.device.userID {
		s.noteAnswer(name, payload)
	}
	return values, nil
}

func (s *SS) floorDefaults(name string, given field.Values) field.Values {
	bits := profile.FloorIndicator(s.callType())
	values := field.Values{senderSSRC: field.OneNum(s.ssrc), userID: field.OneText(s.userID), grantedSSRC: field.OneNum(s.ssrc)}
	switch name {
	case mcpt.Granted.String():
		values["duration"], values[priority] = field.OneNum(128), field.OneNum(0)
		values["queue-size"] = field.OneNum(len(given[queuedUser]))
		if given.Text(userID) == s.device.userID {
			values[grantedSSRC], values[priority] = field.OneNum(s.device.ssrc.Value), field.OneNum(s.floor.request.priority)
		}
	case mcpt.Deny.String():
		cause := mcpt.AnotherHasPermission
		if given.Has(rejectCause) {
			cause = mcpt.Cause(given.Num(rejectCause))
		} else if s.floor.request.mayQueue && s.group.Media.Queueing && !given.Has(rejectPhrase) {
			cause = mcpt.QueueFull // the only ground to refuse such a request (TS 24.380 7.2.3.5.4)
		}
		values[userID], values[rejectCause], values[rejectPhrase] = field.OneText(s.device.userID), field.OneNum(cause), field.OneText(cause.DenyPhrase())
	case mcpt.Release.String():
		if bits != mcpt.BroadcastCall {
			bits = 0 // TS 24.380 7.2.3.5.5
		}
	case mcpt.QueuePositionInfo.String():
		bits |= mcpt.QueueingSupported
		values["queued-ssrc"], values[queuedUser] = field.OneNum(s.device.ssrc.Value), field.OneText(s.device.userID)
		values["queue-position"], values["queue-priority"] = field.OneNum(1), field.OneNum(s.floor.request.priority)
	}
	values[indicator] = field.OneNum(bits)
	return values
}

// requestTimeout is how long a UE asks before it takes the floor.
func (s *SS) requestTimeout() time.Duration {
	return s.profile.Params.Timer[timers.T201] * time.Duration(s.profile.Params.Limit[timers.C201])
}

func (s *SS) noteAnswer(name string, payload []byte) {
	r := &s.floor.request
	if r.copies == 0 || r.answer != nil {
		return
	}
	r.answer, r.answered = payload, s.loop.Now()
	if delay := r.answered - r.first; s.tooLate(delay, s.requestTimeout()) {
		s.floor.late = fmt.Sprintf("the bench's %s left %s after the first Floor Request%s, and the UE waits only T201 x C201 = %s",
			name, text.Measured(delay), s.roundTrip(), text.Duration(s.requestTimeout()))
	}
}

// filterRequest takes a Floor Request of the UE, and reports whether it is a
// legal repeat of one that is answered: it crossed the answer, or that was lost.
func (s *SS) filterRequest(a *peer.Arrival) bool {
	r := &s.floor.request
	if r.copies++; r.copies == 1 {
		r.first, r.priority, r.mayQueue = a.At, a.Values.Num(priority), a.Values.Num(indicator)&uint64(mcpt.QueueingSupported) != 0
	}
	switch {
	case r.answer == nil:
		s.floor.occasions.asks = true
		return false
	case a.At <= r.answered+s.Tolerance:
		return true
	case r.copies > s.profile.Params.Limit[timers.C201] || a.At > r.first+s.requestTimeout()+s.Tolerance:
		return false
	case s.floor.holding:
		s.background(s.transmit(s.media.Floor, r.answer))
	}
	return true
}

// noteBurstEnd notes a talk burst that ends because its time is up, as it does
// while a person reads the next prompt.
func (s *SS) noteBurstEnd(at time.Duration) {
	if d := &s.device; d.talksAt(at) && at-d.burstStart > s.talkTime()*9/10 {
		s.floor.timeWasUp = true
	}
}

func (s *SS) talkTime() time.Duration {
	return s.profile.Params.Timer[timers.T206] + s.profile.Params.Timer[timers.T207]
}

func (s *SS) talkTimeOver() string {
	if !s.floor.overtaken {
		return ""
	}
	return "the UE had already talked for all of T206 + T207 = " + text.Duration(s.talkTime())
}

// noteFloorUse notes a floor that has been idle for T230, on which a UE may end
// the call (TS 24.380 7.2.2), unless this one has shown that it does not.
func (s *SS) noteFloorUse() {
	s.floor.inactive, s.floor.used = s.mayHaveEndedCall(), s.loop.Now()
}

func (s *SS) mayHaveEndedCall() bool {
	t230 := s.profile.Params.Timer[timers.T230]
	if s.private.going {
		t230 = s.profile.Private.Params.Timer[timers.T230]
	}
	f := &s.floor
	return s.callType() != 0 && !f.staysInactive && (f.inactive || s.loop.Now()-f.used >= t230)
}
