package client

import (
	"slices"
	"strconv"
	"time"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/onnet/internal/service"
	"example.com/mcptt/onnet/internal/sipua"
)

const registerSeconds = 3600

// A registration is the client's binding, from the user's login on.
type registration struct {
	dialog  *sipua.Dialog
	refresh *loop.Timer
}

func (c *Client) contact() string { return c.endpoint.URI("ue", c.server) }

func (c *Client) register() error {
	c.deregister()
	c.server.TCP = transportKey.Get(c.settings) == "tcp"
	identity := service.UEURI.Get(c.settings)
	var uri sip.Uri
	if err := sip.ParseUri(identity, &uri); err != nil {
		return err
	}
	r := &registration{dialog: c.endpoint.NewDialog(c.server, identity, identity, "sip:"+uri.Host)}
	r.refresh = c.config.Loop.NewTimer(func() { c.warn(c.bind(r, registerSeconds)) })
	err := c.bind(r, registerSeconds)
	if err == nil {
		c.registration = r
	}
	return err
}

func (c *Client) deregister() {
	if r := c.registration; r != nil {
		c.registration = nil
		r.refresh.Stop()
		_ = c.bind(r, 0) // a server that is gone has no binding either
	}
}

func (c *Client) bind(r *registration, seconds int) error {
	content := &mcsip.Content{Contact: c.contact(), Tags: slices.Concat(mcsip.MCPTT.Tags(), mcsip.MCVideo.Tags()), Expires: strconv.Itoa(seconds)}
	content.Supported = []string{mcsip.PathTag}
	_, err := r.dialog.Send(sip.REGISTER, content, func(response *mcsip.Message) {
		switch {
		case r != c.registration || response.Status < 200:
		case response.Status >= 300:
			c.registration = nil
			c.tell(trace.Notice{Event: "registration-failed", Detail: response.Name})
		default:
			if granted, err := strconv.Atoi(response.Expires); err == nil && granted > 0 {
				seconds = min(seconds, granted)
			}
			r.refresh.Reset(time.Duration(seconds) * time.Second / 2)
			c.tell(trace.Notice{Event: "registered"})
		}
	})
	return err
}
