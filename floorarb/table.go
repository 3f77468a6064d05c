package floorarb

import (
	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
)

const (
	startStop fsm.State = 1 << iota
	silence
	noPermission
	pendingRequest
	hasPermission
	pendingGranted
	queued

	anyState = 1<<iota - 1
	stay     = fsm.Stay
)

const (
	callSetUp fsm.Event = iota
	callReleased
	pttPress
	pttRelease
	userWithdraws
	userAsksPosition
	speechDue
	media
	floorRequest
	floorGranted
	floorTaken
	floorDeny
	floorRelease
	positionRequest
	positionInfo
)

var messageEvents = map[mcpt.Type]fsm.Event{
	mcpt.Request: floorRequest, mcpt.Granted: floorGranted, mcpt.Taken: floorTaken, mcpt.Deny: floorDeny,
	mcpt.Release: floorRelease, mcpt.QueuePositionRequest: positionRequest, mcpt.QueuePositionInfo: positionInfo,
}

var (
	t201, t203, t204 = fsm.Expiry(timers.T201), fsm.Expiry(timers.T203), fsm.Expiry(timers.T204)
	t205, t206, t207 = fsm.Expiry(timers.T205), fsm.Expiry(timers.T206), fsm.Expiry(timers.T207)
	t230, t233       = fsm.Expiry(timers.T230), fsm.Expiry(timers.T233)
)

var (
	requests         = fsm.Retransmission{Timer: timers.T201, Counter: timers.C201}
	positionRequests = fsm.Retransmission{Timer: timers.T204, Counter: timers.C204}
	grants           = fsm.Retransmission{Timer: timers.T205, Counter: timers.C205}
)

// mayRun holds the timers of each state. Entering a state stops the others.
var mayRun = map[fsm.State]fsm.Timers{
	silence:        fsm.TimerSet(timers.T230),
	noPermission:   fsm.TimerSet(timers.T203),
	pendingRequest: fsm.TimerSet(timers.T201, timers.T203),
	hasPermission:  fsm.TimerSet(timers.T206, timers.T207),
	pendingGranted: fsm.TimerSet(timers.T205, timers.T233),
	queued:         fsm.TimerSet(timers.T203, timers.T204, timers.T233),
}

var on = fsm.On[*Participant]

var table = fsm.New(fsm.Table[*Participant]{
	Names: fsm.Names{
		Machine: "floor",
		Clause:  "TS 24.380 7.2.3.",
		States:  []string{"Start-stop", "O: silence", "O: has no permission", "O: pending request", "O: has permission", "O: pending granted", "O: queued"},
		Events: []string{
			"call set up", "call released", "PTT press", "PTT release", "user withdraws", "user asks for position", "speech to send", "RTP",
			"Floor Request", "Floor Granted", "Floor Taken", "Floor Deny", "Floor Release", "Floor Queue Position Request", "Floor Queue Position Info",
		},
	},
	Entered: entered,
	Rows: []fsm.Row[*Participant]{
		on(startStop|silence|noPermission, pttPress, broadcastListener, refuse("only the originator talks in a broadcast call"), stay, "2.9"),

		on(startStop, callSetUp, originating, grantToSelf, hasPermission, "2.2"),
		on(startStop, callSetUp, inGroupCall, startT230, silence, "2.3"),
		on(startStop, callSetUp, inPrivateCall, startT203, noPermission, "2.4"),
		on(startStop, callSetUp, inBroadcastCall, startT203, noPermission, "2.9"),
		on(startStop, pttPress, always, request, pendingRequest, "2.5"),
		on(startStop, floorTaken, always, followTaken, noPermission, "2.6"),
		on(startStop, floorGranted, toOther, followGrant, noPermission, "2.7"),
		on(startStop, media, always, followMedia, noPermission, "2.8"),

		on(silence, pttPress, always, request, pendingRequest, "3.2"),
		on(silence, media, always, followMedia, noPermission, "3.3"),
		on(silence, floorGranted, toOther, followGrant, noPermission, "3.4"),
		on(silence, floorRequest, inPrivateCall, grantRequest, pendingGranted, "3.5"),
		on(silence, floorTaken, always, followTaken, noPermission, "3.6"),
		on(silence, t230, always, inactive, startStop, "3.7"),

		on(noPermission, pttPress, always, request, pendingRequest, "4.2"),
		on(noPermission, floorRelease, fromTalker, idle, silence, "4.3"),
		on(noPermission, t203, always, idle, silence, "4.4"),
		on(noPermission, floorGranted, toOther.And(fromArbitrator), followHandOver, stay, "4.5"),
		on(noPermission, media, fromArbitrator, render, stay, "4.6"),

		on(pendingRequest, media, fromArbitrator, renderAndWait, stay, "6.2"),
		on(pendingRequest, positionInfo, toMe.And(fromArbitrator), enterQueue, queued, "6.3"),
		on(pendingRequest, floorDeny, toMe.And(fromArbitrator), denied, noPermission, "6.4"),
		on(pendingRequest, pttRelease, always, release, silence, "6.5"),
		on(pendingRequest, t201, atLimit(timers.C201), takeFloor, hasPermission, "6.6"),
		on(pendingRequest, floorGranted, toMe.And(fromArbitrator), useGrant, hasPermission, "6.7"),
		on(pendingRequest, floorGranted, toOther.And(fromArbitrator), waitForGrantee, stay, "6.8"),
		on(pendingRequest, t201, always, repeatRequest, stay, "6.9"),
		on(pendingRequest, floorRequest, outranksMe, countAnew, stay, "6.10"),
		on(pendingRequest, floorTaken, always, waitForTaker, stay, "6.11"),

		on(hasPermission, speechDue, always, sendSpeech, stay, "5.2"),
		on(hasPermission, floorRelease, always, dequeue, stay, "5.3"),
		on(hasPermission, floorRequest, preemptive, yield, pendingGranted, "5.7"),
		on(hasPermission, floorRequest, noQueueing, deny(mcpt.AnotherHasPermission), stay, "5.4"),
		on(hasPermission, floorRequest, alreadyQueued, tellPosition, stay, "5.4"),
		on(hasPermission, floorRequest, queueFull, deny(mcpt.QueueFull), stay, "5.4"),
		on(hasPermission, floorRequest, always, enqueue, stay, "5.4"),
		on(hasPermission, pttRelease, queueEmpty, release, silence, "5.5"),
		on(hasPermission, pttRelease, always, grantNext, pendingGranted, "5.6"),
		on(hasPermission, positionRequest, always, tellPosition, stay, "5.8"),
		on(hasPermission, t206, always, warn, stay, "5.9"),
		on(hasPermission, t207, queueEmpty, cutOff(release), silence, "5.11"),
		on(hasPermission, t207, always, cutOff(grantNext), pendingGranted, "5.10"),

		on(pendingGranted, media, fromGrantee, followMedia, noPermission, "7.2"),
		on(pendingGranted, t205, belowLimit(timers.C205), repeatGrant, stay, "7.3"),
		on(pendingGranted, t205, atLimit(timers.C205).And(queueEmpty), idle, silence, "7.5"),
		on(pendingGranted, t205, queueEmpty.Not("users queued"), awaitGrantee, stay, "7.4"),
		on(pendingGranted, t233, queueEmpty, release, silence, "7.6"),
		on(pendingGranted, t233, always, grantNext, stay, "7.7"),
		on(pendingGranted, pttPress, always, refuse("the floor is granted to another user"), stay, "7.8"),
		on(pendingGranted, floorRelease, always, dequeue, stay, "7.9"),
		on(pendingGranted, floorRequest, fromGrantee, repeatGrant, stay, "7.10"),
		on(pendingGranted, floorRequest, fromGrantee.Not("not from the grantee"), deny(mcpt.AnotherHasPermission), stay, "7.10"),

		on(queued, media, fromArbitrator, render, stay, "8.2"),
		on(queued, positionInfo, toMe.And(fromArbitrator), showPosition, stay, "8.3"),
		on(queued, floorDeny, toMe.And(fromArbitrator), denied, noPermission, "8.4"),
		on(queued, userWithdraws, always, withdraw, noPermission, "8.5"),
		on(queued, floorGranted, toMe.And(fromArbitrator), keepGrant, stay, "8.6"),
		on(queued, t233, always, idle, silence, "8.7"),
		on(queued, pttPress, granted, acceptGrant, hasPermission, "8.8"),
		on(queued, floorGranted, toOther.And(fromArbitrator), followHandOver, stay, "8.9"),
		on(queued, t203, always, requestAnew, pendingRequest, "8.10"),
		on(queued, userAsksPosition, always, askPosition, stay, "8.11"),
		on(queued, t204, belowLimit(timers.C204), repeatAskPosition, stay, "8.12"),
		on(queued, t204, always, idle, silence, "8.13"),

		on(anyState, callReleased, always, reset, startStop, "9.2"),
	},
})

func entered(p *Participant, s fsm.State) {
	p.out.StopAllBut(mayRun[s])
	if s&(hasPermission|pendingGranted) == 0 {
		p.queue = nil
	}
}
