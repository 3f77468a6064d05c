package client

import (
	"strings"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/onnet/internal/service"
	"example.com/mcptt/onnet/internal/sipua"
)

func (c *Client) request(in *sipua.Incoming) {
	inCall := c.call != nil && c.call.dialog.Has(in)
	if inCall {
		c.call.dialog.Admit(in)
	}
	switch {
	case in.Name == string(sip.ACK):
	case !c.on || in.Flow.Remote.Addr() != c.server.Remote.Addr():
		in.Reply(sip.StatusTemporarilyUnavailable, nil)
	case in.Err != nil:
		in.ReplyMalformed()
	case len(in.RefuseExtensions()) > 0, in.RefuseInterval(service.SessionExpires(c.settings)):
	case inCall:
		c.call.request(in)
	case in.ToTag != "":
		in.Reply(sip.StatusCallTransactionDoesNotExists, nil)
	case in.Name == string(sip.INVITE):
		c.invited(in)
	case in.Name == string(sip.OPTIONS):
		in.Reply(sip.StatusOK, &mcsip.Content{Allow: allowed})
	default:
		in.Reply(sip.StatusMethodNotAllowed, &mcsip.Content{Allow: allowed})
	}
}

func (c *Client) invited(in *sipua.Incoming) {
	switch {
	case c.call != nil:
		in.Reply(sip.StatusBusyHere, nil)
		return
	case in.Info.Service == "" || sipua.CheckSpeech(in.SDP.Stream(sdp.Audio)) != nil:
		in.Reply(sip.StatusNotAcceptableHere, nil)
		return
	}
	call := c.newCall(in.Info.Service, in.Info.CallingGroup, ringing, in.Dialog())
	call.incoming, in.Cancelled, call.peerAlert = in, call.end, in.Info.Emergency == mcsip.True && in.Info.Alert == mcsip.True
	call.driver.Run(call.states.Invited(&in.Info))
	if in.Info.SessionType == mcsip.Prearranged && progressKey.Get(c.settings) != "none" {
		call.progress = []int{sip.StatusSessionInProgress, sip.StatusRinging}
	}
	call.proceed()
}

func (c *call) contact() *mcsip.Content {
	return &mcsip.Content{Contact: c.client.contact(), Tags: c.service.Tags()}
}

// proceed sends the provisional responses, and then answers or leaves that to
// the user. After a reliable one it waits for the PRACK.
func (c *call) proceed() {
	in := c.incoming
	for len(c.progress) > 0 {
		content, status := c.contact(), c.progress[0]
		if progressKey.Get(c.client.settings) == "reliable" && mcsip.Contains(in.Supported, mcsip.Reliable) {
			content.Require = []string{mcsip.Reliable}
		}
		c.progress = c.progress[1:]
		if in.Reply(status, content); content.Require != nil {
			return
		}
	}
	if mode, _, _ := strings.Cut(in.AnswerMode, ";"); strings.EqualFold(mode, "Manual") {
		c.tell("incoming-call", in.Info.CallingUser, "")
	} else {
		c.answer()
	}
}

func (c *call) answer() {
	c.accept(c.incoming)
	c.establish(c.incoming.SDP, c.incoming.Info.CallingUser, false, false)
	if c.peerAlert {
		c.tell("emergency-alert", c.incoming.Info.CallingUser, "")
	}
}

// accept answers an INVITE, a re-INVITE or an UPDATE.
func (c *call) accept(in *sipua.Incoming) {
	content := c.contact()
	if content.Allow = allowed; in.SDP != nil {
		content.SDP = c.client.media.Answer(c.service, in.Flow.Remote, in.SDP, sdp.Queueing, sdp.Priority)
	}
	c.dialog.AnswerTimer(in, content, service.SessionExpires(c.client.settings), sipua.UAS)
	c.client.warn(c.dialog.Respond(in, sip.StatusOK, content))
}

// request takes a request within the dialog.
func (c *call) request(in *sipua.Incoming) {
	switch before := c.callType(); {
	case in.Name == string(sip.BYE):
		if in.Reply(sip.StatusOK, nil); c.phase == ringing {
			c.incoming.Reply(sip.StatusRequestTerminated, nil)
		}
		c.end()
	case in.Name == string(sip.PRACK) && c.phase == ringing && c.incoming.Pracked(in):
		in.Reply(sip.StatusOK, nil)
		c.proceed()
	case in.Name == string(sip.PRACK), c.phase != established:
		in.Reply(sip.StatusCallTransactionDoesNotExists, nil)
	case in.Name == mcsip.ReInvite, in.Name == string(sip.UPDATE), in.Name == string(sip.INFO):
		c.modify(in)
		if c.control.SetCall(c.client.media.SSRC, c.callType()); c.callType() != before {
			c.tell("call-type-changed", in.Info.CallingUser, "")
		}
	default:
		in.Reply(sip.StatusMethodNotAllowed, &mcsip.Content{Allow: allowed})
	}
}

func (c *call) modify(in *sipua.Incoming) {
	if in.Name == string(sip.INFO) {
		if strings.EqualFold(in.InfoPackage, c.service.Tag()+"-info") {
			c.driver.Run(c.states.Informed(&in.Info))
		}
		in.Reply(sip.StatusOK, nil)
		return
	}
	c.driver.Run(c.states.Reinvited(&in.Info, service.UserID.Get(c.client.settings)))
	if in.Info.Alert != "" {
		c.peerAlert = in.Info.Alert == mcsip.True
	}
	if in.SDP != nil {
		c.connect(in.SDP)
	}
	c.accept(in)
}
