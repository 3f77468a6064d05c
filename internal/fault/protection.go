package fault

import (
	"bytes"

	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/protection"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

func init() { all = append(all, protectionFaults...) }

var protectionFaults = []Fault{
	{"sends-clear", "sends in the clear although it has a key", "x-protected-packets", "2.5",
		has(secure.Habits{Sends: func(plain, _ []byte) []byte { return plain }})},
	{"bad-tag", "sends protected packets whose tag is wrong", "x-protected-packets", "2.5", has(secure.Habits{Sends: secure.SpoilTag})},
	{"other-users-key", "sends under the key of another member", "x-protected-packets", "2.5", has(secure.Habits{User: "sip:somebody-else@example.org"})},
	{"repeats-index", "repeats a floor message without protecting it anew", "x-protected-packets", "17.2", repeatsIndex},
	{"accepts-clear", "takes clear packets in a protected call", "x-protected-packets", "5",
		accepts(func(o *protection.Outcome) bool { return o.Status == protection.Clear })},
	{"accepts-forged", "does not check the tag of a floor message", "x-protected-packets", "8", acceptsForged},
	{"accepts-replayed", "keeps no replay window", "x-protected-packets", "14", accepts(func(o *protection.Outcome) bool { return o.Repeated })},
	{"first-key-only", "takes packets only under the first group key that it meets", "x-key-change", "7", keepsFirstKey},
	{"accepts-any-pck", "answers a private call without verifying its key", "x-refused-key", "5.1", rewritesOffer(monp.Automatic, dropKey)},
	{"refuses-pck-at-once", "rejects a manual call with a bad key before it rings", "x-refused-key", "7.2",
		rewritesOffer(monp.Manual, func(m *monp.Message, _ sdp.Session) { m.CommencementMode = monp.Automatic })},
	{"accepts-any-manual-pck", "lets its user answer a private call without verifying its key", "x-refused-key", "10.1", rewritesOffer(monp.Manual, dropKey)},
}

func has(h secure.Habits) func(*faultyUE) {
	return func(u *faultyUE) {
		stage := u.Secure().Stage()
		h.Form = stage.Form // that of the variants
		stage.Habits = h
	}
}

func sendsInForm(change func(*protection.Variant)) func(*faultyUE) {
	return func(u *faultyUE) {
		stage := u.Secure().Stage()
		before := stage.Form
		stage.Form = func(v *protection.Variant) {
			if before != nil {
				before(v)
			}
			change(v)
		}
	}
}

var (
	sendsShortMKI  = sendsInForm(func(v *protection.Variant) { v.ShortMKI = true })
	sendsOtherROC  = sendsInForm(func(v *protection.Variant) { v.ROC = !v.ROC })
	sendsCommonKey = sendsInForm(func(v *protection.Variant) { v.CommonKey = v.CSID == protection.GroupCSID })
)

func accepts(also func(*protection.Outcome) bool) func(*faultyUE) {
	return has(secure.Habits{Accepts: func(p *dissect.Opened, takes bool) bool { return takes || also(&p.Outcome) }})
}

// acceptsForged undoes what SS-UE1 does to a tag, as nothing here deciphers without one.
func acceptsForged(u *faultyUE) {
	has(secure.Habits{Accepts: func(p *dissect.Opened, takes bool) bool {
		if p.Outcome.Status != protection.BadTag {
			return takes
		}
		p.Payload = secure.SpoilTag(nil, bytes.Clone(p.Payload))
		*p = u.Secure().Stage().Open(p.Packet)
		return !p.Unread()
	}})(u)
}

func repeatsIndex(u *faultyUE) {
	var lastPlain, lastWire []byte
	has(secure.Habits{Sends: func(plain, wire []byte) []byte {
		if !rtcpapp.IsRTCP(plain) {
			return wire
		}
		if !bytes.Equal(plain, lastPlain) {
			lastPlain, lastWire = plain, wire
		}
		return lastWire
	}})(u)
}

func keepsFirstKey(u *faultyUE) {
	var first protection.Key
	has(secure.Habits{Accepts: func(p *dissect.Opened, takes bool) bool {
		if first.IsZero() {
			first = p.Outcome.Key
		}
		return takes && (!p.Outcome.Key.IsGroup() || p.Outcome.Key == first)
	}})(u)
}

// rewritesOffer changes the requests of one mode that the UE receives with a key.
func rewritesOffer(mode monp.CommencementMode, change func(*monp.Message, sdp.Session)) func(*faultyUE) {
	return rewritesReceived(monp.PrivateCallSetupRequest, func(m *monp.Message) bool {
		if offer, _ := sdp.Parse(m.SDP); offer.KeyManagement != "" && m.CommencementMode == mode {
			change(m, offer)
		}
		return true
	})
}

func dropKey(m *monp.Message, offer sdp.Session) {
	offer.Origin, offer.KeyManagement = offer.Speech.Addr(), ""
	m.SDP = offer.String()
}
