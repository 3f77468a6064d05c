// Package privatecall holds the two machines for one peer user: private call
// control and private call type control (TS 24.379 11.2.2 and 11.2.3).
//
// They do no I/O. Each method takes one event and returns the actions that
// follow, which are valid until the next call.
package privatecall

import (
	"cmp"
	"math/rand/v2"
	"net/netip"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

// Config is what the machines know of their UE.
type Config struct {
	Profile *profile.Profile
	// Media returns the UE's end of a new call, or false if it has no room for one.
	Media       func() (sdp.Session, bool)
	InEmergency func() bool   // the user's emergency alert is raised
	Location    func() string // the value of User location, or "" for none
	Random      *rand.Rand
	Edits       []fsm.Edit
	// Seal returns the a=key-mgmt of a new call's offer, or "". Verify reports whether a call with that of
	// the peer's offer, which may be "", can be taken. Both are nil in a UE without keys.
	Seal   func() string
	Verify func(keyManagement string) bool
}

// A Request is the call that the user asks for.
type Request struct {
	Address   netip.Addr // the peer's
	Mode      monp.CommencementMode
	Emergency bool
}

// A Call is the state of both machines.
type Call struct {
	config          Config
	peer            string
	control, typing fsm.Instance[*Call]
	out             fsm.Output
	stored

	// The input at hand.
	in        *monp.Message
	from      netip.Addr
	requested Request
}

type stored struct {
	address        netip.Addr // the peer's
	id             uint16
	caller, callee string
	mode           monp.CommencementMode
	callType       monp.CallType
	local          sdp.Session
	// The peer's description, and the one that replaces it during an upgrade.
	sdp, emergencySDP string
}

// New returns the machines for a peer, in P0 and Q0.
func New(config Config, peer string) *Call {
	c := &Call{config: config, peer: peer, out: fsm.Output{Params: config.Profile.Private.Params}}
	c.control, c.typing = controlTable.Start(c, &c.out, config.Edits), typeTable.Start(c, &c.out, config.Edits)
	return c
}

// Machines describes the two transition tables.
func Machines() []fsm.Machine { return []fsm.Machine{controlTable.Describe(), typeTable.Describe()} }

// PeerOf returns the other user of a private call message, and whether it is
// such a message and concerns the user.
func PeerOf(m *monp.Message, user string) (string, bool) {
	if m.Type == monp.PrivateEmergencyCallCancelAck && m.Caller == m.Callee {
		return m.Caller, m.Caller != user // as 11.2.3.4.6.5 answers a callee who cancels
	}
	if m.Callee == user {
		return m.Caller, m.Caller != user
	}
	return m.Callee, m.Caller == user && m.Type != monp.PrivateCallSetupRequest
}

// State returns the standard's name of the state of call control.
func (c *Call) State() string { return c.control.State() }

// Peer returns the other user.
func (c *Call) Peer() string { return c.peer }

// Address returns where the other user is.
func (c *Call) Address() netip.Addr { return c.address }

// Ongoing reports whether the user takes part in a call, from its set-up to its release.
func (c *Call) Ongoing() bool { return c.control.In&idle == 0 && !c.Waiting() }

// Waiting reports whether a call waits for the user's answer.
func (c *Call) Waiting() bool { return c.control.In == p5 && c.out.Running(timers.TFP2) }

// Over reports whether the machines are in P0, where they have nothing to remember.
func (c *Call) Over() bool { return c.control.In == p0 }

// Type returns the call type, which is released with the user's RELEASE (11.2.3.4.7).
func (c *Call) Type() monp.CallType {
	if c.control.In == p3 {
		return 0
	}
	return c.callType
}

// Local returns the UE's end of the media.
func (c *Call) Local() sdp.Session { return c.local }

// SDP returns the peer's session description that is in force.
func (c *Call) SDP() string { return cmp.Or(c.emergencySDP, c.sdp) }

// Start is the user calling the peer. Like the other user actions, it reports
// whether the machines took it.
func (c *Call) Start(r Request) ([]fsm.Action, bool) {
	c.requested = r
	return c.step(userCalls)
}

// Accept is the user accepting an incoming call.
func (c *Call) Accept() ([]fsm.Action, bool) { return c.step(userAccepts) }

// Reject is the user rejecting an incoming call.
func (c *Call) Reject() ([]fsm.Action, bool) { return c.step(userRejects) }

// Release is the user ending the call, or giving up before it is answered.
func (c *Call) Release() ([]fsm.Action, bool) { return c.step(userReleases) }

// Upgrade is the user making the call an emergency call. There is no other
// type to upgrade a private call to.
func (c *Call) Upgrade(t monp.CallType) ([]fsm.Action, bool) {
	if t != monp.Emergency {
		return nil, false
	}
	return c.step(userUpgrades)
}

// Downgrade is the user ending the emergency.
func (c *Call) Downgrade() ([]fsm.Action, bool) { return c.step(userDowngrades) }

// Media is the arrival of an RTP packet from the peer.
func (c *Call) Media() []fsm.Action {
	actions, _ := c.step(media)
	return actions
}

// Expire is the expiry of a timer.
func (c *Call) Expire(t timers.Timer) []fsm.Action {
	actions, _ := c.step(c.out.Expired(t))
	return actions
}

// Receive is the arrival of the peer's message from an address.
func (c *Call) Receive(m *monp.Message, from netip.Addr) []fsm.Action {
	e, known := messageEvents[m.Type]
	// A new identifier begins a call, and every other message needs the stored one.
	sameID, begins := c.control.In != p0 && m.CallID == c.id, e == setupRequest && c.control.In&idle != 0
	if !known || sameID == begins {
		return nil
	}
	c.in, c.from = m, from
	actions, _ := c.step(e)
	return actions
}

// step gives an event to both machines. They share timers and counters, so
// both judge it by the values held before it.
func (c *Call) step(e fsm.Event) ([]fsm.Action, bool) {
	row := c.control.Match(e)
	typed := c.control.In == p4 && c.typing.Step(e)
	taken := c.control.Take(row)
	return c.out.Flush(), taken || typed
}

// message returns a message of the given type with the stored values.
func (c *Call) message(t monp.Type) *monp.Message {
	m := &monp.Message{Type: t, CallID: c.id, Caller: c.caller, Callee: c.callee, CommencementMode: c.mode, CallType: c.callType}
	if t == monp.PrivateCallSetupRequest || t == monp.PrivateCallAccept {
		local := c.local
		if t == monp.PrivateCallAccept {
			local.KeyManagement = "" // only an offer has the key
		}
		m.SDP = local.String()
	}
	if t == monp.PrivateCallSetupRequest && c.callType == monp.EmergencyPrivate {
		m.Location = c.config.Location()
	}
	return m
}

func (c *Call) send(t monp.Type) { c.out.Send(c.message(t)) }

func (c *Call) sendReject(reason monp.Reason) {
	m := c.message(monp.PrivateCallReject)
	if m.Reason = reason; c.config.Profile.Private.HideReason {
		m.Reason = monp.Failed
	}
	c.out.Send(m)
}

func (c *Call) tell(event, detail string) {
	c.out.Tell(trace.Notice{Event: event, User: c.peer, CallType: c.callType.String(), Detail: detail})
}
