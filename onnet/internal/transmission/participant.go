// Package transmission is the MCVideo transmission participant of 3GPP TS 24.581
// clause 6.2.4, without reception control.
//
// The machine does no I/O. Each method takes one event and returns the actions
// that follow, which are valid until the next call.
package transmission

import (
	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/wire/mcv"
)

// Config is what a participant knows from the start.
type Config struct {
	// Early has the participant stop with Transmission Release, and send
	// Transmission End Request when its user leaves the call.
	Early  bool
	Params *timers.Values
	Edits  []fsm.Edit
}

// A Participant is the transmission control machine of one call.
type Participant struct {
	config  Config
	machine fsm.Instance[*Participant]
	out     fsm.Output

	ssrc                     uint32
	callType                 mcpt.Indicator
	implicit, leaving, talks bool
	repeated                 exchange
	audioSSRC                mcpt.Optional[uint32]

	in field.Values // of the message at hand
}

// New returns a participant in "Start-stop".
func New(config Config) *Participant {
	p := &Participant{config: config, out: fsm.Output{Params: config.Params}}
	p.machine = table.Start(p, &p.out, config.Edits)
	return p
}

// Machine describes the transition table.
func Machine() fsm.Machine { return table.Describe() }

// State returns the standard's name of the state.
func (p *Participant) State() string { return p.machine.State() }

// SetCall sets the SSRC and the call type that later messages carry. The
// Transmission Indicator has the bits of the Floor Indicator.
func (p *Participant) SetCall(ssrc uint32, callType mcpt.Indicator) {
	p.ssrc, p.callType = ssrc, callType
}

// AudioSSRC returns the SSRC for speech that the latest grant has named.
func (p *Participant) AudioSSRC() mcpt.Optional[uint32] { return p.audioSSRC }

// Start begins transmission control. The INVITE may have been an implicit
// request, and its answer may have granted that.
func (p *Participant) Start(implicit, granted bool) []fsm.Action {
	p.implicit = implicit
	if p.machine.Step(callSetUp); granted {
		p.machine.Step(msgGranted)
	}
	return p.out.Flush()
}

// Leave is the user leaving the call. CloseMedia says when the call may be released.
func (p *Participant) Leave() []fsm.Action { return p.machine.Handle(userLeaves) }

// End is the end of the call.
func (p *Participant) End() []fsm.Action {
	p.machine.Step(callReleasing)
	return p.machine.Handle(callReleased)
}

// Press is the user asking to transmit.
func (p *Participant) Press() []fsm.Action { return p.machine.Handle(userAsks) }

// Release is the user stopping, which also withdraws a request.
func (p *Participant) Release() []fsm.Action { return p.machine.Handle(userStops) }

// AskPosition is the user asking for the position in the queue.
func (p *Participant) AskPosition() []fsm.Action { return p.machine.Handle(userAsksPosition) }

// Media is the arrival of an RTP packet, which is reception control's business.
func (p *Participant) Media() []fsm.Action { return nil }

// Expire is the expiry of a timer.
func (p *Participant) Expire(t timers.Timer) []fsm.Action { return p.machine.Expire(t) }

// Receive is the arrival of a datagram at the control port.
func (p *Participant) Receive(datagram []byte) []fsm.Action {
	for _, m := range mcv.Dissect(datagram) {
		t, known := mcv.TypeOf(m.Name)
		event, handled := messageEvents[t]
		if !known || !handled || m.Err != nil {
			continue
		}
		p.in = m.Values()
		// A message for which the state has no procedure is not even acknowledged (6.2.4.1).
		row := p.machine.Match(event)
		if row != nil && p.in.Has(mcv.AckRequired) {
			const participant = 0
			p.send(mcv.Ack, mcv.AckOf(t, participant))
		}
		p.machine.Take(row)
	}
	return p.out.Flush()
}
