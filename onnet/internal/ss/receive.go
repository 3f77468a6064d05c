package ss

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/onnet/internal/service"
	"example.com/mcptt/onnet/internal/sipua"
)

// unasked is how long the SS leaves a PRACK or an acknowledgement to a step,
// before it sends that by itself.
const unasked = 100 * time.Millisecond

const maxHeld = 16

// signalling is the state of the SIP transactions that steps take part in.
type signalling struct {
	pending  *sipua.Incoming // the request that a step has taken, to be answered
	answered *sipua.Incoming // the last INVITE to which a step gave a final response
	awaited  *sipua.Outgoing // the last request that a step sent
	invite   *sipua.Outgoing // and the last INVITE

	reliable  *mcsip.Message // the provisional response that awaits its PRACK
	autoPrack *loop.Timer

	// Responses to the INVITE wait here for the response to a step's PRACK, and
	// go on one at a time. So steps see one order, whichever the client chose.
	held []*mcsip.Message
	pump *loop.Timer
}

const protectedXML = "the client encrypts its XML, or signs it, and the bench has no keys"

var allowed = []string{"INVITE", "ACK", "BYE", "CANCEL", "UPDATE", "INFO", "OPTIONS", "MESSAGE", "PUBLISH", "SUBSCRIBE"}

func (s *SS) request(in *sipua.Incoming) {
	isAck, inCall := in.Name == string(sip.ACK), s.call != nil && s.call.dialog.Has(in)
	if inCall {
		s.call.dialog.Admit(in)
	}
	switch {
	case in.Err != nil:
		if !isAck {
			in.ReplyMalformed()
		}
		s.stray(in.Message, in.Flow)
	case isAck:
		if s.isClient(in.Flow) && (in.Acknowledges == nil || in.Acknowledges == s.answered) {
			s.offerSIP(in.Message, in)
		}
	// A BYE on TCP may be overtaken by the de-registration on UDP.
	case in.Name != string(sip.REGISTER) && !s.isClient(in.Flow) && (!inCall || in.Name != string(sip.BYE)):
		s.remark("the SS refused %s from %s, where no client is registered", in.Name, in.Flow.Remote)
		in.Reply(sip.StatusForbidden, nil)
	case s.refuse(in):
	case in.Name == string(sip.REGISTER):
		s.register(in)
	default:
		s.serve(in, inCall)
	}
}

// refuse turns down a request that asks for what the SS cannot give, and reports
// whether it has. The client may try again without that.
func (s *SS) refuse(in *sipua.Incoming) bool {
	unknown := in.RefuseExtensions()
	// No case can go on without these three.
	if (s.binding == nil || s.isClient(in.Flow)) && slices.Contains([]sip.RequestMethod{sip.REGISTER, sip.PUBLISH, sip.INVITE}, sip.RequestMethod(in.Name)) {
		s.required[in.Name] = unknown
	}
	if len(unknown) > 0 {
		s.remark("the SS refused %s, which requires %.100s", in.Name, text.Printable(strings.Join(unknown, ", ")))
	} else if in.RefuseInterval(service.SessionExpires(s.config.Settings)) {
		s.remark("the SS refused %s, whose Session-Expires of %d s is too short", in.Name, in.SessionExpires)
	}
	return in.Answer != 0
}

// serve takes a well-formed request of the registered client.
func (s *SS) serve(in *sipua.Incoming, inCall bool) {
	switch s.noteClient(in); {
	case s.serveStartUp(in):
	case inCall && (in.Name == string(sip.UPDATE) || in.Name == mcsip.ReInvite && !in.Info.HasIndicator()):
		s.warn(s.call.dialog.Respond(in, sip.StatusOK, s.acceptance(in)))
	case in.Name == string(sip.INVITE), in.Name == mcsip.ReInvite, in.Name == string(sip.BYE):
		if inCall && in.Name == string(sip.BYE) {
			s.media.Talk(false)
		}
		if s.quiet.Running() { // a client that calls has started up
			s.endStartUp()
		}
		s.offerSIP(in.Message, in)
	default:
		in.Reply(routineAnswer(in))
	}
}

// routineAnswer answers a request that has no bearing on a case.
func routineAnswer(in *sipua.Incoming) (int, *mcsip.Content) {
	switch sip.RequestMethod(in.Name) {
	case sip.OPTIONS, sip.MESSAGE, sip.INFO:
		return sip.StatusOK, nil
	case sip.UPDATE, sip.PRACK, sip.NOTIFY:
		return sip.StatusCallTransactionDoesNotExists, nil
	}
	return sip.StatusMethodNotAllowed, &mcsip.Content{Allow: allowed}
}

// stray takes a message that is malformed or answers nothing. One that names
// itself fails the step that awaits it, at once.
func (s *SS) stray(m *mcsip.Message, flow sipua.Flow) {
	if s.binding != nil && !s.isClient(flow) {
		return
	}
	dissected := m.Dissected()
	if m.Err == nil {
		// It may be a late repeat from the case before, so it fails nothing by itself.
		dissected.Err = field.Errorf(0, "its Via branch and CSeq are those of no request of the SS")
		s.reportUnattributed(dissected)
		return
	}
	s.remark("the client sent a malformed %s: %s", cmp.Or(m.Name, "SIP message"), m.Err.Reason)
	switch {
	case m.Name != "":
		s.deliver(dissected, false, offer{sip: m})
	case s.binding != nil:
		s.garbled = s.reportUnattributed(dissected)
	default: // it may be anyone's
		s.reportUnattributed(dissected)
	}
}

func (s *SS) offerSIP(m *mcsip.Message, request *sipua.Incoming) {
	if m.IsProtected() {
		s.excuse = protectedXML
	}
	// A provisional response is routine, unless it breaks a rule.
	dissected := m.Dissected()
	routine := m.Status/100 == 1 && !slices.ContainsFunc(s.rules(m.Name), func(r rule) bool { return !r.Match(dissected.Values()[r.field]) })
	s.deliver(dissected, routine, offer{sip: m, request: request})
}

// takeRequest makes a request the one that the next response answers.
func (s *SS) takeRequest(in *sipua.Incoming) {
	if in.Name == string(sip.ACK) {
		return
	}
	s.pending = in
	if in.Name == string(sip.INVITE) {
		s.newCall(serviceOf(in), in.Dialog())
		s.call.group, s.call.sessionType = in.Info.RequestURI, in.Info.SessionType
		s.call.implicit = in.SDP.Stream(sdp.Application).Has(sdp.ImplicitRequest)
	}
	if s.call != nil {
		s.call.follow(&in.Info)
	}
}

// acceptance returns the content of a 2xx to an INVITE, a re-INVITE or an UPDATE.
func (s *SS) acceptance(in *sipua.Incoming) *mcsip.Content {
	c := s.call
	content := c.contact()
	content.Supported = []string{mcsip.TargetDialog, mcsip.NoReferSub} // TS 24.379 6.3.2.1.5.2
	if in.SDP != nil {
		echo := []string{sdp.Queueing, sdp.Priority}
		if c.sessionType != mcsip.Chat { // TS 24.380 14.3.5
			echo = append(echo, sdp.ImplicitRequest)
		}
		if err := sipua.CheckSpeech(in.SDP.Stream(sdp.Audio)); err != nil {
			s.beyondLimits("the SS rejected the speech in the client's offer, as %v", err)
		}
		content.SDP = s.media.Answer(c.service, in.Flow.Remote, in.SDP, echo...)
		s.connect(in.SDP)
	}
	c.dialog.AnswerTimer(in, content, service.SessionExpires(s.config.Settings), sipua.UAC)
	return content
}

// responded takes a response to a request that a step has sent.
func (s *SS) responded(m *mcsip.Message) {
	switch {
	case sipua.TimedOut(m):
	case m.Method != string(sip.INVITE):
		if m.Status >= 200 {
			s.offerSIP(m, nil)
			s.awaitInvite()
		}
	case len(s.held) < maxHeld || m.Status >= 200:
		s.held = append(s.held, m)
		s.pump.Reset(0)
	}
}

// awaitInvite goes back to the INVITE, when a PRACK has been answered.
func (s *SS) awaitInvite() {
	if s.awaited.Method == string(sip.PRACK) && s.awaited.Answer != 0 {
		s.awaited = s.invite
		s.pump.Reset(0)
	}
}

func (s *SS) passResponse() {
	if len(s.held) == 0 || s.awaited.Method == string(sip.PRACK) {
		return
	}
	m := s.held[0]
	s.held = s.held[1:]
	switch {
	case m.Status < 200 && m.IsReliable():
		s.prackUnasked()
		s.reliable = m
		s.autoPrack.Reset(unasked)
	case m.Status/100 == 2 && s.call != nil:
		s.call.up = true
		s.call.dialog.AdoptTimer(m)
		s.connect(m.SDP)
	}
	s.offerSIP(m, nil)
	s.pump.Reset(0)
}

func (s *SS) prackUnasked() {
	if m := s.reliable; m != nil {
		s.reliable = nil
		_, err := s.invite.Prack(m, nil, nil)
		s.warn(err)
	}
}
