package ss

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/onnet/internal/service"
	"example.com/mcptt/onnet/internal/sipua"
)

// The event packages that the SS serves.
const (
	presenceEvent     = "presence"     // affiliation, TS 24.379 9.2
	settingsEvent     = "poc-settings" // authorisation and service settings, TS 24.379 7.2
	registrationEvent = "reg"          // RFC 3680
)

const (
	maxSubscriptions = 16
	// maxStartUp bounds a start-up that never gets quiet, in units of ss.start-up-time.
	maxStartUp = 10
	badEvent   = 489
)

// startUp is the state of what a client does between its REGISTER and its first
// call. The SS answers all that, then and later, and no step sees it.
type startUp struct {
	// The runner gets the REGISTER only when quiet expires, so the first step waits.
	quiet    *loop.Timer
	deadline time.Duration
	requests int
	loggedIn bool // a step has taken a REGISTER

	clientID       string
	settings       mcsip.Part // as published
	affiliations   map[mcsip.Service]*mcsip.Affiliation
	subscriptions  []*subscription
	preEstablished bool // the client has asked for such a session
}

type subscription struct {
	*sipua.Dialog
	service  mcsip.Service
	event    string // the whole header, with any id
	expires  string
	notified int
}

// registered begins the start-up, unless the REGISTER is a later one.
func (s *SS) registered() {
	wait := startUpKey.Get(s.config.Settings)
	switch {
	case s.loggedIn || wait == 0:
		s.endStartUp()
	case s.quiet.Running():
		s.prolongStartUp()
	default:
		s.deadline = s.config.Loop.Now() + maxStartUp*wait
		s.quiet.Reset(wait)
	}
}

func (s *SS) prolongStartUp() {
	if s.requests++; s.quiet.Running() {
		s.quiet.ResetAt(min(s.config.Loop.Now()+startUpKey.Get(s.config.Settings), s.deadline))
	}
}

func (s *SS) endStartUp() {
	if !s.loggedIn && s.deadline != 0 && s.config.Loop.Now() >= s.deadline {
		s.remark("the case began although the client's start-up had not ended after %d requests", s.requests)
	}
	s.quiet.Stop()
	if s.deadline = 0; s.binding != nil {
		s.deliver(s.binding.Dissected(), true, offer{sip: s.binding.Message})
	}
}

// noteClient keeps what a request tells of the client itself.
func (s *SS) noteClient(in *sipua.Incoming) {
	if s.clientID = cmp.Or(in.Info.ClientID, s.clientID); in.IsProtected() {
		s.excuse = protectedXML
	}
}

// serveStartUp answers a request that belongs to a start-up, and reports whether it was one.
func (s *SS) serveStartUp(in *sipua.Incoming) bool {
	switch {
	case in.Name == string(sip.PUBLISH):
		s.publish(in)
	case in.Name == string(sip.SUBSCRIBE):
		s.subscribe(in)
	case isPreEstablishment(in):
		s.preEstablished = true
		s.remark("the SS refused a pre-established session, so the client has to call on demand")
		in.Reply(sip.StatusForbidden, &mcsip.Content{Warning: "100 function not allowed due to pre-established session not supported"}) // TS 24.379 8.2.2
	default:
		return false
	}
	s.prolongStartUp()
	return true
}

// isPreEstablishment knows the INVITE of TS 24.379 8.2.1, which offers media and
// names nobody to call.
func isPreEstablishment(in *sipua.Incoming) bool {
	return in.Name == string(sip.INVITE) && in.SDP.Stream(sdp.Audio) != nil && len(in.Parts) == 1
}

// Advise implements peer.Adviser.
func (s *SS) Advise(f peer.Failure) string {
	if f.Message == string(sip.INVITE) && f.Mismatches == nil && s.preEstablished {
		return "An INVITE with no info body asks for a pre-established session (TS 24.379 8.2.1), and the SS refused one; set the client to call on demand"
	}
	return ""
}

func eventOf(header string) string {
	name, _, _ := strings.Cut(header, ";")
	return strings.ToLower(strings.TrimSpace(name))
}

func serviceOf(in *sipua.Incoming) mcsip.Service { return cmp.Or(in.Info.Service, mcsip.MCPTT) }

// publish authorises any user, and grants every affiliation.
func (s *SS) publish(in *sipua.Incoming) {
	changed := false
	if settings := in.Part(mcsip.SettingsType); settings.Type != "" {
		s.settings, changed = settings, true
	}
	if presence := in.Part(mcsip.PresenceType); presence.Type != "" {
		asked, err := mcsip.ParseAffiliation(serviceOf(in), presence.Body)
		if err != nil {
			s.remark("the client sent a malformed PUBLISH: %.200s", text.Printable(err.Error()))
			in.Reply(sip.StatusBadRequest, nil)
			return
		}
		if in.Expires == "0" {
			asked.Groups = nil
		}
		// One with no group that does not expire is about something else, such as a functional alias.
		if changed = asked.Groups != nil || in.Expires == "0"; changed {
			s.affiliations[asked.Service] = &asked
		}
	}
	in.Reply(sip.StatusOK, &mcsip.Content{ETag: in.Tag, Expires: cmp.Or(in.Expires, defaultExpires)})
	for _, sub := range s.subscriptions {
		if changed && eventOf(sub.event) == eventOf(in.Event) && sub.service == serviceOf(in) {
			s.notify(sub)
		}
	}
}

func (s *SS) subscribe(in *sipua.Incoming) {
	i := slices.IndexFunc(s.subscriptions, func(sub *subscription) bool { return sub.Has(in) })
	sub := &subscription{Dialog: in.Dialog(), service: serviceOf(in), event: in.Event}
	switch event := eventOf(in.Event); {
	case i >= 0:
		sub = s.subscriptions[i]
		if sub.Admit(in); in.Err != nil {
			in.ReplyMalformed()
			return
		}
		s.subscriptions = slices.Delete(s.subscriptions, i, i+1)
	case in.ToTag != "":
		in.Reply(sip.StatusCallTransactionDoesNotExists, nil)
		return
	case event != presenceEvent && event != settingsEvent && event != registrationEvent:
		s.remark("the SS refused a subscription to the event package %.40q, which it does not serve", event)
		in.Reply(badEvent, nil)
		return
	}
	if sub.expires = cmp.Or(in.Expires, defaultExpires); sub.expires != "0" {
		s.subscriptions = append(s.subscriptions[max(0, len(s.subscriptions)+1-maxSubscriptions):], sub)
	}
	in.Reply(sip.StatusOK, &mcsip.Content{Contact: s.endpoint.URI("events", sub.Flow), Expires: sub.expires})
	s.notify(sub)
}

func (s *SS) notify(sub *subscription) {
	content := &mcsip.Content{Contact: s.endpoint.URI("events", sub.Flow), Event: sub.event, SubscriptionState: "active;expires=" + sub.expires}
	if sub.expires == "0" {
		content.SubscriptionState = "terminated;reason=timeout"
	}
	switch eventOf(sub.event) {
	case presenceEvent:
		content.Document = s.affiliation(sub.service).Document()
	case settingsEvent:
		content.Document = s.settings
	default:
		content.Document = mcsip.RegistrationDocument(sub.notified, s.binding.To, s.binding.Contact)
	}
	sub.notified++
	_, err := sub.Send(sip.NOTIFY, content, func(response *mcsip.Message) {
		if response.Status >= 300 { // RFC 6665 4.2.2
			s.subscriptions = slices.DeleteFunc(s.subscriptions, func(other *subscription) bool { return other == sub })
		}
	})
	s.warn(err)
}

// affiliation returns what the client has published, or else the user's own
// groups, as if the server had affiliated the user by itself.
func (s *SS) affiliation(of mcsip.Service) *mcsip.Affiliation {
	settings := s.config.Settings
	return cmp.Or(s.affiliations[of], &mcsip.Affiliation{
		Service: of, User: service.UserID.Get(settings), ClientID: s.clientID, Groups: []string{service.GroupA.Get(settings), service.GroupL.Get(settings)},
	})
}
