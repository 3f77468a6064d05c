package ssue

import (
	"fmt"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/mandatory"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/field"
)

// occasions follows why the UE would send a floor message, since that decides
// which fields the message needs.
type occasions struct {
	asker         string // the user whose Floor Request the UE has yet to answer
	askerSSRC     uint32
	positionAsked bool
	holds         bool   // the UE has the floor
	asks          bool   // it has a request pending
	grantee       string // of its last Floor Granted
	grant         mandatory.Occasion
}

// follow takes a floor message of the peer or of a further UE.
func (o *occasions) follow(m *mcpt.Message, ue string) {
	about := m.UserID
	if m.Type == mcpt.QueuePositionInfo && len(m.Queue) > 0 {
		about = m.Queue[0].UserID
	}
	switch {
	case m.Type == mcpt.Request:
		o.asker, o.askerSSRC, o.positionAsked = m.UserID, m.SSRC, false
	case m.Type == mcpt.QueuePositionRequest:
		o.positionAsked = true
	case m.Type == mcpt.Taken, m.Type == mcpt.Release:
		if o.asker == about {
			o.asker, o.grantee = "", ""
		}
	case about == ue:
		o.holds, o.asks = m.Type == mcpt.Granted && o.asks, false
	}
}

// of takes a floor message of the UE, and returns why it was sent.
func (o *occasions) of(m *mcpt.Message, ue string, private bool) (why mandatory.Occasion) {
	switch m.Type {
	case mcpt.Taken:
		o.holds, o.asks, o.grantee = true, false, ""
	case mcpt.Release:
		if o.holds || o.asks {
			why = mandatory.Releasing
		}
		o.holds, o.asks = false, false
	case mcpt.Granted:
		switch {
		case m.UserID == ue:
			o.grant = mandatory.Originating
		case m.UserID == o.grantee && !o.holds: // a repeat
		case m.UserID != o.asker:
			o.grant = mandatory.FromQueue
		case private && !o.holds:
			o.grant = mandatory.IdleFloor
		default:
			o.grant = mandatory.PreEmption
		}
		o.grantee, o.holds, why = m.UserID, m.UserID == ue, o.grant
	case mcpt.Deny, mcpt.QueuePositionInfo:
		if o.asker = ""; o.positionAsked && m.Type == mcpt.QueuePositionInfo {
			why = mandatory.PositionAsked
		}
	}
	return why
}

// readSSRCInHeader takes a grant that follows TS 24.380 7.2.3.3.5 or 7.2.3.5.7 to
// the letter, with the requester's SSRC in the header, as the one of 8.2.5.
func (s *SS) readSSRCInHeader(a *peer.Arrival) {
	o, v := &s.floor.occasions, a.Values
	if a.Name == mcpt.Granted.String() && o.asker != "" && v.Text(userID) == o.asker && v.Num(senderSSRC) == uint64(o.askerSSRC) {
		v[grantedSSRC], v[senderSSRC] = v[senderSSRC], field.OneNum(s.floor.source.Or(s.device.ssrc.Value))
		s.Listener.Remark("the UE's Floor Granted has the requester's SSRC in its header, as TS 24.380 7.2.3.5.7 words it; " +
			"a receiver looks there for the arbitrator's (8.2.5, 7.2.3.6.7)")
	}
}

const queuePosition, positionWithheld = "queue-position", 255

func (s *SS) findFloorFlaws(a *peer.Arrival) {
	v, ue := a.Values, s.device.userID
	m, err := mcpt.Build(a.Name, v)
	if err != nil {
		return
	}
	why := s.floor.occasions.of(m, ue, s.private.going)
	for _, o := range mandatory.Omissions(m, why, s.callType()) {
		flaw(a, o.Field, "present ("+o.Clause+")")
	}
	if m.Type == mcpt.QueuePositionInfo && len(m.Queue) == 1 && m.Queue[0].Position.Value == positionWithheld {
		s.Listener.Remark("the UE withholds the position in its queue (TS 24.380 8.2.3.5), so that is not judged")
		v[queuePosition], a.Unjudged = field.OneNum(1), []string{queuePosition} // a case can go on counting from 1
	}
	switch {
	case m.Type == mcpt.Request && s.profile.FloorPriority > 0 && !m.Priority.Present:
		flaw(a, priority, fmt.Sprintf("present, since ue.floor-priority is %d (TS 24.380 7.2.3.3.2)", s.profile.FloorPriority))
	case m.Type == mcpt.Granted && len(m.Queue) > 0 && int(m.QueueSize.Or(uint16(len(m.Queue)))) != len(m.Queue):
		flaw(a, "queue-size", fmt.Sprintf("%d, the number of users listed (TS 24.380 8.2.5)", len(m.Queue)))
	case why == mandatory.PositionAsked && m.UserID != ue:
		flaw(a, userID, ue+" (TS 24.380 7.2.3.5.8)")
	case m.Type == mcpt.QueuePositionInfo && !v.Has(queuedUser) && m.UserID != ue:
		v[queuedUser] = v[userID] // where 7.2.3.5.4 puts the requester
	case m.Type == mcpt.Deny && m.Cause.Present && m.Cause.Value != mcpt.AnotherHasPermission && m.Cause.Value != mcpt.QueueFull:
		flaw(a, rejectCause, "1 or 7 (TS 24.380 7.2.3.5.4)")
	case (m.Type == mcpt.Taken || why == mandatory.Originating) && m.GrantedSSRC.Or(m.SSRC) != m.SSRC:
		flaw(a, grantedSSRC, "its own SSRC, as in the header (TS 24.380 7.2.3.6.6, 8.2.5)")
	}
}

func (s *SS) wantFloor(w patternSet, user string) {
	switch w.Name {
	case mcpt.Granted.String():
		// Either party may be the grantee; the case says which.
	case mcpt.Deny.String():
		w.equal(userID, field.OneText(s.userID))
		return
	case mcpt.QueuePositionInfo.String():
		w.equal(queuedUser, field.OneText(s.userID))
		return
	default:
		w.equal(userID, field.OneText(user))
	}
	bit := profile.FloorIndicator(s.callType())
	shows := func(v []field.Value, bit mcpt.Indicator) bool {
		return mandatory.ShownType(mcpt.Indicator(field.Values{indicator: v}.Num(indicator))) == bit
	}
	w.match(indicator, func(d *field.Desc) field.Pattern {
		wanted := "the call's type, " + d.Format(field.Value{Num: uint64(bit)})
		switch {
		case w.Name == mcpt.Release.String():
			return field.Pattern{Text: "0, or " + wanted, Match: func(v []field.Value) bool { return shows(v, mcpt.NormalCall) || shows(v, bit) }}
		case w.Name == mcpt.Granted.String() && user != s.device.userID:
			return field.Any
		}
		return field.Pattern{Text: wanted, Match: func(v []field.Value) bool {
			return shows(v, bit) || w.Name == mcpt.Granted.String() && !mandatory.NeedsType(mcpt.Granted, s.floor.occasions.grant)
		}}
	})
}
