package ssue

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// burstGap is the silence after which speech begins a new burst.
const burstGap = 200 * time.Millisecond

// device is what the peer knows of the UE, to tell its messages from those of
// other users and groups, who may even share its host.
type device struct {
	lastSource   netip.Addr // of a message that was taken as its own
	userID       string
	address      netip.Addr
	ssrc         mcpt.Optional[uint32]
	otherSSRCs   recent // SSRCs that came with another user's ID
	unknownSSRCs recent // SSRCs of speech that no floor message explains
	lastSpeech   mcpt.Optional[time.Duration]
	burstStart   time.Duration
}

func (d *device) talksAt(at time.Duration) bool {
	return d.lastSpeech.Present && at-d.lastSpeech.Value < burstGap
}

// recent holds the last few numbers that were added.
type recent []uint32

func (r *recent) add(n uint32) {
	const kept = 64
	if !slices.Contains(*r, n) {
		*r = append((*r)[max(0, len(*r)+1-kept):], n)
	}
}

// An origin is whose a message is.
type origin uint8

const (
	fromOther   origin = iota // another group's or user's, or noise
	fromUnknown               // perhaps a broken one of the UE's
	fromUE
)

func (s *SS) receive(p pc5.Packet) {
	opened := s.stage.Open(p)
	party := ""
	if i := slices.IndexFunc(s.Parties, func(party Party) bool { return party.Source == p.Src }); i >= 0 {
		party = s.Parties[i].Name
	}
	if opened.Unread() {
		s.receiveUnread(&opened, party)
		return
	}
	p.Payload = opened.Plain
	messages := opened.Messages()
	var arrivals []*peer.Arrival
	sender := party
	for _, m := range messages {
		if m.Err != nil {
			if s.malformed.count++; s.malformed.count == 1 {
				s.malformed.first = fmt.Sprintf("came from %s to port %d: %v", p.Src, p.Dst.Port(), m.Err)
			}
		}
		a := &peer.Arrival{Message: m, Values: m.Values(), At: p.At, From: party}
		if party == "" {
			s.readSSRCInHeader(a)
			whose := s.originOf(a, p)
			s.noteClues(a, p, whose)
			switch whose {
			case fromOther:
				// Its first RTP packet can overtake the floor message that names its SSRC.
				if a.Protocol == speech.Protocol && p.Src.Addr() == s.device.lastSource && !slices.Contains(s.device.otherSSRCs, uint32(a.Values.Num(senderSSRC))) {
					sender = peer.UE
				}
				continue
			case fromUE:
				a.From, sender, s.device.lastSource = peer.UE, peer.UE, p.Src.Addr()
				s.findFlaws(a, p)
				s.judgeProtection(a, &opened)
				s.keys.heardClear = s.keys.heardClear || a.Protocol != monp.Protocol
			}
		}
		arrivals = append(arrivals, a)
	}
	opened.Trace(s.Trace.As(cmp.Or(sender, p.Src.String())), messages)
	for _, a := range arrivals {
		if s.retry.hear(a); a.Discarded || !s.filterRoutine(a) {
			s.Listener.Arrived(a)
		}
	}
}

// filterRoutine marks routine traffic, and reports whether no step is to see the message.
func (s *SS) filterRoutine(a *peer.Arrival) bool {
	if slices.Contains(s.otherGroups, a.Values.Text(groupID)) {
		a.Routine = true
		return false
	}
	if a.From != "" && a.Name == announcement {
		a.Routine = s.hearAnnouncement(a.Values)
		s.floor.staysInactive = s.floor.staysInactive || a.From == peer.UE && a.Routine && s.mayHaveEndedCall()
	} else if a.From != "" && a.Protocol != monp.Protocol {
		s.floor.taking.originates = false
		s.noteFloorUse()
	}
	if a.From != peer.UE {
		if m, err := mcpt.Build(a.Name, a.Values); err == nil && a.From != "" {
			s.floor.occasions.follow(m, s.device.userID)
		}
		if a.From != "" && cmp.Or(a.Values.Text(queuedUser), a.Values.Text(userID)) == s.device.userID {
			s.floor.request.copies = 0 // a further UE has answered it, so the peer is not late
		}
		a.Routine = a.Routine || a.Protocol == speech.Protocol
		return false
	}
	switch {
	case a.Protocol == speech.Protocol && a.Values.Text(payload) == "":
		a.Routine = true // it may be a keep-alive (RFC 6263), with speech to follow
	case a.Protocol == speech.Protocol:
		if a.Routine = s.device.talksAt(a.At); !a.Routine {
			s.device.burstStart, s.floor.occasions.holds = a.At, true
		}
		s.device.lastSpeech = mcpt.Some(a.At)
	case a.Name == mcpt.Request.String():
		return s.filterRequest(a)
	case a.Name == mcpt.Granted.String() && s.takesGrant(a):
		return true
	case a.Name == mcpt.Release.String(), a.Name == mcpt.Granted.String():
		s.noteBurstEnd(a.At)
	}
	return false
}

func (s *SS) originOf(a *peer.Arrival, p pc5.Packet) origin {
	switch {
	case a.Name == "":
		return fromOther
	case a.Err != nil && s.device.mayBeAt(p.Src):
		return fromUnknown
	case a.Err != nil:
		return fromOther
	case a.Protocol == monp.Protocol && isPrivate(a.Name):
		return s.originOfPrivateMessage(a, p)
	case a.Protocol == monp.Protocol:
		return s.originOfCallMessage(a, p.Src)
	case a.Protocol == mcpt.Protocol && (p.Dst == s.media.floorAt || s.awaitsCallAt(p.Dst)):
		return s.device.originOfFloorMessage(a, p.Src)
	case a.Protocol == speech.Protocol && p.Dst == s.media.speechAt:
		return s.device.originOfSpeech(a.Values, p.Src, &s.media.Session)
	}
	return fromOther
}

func (d *device) mayBeAt(src netip.AddrPort) bool {
	return !d.address.IsValid() || d.address == src.Addr()
}

func (s *SS) originOfCallMessage(a *peer.Arrival, src netip.AddrPort) origin {
	d, v := &s.device, a.Values
	ourGroup := v.Text(groupID) == s.group.ID || slices.Contains(s.otherGroups, v.Text(groupID))
	switch {
	case ourGroup && (v.Text(sendingUser) == d.userID || a.Name == alert && v.Text(originator) == d.userID):
		d.address = src.Addr()
		return fromUE
	case v.Has(sendingUser) && ourGroup:
		return fromUnknown
	case ourGroup && d.mayBeAt(src): // these do not name their sender
		return fromUE
	case !ourGroup && (v.Text(sendingUser) == d.userID || v.Text(originator) == d.userID):
		return fromUnknown
	}
	return fromOther
}

func (d *device) originOfFloorMessage(a *peer.Arrival, src netip.AddrPort) origin {
	ssrc := uint32(a.Values.Num(senderSSRC))
	user := cmp.Or(a.Values.Text(userID), a.Values.Text("granted-party"))
	// In these the User ID need not be the sender's.
	aboutOther := slices.Contains([]string{mcpt.Granted.String(), mcpt.Deny.String(), mcpt.QueuePositionInfo.String()}, a.Name)
	grantsItself := a.Name == mcpt.Granted.String() && (a.Values.Num(grantedSSRC) == uint64(ssrc) || user == d.userID && !a.Values.Has(grantedSSRC))
	switch {
	case user == d.userID && (!aboutOther || grantsItself):
		d.address, d.ssrc = src.Addr(), mcpt.Some(ssrc)
		return fromUE
	case d.ssrc == mcpt.Some(ssrc):
		return fromUE
	case aboutOther && !grantsItself && d.mayBeAt(src) && !slices.Contains(d.otherSSRCs, ssrc):
		return fromUE
	}
	d.otherSSRCs.add(ssrc)
	return fromUnknown
}

// originOfSpeech takes an unknown SSRC from the UE's address as the UE's from its
// second packet on, as RFC 3550 validates a source: one packet may be noise.
func (d *device) originOfSpeech(v field.Values, src netip.AddrPort, session *sdp.Session) origin {
	ssrc := uint32(v.Num(senderSSRC))
	switch {
	case d.ssrc == mcpt.Some(ssrc):
		return fromUE
	case !d.mayBeAt(src) || !session.Offers(uint8(v.Num(payloadType))) || slices.Contains(d.otherSSRCs, ssrc):
		return fromOther
	case slices.Contains(d.unknownSSRCs, ssrc):
		return fromUE
	}
	d.unknownSSRCs.add(ssrc)
	return fromOther
}
