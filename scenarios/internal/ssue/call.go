package ssue

import (
	"errors"
	"maps"
	"slices"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/offnet/monp"
)

// The fields of MONP that the peer fills in.
const (
	callID      = "call-identifier"
	callType    = "call-type"
	refresh     = "refresh-interval"
	startTime   = "call-start-time"
	changeTime  = "last-call-type-change-time"
	changeUser  = "last-user-to-change-call-type"
	groupID     = "group-id"
	description = "sdp"
	originator  = "originating-user-id"
	sendingUser = "sending-user-id"
	confirmMode = "confirm-mode-indication"
)

// callFields are the values that the members of a group call store.
var callFields = []string{callID, callType, refresh, startTime, changeTime, changeUser, groupID, description, originator}

var announcement = monp.GroupCallAnnouncement.String()

// call is the group call that the peer takes part in.
type call struct {
	values field.Values // nil outside a call
	before field.Values // until the last change; the UE may still announce these
	quiet  bool         // the peer does not announce it
	lapsed bool         // its type has run out, at a second that only the UE knows
	// contested is set once an announcement of it was sent aside, which the UE may have followed.
	contested bool
	timer     *loop.Timer // TFG2
}

func (c *call) callType() monp.CallType { return monp.CallType(c.values.Num(callType)) }

// replace changes the call's values.
func (c *call) replace(values field.Values) {
	if c.values != nil && !same(values, c.values) {
		c.before = c.values
	}
	c.values, c.quiet, c.lapsed, c.contested = values, false, false, false
}

// hold stops the periodic announcements until a step sends or takes one.
func (c *call) hold() {
	c.quiet = true
	c.timer.Stop()
}

// basic returns the call's values after the end of its emergency or imminent peril.
func (c *call) basic(when, by []field.Value) field.Values {
	return overlay(maps.Clone(c.values), field.Values{callType: field.OneNum(monp.Basic), changeTime: when, changeUser: by})
}

// same reports whether an announcement repeats what a call already is.
func same(v, call field.Values) bool {
	return call != nil && !slices.ContainsFunc([]string{callID, callType, startTime, changeTime, changeUser, originator},
		func(name string) bool { return !slices.Equal(v[name], call[name]) })
}

func isEnd(name string) bool {
	return name == monp.GroupCallEmergencyEnd.String() || name == monp.GroupCallImminentPerilEnd.String()
}

// callDefaults continues the present call, unless there is none or an
// announcement names another.
func (s *SS) callDefaults(name string, given field.Values) field.Values {
	values := maps.Clone(s.call.values)
	retyped := given.Has(callType) && given.Num(callType) != values.Num(callType)
	switch {
	case values == nil, name == announcement && given.Has(callID) && given.Num(callID) != values.Num(callID):
		values = s.newCall()
	case name == announcement && retyped, isEnd(name) && s.call.callType() != monp.Basic:
		// Peers ignore a change that is not later, and times are whole seconds.
		values[changeTime] = field.OneNum(max(s.now(), values.Num(changeTime)+1))
		values[changeUser] = field.OneText(s.userID)
	}
	values[sendingUser] = field.OneText(s.userID)
	return values
}

func (s *SS) newCall() field.Values {
	media := s.group.Media
	media.Origin = s.bearer.Source().Addr()
	return field.Values{
		callID: s.newID(), callType: field.OneNum(monp.Basic),
		refresh:   field.OneNum(s.group.RefreshInterval.Milliseconds()),
		startTime: field.OneNum(s.now()), changeTime: field.OneNum(s.now()),
		groupID: field.OneText(s.group.ID), description: field.OneText(media.String()),
		originator: field.OneText(s.userID), changeUser: field.OneText(s.userID),
		confirmMode: field.OneNum(1),
	}
}

func (s *SS) followCall(name string, values field.Values) {
	switch {
	case name == announcement:
		if !slices.Equal(values[callID], s.call.values[callID]) {
			s.leaveGroupCall()
		}
		// A UE that ends its emergency on this may keep the old time and user (TS 24.379 10.2.3.4.7.2).
		ends := s.call.values != nil && s.call.callType() != monp.Basic && values.Num(callType) == uint64(monp.Basic)
		s.call.replace(only(values, callFields...))
		s.call.contested = ends
		s.openGroupMedia(values)
		s.postpone()
	case isEnd(name) && s.call.values != nil:
		s.call.replace(s.call.basic(values[changeTime], values[changeUser]))
	}
}

func (s *SS) leaveGroupCall() {
	s.call.replace(nil)
	s.call.timer.Stop()
	s.floor.stopTalking()
}

// lapse is TFG13, TFG14 or TFP8 running out at the peer. It stays quiet,
// or its announcement would do the UE's part for it.
func (s *SS) lapse() error {
	switch {
	case s.private.going:
		s.endPrivateEmergency()
	case s.call.values != nil:
		s.call.replace(s.call.basic(field.OneNum(s.now()), s.call.values[originator]))
		s.call.lapsed = true
		s.call.hold()
	default:
		return errors.New("SS-UE1 is in no call whose type could lapse")
	}
	return nil
}

// hearAnnouncement reports whether an announcement is a periodic one.
func (s *SS) hearAnnouncement(v field.Values) bool {
	switch {
	case s.call.lapsed:
		v = overlay(maps.Clone(v), only(s.call.values, changeTime))
		return same(v, s.call.values) || v.Num(callID) == s.call.before.Num(callID) && v.Num(callType) == s.call.before.Num(callType)
	case same(v, s.call.values):
		if !s.call.quiet {
			s.postpone()
		}
		return true
	}
	return same(v, s.call.before)
}

func (s *SS) postpone() {
	if s.repeats {
		s.call.timer.Reset(profile.AnnouncementPeriod(uint16(s.call.values.Num(refresh)), s.random))
	}
}

func (s *SS) announce() {
	s.background(s.transmitCall(announcement, s.call.values))
	s.postpone()
}
