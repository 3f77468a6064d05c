package ssue

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

const (
	caller = "caller-id"
	callee = "callee-id"
	mode   = "commencement-mode"
)

var (
	setupRequest, privateAccept = monp.PrivateCallSetupRequest.String(), monp.PrivateCallAccept.String()
	privateReject               = monp.PrivateCallReject.String()
	privateRelease              = monp.PrivateCallRelease.String()
	emergencyCancel             = monp.PrivateEmergencyCallCancel.String()
	emergencyCancelAck          = monp.PrivateEmergencyCallCancelAck.String()
)

func isPrivate(name string) bool { return strings.HasPrefix(name, "PRIVATE ") }

// private is the peer's private call with the UE.
type private struct {
	bearer pc5.Bearer   // nil until a case needs it
	values field.Values // they outlive the call, for its last messages
	going  bool

	accepted        bool
	offersQueueing  bool          // its own last offer
	start, upgraded time.Duration // when the call was accepted, and when it became an emergency
	original        sdp.Session   // the UE's first, which holds again after an emergency

	otherMedia bool        // until the call or its emergency ends
	offer      sdp.Session // the peer's last

	pending pendingRequest
	late    string // why the last answer came too late for the UE
}

// A pendingRequest is a message that the UE repeats for a short while, and then gives up.
type pendingRequest struct {
	name           string
	first, timeout time.Duration
}

// retransmitted gives the timer and counter of each such message.
var retransmitted = map[string]struct {
	timer   timers.Timer
	counter timers.Counter
}{
	setupRequest: {timers.TFP1, timers.CFP1}, privateAccept: {timers.TFP4, timers.CFP4},
	privateRelease: {timers.TFP3, timers.CFP3}, emergencyCancel: {timers.TFP6, timers.CFP6},
}

// openPrivate listens for private calls. Both ends use port 8809, so on the
// loopback interface the peer moves to an address beside the UE's.
func (s *SS) openPrivate() (err error) {
	if s.private.bearer != nil {
		return nil
	}
	b, own := s.bearer, s.bearer.Source().Addr()
	if own.Is4() && own.IsLoopback() && !profile.SSAddress.Get(s.Settings).IsValid() {
		if own = own.Next(); own == s.device.address {
			own = own.Next()
		}
		if b, err = s.Link.Attach(own); err != nil {
			return err
		}
	}
	if own == s.device.address || own.Is6() && own.IsLoopback() && !s.device.address.IsValid() {
		return fmt.Errorf("the UE and SS-UE1 are both at %s, and a private call needs an address for each; set %s", own, profile.SSAddress.Name())
	}
	local := s.privateSession(own)
	if err = s.listen(b, netip.AddrPortFrom(own, monp.Port), local.Floor, local.Speech); err == nil {
		s.private.bearer = b
	}
	return err
}

func (s *SS) privateSession(own netip.Addr) sdp.Session {
	if s.private.otherMedia {
		return s.profile.Private.Media(own, 1)
	}
	return s.profile.Private.Media(own, 0)
}

// takeOtherMedia moves the peer to other ports, and its offers to the other packing of AMR-WB.
func (s *SS) takeOtherMedia() error {
	if err := s.openPrivate(); err != nil {
		return err
	}
	s.private.otherMedia = true
	local := s.privateSession(s.private.bearer.Source().Addr())
	return s.listen(s.private.bearer, local.Floor, local.Speech)
}

func (s *SS) transmitPrivate(payload []byte) error {
	if err := s.openPrivate(); err != nil {
		return err
	}
	if !s.device.address.IsValid() {
		return errors.New("the UE's address is not known yet; set " + profile.UEAddress.Name() + ", or begin with the block find-ue")
	}
	return s.transmit(netip.AddrPortFrom(s.device.address, monp.Port), payload)
}

// awaitPrivateCall tells the UE's user whom to call, and where.
func (s *SS) awaitPrivateCall(c *adapter.Command) {
	s.private.going, s.private.pending = false, pendingRequest{}
	if c.To = cmp.Or(c.To, s.userID); c.To != s.userID {
		return
	}
	err := s.openPrivate()
	if s.background(err); err == nil {
		c.Address = cmp.Or(c.Address, s.private.bearer.Source().Addr().String())
	}
}

// privateDefaults continues the latest call. A request begins a new one, unless
// one goes on whose identifier it does not contradict.
func (s *SS) privateDefaults(name string, given field.Values, keyManagement string) field.Values {
	p := &s.private
	local, values := s.privateSession(p.bearer.Source().Addr()), maps.Clone(p.values)
	local.KeyManagement = keyManagement
	if values == nil || name == setupRequest && !p.continuedBy(given) {
		values = field.Values{callID: s.newID(), callType: field.OneNum(monp.Private)}
	} else if p.original.Speech.IsValid() { // an answer takes the codec as it is offered
		local.PayloadType, local.OctetAligned = s.media.PayloadType, s.media.OctetAligned
		local.Queueing = local.Queueing && s.media.Queueing
	}
	if name == setupRequest && p.otherMedia {
		local.OctetAligned = !local.OctetAligned
	}
	if name == setupRequest || p.values == nil {
		values[caller], values[callee] = field.OneText(s.userID), field.OneText(s.device.userID)
	}
	if name == emergencyCancelAck {
		values[callee] = field.OneText(s.userID) // also where it is the caller (TS 24.379 11.2.3.4.6.5)
	}
	reason := monp.Reject
	if p.going && p.accepted {
		reason = monp.MediaFailure // the only one against an upgrade (TS 24.379 11.2.3.4.5.6)
	}
	return overlay(values, field.Values{mode: field.OneNum(monp.Automatic), "reason": field.OneNum(reason), description: field.OneText(local.String())})
}

func (p *private) continuedBy(v field.Values) bool {
	return p.going && (!v.Has(callID) || v.Num(callID) == p.values.Num(callID))
}

func (s *SS) followPrivate(name string, values field.Values, sent bool) {
	p := &s.private
	if sent && name != monp.PrivateCallRinging.String() {
		s.notePrivateAnswer(name)
	}
	switch {
	case name == setupRequest:
		if offer, _ := sdp.Parse(values.Text(description)); sent {
			p.offersQueueing = offer.Queueing
		}
		if !p.continuedBy(values) {
			p.accepted, p.original, p.late = false, sdp.Session{}, ""
			s.beginKeyedCall(sent)
			s.floor.stopTalking()
		}
		p.values, p.going, p.upgraded = only(values, callID, callType, caller, callee), true, s.loop.Now()
		p.offer, _ = sdp.Parse(values.Text(description)) // a case may send an unusable one
	case name == privateAccept && !p.accepted:
		p.accepted, p.start, p.upgraded = true, s.loop.Now(), s.loop.Now()
	case name == emergencyCancel, name == privateReject && p.accepted:
		s.endPrivateEmergency()
	case name == privateReject, name == privateRelease:
		p.going, p.otherMedia = false, false
		s.floor.stopTalking()
	}
	if session, err := s.parsePrivateMedia(values); err == nil && !sent {
		p.original = cmp.Or(p.original, session)
		s.usePrivateMedia(session)
	}
}

func (s *SS) usePrivateMedia(ue sdp.Session) {
	local := s.privateSession(s.private.bearer.Source().Addr())
	s.media = media{Session: ue, floorAt: local.Floor, speechAt: local.Speech}
}

func (s *SS) endPrivateEmergency() {
	if p := &s.private; p.going {
		p.values[callType] = field.OneNum(monp.Private)
		p.otherMedia = false
		s.usePrivateMedia(cmp.Or(p.original, s.media.Session))
	}
}

// parsePrivateMedia reads the UE's SDP. It refuses any address but the UE's, or
// a device could aim the bench's speech at any host.
func (s *SS) parsePrivateMedia(v field.Values) (sdp.Session, error) {
	session, err := profile.ParsePrivateMedia(v.Text(description))
	if at := s.device.address.WithZone(""); err == nil && (session.Speech.Addr() != at || session.Floor.Addr() != at) {
		err = errors.New("the SDP's address is not the UE's")
	}
	return session, err
}

func (s *SS) originOfPrivateMessage(a *peer.Arrival, p pc5.Packet) origin {
	d, v := &s.device, a.Values
	switch named := v.Text(caller) == d.userID || v.Text(callee) == d.userID; {
	case p.Dst.Addr().IsMulticast() && named:
		s.Listener.Remark("the UE's " + a.Name + " went to the group's address; a private call is unicast")
		return fromUnknown
	case p.Dst.Addr().IsMulticast():
		return fromOther
	case !named:
		return fromUnknown
	}
	d.address = p.Src.Addr()
	q := s.private.pending
	if r, repeated := retransmitted[a.Name]; repeated && (q.name != a.Name || a.At > q.first+q.timeout) {
		timeout := s.profile.Params.Timer[r.timer] * time.Duration(s.profile.Params.Limit[r.counter])
		if v.Num(mode) == uint64(monp.Manual) {
			timeout += s.profile.Params.Timer[timers.TFP9]
		}
		s.private.pending = pendingRequest{a.Name, a.At, timeout}
	}
	return fromUE
}

func (s *SS) notePrivateAnswer(name string) {
	q := s.private.pending
	s.private.pending = pendingRequest{}
	answers := q.name != "" && name != setupRequest && name != privateRelease && name != emergencyCancel
	if delay := s.loop.Now() - q.first; answers && s.tooLate(delay, q.timeout) {
		s.private.late = fmt.Sprintf("the bench's %s left %s after the first %s%s, and the UE waits only %s",
			name, text.Measured(delay), q.name, s.roundTrip(), text.Duration(q.timeout))
	}
}

func (s *SS) wantPrivate(w patternSet, user string) {
	p := &s.private
	w.match(description, func(*field.Desc) field.Pattern {
		return field.Pattern{Text: "an SDP with AMR-WB speech and floor control on the UE's own address", Match: func(v []field.Value) bool {
			_, err := s.parsePrivateMedia(field.Values{description: v})
			return err == nil
		}}
	})
	if p.going || p.values != nil && w.Name != setupRequest {
		for _, name := range []string{callID, caller, callee} {
			w.equal(name, p.values[name])
		}
	}
	if w.Name == emergencyCancelAck && p.values.Text(callee) == s.userID {
		// TS 24.379 11.2.3.4.6.5 has the UE name itself, as if only a caller could cancel.
		w.match(callee, func(d *field.Desc) field.Pattern {
			return field.OneOf(d.Equal(field.OneText(user)), d.Equal(p.values[callee]))
		})
	}
	if w.Name == setupRequest { // whoever upgrades becomes the caller
		w.equal(caller, field.OneText(user))
		w.equal(callee, field.OneText(s.userID))
	}
}
