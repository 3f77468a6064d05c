package floor

import (
	"cmp"
	"fmt"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

func (p *Participant) tell(event, user, detail string) {
	p.out.Tell(trace.Notice{Event: event, User: user, Detail: detail})
}

func (p *Participant) send(m mcpt.Message) {
	m.SSRC = p.ssrc
	p.out.Send(&m)
}

// indicator is absent in a normal call.
func (p *Participant) indicator() mcpt.Optional[mcpt.Indicator] {
	return mcpt.Optional[mcpt.Indicator]{Value: p.callType | p.dual, Present: p.callType != mcpt.NormalCall || p.dual != 0}
}

func idle(p *Participant) {
	p.out.Stop(timers.T103)
	p.tell("floor-idle", "", "")
}

func taken(p *Participant) {
	p.out.Start(timers.T103)
	p.tell("floor-taken", p.in.GrantedParty, "")
}

func render(p *Participant) { p.out.Start(timers.T103) }

func awaitAnswer(p *Participant) {
	p.out.First(timers.C101)
	p.out.Start(timers.T101)
}

func request(p *Participant) {
	p.send(mcpt.Message{Type: mcpt.Request, Indicator: p.indicator()})
	awaitAnswer(p)
}

func repeatRequest(p *Participant) {
	p.send(mcpt.Message{Type: mcpt.Request, Indicator: p.indicator()})
	p.out.Again(timers.C101)
	p.out.Start(timers.T101)
}

func timeOut(p *Participant) { p.tell("floor-timeout", "", "") }

func granted(p *Participant) {
	p.dual = p.in.Indicator.Value & mcpt.DualFloor
	p.tell("floor-granted", "", "")
}

func denied(p *Participant) {
	p.tell("floor-denied", "", cmp.Or(p.in.Phrase, p.in.Cause.Value.DenyPhrase()))
}

func showPosition(p *Participant) {
	p.out.Stop(timers.T104)
	var position string
	if len(p.in.Queue) > 0 && p.in.Queue[0].Position.Or(mcpt.NotQueued) < mcpt.NotQueued {
		position = fmt.Sprint("position ", p.in.Queue[0].Position.Value)
	}
	p.tell("floor-queued", "", position)
}

func (p *Participant) sendRelease() {
	p.send(mcpt.Message{Type: mcpt.Release, AckRequired: p.config.AskAck, Indicator: p.indicator()})
}

func release(p *Participant) {
	p.sendRelease()
	p.out.First(timers.C100)
	p.out.Start(timers.T100)
}

func repeatRelease(p *Participant) {
	p.sendRelease()
	p.out.Again(timers.C100)
	p.out.Start(timers.T100)
}

func revoked(p *Participant) {
	p.dual = p.in.Indicator.Value & mcpt.DualFloor
	p.tell("floor-revoked", "", p.in.Phrase)
	release(p)
}

func askPosition(p *Participant) {
	p.send(mcpt.Message{Type: mcpt.QueuePositionRequest})
	p.out.First(timers.C104)
	p.out.Start(timers.T104)
}

func repeatAskPosition(p *Participant) {
	p.send(mcpt.Message{Type: mcpt.QueuePositionRequest})
	p.out.Again(timers.C104)
	p.out.Start(timers.T104)
}

func keepGrant(p *Participant) {
	p.out.Stop(timers.T104)
	p.out.Start(timers.T132)
	granted(p)
}

func forgoGrant(p *Participant) {
	p.sendRelease()
	p.tell("floor-revoked", "", "the grant was not taken up")
}

func leaveQueue(p *Participant) {
	timeOut(p)
	release(p)
}
