package ss

import (
	"errors"
	"fmt"
	"strings"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/onnet/internal/service"
	"example.com/mcptt/onnet/internal/sipua"
)

var errNoCall = errors.New("there is no call")

// A call is the SS's one MC session.
type call struct {
	service            mcsip.Service
	dialog             *sipua.Dialog
	identity           string // the MC session identity
	group, sessionType string
	up                 bool
	leaving            bool // the user has asked to end it

	emergency, peril bool
	queueing         bool
	implicit         bool             // the client's INVITE asked to talk or transmit
	sdp              *sdp.Description // the client's last
}

func (s *SS) newCall(of mcsip.Service, dialog *sipua.Dialog) {
	s.endCall()
	s.calls++
	s.call = &call{service: of, dialog: dialog, identity: s.endpoint.URI(fmt.Sprint("call-", s.calls), dialog.Flow)}
	dialog.Expired = func() { s.remark("the session timer ran out") }
}

func (s *SS) endCall() {
	if s.call != nil {
		s.call.up = false
		s.call.dialog.End()
	}
	s.media.Disconnect()
	s.revoke, s.ackAsked = nil, ""
}

func (c *call) contact() *mcsip.Content {
	return &mcsip.Content{Contact: c.identity, Tags: append(c.service.Tags(), "isfocus"), Allow: allowed}
}

// follow keeps the call's type in step with the indicators of a request.
func (c *call) follow(info *mcsip.Info) {
	if info.Emergency != "" {
		c.emergency = info.Emergency == mcsip.True
	}
	if info.ImminentPeril != "" || c.emergency {
		c.peril = info.ImminentPeril == mcsip.True && !c.emergency
	}
}

func (c *call) indicator() mcpt.Indicator {
	switch {
	case c.emergency:
		return mcpt.EmergencyCall
	case c.peril:
		return mcpt.ImminentPerilCall
	}
	return mcpt.NormalCall
}

// connect takes the client's SDP, which may be nil, once its dialog is set up.
func (s *SS) connect(remote *sdp.Description) {
	if remote == nil {
		return
	}
	c, proxied := s.call, s.behindProxy()
	c.queueing = remote.Stream(sdp.Application).Has(sdp.Queueing)
	if err := s.media.Connect(c.service, c.dialog.Flow.Remote, remote); err != nil {
		s.remark("the SS sends no media: %v", err)
	} else if to, from := s.media.PeerControl().Addr(), c.dialog.Flow.Remote.Addr().WithZone(""); !proxied && to.IsValid() && to != from {
		s.remark("the SS sends media to %s of the client's SDP, although the client's SIP comes from %s", to, from)
	}
	if proxied && !c.dialog.IsRouted() {
		s.beyondLimits("the call has no route set: the proxy adds no Record-Route, or the client does not return it")
	}
}

func (s *SS) sendSIP(name string, given field.Values) (field.Values, error) {
	content := &mcsip.Content{}
	var err error
	status, isResponse := statusOf(name)
	switch {
	case isResponse:
		content, err = s.respond(status, given)
	case name == string(sip.INVITE):
		err = s.startCall(given)
	case s.call == nil:
		err = errNoCall
	case name == mcsip.ReInvite:
		err = s.sendInvite(given)
	case name == string(sip.ACK):
		if content.Set(given); s.invite == nil || !s.invite.AwaitsAck() {
			return nil, errors.New("no 200 OK awaits an ACK")
		}
		err = s.invite.Ack(content)
	case name == string(sip.PRACK):
		err = s.prack(given)
	default:
		err = s.sendInDialog(sip.RequestMethod(name), given)
	}
	if err != nil {
		return nil, err
	}
	sent := &mcsip.Message{Content: *content}
	if !isResponse && name != string(sip.ACK) {
		sent = s.awaited.Message
	}
	dissected := sent.Dissected()
	return dissected.Values(), nil
}

func (s *SS) startCall(given field.Values) error {
	b := s.binding
	if b == nil {
		return errNotRegistered
	}
	s.endpoint.Reach(b.Toward)
	of := mcsip.MCPTT
	for name := range given {
		if strings.HasPrefix(name, string(mcsip.MCVideo)) {
			of = mcsip.MCVideo
		}
	}
	s.newCall(of, b.NewDialog(service.PSI(s.config.Settings, of)))
	s.call.group, s.call.sessionType = service.GroupA.Get(s.config.Settings), mcsip.Prearranged
	return s.sendInvite(given)
}

// sendInvite sends the call's first INVITE or a further one.
func (s *SS) sendInvite(given field.Values) error {
	c, settings := s.call, s.config.Settings
	options := []string{sdp.Queueing, sdp.Priority + "=5"}
	if floorSSRCKey.Get(settings) {
		options = append(options, s.media.SSRCOption(c.service))
	}
	content := c.contact()
	content.AcceptContact, content.AssertedService = c.service.Tags(), c.service.ICSI()
	content.AssertedIdentity = "<" + service.PSI(settings, c.service) + ">"
	content.Supported, content.SessionExpires = []string{mcsip.Timer, mcsip.Reliable, mcsip.TargetDialog, mcsip.NoReferSub}, service.SessionExpires(settings)
	content.SDP = s.media.Offer(c.service, c.dialog.Flow.Remote, options...)
	content.Info = mcsip.Info{
		Service: c.service, SessionType: c.sessionType,
		RequestURI: service.UserID.Get(settings), CallingUser: service.RemoteUserID.Get(settings), CallingGroup: c.group,
	}
	// Some defaults depend on what is given, and must yield to it too.
	content.Set(given)
	info := &content.Info
	if c.up {
		content.Refresher = sipua.UAS
	} else if info.SessionType == mcsip.Prearranged {
		content.AnswerMode = "Auto"
	}
	if p, err := profile.From(settings); err == nil && info.Alert == mcsip.True { // TS 24.379 6.3.3.1.12
		info.Organization = p.Organization
	}
	switch {
	case info.Emergency == mcsip.True:
		content.ResourcePriority = service.EmergencyPriority.Get(settings)
	case info.ImminentPeril == mcsip.True:
		content.ResourcePriority = service.PerilPriority.Get(settings)
	case info.HasIndicator():
		content.ResourcePriority = service.NormalPriority.Get(settings)
	}
	content.Set(given)
	invite, err := c.dialog.Send(sip.INVITE, content, s.responded)
	if err == nil {
		c.follow(info)
		c.group, c.sessionType = info.CallingGroup, info.SessionType
		s.invite, s.awaited, s.reliable, s.held = invite, invite, nil, nil
	}
	return err
}

func (s *SS) prack(given field.Values) error {
	if s.reliable == nil {
		return errors.New("no reliable response awaits a PRACK")
	}
	prack, err := s.invite.Prack(s.reliable, func(c *mcsip.Content) { c.Set(given) }, s.responded)
	if err == nil {
		s.awaited, s.reliable = prack, nil
	}
	return err
}

func (s *SS) sendInDialog(method sip.RequestMethod, given field.Values) error {
	content := &mcsip.Content{}
	if method == sip.INFO {
		content.InfoPackage, content.Info.Service = s.call.service.Tag()+"-info", s.call.service
	} else {
		s.endCall()
	}
	content.Set(given)
	s.call.follow(&content.Info)
	request, err := s.call.dialog.Send(method, content, s.responded)
	if err == nil {
		s.awaited = request
	}
	return err
}

func (s *SS) respond(status int, given field.Values) (*mcsip.Content, error) {
	in, content := s.pending, &mcsip.Content{}
	if in == nil || in.Answer != 0 {
		return nil, errors.New("no request awaits a response: the client has cancelled it, or no step has expected one")
	}
	switch isInvite := in.Method == string(sip.INVITE); {
	case !isInvite:
		s.endCall()
	case s.call == nil:
		return nil, errNoCall
	case status/100 == 2:
		content, s.call.up = s.acceptance(in), true
	case status > sip.StatusTrying && status < 200:
		content = s.call.contact()
	}
	if content.Set(given); in.Method == string(sip.INVITE) && status >= 200 {
		s.answered = in
	}
	if content.SDP != nil {
		return content, s.call.dialog.Respond(in, status, content)
	}
	return content, in.Respond(status, content)
}

// hangUp leaves the client idle, so that the next case can use it.
func (s *SS) hangUp() {
	open := []*sipua.Incoming{s.pending}
	for _, o := range s.offers {
		open = append(open, o.request)
	}
	// Errors are dropped: a client that has gone needs no goodbye.
	for _, in := range open {
		switch {
		case in == nil || in.Answer != 0:
		case in.Method == string(sip.INVITE):
			_ = in.Respond(sip.StatusTemporarilyUnavailable, nil)
		case in.Method == string(sip.BYE):
			_ = in.Respond(sip.StatusOK, nil)
			s.endCall()
		}
	}
	if s.invite != nil && s.invite.AwaitsAck() {
		_ = s.invite.Ack(nil)
	}
	if s.call != nil && s.call.up {
		_, _ = s.call.dialog.Send(sip.BYE, nil, nil)
	} else if s.invite != nil && s.invite.Answer == 0 {
		_ = s.invite.Cancel()
	}
	s.endCall()
}
