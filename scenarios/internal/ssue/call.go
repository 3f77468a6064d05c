package ssue

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"example.com/mcptt/internal/field"
	"example.com/mcptt/internal/loop"
	"example.com/mcptt/internal/peer"
	"example.com/mcptt/internal/profile"
	"example.com/mcptt/internal/text"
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
	left   field.Values // of the last call, which the UE may go on announcing
	usedID map[uint64]bool
	timer  *loop.Timer // TFG2
}

func (c *call) callType() monp.CallType { return monp.CallType(c.values.Num(callType)) }

// same reports whether an announcement repeats what a call already is.
func same(v, call field.Values) bool {
	return call != nil && !slices.ContainsFunc([]string{callID, callType, startTime, changeTime, changeUser, originator},
		func(name string) bool { return !slices.Equal(v[name], call[name]) })
}

func isEnd(name string) bool {
	return name == monp.GroupCallEmergencyEnd.String() || name == monp.GroupCallImminentPerilEnd.String()
}

func (s *SS) sendCall(name string, given field.Values, aside bool) (field.Values, error) {
	values := overlay(s.callDefaults(name, given), given)
	if !aside && values.Text(groupID) == s.group.ID {
		s.follow(name, values) // first, so that the ports are open for the answer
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
	if err != nil {
		return err
	}
	return s.transmit(s.group.MONP(), payload)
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
	// The ends of the range are left free, so that a case can go above and below.
	id := 1 + s.random.Uint64N(0xFFFE)
	for s.call.usedID[id] {
		id = id%0xFFFE + 1
	}
	media := s.group.Media
	media.Origin = s.bearer.Source().Addr()
	return field.Values{
		callID: field.OneNum(id), callType: field.OneNum(monp.Basic),
		refresh:   field.OneNum(s.group.RefreshInterval.Milliseconds()),
		startTime: field.OneNum(s.now()), changeTime: field.OneNum(s.now()),
		groupID: field.OneText(s.group.ID), description: field.OneText(media.String()),
		originator: field.OneText(s.userID), changeUser: field.OneText(s.userID),
		confirmMode: field.OneNum(1),
	}
}

func (s *SS) now() uint64 { return uint64(s.Link.GNSS.Now().Unix()) }

// follow takes over what a message of the script, sent or received, says of the call.
func (s *SS) follow(name string, values field.Values) {
	switch {
	case name == announcement:
		s.join(values)
	case isEnd(name) && s.call.values != nil:
		s.call.values[callType] = field.OneNum(monp.Basic)
		s.call.values[changeTime], s.call.values[changeUser] = values[changeTime], values[changeUser]
	}
}

func (s *SS) join(values field.Values) {
	if !slices.Equal(values[callID], s.call.values[callID]) {
		s.leave()
	}
	s.call.values = field.Values{}
	for _, name := range callFields {
		s.call.values[name] = values[name]
	}
	if s.call.usedID == nil {
		s.call.usedID = map[uint64]bool{}
	}
	s.call.usedID[values.Num(callID)] = true
	// A case may send an unusable SDP on purpose.
	if media, err := s.group.ParseMedia(values.Text(description)); err == nil {
		s.media = media
		s.background(s.listen(media.Floor, media.Speech))
	}
	s.postpone()
}

func (s *SS) leave() {
	if s.call.values != nil {
		s.call.left, s.call.values = s.call.values, nil
	}
	s.call.timer.Stop()
	s.floor.letGo()
}

func (s *SS) postpone() {
	s.call.timer.Reset(profile.AnnouncementPeriod(uint16(s.call.values.Num(refresh)), s.random))
}

func (s *SS) announce() {
	s.background(s.transmitCall(announcement, s.call.values))
	s.postpone()
}

// overdue says so when the case has taken so long, as a person may, that a
// correct UE has ended the call or its type by itself.
func (s *SS) overdue() string {
	if s.call.values == nil {
		return ""
	}
	age := func(name string) float64 { return float64(s.now()) - float64(s.call.values.Num(name)) }
	limit, limited := map[monp.CallType]time.Duration{
		monp.Emergency: s.group.EmergencyCancel, monp.ImminentPeril: s.group.ImminentPerilCancel,
	}[s.call.callType()]
	switch {
	case age(startTime) >= s.group.MaxDuration.Seconds():
		return "the call has outlasted its maximum duration of " + text.Duration(s.group.MaxDuration)
	case limited && age(changeTime) >= limit.Seconds():
		return fmt.Sprintf("the %s call has outlasted the %s after which the UE downgrades it", s.call.callType(), text.Duration(limit))
	}
	return ""
}

// Take implements peer.Peer.
func (s *SS) Take(a *peer.Arrival) { s.follow(a.Name, a.Values) }
