package floor

import (
	"cmp"
	"fmt"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

func (p *Participant) tell(event, user, detail string) {
	p.out.Tell(trace.Notice{Event: event, User: user, Detail: detail})
}

const locationNotProvided = "\x00" // TS 24.380 8.2.3.21

func (p *Participant) message(t mcpt.Type) *mcpt.Message {
	m := &mcpt.Message{Type: t, SSRC: p.ssrc, AckRequired: t == mcpt.Release && p.config.AskAck}
	if t == mcpt.Request {
		m.Location = locationNotProvided
	}
	if t != mcpt.QueuePositionRequest {
		m.Indicator = p.indicator()
	}
	return m
}

var (
	requests         = fsm.Retransmission{Timer: timers.T101, Counter: timers.C101}
	releases         = fsm.Retransmission{Timer: timers.T100, Counter: timers.C100}
	positionRequests = fsm.Retransmission{Timer: timers.T104, Counter: timers.C104}
)

// indicator is absent in a normal call, except in the answer to a Floor Revoke.
func (p *Participant) indicator() mcpt.Optional[mcpt.Indicator] {
	return mcpt.Optional[mcpt.Indicator]{Value: p.callType | p.dual, Present: p.callType != mcpt.NormalCall || p.dual != 0 || p.revoked}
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

func request(p *Participant) { p.out.SendFirst(requests, p.message(mcpt.Request)) }

func repeatRequest(p *Participant) { p.out.SendAgain(requests, p.message(mcpt.Request)) }

func timeOut(p *Participant) { p.tell("floor-timeout", "", "") }

func granted(p *Participant) {
	p.dual, p.audioSSRC = p.in.Indicator.Value&mcpt.DualFloor, p.in.GrantedSSRC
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

func release(p *Participant) { p.out.SendFirst(releases, p.message(mcpt.Release)) }

func repeatRelease(p *Participant) { p.out.SendAgain(releases, p.message(mcpt.Release)) }

func revoked(p *Participant) {
	p.dual, p.revoked = p.in.Indicator.Value&mcpt.DualFloor, true
	p.tell("floor-revoked", "", p.in.Phrase)
	release(p)
}

func askPosition(p *Participant) {
	p.out.SendFirst(positionRequests, p.message(mcpt.QueuePositionRequest))
}

func repeatAskPosition(p *Participant) {
	p.out.SendAgain(positionRequests, p.message(mcpt.QueuePositionRequest))
}

func keepGrant(p *Participant) {
	p.out.Stop(timers.T103, timers.T104)
	p.out.Start(timers.T132)
	granted(p)
}

func forgoGrant(p *Participant) {
	p.out.Send(p.message(mcpt.Release))
	p.tell("floor-revoked", "", "the grant was not taken up")
}

func leaveQueue(p *Participant) {
	timeOut(p)
	release(p)
}
