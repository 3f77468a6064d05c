package ssue

import (
	"fmt"
	"slices"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

// clockSlack is how far, in seconds, a UE's timestamp may lie from the bench's clock.
const clockSlack = 5

// Wanted implements peer.Peer.
func (s *SS) Wanted(l *field.Layout, party string) map[string]field.Pattern {
	user := s.device.userID
	if i := slices.IndexFunc(s.Parties, func(p Party) bool { return p.Name == party }); i >= 0 {
		user = s.Parties[i].UserID
	}
	w := patternSet{l, map[string]field.Pattern{}}
	s.discovery.awaited = l
	switch l.Protocol {
	case monp.Protocol:
		if isPrivate(l.Name) {
			s.wantPrivate(w, user)
		} else {
			s.wantOfGroup(w, user)
		}
	case discoveryAnnouncement.Protocol:
		s.wantDiscovery(w)
	case mcpt.Protocol:
		s.wantFloor(w, user)
	}
	if source := s.floor.source; source.Present && party == peer.UE {
		w.equal(senderSSRC, field.OneNum(source.Value))
	}
	return w.patterns
}

// patternSet collects patterns for those of the named fields that a message has.
type patternSet struct {
	*field.Layout
	patterns map[string]field.Pattern
}

func (w patternSet) match(name string, pattern func(*field.Desc) field.Pattern) {
	if i := slices.IndexFunc(w.Fields, func(d *field.Desc) bool { return d.Name == name }); i >= 0 {
		w.patterns[name] = pattern(w.Fields[i])
	}
}

func (w patternSet) equal(name string, values []field.Value) {
	w.match(name, func(d *field.Desc) field.Pattern { return d.Equal(values) })
}

func (s *SS) wantOfGroup(w patternSet, user string) {
	w.equal(groupID, field.OneText(s.group.ID))
	w.equal(sendingUser, field.OneText(user))
	w.match(description, func(*field.Desc) field.Pattern {
		if isBroadcast(w.Name) {
			return s.groupMedia(s.broadcast.values)
		}
		return s.groupMedia(s.call.values)
	})
	switch {
	case isAlert(w.Name):
		s.wantAlert(w, user)
	case isBroadcast(w.Name):
		s.wantBroadcast(w, user)
	default:
		s.wantCall(w, user)
	}
}

// groupMedia wants the SDP of a call, which never changes (TS 24.379 10.2.2.1),
// or for a new call one on the group's address (10.2.1.1.2).
func (s *SS) groupMedia(call field.Values) field.Pattern {
	wanted, fits := "an SDP with speech and floor control on "+s.group.Address.String(), func(m sdp.Session) bool {
		return m.Speech.Addr() == s.group.Address && m.Floor.Addr() == s.group.Address
	}
	if known, err := s.group.ParseMedia(call.Text(description)); err == nil {
		wanted = fmt.Sprintf("the call's SDP, with speech on %s and floor control on %s", known.Speech, known.Floor)
		fits = func(m sdp.Session) bool {
			return m.Speech == known.Speech && m.Floor == known.Floor && m.PayloadType == known.PayloadType
		}
	}
	return field.Pattern{Text: wanted, Match: func(v []field.Value) bool {
		m, err := s.group.ParseMedia(field.Values{description: v}.Text(description))
		return err == nil && fits(m)
	}}
}

func (s *SS) wantCall(w patternSet, user string) {
	if isEnd(w.Name) {
		w.equal(changeUser, field.OneText(user))
	}
	if s.call.values != nil {
		for _, name := range []string{callID, callType, refresh, startTime, originator} {
			w.equal(name, s.call.values[name])
		}
		return
	}
	w.equal(originator, field.OneText(user))
	w.equal(changeUser, field.OneText(user))
	w.equal(refresh, field.OneNum(s.group.RefreshInterval.Milliseconds()))
	w.match(startTime, func(*field.Desc) field.Pattern {
		return field.Pattern{Text: "the bench's time of arrival, within 5 s", Match: func(v []field.Value) bool {
			return len(v) > 0 && v[0].Num+clockSlack >= s.now() && v[0].Num <= s.now()+clockSlack
		}}
	})
}
