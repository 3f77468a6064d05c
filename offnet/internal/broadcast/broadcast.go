// Package broadcast holds the machine of one broadcast group call (TS 24.379
// 10.3.2). A UE runs one for each call identifier, so that a broadcast which
// the user ignores does not hide the next.
//
// It does no I/O. Each method takes one event and returns the actions that
// follow, which are valid until the next call.
package broadcast

import (
	"net/netip"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/offnet/monp"
)

const (
	b1 fsm.State = 1 << iota
	b2
	b3
	b4

	stay = fsm.Stay
)

const (
	userStarts fsm.Event = iota
	userAccepts
	userRejects
	userReleases
	announced
	ended
)

var (
	tfb1, tfb2, tfb3 = fsm.Expiry(timers.TFB1), fsm.Expiry(timers.TFB2), fsm.Expiry(timers.TFB3)

	on = fsm.On[*Call]

	always            fsm.Guard[*Call]
	noAcknowledgement = fsm.If("no user acknowledgement", func(c *Call) bool { return !c.config.Profile.Acknowledge })
	originating       = fsm.If("originator", func(c *Call) bool { return c.own })
)

var table = fsm.New(fsm.Table[*Call]{
	Names: fsm.Names{
		Machine: "broadcast call",
		Clause:  "TS 24.379 10.3.2.4.",
		States:  []string{"B1: start-stop", "B2: in-progress broadcast group call", "B3: pending user action", "B4: ignoring same call ID"},
		Events:  []string{"user starts broadcast", "user accepts", "user rejects", "user releases", "BROADCAST", "BROADCAST END"},
	},
	Rows: []fsm.Row[*Call]{
		on(b1, userStarts, always, originate, b2, "1"),
		on(b1, announced, noAcknowledgement, joinAnnounced, b2, "2"),
		on(b1, announced, noAcknowledgement.Not("user acknowledgement"), askUser, b3, "2"),

		on(b3, userAccepts, always, join, b2, "3"),
		on(b3, userRejects, always, refuse, b4, "4"),
		on(b3, tfb3, always, refuse, b4, "5"),
		on(b3, ended, always, end, b1, "13"),

		on(b2, userReleases, originating.Not("listener"), leave, b4, "6"),
		on(b2, userReleases, originating, endForAll, b1, "7"),
		on(b2|b4, ended, always, end, b1, "8"),
		on(b2, tfb2, always, announce, stay, "9"),
		on(b4, announced, always, restartTFB1, stay, "10"),
		on(b2, tfb1, originating, endForAll, b1, "11"),
		on(b2|b4, tfb1, always, end, b1, "11"),
		on(b2, announced, always, restartTFB1, stay, "12"),
	},
})

// Config is what the machine knows of its UE and group.
type Config struct {
	Profile *profile.Profile
	Group   *profile.Group
	Address netip.Addr // the UE's own
	Edits   []fsm.Edit
}

// A Call is the state of the machine.
type Call struct {
	fsm.Instance[*Call]
	config Config
	out    fsm.Output

	id         uint16
	originator string
	own        bool
	sdp        string

	in *monp.Message // the input at hand
}

// New returns the machine for a call identifier, in B1.
func New(config Config, id uint16) *Call {
	c := &Call{config: config, out: fsm.Output{Params: config.Profile.Params}, id: id}
	c.Instance = table.Start(c, &c.out, config.Edits)
	return c
}

// Machine describes the transition table.
func Machine() fsm.Machine { return table.Describe() }

// ID returns the call identifier.
func (c *Call) ID() uint16 { return c.id }

// Own reports whether the user started the call.
func (c *Call) Own() bool { return c.own }

// Ongoing reports whether the user takes part in the call.
func (c *Call) Ongoing() bool { return c.In == b2 }

// Waiting reports whether the call waits for the user's answer.
func (c *Call) Waiting() bool { return c.In == b3 }

// Over reports whether the machine is in B1, where it has nothing to remember.
func (c *Call) Over() bool { return c.In == b1 }

// Type returns the call type.
func (c *Call) Type() monp.CallType { return monp.Broadcast }

// PPPP returns the per-packet priority of a broadcast (TS 24.379 10.3.2.4.1).
func (c *Call) PPPP() profile.PPPP { return c.config.Profile.PPPP[monp.Broadcast] }

// SDP returns the call's session description.
func (c *Call) SDP() string { return c.sdp }

// Start is the user starting the broadcast. Like the other user actions, it
// reports whether the machine took it.
func (c *Call) Start() ([]fsm.Action, bool) { return c.Try(userStarts) }

// Accept is the user accepting an incoming broadcast.
func (c *Call) Accept() ([]fsm.Action, bool) { return c.Try(userAccepts) }

// Reject is the user rejecting an incoming broadcast.
func (c *Call) Reject() ([]fsm.Action, bool) { return c.Try(userRejects) }

// Release is the originator ending the broadcast, or a listener leaving it.
func (c *Call) Release() ([]fsm.Action, bool) { return c.Try(userReleases) }

// Receive is the arrival of a BROADCAST or its END with the call's group and identifier.
func (c *Call) Receive(m *monp.Message) []fsm.Action {
	if c.in = m; m.Type == monp.GroupCallBroadcastEnd {
		return c.Handle(ended)
	}
	return c.Handle(announced)
}

func originate(c *Call) {
	media := c.config.Group.Broadcast
	media.Origin = c.config.Address
	c.originator, c.own, c.sdp = c.config.Profile.UserID, true, media.String()
	c.out.Do(fsm.OpenMedia)
	announce(c)
	c.takePart(fsm.OriginateFloor)
}

func announce(c *Call) {
	c.send(monp.GroupCallBroadcast)
	c.out.Start(timers.TFB2)
}

func (c *Call) store() { c.originator, c.sdp = c.in.OriginatingUser, c.in.SDP }

func joinAnnounced(c *Call) {
	c.store()
	join(c)
}

func join(c *Call) {
	c.out.Stop(timers.TFB3)
	c.out.Do(fsm.OpenMedia)
	c.takePart(fsm.TerminateFloor)
}

func (c *Call) takePart(startFloor fsm.Kind) {
	c.tell("call-established")
	c.out.Do(startFloor)
	c.out.Start(timers.TFB1)
}

func askUser(c *Call) {
	c.store()
	c.out.Start(timers.TFB3)
	c.tell("incoming-call")
}

func refuse(c *Call) {
	c.out.Stop(timers.TFB3)
	c.tell("call-ended")
	restartTFB1(c)
}

func restartTFB1(c *Call) { c.out.Start(timers.TFB1) }

func leave(c *Call) {
	c.out.Do(fsm.CloseMedia)
	c.tell("call-ended")
}

func endForAll(c *Call) {
	end(c)
	c.send(monp.GroupCallBroadcastEnd)
}

func end(c *Call) {
	if c.In != b4 {
		leave(c)
	}
	c.out.Stop(timers.TFB1, timers.TFB2, timers.TFB3)
}

func (c *Call) send(t monp.Type) {
	c.out.Send(&monp.Message{
		Type: t, CallID: c.id, CallType: monp.Broadcast, OriginatingUser: c.originator, GroupID: c.config.Group.ID, SDP: c.sdp,
	})
}

func (c *Call) tell(event string) {
	c.out.Tell(trace.Notice{Event: event, User: c.originator, CallType: monp.Broadcast.String()})
}
