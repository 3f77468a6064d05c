// Package client is the built-in on-network client. It registers, takes and
// makes group calls, one at a time, and drives the machines of each.
package client

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"strings"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/onnet/internal/priority"
	"example.com/mcptt/onnet/internal/service"
	"example.com/mcptt/onnet/internal/sipua"
)

var (
	transportKey = setting.Define("client.transport", "udp", setting.Choice("udp", "tcp"), "SIP transport of the built-in on-network client")
	progressKey  = setting.Define("client.progress", "reliable", setting.Choice("reliable", "unreliable", "none"), "how it sends 183 and 180 before it answers a pre-arranged call")
	askAckKey    = setting.Define("client.release-ack", "true", setting.Bool, "its Floor Release asks for a Floor Ack")
	sequenceKey  = setting.Define("client.video-sequence", "current", setting.Choice("early", "current"), "it stops transmitting with Transmission Release (early) or Transmission End Request (current)")
	alertKey     = setting.Define("client.alert", "false", setting.Bool, "its emergency call also raises an alert")
)

// Config is what a client needs.
type Config struct {
	Loop     *loop.Loop // in real time
	Settings *setting.Set
	Server   string // HOST:PORT of the registrar and MC server
	Seed     uint64
	Notify   func(trace.Notice) // may be nil
	peer.ClientHooks
}

// A Client belongs to its loop.
type Client struct {
	config   Config
	settings *setting.Set
	host     *sipua.Host
	endpoint *sipua.Endpoint
	media    *sipua.Media
	server   sipua.Flow
	id       string

	on           bool
	registration *registration
	states       map[mcsip.Service]*priority.States
	service      mcsip.Service // of the latest call
	call         *call
	refused      bool // the latest call was
	indication   string
}

// New opens the client's ports, on the address that reaches the server. The
// client is switched on, and not yet registered.
func New(config Config) (*Client, error) {
	if config.Loop == nil || config.Loop.IsVirtual() {
		return nil, errors.New("the on-network client needs a loop in real time")
	}
	config.Trace = cmp.Or(config.Trace, &trace.Source{})
	server, err := sipua.Resolve(config.Server)
	if err != nil {
		return nil, err
	}
	if server.Port() == 0 || server.Addr().IsUnspecified() {
		return nil, fmt.Errorf("%s is no address and port of a server", config.Server)
	}
	c := &Client{config: config, settings: config.Settings.Clone(), server: sipua.Flow{Remote: server}}
	c.host = &sipua.Host{Loop: config.Loop, Trace: &trace.Source{}, Peer: "SS", Rewrite: config.Rewrite, Received: config.Received, Warn: c.warn}
	c.host.UDPLimit = service.UDPLimit.Get(c.settings)
	if config.TracePackets {
		c.host.Trace = config.Trace
	}
	if c.host.Addr, err = sipua.Route(server.Addr()); err != nil {
		return nil, err
	}
	random := profile.Random(config.Seed, service.UserID.Get(c.settings))
	c.id = fmt.Sprintf("urn:uuid:%08x-%04x-4%03x-8%03x-%012x", random.Uint32(), random.IntN(1<<16), random.IntN(1<<12), random.IntN(1<<12), random.Uint64()>>16)
	if c.endpoint, err = sipua.Listen(c.host, 0, listener{c}); err == nil {
		c.media, err = sipua.OpenMedia(c.host, 0, random, listener{c})
	}
	if err != nil {
		return nil, errors.Join(err, c.host.Close())
	}
	c.reset()
	c.on = true
	return c, nil
}

// listener keeps the handlers of the wire out of the client's own methods.
type listener struct{ *Client }

func (l listener) Request(in *sipua.Incoming)     { l.request(in) }
func (listener) Stray(*mcsip.Message, sipua.Flow) {}

func (l listener) Control(datagram []byte, _ netip.AddrPort) {
	if l.call != nil {
		l.call.receive(datagram)
	}
}

func (l listener) Speech() {
	if l.call != nil {
		l.call.driver.Run(l.call.control.Media())
	}
}

// Close switches the client off and closes its ports.
func (c *Client) Close() error {
	c.powerOff()
	return c.host.Close()
}

func (c *Client) reset() {
	c.states = map[mcsip.Service]*priority.States{mcsip.MCPTT: priority.New(c.config.Edits), mcsip.MCVideo: priority.New(c.config.Edits)}
	c.service, c.refused, c.indication = mcsip.MCPTT, false, ""
}

func (c *Client) powerOff() {
	if call := c.call; call != nil {
		call.hangUp()
		call.end()
	}
	c.deregister()
	c.reset()
	c.on = false
}

// Do carries out a command of the device adapter.
func (c *Client) Do(command adapter.Command) error {
	verb, err := adapter.FindVerb(command.Do)
	if err != nil {
		return adapter.ErrUnsupported
	}
	switch verb.Name {
	case adapter.PowerOn:
		c.on = true
		return nil
	case adapter.PowerOff:
		c.powerOff()
		return nil
	case adapter.Configure:
		return c.configure(command.Settings)
	}
	if !c.on {
		return errors.New("the client is switched off")
	}
	switch verb.Name {
	case adapter.Register:
		return c.register()
	case adapter.StartCall:
		return c.dial(mcsip.MCPTT, mcsip.Prearranged, command)
	case adapter.JoinChat:
		return c.dial(mcsip.MCPTT, mcsip.Chat, command)
	case adapter.StartVideoCall:
		return c.dial(mcsip.MCVideo, mcsip.Prearranged, command)
	case adapter.AcceptCall, adapter.RejectCall, adapter.ReleaseCall, adapter.PTTPress, adapter.PTTRelease, adapter.Withdraw, adapter.QueuePosition:
		if c.call == nil {
			return errors.New("there is no call")
		}
		return c.call.do(verb.Name)
	}
	return adapter.ErrUnsupported
}

func (c *Client) configure(changes map[string]string) error {
	settings := c.settings.Clone()
	for key, value := range changes {
		if err := settings.Set(key, value, adapter.Configure); err != nil {
			return err
		}
	}
	c.settings, c.host.UDPLimit = settings, service.UDPLimit.Get(settings)
	return nil
}

// Status returns what the client shows of its latest call.
func (c *Client) Status(string) (adapter.Status, error) {
	if !c.on {
		return adapter.Status{}, errors.New("the client is switched off")
	}
	states := c.states[c.service]
	s := adapter.Status{
		Session: "none", Indication: cmp.Or(c.indication, "none"),
		MEG: states.Value(priority.MEG), MEGC: states.Value(priority.MEGC),
		MIG: states.Value(priority.MIG), MIGC: states.Value(priority.MIGC), MEA: states.Value(priority.MEA),
	}
	if c.refused {
		s.Session = "refused"
	}
	if call := c.call; call != nil {
		s.Session, s.CallType, s.PeerAlert = string(call.phase), call.typeName(), "none"
		if call.peerAlert {
			s.PeerAlert = "shown"
		}
		if call.service == mcsip.MCVideo {
			s.Transmission = call.control.State()
		} else {
			s.Floor = call.control.State()
		}
	}
	return s, nil
}

var callTypes = map[mcpt.Indicator]string{mcpt.NormalCall: "basic", mcpt.EmergencyCall: "emergency", mcpt.ImminentPerilCall: "imminent-peril"}

func (c *Client) tell(n trace.Notice) {
	if kind, what, _ := strings.Cut(n.Event, "-"); kind == "floor" || kind == "transmission" {
		c.indication = what
	}
	c.config.Trace.Emit(trace.Event{Notice: &n})
	if c.config.Notify != nil {
		c.config.Notify(n)
	}
}

func (c *Client) warn(err error) {
	if err != nil {
		c.tell(trace.Notice{Event: "error", Detail: err.Error()})
	}
}
