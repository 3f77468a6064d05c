// Package floorarb is the off-network floor participant of 3GPP TS 24.380
// clause 7.2. There is no server: whoever talks is the arbitrator.
//
// The machine does no I/O. Each method takes one event and returns the actions
// that follow, which are valid until the next call. The caller has the clock and
// the transport, as the example shows.
package floorarb

import (
	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
)

// Config is what a participant knows of its user and group.
type Config struct {
	UserID         string
	SSRC           uint32
	Priority       uint8            // of the user's requests
	PriorityLevels int              // NumLevelHierarchy, a cap on every priority
	UserPriorities map[string]uint8 // a cap for each member that has one
	QueueCapacity  int              // 0 turns queueing off
	Params         *Params          // nil for the defaults
	Edits          []fsm.Edit       // for the bench's faults; leave it nil
}

// CallKind is the kind of call that floor control serves.
type CallKind uint8

// The kinds of call.
const (
	GroupCall CallKind = iota
	BroadcastCall
	PrivateCall
)

// A Participant is the floor control machine of one call.
type Participant struct {
	config  Config
	machine fsm.Instance[*Participant]
	out     fsm.Output
	session

	// The input at hand.
	in   *mcpt.Message
	from uint32 // its SSRC, or that of the RTP packet
}

// session is what ends with the call.
type session struct {
	up         bool
	kind       CallKind
	originator bool
	callType   mcpt.Indicator
	held       bool // the PTT button

	current   mcpt.Optional[uint32] // SSRC of the arbitrator
	candidate mcpt.Optional[uint32] // granted, but not yet heard
	priority  uint8                 // with which the user got the floor
	queue     queue
	grantee   waiting       // to whom the floor was last granted
	grant     *mcpt.Message // received in the queue
}

// New returns a participant in "Start-stop".
func New(config Config) *Participant {
	if config.Params == nil {
		config.Params = DefaultParams()
	}
	p := &Participant{config: config, out: fsm.Output{Params: config.Params}}
	p.machine = table.Start(p, &p.out, config.Edits)
	return p
}

// Machine describes the transition table.
func Machine() fsm.Machine { return table.Describe() }

// State returns the standard's name of the state.
func (p *Participant) State() string { return p.machine.State() }

// Start begins floor control in a call that is set up. The call type is one of
// the Floor Indicator's bits A, B, D and E.
func (p *Participant) Start(kind CallKind, callType mcpt.Indicator, originator bool) []Action {
	if p.up {
		p.step(callReleased)
	}
	p.session = session{up: true, kind: kind, callType: callType, originator: originator}
	p.step(callSetUp)
	return p.out.Flush()
}

// SetCallType changes the call type that later messages carry.
func (p *Participant) SetCallType(callType mcpt.Indicator) { p.callType = callType }

// SetQueueCapacity changes Config.QueueCapacity, which a private call negotiates (14.6.2).
func (p *Participant) SetQueueCapacity(n int) { p.config.QueueCapacity = n }

// End ends floor control, because the call is released. It sends nothing.
func (p *Participant) End() []Action { return p.handle(callReleased) }

// Press is the user pressing the PTT button.
func (p *Participant) Press() []Action {
	p.held = true
	return p.handle(pttPress)
}

// Release is the user letting go of the PTT button.
func (p *Participant) Release() []Action {
	p.held = false
	return p.handle(pttRelease)
}

// Withdraw is the user giving up a queued request.
func (p *Participant) Withdraw() []Action { return p.handle(userWithdraws) }

// AskPosition is the user asking for the position in the queue.
func (p *Participant) AskPosition() []Action { return p.handle(userAsksPosition) }

// Speech is a frame of the user's speech falling due.
func (p *Participant) Speech() []Action { return p.handle(speechDue) }

// Media is the arrival of an RTP packet.
func (p *Participant) Media(ssrc uint32) []Action {
	p.from = ssrc
	return p.handle(media)
}

// Expire is the expiry of a timer.
func (p *Participant) Expire(t Timer) []Action { return p.handle(p.out.Expired(t)) }

// Receive is the arrival of a floor control message, which it may keep.
func (p *Participant) Receive(m *mcpt.Message) []Action {
	event, offNetwork := messageEvents[m.Type]
	if !offNetwork || subject(m) == "" {
		return nil
	}
	p.in, p.from = m, m.SSRC
	p.step(event)
	// A user who still holds the button accepts a grant from the queue at once.
	if p.held && p.machine.In == queued && granted.Test(p) {
		p.step(pttPress)
	}
	p.in = nil
	return p.out.Flush()
}

func (p *Participant) handle(e fsm.Event) []Action {
	p.step(e)
	return p.out.Flush()
}

func (p *Participant) step(e fsm.Event) {
	if p.up {
		p.machine.Step(e)
	}
}
