package client

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/onnet/internal/service"
	"example.com/mcptt/onnet/internal/sipua"
)

// dial makes a group call. A pre-arranged one is also a request to talk or transmit.
func (c *Client) dial(of mcsip.Service, sessionType string, command adapter.Command) error {
	if err := c.mayDial(command.Type); err != nil {
		return err
	}
	psi := service.PSI(c.settings, of)
	call := c.newCall(of, cmp.Or(command.Group, service.GroupA.Get(c.settings)), calling, c.endpoint.NewDialog(c.server, service.UEURI.Get(c.settings), psi, psi))
	switch command.Type {
	case "emergency":
		call.driver.Run(call.states.AskEmergency(alertKey.Get(c.settings)))
	case "imminent-peril":
		call.driver.Run(call.states.AskImminentPeril())
	}
	options := []string{sdp.Queueing, sdp.Priority + "=5"}
	if sessionType == mcsip.Prearranged {
		options = append(options, sdp.Granted, sdp.ImplicitRequest)
	}
	invite := &mcsip.Content{
		Contact: c.contact(), Tags: of.Tags(), AcceptContact: of.Tags(), PreferredService: of.ICSI(),
		Supported: []string{mcsip.Timer, mcsip.Reliable}, Allow: allowed, SessionExpires: service.SessionExpires(c.settings),
		Info: mcsip.Info{Service: of, SessionType: sessionType, RequestURI: call.group, ClientID: c.id},
		SDP:  c.media.Offer(of, c.server.Remote, options...),
	}
	if call.states.Indicate(&invite.Info); call.states.Emergency() {
		invite.ResourcePriority = service.EmergencyPriority.Get(c.settings)
	} else if call.states.ImminentPeril() {
		invite.ResourcePriority = service.PerilPriority.Get(c.settings)
	}
	var err error
	if call.outgoing, err = call.dialog.Send(sip.INVITE, invite, call.responded); err != nil {
		call.end()
	}
	return err
}

func (c *Client) mayDial(callType string) error {
	p, err := profile.From(c.settings)
	switch {
	case err != nil:
		return err
	case c.registration == nil:
		return errors.New("the client is not registered")
	case c.call != nil:
		return errors.New("there is a call already")
	case callType == "", callType == "basic":
		return nil
	case callType != "emergency" && callType != "imminent-peril":
		return adapter.ErrUnsupported
	case callType == "emergency" && !p.Emergency.Start, callType == "imminent-peril" && !p.ImminentPeril.Start:
		return fmt.Errorf("the user may not start an %s call", callType)
	}
	return nil
}

func (c *call) responded(response *mcsip.Message) {
	if response.Status < 200 {
		if response.IsReliable() {
			_, err := c.outgoing.Prack(response, nil, nil)
			c.client.warn(err)
		}
		return
	}
	if c.outgoing.AwaitsAck() {
		c.client.warn(c.outgoing.Ack(nil))
		if c.phase != calling || response.SDP == nil { // the CANCEL came too late, or there is no media
			c.phase = established
			c.hangUp()
			return
		}
	}
	if c.phase != calling {
		c.end()
		return
	}
	c.driver.Run(c.states.Answered(response.Status, response.Warning))
	if response.Status >= 300 {
		if c.client.refused = !sipua.TimedOut(response); c.client.refused {
			c.tell("call-refused", "", strings.TrimSuffix(response.Name+": "+response.Warning, ": "))
		}
		c.end()
		return
	}
	c.dialog.AdoptTimer(response)
	answer := response.SDP.Stream(sdp.Application)
	c.establish(response.SDP, "", answer.Has(sdp.ImplicitRequest) || answer.Has(sdp.Granted), answer.Has(sdp.Granted))
}
