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
	pendingRelease: fsm.TimerSet(timers.T100),
	queued:         fsm.TimerSet(timers.T103, timers.T104, timers.T132),
}

var (
	on = fsm.On[*Participant]

	always          fsm.Guard[*Participant]
	implicitRequest = fsm.If("implicit request", func(p *Participant) bool { return p.implicit })
	offered         = fsm.If("T132 runs", func(p *Participant) bool { return p.out.Running(timers.T132) })
)

var _, belowLimit = fsm.Limits(func(p *Participant) *fsm.Output { return &p.out })

// Only some rows were seen in the text of clause 6.2.4. The others follow NIST's
// ns-3 model and openMCX. The clause of a row is that of its state, as recalled.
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
		on(startStop, callSetUp, implicitRequest, awaitAnswer, pendingRequest, "2"),
		on(startStop, callSetUp, always, nil, noPermission, "2"),

		on(noPermission, floorIdle, always, idle, stay, "3"),
		on(noPermission, floorTaken, always, taken, stay, "3"),
		on(noPermission, t103, always, idle, stay, "3"),
		on(noPermission, pttPress, always, request, pendingRequest, "3"),
		on(noPermission, media, always, render, stay, "3"),

		on(pendingRequest, media, always, render, stay, "4"),
		on(pendingRequest, floorGranted, always, granted, hasPermission, "4"),
		on(pendingRequest, floorDeny, always, denied, noPermission, "4"),
		on(pendingRequest, positionInfo, always, showPosition, queued, "4"),
		on(pendingRequest, floorTaken, always, taken, noPermission, "4"),
		on(pendingRequest, t101, belowLimit(timers.C101), repeatRequest, stay, "4"),
		on(pendingRequest, t101, always, timeOut, noPermission, "4"),
		on(pendingRequest, pttRelease, always, release, pendingRelease, "4"),

		on(hasPermission, pttRelease, always, release, pendingRelease, "5"),
		on(hasPermission, floorRevoke, always, revoked, pendingRelease, "5"),
		on(hasPermission, floorGranted, always, nil, stay, "5"),

		on(pendingRelease, floorIdle, always, idle, noPermission, "6"),
		on(pendingRelease, floorTaken, always, taken, noPermission, "6"),
		on(pendingRelease, media, always, render, noPermission, "6"),
		on(pendingRelease, floorGranted, always, nil, stay, "6"),
		on(pendingRelease, t100, belowLimit(timers.C100), repeatRelease, stay, "6"),
		on(pendingRelease, t100, always, nil, noPermission, "6"),

		on(queued, media, always, render, stay, "9"),
		on(queued, userAsksPosition, always, askPosition, stay, "9"),
		on(queued, positionInfo, always, showPosition, stay, "9"),
		on(queued, floorGranted, offered, nil, stay, "9"),
		on(queued, floorGranted, always, keepGrant, stay, "9"),
		on(queued, pttPress, offered, nil, hasPermission, "9"),
		on(queued, t132, always, forgoGrant, noPermission, "9"),
		on(queued, pttRelease, always, release, pendingRelease, "9"),
		on(queued, floorDeny, always, denied, noPermission, "9"),
		on(queued, floorIdle, always, idle, noPermission, "9"),
		on(queued, floorTaken, always, taken, stay, "9"),
		on(queued, t104, belowLimit(timers.C104), repeatAskPosition, stay, "9"),
		on(queued, t104, always, leaveQueue, pendingRelease, "9"),

		on(inCall, callReleasing, always, nil, releasing, "7"),
		on(releasing, callReleased, always, nil, startStop, "8"),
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
		p.dual = 0
	}
}
