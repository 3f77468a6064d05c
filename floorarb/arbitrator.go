package floorarb

import (
	"math"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
)

// The actions of a participant who gets the floor, holds it or passes it on.

// awaitGrantee gives the grantee's user time to press the button.
func awaitGrantee(p *Participant) {
	p.out.First(timers.C205)
	p.out.Start(timers.T233)
}

func (p *Participant) talk(priority uint8) {
	p.priority = priority
	p.setArbitrator(p.config.SSRC)
	p.tell("floor-granted", "", "")
	p.out.Do(fsm.StartSpeech)
}

func grantToSelf(p *Participant) {
	p.out.Send(p.grantMessage(waiting{p.config.UserID, p.config.SSRC, p.ownPriority()}))
	p.talk(p.ownPriority())
}

func takeFloor(p *Participant) {
	m := p.message(mcpt.Taken, p.config.UserID)
	m.GrantedSSRC = mcpt.Some(p.config.SSRC)
	p.out.Send(m)
	p.talk(p.ownPriority())
}

func useGrant(p *Participant) {
	p.grant = p.in
	acceptGrant(p)
}

func acceptGrant(p *Participant) {
	p.queue = handedOver(p.grant)
	p.talk(p.grant.Priority.Or(p.ownPriority()))
}

func sendSpeech(p *Participant) {
	p.out.Do(fsm.SendSpeech)
	if !p.out.Running(timers.T206) && !p.out.Running(timers.T207) {
		p.out.Start(timers.T206)
	}
}

func warn(p *Participant) {
	p.tell("talk-time-warning", "", "")
	p.out.Start(timers.T207)
}

func cutOff(giveUp func(*Participant)) func(*Participant) {
	return func(p *Participant) {
		p.tell("floor-revoked", "", "talk time is over")
		giveUp(p)
	}
}

func release(p *Participant) {
	p.out.Do(fsm.StopSpeech)
	withdraw(p)
	idle(p)
}

func deny(cause mcpt.Cause) func(*Participant) {
	return func(p *Participant) {
		m := p.message(mcpt.Deny, p.in.UserID)
		m.Cause, m.Phrase = mcpt.Some(cause), cause.DenyPhrase()
		p.out.Send(m)
	}
}

func enqueue(p *Participant) {
	p.queue.add(p.requester())
	tellPosition(p)
}

func dequeue(p *Participant) { p.queue.remove(p.in.UserID) }

func tellPosition(p *Participant) {
	entry := p.requester().at(mcpt.NotQueued)
	if i := p.queue.index(p.in.UserID); i >= 0 {
		entry = p.queue[i].at(i + 1)
	}
	m := p.message(mcpt.QueuePositionInfo, p.config.UserID)
	m.Queue = []mcpt.Queued{entry}
	p.out.Send(m)
}

// yield gives way to a pre-emptive request. There is no Floor Revoke off-network.
func yield(p *Participant) {
	p.tell("floor-revoked", p.in.UserID, "pre-empted")
	grantRequest(p)
}

func grantRequest(p *Participant) { p.grantTo(p.requester()) }

func grantNext(p *Participant) { p.grantTo(p.queue[0]) }

// grantTo passes on the floor, and with it the rest of the queue.
func (p *Participant) grantTo(w waiting) {
	p.out.Do(fsm.StopSpeech)
	p.queue.remove(w.user)
	p.grantee = w
	p.setArbitrator(w.ssrc)
	p.out.SendFirst(grants, p.grantMessage(w))
}

// repeatGrant lists the queue as it is now: a user may have withdrawn.
func repeatGrant(p *Participant) { p.out.SendAgain(grants, p.grantMessage(p.grantee)) }

func (p *Participant) grantMessage(w waiting) *mcpt.Message {
	talkTime := p.config.Params.Timer[timers.T206] + p.config.Params.Timer[timers.T207]
	m := p.message(mcpt.Granted, w.user)
	m.Duration = mcpt.Some(uint16(min((talkTime+time.Second-1)/time.Second, math.MaxUint16)))
	m.GrantedSSRC, m.Priority = mcpt.Some(w.ssrc), mcpt.Some(w.priority)
	m.QueueSize, m.Queue = mcpt.Some(uint16(len(p.queue))), p.queue.entries()
	return m
}
