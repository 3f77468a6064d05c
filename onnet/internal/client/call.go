package client

import (
	"errors"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/onnet/internal/floor"
	"example.com/mcptt/onnet/internal/priority"
	"example.com/mcptt/onnet/internal/sipua"
	"example.com/mcptt/onnet/internal/transmission"
)

// A control is the floor or transmission participant of a call.
type control interface {
	State() string
	AudioSSRC() mcpt.Optional[uint32]
	SetCall(ssrc uint32, callType mcpt.Indicator)
	Start(implicit, granted bool) []fsm.Action
	Leave() []fsm.Action
	End() []fsm.Action
	Press() []fsm.Action
	Release() []fsm.Action
	AskPosition() []fsm.Action
	Media() []fsm.Action
	Receive(datagram []byte) []fsm.Action
	Expire(timers.Timer) []fsm.Action
}

// A phase is how far the SIP session is, in the words of the status.
type phase string

const (
	calling     phase = "calling"
	ringing     phase = "ringing"
	established phase = "established"
	releasing   phase = "releasing"
)

// maxEarly bounds the control messages that are kept when they overtake the 200 OK.
const maxEarly = 8

var allowed = []string{"INVITE", "ACK", "BYE", "CANCEL", "PRACK", "UPDATE", "INFO", "OPTIONS"}

type call struct {
	client  *Client
	service mcsip.Service
	group   string
	phase   phase
	dialog  *sipua.Dialog
	states  *priority.States
	control control
	driver  fsm.Driver

	outgoing  *sipua.Outgoing // the INVITE of a call that we make
	incoming  *sipua.Incoming // or of one that we take
	progress  []int           // the provisional responses yet to be sent
	early     [][]byte
	peerAlert bool
}

func (c *Client) newCall(of mcsip.Service, group string, p phase, dialog *sipua.Dialog) *call {
	call := &call{client: c, service: of, group: group, phase: p, dialog: dialog, states: c.states[of]}
	params := timers.From(c.settings)
	if of == mcsip.MCVideo {
		call.control = transmission.New(transmission.Config{Early: sequenceKey.Get(c.settings) == "early", Params: params, Edits: c.config.Edits})
	} else {
		call.control = floor.New(floor.Config{AskAck: askAckKey.Get(c.settings), Params: params, Edits: c.config.Edits})
	}
	call.driver = fsm.Driver{Loop: c.config.Loop, Trace: c.config.Trace, Instance: group, Expire: call.control.Expire, Perform: call.perform}
	call.states.Select(group)
	dialog.Expired = func() {
		call.hangUp()
		call.end()
	}
	c.call, c.service, c.refused, c.indication = call, of, false, ""
	return call
}

func (c *call) perform(a *fsm.Action) {
	switch a.Kind {
	case fsm.Send:
		payload, err := a.Message.MarshalBinary()
		if err == nil {
			err = c.client.media.SendControl(payload)
		}
		c.client.warn(err)
	case fsm.Tell:
		a.Notice.Group = c.group
		c.client.tell(*a.Notice)
	case fsm.StartSpeech, fsm.StopSpeech:
		if ssrc := c.control.AudioSSRC(); ssrc.Present {
			c.client.media.SpeakAs(ssrc.Value)
		}
		c.client.media.Talk(a.Kind == fsm.StartSpeech)
	case fsm.CloseMedia:
		c.hangUp()
	}
}

func (c *call) callType() mcpt.Indicator {
	switch {
	case c.states.Emergency():
		return mcpt.EmergencyCall
	case c.states.ImminentPeril():
		return mcpt.ImminentPerilCall
	}
	return mcpt.NormalCall
}

func (c *call) typeName() string { return callTypes[c.callType()] }

func (c *call) tell(event, user, detail string) {
	c.client.tell(trace.Notice{Event: event, Group: c.group, User: user, CallType: c.typeName(), Detail: detail})
}

// establish starts the call's media and its control.
func (c *call) establish(remote *sdp.Description, user string, implicit, granted bool) {
	c.phase = established
	c.connect(remote)
	c.control.SetCall(c.client.media.SSRC, c.callType())
	c.tell("call-established", user, "")
	c.driver.Run(c.control.Start(implicit, granted))
	for _, datagram := range c.early {
		c.receive(datagram)
	}
	c.early = nil
}

func (c *call) connect(remote *sdp.Description) {
	c.client.warn(c.client.media.Connect(c.service, c.dialog.Flow.Remote, remote))
}

func (c *call) receive(datagram []byte) {
	if c.phase != calling {
		c.driver.Run(c.control.Receive(datagram))
	} else if len(c.early) < maxEarly {
		c.early = append(c.early, datagram)
	}
}

func (c *call) do(verb string) error {
	switch {
	case verb == adapter.ReleaseCall && c.phase == established:
		c.driver.Run(c.control.Leave())
	case verb == adapter.ReleaseCall, verb == adapter.RejectCall && c.phase == ringing:
		c.hangUp()
	case verb == adapter.AcceptCall && c.phase == ringing:
		c.answer()
	case verb == adapter.AcceptCall, verb == adapter.RejectCall:
		return errors.New("no call waits for an answer")
	case c.phase != established:
		return errors.New("the call is " + string(c.phase))
	case verb == adapter.QueuePosition:
		c.driver.Run(c.control.AskPosition())
	case verb == adapter.PTTPress:
		c.driver.Run(c.control.Press())
	default:
		if c.client.indication == "granted" || c.client.indication == "queued" {
			c.client.indication = ""
		}
		c.driver.Run(c.control.Release())
	}
	return nil
}

// hangUp asks the server to end the session, in the way that its phase allows.
func (c *call) hangUp() {
	var err error
	was := c.phase
	switch c.phase = releasing; was {
	case calling:
		err = c.outgoing.Cancel()
	case ringing:
		c.incoming.Reply(sip.StatusTemporarilyUnavailable, &mcsip.Content{Warning: "110 user declined the call invitation"})
	case established:
		_, err = c.dialog.Send(sip.BYE, nil, func(response *mcsip.Message) {
			if response.Status >= 200 {
				c.end()
			}
		})
	}
	if c.client.warn(err); err != nil || was == ringing {
		c.client.config.Loop.After(0, c.end) // a machine may be in mid-step
	}
}

func (c *call) end() {
	if c.client.call != c {
		return
	}
	c.dialog.End()
	c.driver.Run(c.control.End())
	c.driver.Run(c.states.Released())
	c.client.media.Disconnect()
	if c.client.call, c.client.indication = nil, ""; !c.client.refused {
		c.client.tell(trace.Notice{Event: "call-ended", Group: c.group})
	}
}
