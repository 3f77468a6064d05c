package ss

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/onnet/internal/service"
	"example.com/mcptt/onnet/internal/sipua"
)

type patterns = map[string]field.Pattern

// Wanted implements peer.Peer. Only what the standard was seen to demand can
// fail a step. A miss on the rest is a remark.
func (s *SS) Wanted(l *field.Layout, _ string) map[string]field.Pattern {
	if l.Protocol != mcsip.Protocol {
		return nil
	}
	shall, _ := s.rules(l.Name)
	return shall
}

func (s *SS) remarkOn(o offer) {
	if o.sip.Method == string(sip.PRACK) { // the rules have gone back to the INVITE
		return
	}
	_, should := s.rules(o.Name)
	for _, d := range mcsip.Layout(o.Name, "", false).Fields {
		if p, matters := should[d.Name]; matters && !p.Match(o.Values[d.Name]) {
			s.remark("%s: %s should be %s, and is %.200s", o.Name, d.Name, p.Text, d.Seen(o.Values[d.Name]))
		}
	}
	if body := o.sip.SDP; body != nil && s.call != nil && o.Name != string(sip.INVITE) {
		if last := s.call.sdpVersion; last != 0 && body.Version != last+1 {
			s.remark("%s: the version in the SDP's o= line should rise by one", o.Name)
		}
		s.call.sdpVersion = body.Version
	}
}

func (s *SS) rules(name string) (shall, should patterns) {
	shall, should = patterns{mcsip.Malformed.Name: field.Absent}, patterns{}
	switch {
	case name == string(sip.REGISTER):
		should["feature-tags"] = field.OneOf(including(mcsip.MCPTT.Tags()...), including(mcsip.MCVideo.Tags()...))
	case name == string(sip.INVITE):
		s.inviteRules(shall, should)
	case name == string(sip.ACK) && s.answered != nil:
		in := s.answered
		shall["call-id"], shall["from-tag"], shall["to-tag"] = is(in.CallID), is(in.FromTag), is(in.Tag)
		shall["cseq"] = (&field.Desc{}).Equal(field.OneNum(in.CSeq))
		if in.Answer >= 300 {
			shall["branch"] = is(in.Branch)
		} else {
			shall["request-uri"] = sameURI(s.call.identity)
		}
	case (name == string(sip.BYE) || name == mcsip.ReInvite) && s.call != nil:
		d := s.call.dialog
		shall["request-uri"], shall["call-id"], shall["from-tag"], shall["to-tag"] = sameURI(s.call.identity), is(d.CallID), is(d.RemoteTag), is(d.LocalTag)
	case name == mcsip.ResponseName(sip.StatusOK) && s.awaited != nil:
		s.acceptanceRules(s.awaited, shall, should)
	}
	return shall, should
}

// inviteRules is for the call that the user last asked for.
func (s *SS) inviteRules(shall, should patterns) {
	of, settings := mcsip.MCPTT, s.config.Settings
	if s.asked.Do == adapter.StartVideoCall {
		of = mcsip.MCVideo
	}
	shall["request-uri"] = sameURI(service.PSI(settings, of))
	shall["bodies"] = field.Pattern{Text: "the SDP first", Match: func(v []field.Value) bool { return slices.Index(v, field.Value{Text: "application/sdp"}) <= 0 }}
	should["supported"], should["session-expires"], should["refresher"] = including(mcsip.Timer), field.Present, field.Not(is(sipua.UAS))
	common := patterns{
		"contact": field.Present, "feature-tags": including(of.Tags()...), "accept-contact": including(of.Tags()...),
		"p-preferred-service": is(of.ICSI()), "audio-address": unicast,
	}
	if of == mcsip.MCVideo {
		common["control"], common["control-address"] = including(of.Control()), unicast
	}
	if s.asked.Do == adapter.JoinChat { // its clause was not seen
		maps.Copy(should, common)
	} else {
		maps.Copy(shall, common)
	}
	key, isPriority := map[string]setting.Key[string]{"emergency": service.EmergencyPriority, "imminent-peril": service.PerilPriority}[s.asked.Type]
	if !isPriority {
		return
	}
	// The levels are configuration. Only a declared one is held against the client.
	shall["resource-priority"], should["resource-priority"] = field.Present, listing(key.Get(settings))
	if entry, _ := settings.Get(key.Name()); entry.Origin != setting.OriginDefault {
		shall["resource-priority"] = should["resource-priority"]
	}
}

func (s *SS) acceptanceRules(request *sipua.Outgoing, shall, should patterns) {
	shall["method"], shall["call-id"], shall["cseq"] = is(request.Method), is(request.CallID), (&field.Desc{}).Equal(field.OneNum(request.CSeq))
	if shall["from-tag"], shall["to-tag"] = is(request.FromTag), field.Present; request.ToTag != "" {
		shall["to-tag"] = is(request.ToTag)
	}
	if request.Method != string(sip.INVITE) {
		return
	}
	of := cmp.Or(request.Info.Service, mcsip.MCPTT)
	shall["feature-tags"], shall["audio-address"] = including(of.Tags()...), unicast
	shall["control"], shall["control-address"] = including(of.Control()), unicast
	// An answer in another codec has not accepted the offered speech.
	shall["audio-codec"] = field.OneOf(is(sdp.AMRWB), field.Absent)
	if of == mcsip.MCPTT {
		shall["audio-title"] = is("speech")
	}
	if control := request.SDP.Stream(sdp.Application); control != nil && len(control.Options) > 0 {
		shall["control-fmtp"] = field.Present
	}
	kinds := mcsip.Texts(request.SDP.Kinds()...)
	should["media"], should["audio-codec"] = (&field.Desc{Kind: field.Text}).Equal(kinds), is(sdp.AMRWB)
	if request.Name != mcsip.ReInvite {
		should["require-timer"], should["session-expires"] = field.Present, field.Present
	}
}

func is(text string) field.Pattern {
	return (&field.Desc{Kind: field.Text}).Equal(mcsip.Texts(text))
}

func sameURI(uri string) field.Pattern {
	return field.Pattern{Text: uri, Match: func(v []field.Value) bool { return len(v) == 1 && mcsip.SameURI(v[0].Text, uri) }}
}

// including wants these tokens, among any others.
func including(tokens ...string) field.Pattern {
	return field.Pattern{Text: strings.Join(tokens, " and "), Match: func(values []field.Value) bool {
		return !slices.ContainsFunc(tokens, func(token string) bool {
			return !slices.ContainsFunc(values, func(v field.Value) bool { return strings.EqualFold(v.Text, token) })
		})
	}}
}

// listing wants a token in a header whose values have commas between them.
func listing(token string) field.Pattern {
	return field.Pattern{Text: token, Match: func(v []field.Value) bool {
		return len(v) == 1 && mcsip.Contains(strings.Fields(strings.ReplaceAll(v[0].Text, ",", " ")), token)
	}}
}

var unicast = field.Pattern{Text: "a unicast address", Match: func(v []field.Value) bool {
	if len(v) != 1 {
		return false
	}
	a, err := netip.ParseAddrPort(v[0].Text)
	return err == nil && !a.Addr().IsUnspecified() && !a.Addr().IsMulticast()
}}
