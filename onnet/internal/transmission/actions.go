package transmission

import (
	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/mcv"
)

// An exchange is a message that is repeated until it is answered.
type exchange struct {
	message mcv.Type
	timer   timers.Timer
	counter timers.Counter
}

var (
	requesting = exchange{mcv.Request, timers.TV100, timers.CV100}

	request     = begins(requesting)
	release     = begins(exchange{mcv.Release, timers.TV101, timers.CV101})
	end         = begins(exchange{mcv.EndRequest, timers.TV101, timers.CV101})
	askPosition = begins(exchange{mcv.QueuePositionRequest, timers.TV102, timers.CV102})
)

func (p *Participant) send(t mcv.Type, values field.Values) {
	values[mcv.SSRC] = field.OneNum(p.ssrc)
	if (t == mcv.Request || t == mcv.Release) && p.callType != mcpt.NormalCall {
		values[mcv.Indicator] = field.OneNum(p.callType)
	}
	p.out.Send(&mcv.Message{Type: t, Values: values})
}

func (p *Participant) await(e exchange) {
	p.repeated = e
	p.out.First(e.counter)
	p.out.Start(e.timer)
}

func begins(e exchange) func(*Participant) {
	return func(p *Participant) {
		p.send(e.message, field.Values{})
		p.await(e)
	}
}

func awaitAnswer(p *Participant) { p.await(requesting) }

func repeat(p *Participant) {
	p.send(p.repeated.message, field.Values{})
	p.out.Again(p.repeated.counter)
	p.out.Start(p.repeated.timer)
}

func tells(what string) func(*Participant) {
	return func(p *Participant) { p.out.Tell(trace.Notice{Event: "transmission-" + what}) }
}

func granted(p *Participant) {
	p.audioSSRC = mcpt.Optional[uint32]{Value: uint32(p.in.Num(mcv.AudioSSRC)), Present: p.in.Has(mcv.AudioSSRC)}
	tells("granted")(p)
}

func leaveQueue(p *Participant) {
	tells("timeout")(p)
	end(p)
}

func showPosition(p *Participant) {
	p.out.Stop(timers.TV102)
	tells("queued")(p)
}

func revoked(then func(*Participant)) func(*Participant) {
	return func(p *Participant) {
		tells("revoked")(p)
		then(p)
	}
}

func confirmEnd(p *Participant) { p.send(mcv.EndResponse, field.Values{}) }

func endToLeave(p *Participant) {
	p.leaving = true
	end(p)
}

func closeMedia(p *Participant) { p.out.Do(fsm.CloseMedia) }
