package ssue

import (
	"fmt"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// What all kinds of call have in common.

func (s *SS) sendCall(name string, given field.Values, aside bool) (field.Values, error) {
	var defaults field.Values
	switch {
	case isPrivate(name):
		if err := s.openPrivate(); err != nil {
			return nil, err
		}
		var key string
		if name == setupRequest {
			var err error
			if key, err = s.ownOffer(given); err != nil {
				return nil, err
			}
		}
		defaults = s.privateDefaults(name, given, key)
	case isAlert(name):
		defaults = s.alertDefaults(name)
	case isBroadcast(name):
		defaults = s.broadcastDefaults(given)
	default:
		defaults = s.callDefaults(name, given)
	}
	values := overlay(defaults, given)
	if !aside && (isPrivate(name) || values.Text(groupID) == s.group.ID) {
		s.follow(name, values, true) // first, so that the ports are open for the answer
	} else if group := values.Text(groupID); group != "" && group != s.group.ID {
		s.otherGroups = append(s.otherGroups, group)
	} else if values.Num(callID) == s.call.values.Num(callID) {
		s.call.contested = true
	}
	return values, s.transmitCall(name, values)
}

func (s *SS) transmitCall(name string, values field.Values) error {
	m, err := monp.Build(name, values)
	if err != nil {
		return err
	}
	m.DecimalIEIs = s.profile.DecimalIEIs
	payload, err := m.MarshalBinary()
	switch {
	case err != nil:
		return err
	case isPrivate(name):
		return s.transmitPrivate(payload)
	}
	return s.transmit(s.group.MONP(), payload)
}

// follow takes over what a message of the script, sent or received, says of its call.
func (s *SS) follow(name string, values field.Values, sent bool) {
	if values.Has(callID) {
		if f := &s.floor; !s.usedID[values.Num(callID)] {
			if f.taking.originates, f.used, f.inactive = sent, s.loop.Now(), false; sent {
				f.source, f.occasions = mcpt.Optional[uint32]{}, occasions{}
			}
		}
		s.usedID[values.Num(callID)] = true
	}
	switch {
	case isPrivate(name):
		s.followPrivate(name, values, sent)
	case isBroadcast(name):
		s.followBroadcast(name, values, sent)
	case name == alert && sent:
		s.alerter = values.Text(originator)
	default:
		s.followCall(name, values)
	}
}

// newID draws a call identifier that the case has not used. The ends of the
// range are left free, so that a case can go above and below.
func (s *SS) newID() []field.Value {
	id := 1 + s.random.Uint64N(0xFFFE)
	for s.usedID[id] {
		id = id%0xFFFE + 1
	}
	return field.OneNum(id)
}

func (s *SS) now() uint64 { return uint64(s.Link.GNSS.Now().Unix()) }

func only(values field.Values, names ...string) field.Values {
	kept := field.Values{}
	for _, name := range names {
		kept[name] = values[name]
	}
	return kept
}

// callType returns the type of the call that floor control serves.
func (s *SS) callType() monp.CallType {
	switch {
	case s.private.going:
		return monp.CallType(s.private.values.Num(callType))
	case s.broadcast.values != nil:
		return monp.Broadcast
	}
	return s.call.callType()
}

// overdue says so when the case has taken so long, as a person may, that a
// correct UE has ended the call or its type by itself.
func (s *SS) overdue() string {
	age := func(name string) time.Duration {
		const farthest = 1 << 31
		return time.Duration(min(max(int64(s.now()-s.call.values.Num(name)), -farthest), farthest)) * time.Second
	}
	timer, now, t := &s.profile.Params.Timer, s.loop.Now(), s.callType()
	const ended, downgraded = "the %s call has outlasted its maximum duration of %s", "the %s call has outlasted the %s after which the UE downgrades it"
	for _, limit := range []struct {
		applies    bool
		age, limit time.Duration
		format     string
	}{
		{s.call.values != nil, age(startTime), s.group.MaxDuration, ended},
		{t == monp.Emergency, age(changeTime), s.group.EmergencyCancel, downgraded},
		{t == monp.ImminentPeril, age(changeTime), s.group.ImminentPerilCancel, downgraded},
		{t == monp.Broadcast, now - s.broadcast.start, timer[timers.TFB1], ended},
		{s.private.going && s.private.accepted, now - s.private.start, timer[timers.TFP5], ended},
		{t == monp.EmergencyPrivate && s.private.accepted, now - s.private.upgraded, timer[timers.TFP8], downgraded},
	} {
		if limit.applies && limit.age >= limit.limit {
			return fmt.Sprintf(limit.format, t, text.Duration(limit.limit))
		}
	}
	if s.mayHaveEndedCall() {
		return "the floor has been idle for T230, after which the UE may end the call (TS 24.380 7.2.2)"
	}
	return ""
}
