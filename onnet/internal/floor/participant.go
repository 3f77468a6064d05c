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
	config Config
	table  *fsm.Table[*Participant]
	state  fsm.State
	out    fsm.Output

	ssrc           uint32
	callType, dual mcpt.Indicator
	implicit       bool
	held           bool // the PTT button, as far as it still counts
	talks          bool

	in *mcpt.Message // at hand
}

// New returns a participant in "Start-stop".
func New(config Config) *Participant {
	return &Participant{config: config, table: table.Edited(config.Edits), state: startStop, out: fsm.Output{Params: config.Params}, in: &mcpt.Message{}}
}

// Machine describes the transition table.
func Machine() fsm.Machine { return table.Describe() }

// State returns the standard's name of the state.
func (p *Participant) State() string { return p.table.State(p.state) }

// SetCall sets the SSRC and the call type, one of the Floor Indicator's bits,
// that later messages carry.
func (p *Participant) SetCall(ssrc uint32, callType mcpt.Indicator) {
	p.ssrc, p.callType = ssrc, callType
}

// Start begins floor control. The INVITE may have been an implicit request, and
// its answer may have granted that.
func (p *Participant) Start(implicit, granted bool) []fsm.Action {
	p.implicit, p.held = implicit, implicit
	if p.step(callSetUp); granted {
		p.step(floorGranted)
	}
	return p.out.Flush()
}

// Leave is the start of the call's release. It asks for CloseMedia at once.
func (p *Participant) Leave() []fsm.Action {
	p.step(callReleasing)
	p.out.Do(fsm.CloseMedia)
	return p.out.Flush()
}

// End is the end of the call.
func (p *Participant) End() []fsm.Action {
	p.step(callReleasing)
	return p.handle(callReleased)
}

// Press is the user pressing the PTT button.
func (p *Participant) Press() []fsm.Action {
	p.held = true
	return p.handle(pttPress)
}

// Release is the user letting go of it, which also withdraws a queued request.
func (p *Participant) Release() []fsm.Action {
	p.held = false
	return p.handle(pttRelease)
}

// AskPosition is the user asking for the position in the queue.
func (p *Participant) AskPosition() []fsm.Action { return p.handle(userAsksPosition) }

// Media is the arrival of an RTP packet.
func (p *Participant) Media() []fsm.Action { return p.handle(media) }

// Expire is the expiry of a timer.
func (p *Participant) Expire(t timers.Timer) []fsm.Action { return p.handle(p.out.Expired(t)) }

// Receive is the arrival of a datagram at the control port.
func (p *Participant) Receive(datagram []byte) []fsm.Action {
	messages, _ := mcpt.Decode(datagram) // what is malformed is discarded
	for _, m := range messages {
		event, known := messageEvents[m.Type]
		if !known {
			continue
		}
		p.in = m
		row := p.table.Match(p, p.state, event)
		if row != nil && m.AckRequired {
			const participant = 0
			p.send(mcpt.Message{Type: mcpt.Ack, Source: mcpt.Some[uint16](participant), AckedType: mcpt.Some(uint8(m.Type))})
		}
		p.table.Take(p, row, &p.state, &p.out)
		// A user who still holds the button accepts a grant from the queue at once.
		if p.held && offered.Test(p) {
			p.step(pttPress)
		}
	}
	return p.out.Flush()
}

func (p *Participant) handle(e fsm.Event) []fsm.Action {
	p.step(e)
	return p.out.Flush()
}

func (p *Participant) step(e fsm.Event) { p.table.Step(p, e, &p.state, &p.out) }
