package floorarb

import (
	"cmp"
	"strconv"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

// The actions of a participant who listens, or asks for the floor.

func startT203(p *Participant) { p.out.Start(timers.T203) }
func startT230(p *Participant) { p.out.Start(timers.T230) }

// confirmArbitrator makes the sender the arbitrator. A talker's last RTP can
// arrive after its grant, so only the candidate itself ends its candidacy.
func (p *Participant) confirmArbitrator() {
	if p.current = mcpt.Some(p.from); p.sentBy(p.candidate) {
		p.candidate = mcpt.Optional[uint32]{}
	}
}

func (p *Participant) setArbitrator(ssrc uint32) {
	p.current, p.candidate = mcpt.Some(ssrc), mcpt.Optional[uint32]{}
}

func (p *Participant) forgetArbitrator() {
	p.current, p.candidate = mcpt.Optional[uint32]{}, mcpt.Optional[uint32]{}
}

func (p *Participant) tell(event, user, detail string) {
	n := trace.Notice{Event: event, User: user, Detail: detail}
	if p.in != nil && p.in.Type == mcpt.Granted && p.in.Indicator.Value&mcpt.BroadcastCall != 0 {
		n.CallType = "broadcast"
	}
	p.out.Tell(n)
}

// render has nothing to play to: the row that it takes is the record of what was heard.
func render(p *Participant) {
	p.confirmArbitrator()
	startT203(p)
}

func followMedia(p *Participant) {
	p.tell("floor-taken", "", "")
	render(p)
}

func followTaken(p *Participant) {
	p.setArbitrator(p.in.GrantedSSRC.Or(p.from))
	startT203(p)
	p.tell("floor-taken", subject(p.in), "")
}

func followGrant(p *Participant) {
	grantee := mcpt.Some(p.in.GrantedSSRC.Or(p.from))
	if grantee != p.candidate {
		p.tell("floor-taken", p.in.UserID, "")
	}
	p.candidate = grantee
	startT203(p)
}

// followHandOver takes a candidate who grants the floor as the arbitrator, or
// its next grant would be discarded.
func followHandOver(p *Participant) {
	if p.current.Present {
		p.confirmArbitrator()
	}
	followGrant(p)
}

func idle(p *Participant) {
	p.forgetArbitrator()
	startT230(p)
	p.tell("floor-idle", "", "")
}

func inactive(p *Participant) { p.tell("floor-inactive", "", "") }

func refuse(why string) func(*Participant) {
	return func(p *Participant) { p.tell("floor-denied", "", why) }
}

func reset(p *Participant) {
	p.out.Do(fsm.StopSpeech)
	p.session = session{}
}

func request(p *Participant) { p.out.SendFirst(requests, p.requestMessage()) }

func repeatRequest(p *Participant) { p.out.SendAgain(requests, p.requestMessage()) }

func requestAnew(p *Participant) {
	p.forgetArbitrator()
	request(p)
}

func (p *Participant) requestMessage() *mcpt.Message {
	m := p.message(mcpt.Request, p.config.UserID)
	if p.config.Priority > 0 {
		m.Priority = mcpt.Some(p.config.Priority)
	}
	return m
}

// countAnew keeps a requester from taking a floor that another has, or will have.
func countAnew(p *Participant) {
	p.out.First(timers.C201)
	p.out.Start(timers.T201)
}

func renderAndWait(p *Participant) {
	render(p)
	p.out.First(timers.C201)
}

func waitForGrantee(p *Participant) {
	followHandOver(p)
	countAnew(p)
}

func waitForTaker(p *Participant) {
	p.setArbitrator(p.in.GrantedSSRC.Or(p.from))
	countAnew(p)
}

func denied(p *Participant) {
	p.confirmArbitrator()
	startT203(p)
	p.tell("floor-denied", "", cmp.Or(p.in.Phrase, p.in.Cause.Value.DenyPhrase()))
}

func enterQueue(p *Participant) {
	if !p.out.Running(timers.T203) {
		startT203(p)
	}
	showPosition(p)
}

func showPosition(p *Participant) {
	p.confirmArbitrator()
	p.out.Stop(timers.T204)
	position := "position unknown"
	if q := p.in.Queue; len(q) > 0 && q[0].Position.Or(mcpt.NotQueued) < mcpt.NotQueued {
		position = "position " + strconv.Itoa(int(q[0].Position.Value))
	}
	p.tell("floor-queued", "", position)
}

func askPosition(p *Participant) {
	p.out.SendFirst(positionRequests, p.message(mcpt.QueuePositionRequest, p.config.UserID))
}

func repeatAskPosition(p *Participant) {
	p.out.SendAgain(positionRequests, p.message(mcpt.QueuePositionRequest, p.config.UserID))
}

func withdraw(p *Participant) {
	m := p.message(mcpt.Release, p.config.UserID)
	if p.kind != BroadcastCall {
		m.Indicator = mcpt.Some[mcpt.Indicator](0) // in every other type of call (7.2.3.5.5)
	}
	p.out.Send(m)
}

func keepGrant(p *Participant) {
	p.confirmArbitrator()
	p.grant = p.in
	if !p.out.Running(timers.T233) {
		p.out.Start(timers.T233)
		p.tell("floor-offered", "", "press PTT to talk")
	}
}

// message returns a message about a user that carries the current call type.
func (p *Participant) message(t mcpt.Type, user string) *mcpt.Message {
	return &mcpt.Message{Type: t, SSRC: p.config.SSRC, UserID: user, Indicator: p.indicator()}
}

func (p *Participant) indicator() mcpt.Optional[mcpt.Indicator] {
	if p.kind != BroadcastCall && p.config.QueueCapacity > 0 {
		return mcpt.Some(p.callType | mcpt.QueueingSupported)
	}
	return mcpt.Some(p.callType)
}
