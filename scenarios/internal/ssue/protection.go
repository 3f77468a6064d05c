package ssue

import (
	"errors"
	"fmt"
	"slices"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/mikey"
	"example.com/mcptt/internal/wire/protection"
	"example.com/mcptt/internal/wire/sdp"
)

var protectionActions = []peer.Action{
	{Name: "send-clear", Feature: feature.Protection, Procedure: "SS sends in the clear from now on"},
	{Name: "send-forged", Feature: feature.Protection, Procedure: "SS sends with a bad tag from now on"},
	{Name: "send-protected", Feature: feature.Protection, Procedure: "SS protects what it sends again"},
	{Name: "replay", Feature: feature.Protection, Procedure: "SS sends the octets of its last floor message again"},
	{Name: "change-key", Feature: feature.Protection, Procedure: "SS sends under the last of the other group keys from now on", Detail: "These are in `group.other-gmks`."},
	{Name: "forge-key", Feature: feature.Protection, Procedure: "SS signs the keys of its private calls under an unknown KMS from now on"},
}

// keys is what the peer keeps beside its stage.
type keys struct {
	heardClear bool // floor control or speech of the UE's

	lacking   string // which key of the UE's the bench does not have
	lastFloor dissect.Opened
	forged    string         // the a=key-mgmt of every offer, after forge-key
	call      secure.CallKey // of the private call
	drawn     secure.CallKey // for the peer's own next offer

	// The UE's last offer, which it repeats, and what came of it.
	offer    string
	offered  secure.CallKey
	offerErr error
}

func (s *SS) actOnProtection(action string) (err error) {
	switch action {
	case "forge-key":
		s.keys.forged, err = s.stage.SealAsStranger(s.device.userID)
		return err
	case "send-clear":
		s.stage.Sends = func(plain, _ []byte) []byte { return plain }
	case "send-forged":
		s.stage.Sends = secure.SpoilTag
	case "send-protected":
		s.stage.Sends = nil
	case "replay":
		if s.keys.lastFloor.Outcome.Status == protection.Clear {
			return errors.New("the last floor message of SS-UE1 was not protected, so it cannot be replayed")
		}
		return secure.Transmit(s.bearerTo(s.keys.lastFloor.Dst), s.Trace, &s.keys.lastFloor)
	case "change-key":
		if len(s.stage.Groups) < 2 {
			return errors.New("SS-UE1 has no other group key; set group.other-gmks")
		}
		s.stage.Key = s.stage.Groups[len(s.stage.Groups)-1].Key
	default:
		return errors.New("SS-UE1 cannot " + action)
	}
	return nil
}

// ownOffer returns the a=key-mgmt of a request of the peer's. An upgrade keeps the call's key.
func (s *SS) ownOffer(given field.Values) (attribute string, err error) {
	if s.private.continuedBy(given) {
		return s.keys.call.Attribute, nil
	}
	if s.keys.drawn = (secure.CallKey{Attribute: s.keys.forged}); s.keys.forged == "" && !given.Has(description) {
		s.keys.drawn, err = s.stage.Seal(s.device.userID)
	}
	return s.keys.drawn.Attribute, err
}

// beginKeyedCall gives the stage the key of a new private call.
func (s *SS) beginKeyedCall(sent bool) {
	if s.keys.call = s.keys.offered; sent {
		s.keys.call = s.keys.drawn
	}
	for slot := range 2 { // the call may move to its other media
		s.stage.SetCall(s.profile.Private.Media(s.private.bearer.Source().Addr(), slot), s.device.address, s.keys.call)
	}
}

// judgeOffer opens the key in the UE's request for a new call.
func (s *SS) judgeOffer(a *peer.Arrival) {
	session, err := sdp.Parse(a.Values.Text(description))
	if err != nil || s.private.continuedBy(a.Values) {
		return
	}
	k := &s.keys
	if session.KeyManagement != k.offer {
		k.offer = session.KeyManagement
		k.offered, k.offerErr = s.stage.Verify(k.offer, s.device.userID)
	}
	const wanted = "a PCK that is sealed to SS-UE1 and signed by the UE (TS 24.379 11.2.2.4.2.1)"
	switch {
	case errors.Is(k.offerErr, mikey.ErrNoKeys):
		s.lackKey(k.offered.ID, fmt.Sprintf(" (%v)", k.offerErr))
	case k.offerErr != nil:
		a.Flaws = append(a.Flaws, trace.Mismatch{Field: "key-mgmt", Wanted: wanted, Seen: k.offerErr.Error()})
	// A device has keys of its own, which the bench need not hold.
	case k.offer == "" && (s.stage.Offers(s.device.userID) || s.stage.Offers(s.userID) && !s.loop.IsVirtual()):
		a.Flaws = append(a.Flaws, trace.Mismatch{Field: "key-mgmt", Wanted: wanted, Seen: "absent, so the call is clear"})
	}
}

// MayBeIgnored implements peer.Keyless.
func (s *SS) MayBeIgnored() string {
	if s.keys.heardClear || s.private.going || !s.stage.LacksGroupKey() {
		return ""
	}
	return "a device with a group key ignores floor control in the clear, and this one has sent none; give group.gmk, or declare group.protect-floor=false"
}

func (s *SS) lackKey(id mikey.KeyID, detail string) {
	if s.keys.lacking == "" {
		s.keys.lacking = fmt.Sprintf("the UE protects its call with %v %v, which the bench lacks%s; %s", id.Purpose(), id, detail, secure.Remedy(id))
		s.Listener.Remark(s.keys.lacking)
	}
}

// receiveUnread takes a protected packet that did not open. Only its header tells whose it is.
func (s *SS) receiveUnread(p *dissect.Opened, party string) {
	protocol, name, ssrc := dissect.Outline(p.Payload)
	d, o := &s.device, &p.Outcome
	ourCall := p.Dst == s.media.floorAt || p.Dst == s.media.speechAt || s.awaitsCallAt(p.Dst)
	mayBeUE := party == "" && ourCall && d.mayBeAt(p.Src) && ssrc != s.ssrc && !slices.Contains(d.otherSSRCs, ssrc)
	switch {
	case party != "":
	case mayBeUE && o.Status == protection.UnknownKey:
		party = peer.UE
		s.lackKey(o.KeyID, "")
	case mayBeUE && (p.Src.Addr() == d.lastSource || o.GUKID == o.Key.CSBID(d.userID)):
		party = peer.UE
		a := &peer.Arrival{Message: field.Message{Protocol: protocol, Name: name}, At: p.At, From: party}
		s.judgeProtection(a, p)
		defer s.Listener.Arrived(a)
	default:
		party = p.Src.String()
	}
	p.Trace(s.Trace.As(party), p.Messages())
}

func (s *SS) judgeProtection(a *peer.Arrival, p *dissect.Opened) {
	if a.Name == setupRequest {
		s.judgeOffer(a)
	} else if why := s.stage.Flaw(p, s.device.userID); why != "" {
		a.Flaws, a.Discarded = []trace.Mismatch{{Field: "protection", Wanted: "a packet that a receiver takes", Seen: "that " + why}}, true
	}
}
