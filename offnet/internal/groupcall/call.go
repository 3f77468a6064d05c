// Package groupcall holds the two machines of one off-network group: basic
// group call control and call type control (TS 24.379 10.2.2 and 10.2.3).
//
// They do no I/O. Each method takes one event and returns the actions that
// follow, which are valid until the next call.
package groupcall

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// Config is what the machines know of their UE and group.
type Config struct {
	Profile     *profile.Profile
	Group       *profile.Group
	Address     netip.Addr       // the UE's own
	Now         func() time.Time // UTC
	InEmergency func() bool      // the user's emergency alert is raised in this group
	Calls       func() int       // how many group calls of the UE go on or wait for the user
	Random      *rand.Rand
	Edits       []fsm.Edit
}

// A Call is the state of both machines.
type Call struct {
	config          Config
	control, typing fsm.Instance[*Call]
	out             fsm.Output
	stored
	lastOwnChange int64 // of the call type, in any call

	// The input at hand.
	in        *monp.Message
	requested monp.CallType
}

// stored holds the values of the call. Those of call type control outlive a
// release, since rejoining from S6 needs them.
type stored struct {
	id            uint16
	originator    string
	sdp           string
	refresh       uint16
	start         int64
	probeResponse bool

	callType   monp.CallType
	changeTime int64
	changeUser string
}

// New returns the machines in S1 and T0.
func New(config Config) *Call {
	c := &Call{config: config, out: fsm.Output{Params: config.Profile.Params}}
	c.control, c.typing = controlTable.Start(c, &c.out, config.Edits), typeTable.Start(c, &c.out, config.Edits)
	return c
}

// Machines describes the two transition tables.
func Machines() []fsm.Machine { return []fsm.Machine{controlTable.Describe(), typeTable.Describe()} }

// State returns the standard's name of the state of call control.
func (c *Call) State() string { return c.control.State() }

// Ongoing reports whether the user takes part in a call, or is setting one up.
func (c *Call) Ongoing() bool { return c.control.In&(s2|s3) != 0 }

// Waiting reports whether a call waits for the user's answer.
func (c *Call) Waiting() bool { return c.control.In&(s4|s5) != 0 }

// Type returns the type of the call that goes on or waits for the user, or 0.
func (c *Call) Type() monp.CallType {
	if c.control.In&(s3|s4|s5) == 0 {
		return 0
	}
	return c.callType
}

// SDP returns the call's session description.
func (c *Call) SDP() string { return c.sdp }

// Start is the user starting a call. Like the other user actions, it reports
// whether the machines took it.
func (c *Call) Start(t monp.CallType) ([]fsm.Action, bool) {
	c.requested = t
	return c.control.Try(userStarts)
}

// Accept is the user accepting an incoming call.
func (c *Call) Accept() ([]fsm.Action, bool) { return c.control.Try(userAccepts) }

// Reject is the user rejecting an incoming call.
func (c *Call) Reject() ([]fsm.Action, bool) { return c.control.Try(userRejects) }

// Release is the user leaving the call.
func (c *Call) Release() ([]fsm.Action, bool) { return c.control.Try(userReleases) }

// Upgrade is the user making the call an emergency or imminent peril call.
func (c *Call) Upgrade(t monp.CallType) ([]fsm.Action, bool) {
	c.requested = t
	return c.typing.Try(userUpgrades)
}

// Downgrade is the user ending the emergency or the imminent peril.
func (c *Call) Downgrade() ([]fsm.Action, bool) { return c.typing.Try(userDowngrades) }

// Expire is the expiry of a timer.
func (c *Call) Expire(t timers.Timer) []fsm.Action {
	if e := c.out.Expired(t); !c.control.Step(e) {
		c.typing.Step(e)
	}
	return c.out.Flush()
}

// Receive is the arrival of a message for this group.
func (c *Call) Receive(m *monp.Message) []fsm.Action {
	e, known := messageEvents[m.Type]
	if !known {
		return nil
	}
	// Both machines judge the message by the values held before it, and call
	// type control acts first, because an ACCEPT carries the call type.
	c.in = m
	row := c.control.Match(e)
	c.typing.Step(e)
	c.control.Take(row)
	return c.out.Flush()
}

// now is in whole seconds, as on the wire, so that every UE compares alike.
func (c *Call) now() int64 { return c.config.Now().Unix() }

// startRemainder starts a timer for what is left of a limit that began at a
// peer's timestamp, which may lie anywhere in 40 bits.
func (c *Call) startRemainder(t timers.Timer, limit time.Duration, since int64) {
	const farthest = 1 << 31
	elapsed := time.Duration(min(max(c.now()-since, -farthest), farthest)) * time.Second
	c.out.StartFor(t, max(limit-elapsed, 0))
}

// message returns a message of the given type with the stored values.
func (c *Call) message(t monp.Type) *monp.Message {
	return &monp.Message{
		Type: t, CallID: c.id, CallType: c.callType, RefreshInterval: c.refresh, StartTime: c.start,
		LastChangeTime: c.changeTime, LastChangeUser: c.changeUser, GroupID: c.config.Group.ID, SDP: c.sdp,
		OriginatingUser: c.originator, SendingUser: c.config.Profile.UserID, DecimalIEIs: c.config.Profile.DecimalIEIs,
	}
}
