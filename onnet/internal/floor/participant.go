// Package floor is the on-network floor participant of 3GPP TS 24.380 clause 6.2.4.
//
// The machine does no I/O. Each method takes one event and returns the actions
// that follow, which are valid until the next call.
package floor

import (
	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
)

// Config is what a participant knows from the start.
type Config struct {
	AskAck bool // Floor Release asks for a Floor Ack
	Params *timers.Values
	Edits  []fsm.Edit
}

// A Participant is the floor control machine of one call.
type Participant struct {
	config  Config
	machine fsm.Instance[*Participant]
	out     fsm.Output

	ssrc           uint32
	callType, dual mcpt.Indicator
	implicit       bool
	held           bool // the PTT button, as far as it still counts
	talks, revoked bool
	audioSSRC      mcpt.Optional[uint32]

	in *mcpt.Message // at hand
}

// New returns a participant in "Start-stop".
func New(config Config) *Participant {
	p := &Participant{config: config, out: fsm.Output{Params: config.Params}, in: &mcpt.Message{}}
	p.machine = table.Start(p, &p.out, config.Edits)
	return p
}

// Machine describes the transition table.
func Machine() fsm.Machine { return table.Describe() }

// State returns the standard's name of the state.
func (p *Participant) State() string { return p.machine.State() }

// SetCall sets the SSRC and the call type, one of the Floor Indicator's bits,
// that later messages carry.
func (p *Participant) SetCall(ssrc uint32, callType mcpt.Indicator) {
	p.ssrc, p.callType = ssrc, callType
}

// AudioSSRC returns the SSRC for speech that the latest grant has named.
func (p *Participant) AudioSSRC() mcpt.Optional[uint32] { return p.audioSSRC }

// Start begins floor control. The INVITE may have been an implicit request, and
// its answer may have granted that.
func (p *Participant) Start(implicit, granted bool) []fsm.Action {
	p.implicit, p.held = implicit, implicit
	if p.machine.Step(callSetUp); granted {
		p.machine.Step(floorGranted)
	}
	return p.out.Flush()
}

// Leave is the start of the call's release. It asks for CloseMedia at once.
func (p *Participant) Leave() []fsm.Action {
	p.machine.Step(callReleasing)
	p.out.Do(fsm.CloseMedia)
	return p.out.Flush()
}

// End is the end of the call.
func (p *Participant) End() []fsm.Action {
	p.machine.Step(callReleasing)
	return p.machine.Handle(callReleased)
}

// Press is the user pressing the PTT button.
func (p *Participant) Press() []fsm.Action {
	p.held = true
	return p.machine.Handle(pttPress)
}

// Release is the user letting go of it, which also withdraws a queued request.
func (p *Participant) Release() []fsm.Action {
	p.held = false
	return p.machine.Handle(pttRelease)
}

// AskPosition is the user asking for the position in the queue.
func (p *Participant) AskPosition() []fsm.Action { return p.machine.Handle(userAsksPosition) }

// Media is the arrival of an RTP packet.
func (p *Participant) Media() []fsm.Action { return p.machine.Handle(media) }

// Expire is the expiry of a timer.
func (p *Participant) Expire(t timers.Timer) []fsm.Action { return p.machine.Expire(t) }

// Receive is the arrival of a datagram at the control port.
func (p *Participant) Receive(datagram []byte) []fsm.Action {
	messages, _ := mcpt.Decode(datagram) // what is malformed is discarded
	for _, m := range messages {
		event, known := messageEvents[m.Type]
		if !known {
			continue
		}
		p.in = m
		row := p.machine.Match(event)
		if row != nil && m.AckRequired {
			const participant = 0
			p.out.Send(&mcpt.Message{Type: mcpt.Ack, SSRC: p.ssrc, Source: mcpt.Some[uint16](participant), AckedType: mcpt.Some(uint8(m.Type))})
		}
		p.machine.Take(row)
		// A user who still holds the button accepts a grant from the queue at once.
		if p.held && offered.Test(p) {
			p.machine.Step(pttPress)
		}
	}
	return p.out.Flush()
}
