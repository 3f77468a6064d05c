package ss

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/mcv"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/onnet/internal/service"
	"example.com/mcptt/onnet/internal/sipua"
)

// A rule says what a field of the client's message holds, and which clause has it so.
type rule struct {
	field string
	field.Pattern
	clause    string
	mandatory bool // a miss fails the step; otherwise it is a remark
}

func shall(name string, p field.Pattern, clause string) rule { return rule{name, p, clause, true} }

func should(name string, p field.Pattern, clause string) rule { return rule{name, p, clause, false} }

// shallNow is shall for a detail in which a client of an earlier release may differ.
func (s *SS) shallNow(name string, p field.Pattern, clause string) rule {
	return rule{name, p, clause, !earlyClientKey.Get(s.config.Settings)}
}

// Wanted implements peer.Peer.
func (s *SS) Wanted(l *field.Layout, _ string) map[string]field.Pattern {
	wanted := map[string]field.Pattern{}
	if l.Protocol == mcsip.Protocol {
		wanted[mcsip.Malformed.Name] = field.Absent
	}
	for _, r := range s.rules(l.Name) {
		if r.mandatory {
			wanted[r.field] = field.Pattern{Text: r.Text + " (" + r.clause + ")", Match: r.Match}
		}
	}
	return wanted
}

// addEquivalents fills in a field for which another may stand.
func (s *SS) addEquivalents(o offer) {
	standIn := func(name, other string) {
		if !o.Values.Has(name) && o.Values.Has(other) {
			o.Values[name] = o.Values[other]
		}
	}
	standIn("location", "list-of-locations") // TS 24.380 6.2.4.3.5
	if o.sip != nil && o.sip.Proxied {
		standIn("p-preferred-service", "p-asserted-service") // an IMS core replaces it (RFC 6050)
	}
}

func (s *SS) remarkOn(o offer) {
	if o.sip != nil && o.sip.Method == string(sip.PRACK) { // the rules have gone back to the INVITE
		return
	}
	fields := Catalog.Expected[slices.IndexFunc(Catalog.Expected, func(l *field.Layout) bool { return l.Name == o.Name })].Fields
	for _, r := range s.rules(o.Name) {
		if values := o.Values[r.field]; !r.mandatory && !r.Match(values) {
			d := fields[slices.IndexFunc(fields, func(d *field.Desc) bool { return d.Name == r.field })]
			s.remark("%s: %s should be %s (%s), and is %.200s", o.Name, r.field, r.Text, r.clause, d.Seen(values))
		}
	}
	if o.sip == nil || o.sip.SDP == nil || s.call == nil || o.Name == string(sip.INVITE) {
		return
	}
	now, last := o.sip.SDP, s.call.sdp
	if s.call.sdp = now; last != nil && now.Version != last.Version+1 && !reflect.DeepEqual(now, last) {
		s.remark("%s: the SDP has changed, so the version in its o= line should rise by one (RFC 3264 8)", o.Name)
	}
}

// rules returns those for a message that comes now.
func (s *SS) rules(name string) []rule {
	const dialog = "RFC 3261 12.2.1.1"
	hops := shall("max-forwards", field.Present, "RFC 3261 8.1.1")
	switch {
	case name == string(sip.REGISTER):
		return []rule{hops, shall("feature-tags", field.OneOf(including(mcsip.MCPTT.Tags()...), including(mcsip.MCVideo.Tags()...)), "TS 24.379 7.2.1")}
	case name == string(sip.INVITE):
		return append(s.inviteRules(), hops)
	case name == string(sip.ACK) && s.answered != nil:
		in, clause := s.answered, "RFC 3261 13.2.2.4"
		target := shall("request-uri", sameURI(s.call.identity), dialog)
		if in.Answer >= 300 {
			clause = "RFC 3261 17.1.1.3"
			target = shall("branch", is(in.Branch), clause)
		}
		return []rule{
			hops, target, shall("call-id", is(in.CallID), clause), shall("cseq", number(in.CSeq), clause),
			shall("from-tag", is(in.FromTag), clause), shall("to-tag", is(in.Tag), clause),
		}
	case (name == string(sip.BYE) || name == mcsip.ReInvite) && s.call != nil:
		d, target := s.call.dialog, dialog
		if name == string(sip.BYE) {
			target = callControl[s.call.service] + "6.2.4.1"
		}
		return []rule{
			hops, shall("request-uri", sameURI(s.call.identity), target), shall("call-id", is(d.CallID), dialog),
			shall("from-tag", is(d.RemoteTag), dialog), shall("to-tag", is(d.LocalTag), dialog),
		}
	case name == mcsip.ResponseName(sip.StatusSessionInProgress) && s.invite != nil && strings.EqualFold(s.invite.AnswerMode, "Manual"):
		return []rule{shall("feature-tags", including(s.call.service.Tags()...), callControl[s.call.service]+"6.2.3.2.2")}
	case name == mcsip.ResponseName(sip.StatusOK) && s.awaited != nil:
		return acceptanceRules(s.awaited)
	case s.call != nil:
		return s.controlRules(name)
	}
	return nil
}

// The two services number most of their clauses alike.
var (
	callControl  = map[mcsip.Service]string{mcsip.MCPTT: "TS 24.379 ", mcsip.MCVideo: "TS 24.281 "}
	mediaControl = map[mcsip.Service]string{mcsip.MCPTT: "TS 24.380 ", mcsip.MCVideo: "TS 24.581 "}
)

// inviteRules is for the call that the user last asked for.
func (s *SS) inviteRules() []rule {
	of, clause, settings := mcsip.MCPTT, "TS 24.379 10.1.1.2.1.1", s.config.Settings
	switch s.asked.Do {
	case adapter.JoinChat:
		clause = "TS 24.379 10.1.2.2.1.1"
	case adapter.StartVideoCall:
		of, clause = mcsip.MCVideo, "TS 24.281 9.2.1.2.1.1"
	}
	offer := callControl[of] + "6.2.1"
	rules := append(streamRules(of, offer),
		shall("request-uri", sameURI(service.PSI(settings, of)), clause),
		shall("contact", field.Present, "RFC 3261 8.1.1.8"),
		shall("feature-tags", including(of.Tags()...), clause),
		shall("accept-contact", including(of.Tags()...), clause),
		shall("p-preferred-service", is(of.ICSI()), clause),
		should("supported", including(mcsip.Timer), clause),
		should("session-expires", field.Present, clause),
		shall("refresher", field.OneOf(field.Absent, is(sipua.UAC)), clause),
		shall("audio-codec", field.Present, offer),
		shall("bodies", sdpFirst, "TS 24.379 6.5"),
		shall("session-type", field.Present, clause),
		shall(string(of)+"-request-uri", field.Present, clause),
		shall(string(of)+"-client-id", field.Present, clause),
	)
	if of == mcsip.MCVideo {
		rules = append(rules, shall("control", including(of.Control()), offer), shall("control-address", unicast, offer))
	} else { // an MCPTT call may do without floor control
		rules = append(rules, shall("control-address", field.OneOf(field.Absent, unicast), offer))
	}
	key, clause := service.EmergencyPriority, callControl[of]+"6.2.8.1.2"
	if s.asked.Type == "imminent-peril" {
		key, clause = service.PerilPriority, callControl[of]+"6.2.8.1.12"
	} else if s.asked.Type != "emergency" {
		return rules
	}
	// The levels are configuration. Only a declared one is held against the client.
	entry, _ := settings.Get(key.Name())
	return append(rules, shall("resource-priority", field.Present, clause), rule{"resource-priority", listing(key.Get(settings)), clause, entry.Origin != setting.OriginDefault})
}

// streamRules is for the audio and video of an offer or an answer.
func streamRules(of mcsip.Service, clause string) []rule {
	rules := []rule{shall("audio-address", unicast, clause), shall("audio-title", is(of.Title(sdp.Audio)), clause)}
	if of == mcsip.MCVideo {
		rules = append(rules, shall("video-address", unicast, clause), shall("video-title", is(of.Title(sdp.Video)), clause))
	}
	return rules
}

// acceptanceRules is for the 200 OK to a request of the SS.
func acceptanceRules(request *sipua.Outgoing) []rule {
	const response = "RFC 3261 8.2.6.2"
	toTag := field.Present
	if request.ToTag != "" {
		toTag = is(request.ToTag)
	}
	rules := []rule{
		shall("method", is(request.Method), response), shall("call-id", is(request.CallID), response), shall("cseq", number(request.CSeq), response),
		shall("from-tag", is(request.FromTag), response), shall("to-tag", toTag, response),
	}
	if request.Method != string(sip.INVITE) {
		return rules
	}
	of := cmp.Or(request.Info.Service, mcsip.MCPTT)
	clause, answer := callControl[of]+"6.2.3.1.1", callControl[of]+"6.2.2"
	switch {
	case request.Name == mcsip.ReInvite:
		clause = "TS 24.379 10.1.1.2.1.6"
	case request.Info.SessionType == mcsip.Chat:
		clause = "TS 24.379 10.1.2.2.1.6"
	}
	rules = append(slices.Concat(rules, streamRules(of, answer)),
		shall("feature-tags", including(of.Tags()...), clause),
		// An answer in another codec has not accepted the offered speech.
		shall("audio-codec", field.OneOf(is(sdp.AMRWB), field.Absent), answer),
		should("audio-codec", is(sdp.AMRWB), "RFC 3264 6.1"),
		should("media", (&field.Desc{Kind: field.Text}).Equal(mcsip.Texts(request.SDP.Kinds()...)), "RFC 3264 6"),
		shall("control", including(of.Control()), answer),
		shall("control-address", unicast, answer),
		shall("control-fmtp", answering(request.SDP.Stream(sdp.Application), of.SSRCOption()), mediaControl[of]+"14.3"),
	)
	if request.Name == mcsip.ReInvite || !mcsip.Contains(request.Supported, mcsip.Timer) {
		return rules
	}
	return append(rules,
		shall("require-timer", field.Present, clause),
		shall("session-expires", field.Present, clause),
		shall("refresher", is(cmp.Or(request.Refresher, sipua.UAS)), clause),
	)
}

// controlRules is for floor and transmission control.
func (s *SS) controlRules(name string) (rules []rule) {
	const participant, ackBit, dual = 0, 0x10, uint64(mcpt.DualFloor)
	callType := func(indicator, clause string) []rule {
		if bit := uint64(s.call.indicator()); bit != uint64(mcpt.NormalCall) {
			return []rule{shall(indicator, withBits("the bit of the call's type", bit, bit), clause)}
		}
		return nil
	}
	acknowledges := func(subtype uint8, clause string) []rule {
		return []rule{
			shall(mcv.MessageType, field.OneOf(number(subtype), number(subtype|ackBit)), clause),
			s.shallNow(mcv.MessageType, number(subtype), clause),
		}
	}
	switch name {
	case mcpt.Request.String():
		const clause = "TS 24.380 6.2.4.3.5"
		return append(callType("floor-indicator", clause), s.shallNow("location", field.Present, clause))
	case mcpt.Release.String():
		if s.revoke.Has("floor-indicator") {
			return []rule{s.shallNow("floor-indicator", withBits("bit G as in the Floor Revoke", dual, s.revoke.Num("floor-indicator")&dual), "TS 24.380 6.2.4.5.4")}
		}
	case mcpt.Ack.String():
		if asked, err := mcpt.Build(s.ackAsked, nil); err == nil {
			rules = acknowledges(uint8(asked.Type), "TS 24.380 8.2.3.14")
		}
		return append(rules, shall(mcv.Source, number(participant), "TS 24.380 6.2.4"))
	case mcv.Request.String():
		return callType(mcv.Indicator, "TS 24.581 6.2.4.3.2")
	case mcv.Ack.String():
		// No procedure names the Message Name, so it may be absent.
		if asked, known := mcv.TypeOf(s.ackAsked); known {
			rules = append(acknowledges(asked.Subtype(), "TS 24.581 9.2.3.10"),
				shall(mcv.MessageName, field.OneOf(field.Absent, is(asked.AppName())), "TS 24.581 9.2.31"),
				should(mcv.MessageName, field.Present, "TS 24.581 9.2.31"))
		}
		return append(rules, shall(mcv.Source, number(participant), "TS 24.581 6.2.4"))
	}
	return nil
}
