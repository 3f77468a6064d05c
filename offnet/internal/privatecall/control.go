package privatecall

import (
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

const (
	p0 fsm.State = 1 << iota
	p1
	p2
	p3
	p4
	p5

	idle = p0 | p1
)

var controlTable = fsm.New(fsm.Table[*Call]{
	Names: fsm.Names{
		Machine: "private call",
		Clause:  "TS 24.379 11.2.2.4.",
		States: []string{
			"P0: start-stop",
			"P1: ignoring same call id",
			"P2: waiting for call response",
			"P3: waiting for release response",
			"P4: part of ongoing call",
			"P5: pending",
		},
		Events: eventNames,
	},
	Rows: []fsm.Row[*Call]{
		on(idle, userCalls, mayCall, call, p2, "2.1"),
		on(p2, tfp1, belowLimit(timers.CFP1), requests.again, stay, "2.2"),
		on(p2, ringing, always, tellRinging, stay, "2.3"),
		on(p2, tfp1, atLimit(timers.CFP1).And(automaticCall), end("no answer"), p1, "2.4"),
		on(p2, tfp1, atLimit(timers.CFP1).And(automaticCall.Not("manual")), awaitAnswer, stay, "2.5"),
		on(p2, tfp9, always, end("no answer"), p1, "2.6"),
		on(p2, reject, always, rejected, p1, "2.7"),
		on(p2, accept, always, accepted, p4, "2.8"),
		on(p2, userReleases, always, beginRelease, p3, "2.9"),

		on(idle, setupRequest, mediaFailure, refuse(monp.MediaFailure), p1, "3.1"),
		on(idle, setupRequest, automaticRequest.And(keyed), refuse(monp.SecurityContextFailure), p1, "3.2"),
		on(idle, setupRequest, busy, refuse(monp.Busy), p1, "TS 24.379 11.2.2.1"),
		on(idle, setupRequest, automaticRequest, answerAtOnce, p5, "3.2"),
		on(idle, setupRequest, automaticRequest.Not("manual"), ring, p5, "4.1"),
		on(p5, tfp2, always, decline(monp.Failed, "not answered"), p1, "4.2"),
		on(p5, userAccepts, unanswered.And(storedKeyed), decline(monp.SecurityContextFailure, "the key cannot be verified"), p1, "4.3"),
		on(p5, userAccepts, unanswered, answer, stay, "4.3"),
		on(p5, userRejects, always, decline(monp.Reject, ""), p1, "4.7"),
		on(p5, tfp4, belowLimit(timers.CFP4), accepts.again, stay, "3.3, 11.2.2.4.4.4"),
		on(p5, tfp4, atLimit(timers.CFP4), end("the caller did not confirm"), p1, "3.5, 11.2.2.4.4.6"),
		on(p5, acceptAck, answered, confirmed, p4, "3.4, 11.2.2.4.4.5"),
		on(p5, media, answered, confirmed, p4, "3.4, 11.2.2.4.4.5"),
		on(p5, release, always, released, p1, "4.8"),
		on(p1, release, always, acknowledgeRelease, stay, "4.8"),

		on(p4, userReleases, always, beginRelease, p3, "5.1"),
		on(p3, tfp3, belowLimit(timers.CFP3), releases.again, stay, "5.2"),
		on(p3, tfp3, atLimit(timers.CFP3), end(""), p1, "5.3"),
		on(p4, release, always, released, p1, "5.4"),
		on(p3, releaseAck, always, end(""), p1, "5.5"),
		on(p4, tfp5, always, end("maximum duration"), p1, "5.6"),
		on(p1, tfp7, always, forget, p0, "5.7"),
		on(p4, tfp1, atLimit(timers.CFP1), end("no answer to the upgrade"), p1, "5.8"),
		on(p4, tfp6, atLimit(timers.CFP6), end("no answer to the end of the emergency"), p1, "5.9"),
	},
})

var (
	mayCall = fsm.If("allowed", func(c *Call) bool {
		allowed := c.config.Profile.Private
		return allowed.Call && (allowed.Manual || c.chosenMode() == monp.Automatic) && !busy.Test(c)
	})
	automaticCall    = fsm.If("automatic", func(c *Call) bool { return c.mode == monp.Automatic })
	automaticRequest = fsm.If("automatic", func(c *Call) bool { return c.in.CommencementMode == monp.Automatic })
	unanswered       = fsm.If("not yet accepted", (*Call).Waiting)
	answered         = unanswered.Not("accepted")

	busy = fsm.If("busy", func(c *Call) bool {
		_, room := c.config.Media()
		return !room
	})
	mediaFailure = fsm.If("media not possible", func(c *Call) bool {
		_, err := profile.ParsePrivateMedia(c.in.SDP)
		return err != nil
	})
	keyed       = fsm.If("key not verified", func(c *Call) bool { return !c.verifies(c.in.SDP) })
	storedKeyed = fsm.If("key not verified", func(c *Call) bool { return !c.verifies(c.sdp) })
)

func (c *Call) verifies(description string) bool {
	offer, _ := sdp.Parse(description)
	if c.config.Verify == nil {
		return offer.KeyManagement == ""
	}
	return c.config.Verify(offer.KeyManagement)
}

func (c *Call) chosenMode() monp.CommencementMode {
	if c.config.Profile.Private.Automatic {
		return c.requested.Mode
	}
	return monp.Manual
}

func call(c *Call) {
	id := uint16(c.config.Random.Uint32())
	if id == c.id { // the peer may still be ignoring that one
		id++
	}
	local, _ := c.config.Media()
	if c.config.Seal != nil {
		local.KeyManagement = c.config.Seal()
	}
	c.stored = stored{address: c.requested.Address, id: id, caller: c.config.Profile.UserID, callee: c.peer, mode: c.chosenMode(), local: local}
	c.typing.Step(userCalls)
	c.out.Stop(timers.TFP7)
	requests.first(c)
}

func tellRinging(c *Call) { c.tell("ringing", "") }

func awaitAnswer(c *Call) { c.out.Start(timers.TFP9) }

func rejected(c *Call) {
	c.tell("call-rejected", reasons[c.in.Reason])
	end("")(c)
}

var reasons = map[monp.Reason]string{
	monp.Reject: "reject", monp.MediaFailure: "media-failure", monp.Busy: "busy",
	monp.SecurityContextFailure: "e2e-security-context-failure", monp.Failed: "failed",
}

func accepted(c *Call) {
	c.sdp = c.in.SDP
	c.out.Stop(timers.TFP1, timers.TFP9)
	c.out.Do(fsm.OpenMedia) // before the ACK invites traffic
	c.send(monp.PrivateCallAcceptAck)
	c.establish(fsm.OriginateFloor)
}

func (c *Call) establish(startFloor fsm.Kind) {
	c.tell("call-established", "")
	c.out.Do(startFloor)
	c.out.Start(timers.TFP5)
	c.typing.Step(callEstablished)
}

func (c *Call) store() {
	m := c.in
	c.stored = stored{address: c.from, id: m.CallID, caller: m.Caller, callee: m.Callee, mode: m.CommencementMode, sdp: m.SDP}
}

func refuse(reason monp.Reason) func(*Call) {
	return func(c *Call) {
		c.store()
		c.sendReject(reason)
		c.out.Start(timers.TFP7)
	}
}

func (c *Call) takeRequest() {
	c.store()
	c.local, _ = c.config.Media()
	c.followOffer()
	c.typing.Step(setupRequest)
	c.out.Stop(timers.TFP7)
}

// followOffer makes the UE's description an answer to the peer's (RFC 3264, RFC 4867 8.3.1).
func (c *Call) followOffer() {
	offer, _ := sdp.Parse(c.SDP()) // a guard has checked it
	c.local.PayloadType, c.local.OctetAligned = offer.PayloadType, offer.OctetAligned
	c.local.Queueing = c.local.Queueing && offer.Queueing // TS 24.380 14.6.2
}

func answerAtOnce(c *Call) {
	c.takeRequest()
	answer(c)
}

func ring(c *Call) {
	c.takeRequest()
	c.send(monp.PrivateCallRinging)
	c.tell("incoming-call", "")
	c.out.Start(timers.TFP2)
}

func answer(c *Call) {
	c.out.Stop(timers.TFP2)
	c.out.Do(fsm.OpenMedia)
	accepts.first(c)
}

func decline(reason monp.Reason, why string) func(*Call) {
	return func(c *Call) {
		c.sendReject(reason)
		end(why)(c)
	}
}

func confirmed(c *Call) {
	c.out.Stop(timers.TFP4)
	c.establish(fsm.TerminateFloor)
}

func beginRelease(c *Call) {
	c.out.StopAllBut(0)
	releases.first(c)
}

func acknowledgeRelease(c *Call) { c.send(monp.PrivateCallReleaseAck) }

func released(c *Call) {
	acknowledgeRelease(c)
	end("released by the other user")(c)
}

func end(why string) func(*Call) {
	return func(c *Call) {
		c.out.Do(fsm.CloseMedia)
		c.out.StopAllBut(0)
		c.out.Start(timers.TFP7)
		c.tell("call-ended", why)
		c.typing.Step(callReleased)
	}
}

func forget(c *Call) { c.stored = stored{} }
