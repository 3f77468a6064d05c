package floor

import (
	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
)

const (
	startStop fsm.State = 1 << iota
	noPermission
	pendingRequest
	hasPermission
	pendingRelease
	queued
	releasing

	inCall = noPermission | pendingRequest | hasPermission | pendingRelease | queued
	stay   = fsm.Stay
)

const (
	callSetUp fsm.Event = iota
	callReleasing
	callReleased
	pttPress
	pttRelease
	userAsksPosition
	media
	floorGranted
	floorTaken
	floorDeny
	floorIdle
	floorRevoke
	positionInfo
)

var messageEvents = map[mcpt.Type]fsm.Event{
	mcpt.Granted: floorGranted, mcpt.Taken: floorTaken, mcpt.Deny: floorDeny,
	mcpt.Idle: floorIdle, mcpt.Revoke: floorRevoke, mcpt.QueuePositionInfo: positionInfo,
}

var (
	t100, t101, t103 = fsm.Expiry(timers.T100), fsm.Expiry(timers.T101), fsm.Expiry(timers.T103)
	t104, t132       = fsm.Expiry(timers.T104), fsm.Expiry(timers.T132)
)

// mayRun holds the timers of each state. Entering a state stops the others.
var mayRun = map[fsm.State]fsm.Timers{
	noPermission:   fsm.TimerSet(timers.T103),
	pendingRequest: fsm.TimerSet(timers.T101, timers.T103),
	pendingRelease: fsm.TimerSet(timers.T100, timers.T103),
	queued:         fsm.TimerSet(timers.T103, timers.T104, timers.T132),
}

var (
	on = fsm.On[*Participant]

	always          fsm.Guard[*Participant]
	implicitRequest = fsm.If("implicit request", func(p *Participant) bool { return p.implicit })
	waiting         = fsm.If("T132 does not run", func(p *Participant) bool { return !p.out.Running(timers.T132) })
	offered         = fsm.If("T132 runs", func(p *Participant) bool { return p.out.Running(timers.T132) })
)

var _, belowLimit = fsm.Limits(func(p *Participant) *fsm.Output { return &p.out })

var table = fsm.New(fsm.Table[*Participant]{
	Names: fsm.Names{
		Machine: "on-network floor",
		Clause:  "TS 24.380 6.2.4.",
		States:  []string{"Start-stop", "U: has no permission", "U: pending Request", "U: has permission", "U: pending Release", "U: queued", "Releasing"},
		Events: []string{
			"call set up", "call release begins", "call released", "PTT press", "PTT release", "user asks for position", "RTP",
			"Floor Granted", "Floor Taken", "Floor Deny", "Floor Idle", "Floor Revoke", "Floor Queue Position Info",
		},
	},
	Entered: entered,
	Rows: []fsm.Row[*Participant]{
		on(startStop, callSetUp, implicitRequest, awaitAnswer, pendingRequest, "2.2"),
		on(startStop, callSetUp, always, nil, noPermission, "2.3"),

		on(noPermission, floorIdle, always, idle, stay, "3.2"),
		on(noPermission, floorTaken, always, taken, stay, "3.3"),
		on(noPermission, t103, always, idle, stay, "3.6"),
		on(noPermission, pttPress, always, request, pendingRequest, "3.5"),
		on(noPermission, media, always, render, stay, "3.4"),

		on(pendingRequest, media, always, render, stay, "4.7"),
		on(pendingRequest, floorGranted, always, granted, hasPermission, "4.2"),
		on(pendingRequest, floorDeny, always, denied, noPermission, "4.4"),
		on(pendingRequest, positionInfo, always, showPosition, queued, "4.9"),
		on(pendingRequest, floorTaken, always, taken, noPermission, "4.11"),
		on(pendingRequest, t101, belowLimit(timers.C101), repeatRequest, stay, "4.5"),
		on(pendingRequest, t101, always, timeOut, noPermission, "4.6"),
		on(pendingRequest, pttRelease, always, release, pendingRelease, "4.8"),

		on(hasPermission, pttRelease, always, release, pendingRelease, "5.3"),
		on(hasPermission, floorRevoke, always, revoked, pendingRelease, "5.4"),
		on(hasPermission, floorGranted, always, nil, stay, "5.5"),

		on(pendingRelease, floorIdle, always, idle, noPermission, "6.4"),
		on(pendingRelease, floorTaken, always, taken, noPermission, "6.5"),
		on(pendingRelease, media, always, render, stay, "6.6"),
		on(pendingRelease, floorRevoke, always, nil, stay, "6.7"),
		on(pendingRelease, floorGranted, always, nil, stay, "6.8"),
		on(pendingRelease, t100, belowLimit(timers.C100), repeatRelease, stay, "6.2"),
		on(pendingRelease, t100, always, nil, noPermission, "6.3"),

		on(queued, media, always, render, stay, "9.2"),
		on(queued, userAsksPosition, waiting, askPosition, stay, "9.9"),
		on(queued, positionInfo, always, showPosition, stay, "9.7"),
		on(queued, floorGranted, always, keepGrant, stay, "9.4"),
		on(queued, pttPress, offered, nil, hasPermission, "9.12"),
		on(queued, t132, always, forgoGrant, noPermission, "9.13"),
		on(queued, pttRelease, always, release, pendingRelease, "9.6"),
		on(queued, floorDeny, always, denied, noPermission, "9.5"),
		on(queued, floorIdle, always, idle, noPermission, "9.8"),
		on(queued, floorTaken, always, taken, stay, "9.3"),
		on(queued, t104, belowLimit(timers.C104), repeatAskPosition, stay, "9.10"),
		on(queued, t104, always, leaveQueue, pendingRelease, "9.11"),

		on(inCall, callReleasing, always, nil, releasing, "7.2"),
		on(releasing, callReleased, always, nil, startStop, "8.2"),
	},
})

func entered(p *Participant, s fsm.State) {
	p.out.StopAllBut(mayRun[s])
	if talks := s == hasPermission; talks != p.talks {
		if p.talks = talks; talks {
			p.out.Do(fsm.StartSpeech)
		} else {
			p.out.Do(fsm.StopSpeech)
		}
	}
	// Once the floor is denied or revoked, asking again takes a new press.
	if s&(pendingRequest|hasPermission|queued) == 0 {
		p.held = false
	}
	if s == noPermission {
		p.dual, p.revoked = 0, false
	}
}
