package ssue

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// findFlaws judges those values of the UE's message that depend on its other
// values, or on the state in which it arrives.
func (s *SS) findFlaws(a *peer.Arrival, p pc5.Packet) {
	switch a.Protocol {
	case speech.Protocol:
		s.findSpeechFlaws(a)
	case mcpt.Protocol:
		s.findFloorFlaws(a)
	default:
		s.findTransportFlaws(a, p)
		s.findSDPFlaws(a)
		if a.Name == announcement || isEnd(a.Name) {
			s.findChangeFlaws(a)
		}
	}
}

func (s *SS) findTransportFlaws(a *peer.Arrival, p pc5.Packet) {
	if p.TTL != pc5.TTL {
		a.Flaws = append(a.Flaws, trace.Mismatch{Field: "ttl", Wanted: "255 (TS 24.379 10.2.1.1.1, 11.2.1.1.1)", Seen: strconv.Itoa(int(p.TTL))})
	}
	var m monp.Message
	if m.UnmarshalBinary(p.Payload) != nil || !m.DecimalIEIs {
		return
	}
	if s.profile.DecimalIEIs {
		s.Listener.Remark("as monp.ieis declares, the UE sends its flags as 0x50 and 0x51; a UE that follows TS 24.379 I.2.2.9 does not understand them")
	} else {
		a.Flaws = append(a.Flaws, trace.Mismatch{Field: "iei", Wanted: "0x80 and 0x81 (TS 24.379 15.1.3, I.2.2.9), unless monp.ieis declares otherwise", Seen: "0x50 or 0x51"})
	}
}

// findSDPFlaws judges the form of an SDP that the UE has made itself.
func (s *SS) findSDPFlaws(a *peer.Arrival) {
	text, private := a.Values.Text(description), isPrivate(a.Name)
	session, err := sdp.Parse(text)
	if err != nil || !private && a.Values.Text(originator) != s.device.userID {
		return
	}
	lacks, noOptions := sdp.Omissions(text)
	switch queues := s.group.Media.Queueing; {
	case noOptions && queues:
		lacks = append(lacks, "a=fmtp:MCPTT")
	case noOptions:
		s.Listener.Remark("the UE's SDP has no a=fmtp:MCPTT line; TS 24.379 10.2.1.1.2 asks for one, although without queueing it has nothing to say")
	case queues && !session.Queueing && !isBroadcast(a.Name) && (a.Name != privateAccept || s.private.offersQueueing):
		lacks = append(lacks, "mc_queueing (TS 24.380 14.6.2), since group.queueing is true")
	}
	if p := &s.private; a.Name == privateAccept && p.otherMedia && session.OctetAligned != p.offer.OctetAligned {
		lacks = append(lacks, "octet-align as in the offer (RFC 4867 8.3.1)")
	}
	if lacks != nil {
		a.Flaws = append(a.Flaws, trace.Mismatch{Field: "sdp-lines", Wanted: strings.Join(lacks, ", ") + " (TS 24.379 10.2.1.1.2, 11.2.1.1.2)", Seen: "absent"})
	}
}

func flaw(a *peer.Arrival, name, wanted string) {
	a.Flaws = append(a.Flaws, trace.Mismatch{Field: name, Wanted: wanted, Seen: describe(a, name).Seen(a.Values[name])})
}

func (s *SS) findSpeechFlaws(a *peer.Arrival) {
	if a.Values.Text(payload) == "" {
		a.Flaws = append(a.Flaws, trace.Mismatch{Field: payload, Wanted: "speech", Seen: "nothing"})
	}
	if s.media.Speech.Addr().IsMulticast() && !s.media.Offers(uint8(a.Values.Num(payloadType))) {
		flaw(a, payloadType, fmt.Sprintf("%d, or another that the SDP offers", s.media.PayloadType))
	}
}

// findChangeFlaws judges the last change of the call type, by which the members
// decide whether to follow an announcement and when an emergency runs out.
func (s *SS) findChangeFlaws(a *peer.Arrival) {
	c, v := &s.call, a.Values
	switch {
	case c.values == nil && a.Name == announcement && v.Text(originator) == s.device.userID:
		// The UE notes the time when it begins to probe.
		probing := uint64(s.profile.Params.Timer[timers.TFG1].Seconds())
		if v.Num(changeTime)+probing+clockSlack < v.Num(startTime) || v.Num(changeTime) > v.Num(startTime)+clockSlack {
			flaw(a, changeTime, "about the call's start time")
		}
	case c.values == nil, c.lapsed, c.contested, v.Num(callID) != c.values.Num(callID), same(v, c.before):
	case a.Name == announcement && v.Num(callType) == c.values.Num(callType):
		for _, name := range []string{changeTime, changeUser} {
			if !slices.Equal(v[name], c.values[name]) {
				flaw(a, name, describe(a, name).Seen(c.values[name]))
			}
		}
	case isEnd(a.Name) && c.callType() != monp.Basic && v.Num(changeTime)+clockSlack < s.now():
		flaw(a, changeTime, "the time of the end (TS 24.379 10.2.3.4.8.1, 10.2.3.4.8.4)")
	case v.Num(changeTime)+clockSlack < c.values.Num(changeTime):
		flaw(a, changeTime, "not before the change of "+describe(a, changeTime).Seen(c.values[changeTime]))
	}
}

// describe returns a field that the message is known to have.
func describe(a *peer.Arrival, name string) *field.Desc {
	l := Catalog.Expected[slices.IndexFunc(Catalog.Expected, func(l *field.Layout) bool { return l.Name == a.Name })]
	return l.Fields[slices.IndexFunc(l.Fields, func(d *field.Desc) bool { return d.Name == name })]
}
