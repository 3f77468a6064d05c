package transmission

import (
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/wire/mcv"
)

const (
	startStop fsm.State = 1 << iota
	noPermission
	pendingRequest
	hasPermission
	pendingEnd
	queued
	releasing

	inCall = noPermission | pendingRequest | hasPermission | pendingEnd | queued
	stay   = fsm.Stay
)

const (
	callSetUp fsm.Event = iota
	userLeaves
	callReleasing
	callReleased
	userAsks
	userStops
	userAsksPosition
	msgGranted
	msgRejected
	msgRevoked
	msgIdle
	msgPositionInfo
	msgCancelNotify
	msgEndRequest
	msgEndResponse
)

var messageEvents = map[mcv.Type]fsm.Event{
	mcv.Granted: msgGranted, mcv.Rejected: msgRejected, mcv.Revoked: msgRevoked, mcv.Idle: msgIdle, mcv.QueuePositionInfo: msgPositionInfo,
	mcv.CancelRequestNotify: msgCancelNotify, mcv.EndRequest: msgEndRequest, mcv.EndResponse: msgEndResponse,
}

var tv100, tv101, tv102 = fsm.Expiry(timers.TV100), fsm.Expiry(timers.TV101), fsm.Expiry(timers.TV102)

// mayRun holds the timer of each state. Entering a state stops the others.
var mayRun = map[fsm.State]fsm.Timers{
	pendingRequest: fsm.TimerSet(timers.TV100),
	pendingEnd:     fsm.TimerSet(timers.TV101),
	queued:         fsm.TimerSet(timers.TV102),
}

const queueTheTransmission = 7 // a cause in Transmission Revoked

var (
	on = fsm.On[*Participant]

	always          fsm.Guard[*Participant]
	implicitRequest = fsm.If("implicit request", func(p *Participant) bool { return p.implicit })
	early           = fsm.If("early sequence", func(p *Participant) bool { return p.config.Early })
	afterRelease    = fsm.If("after a Release", func(p *Participant) bool { return p.repeated.message == mcv.Release })
	leaving         = fsm.If("leaving", func(p *Participant) bool { return p.leaving })
	toBeQueued      = fsm.If("cause 7", func(p *Participant) bool { return p.in.Num(mcv.Cause) == queueTheTransmission })
)

var _, belowLimit = fsm.Limits(func(p *Participant) *fsm.Output { return &p.out })

// The rows without a clause are ours. With "early sequence" they give the order
// of messages that case 6.1.1.10 prints.
var table = fsm.New(fsm.Table[*Participant]{
	Names: fsm.Names{
		Machine: "transmission",
		Clause:  "TS 24.581 6.2.4.",
		States: []string{
			"Start-stop", "U: has no permission to transmit", "U: pending request to transmit", "U: has permission to transmit",
			"U: pending end of transmission", "U: queued transmission", "Call releasing",
		},
		Events: []string{
			"call set up", "user leaves", "call release begins", "call released", "user asks to transmit", "user stops", "user asks for position",
			"Transmission Granted", "Transmission Rejected", "Transmission Revoked", "Transmission Idle", "Queue Position Info",
			"Transmission Cancel Request Notify", "Transmission End Request", "Transmission End Response",
		},
	},
	Entered: entered,
	Rows: []fsm.Row[*Participant]{
		on(startStop, callSetUp, implicitRequest, awaitAnswer, pendingRequest, "2.2"),
		on(startStop, callSetUp, always, nil, noPermission, "2.3"),

		on(noPermission, userAsks, always, request, pendingRequest, "3.2"),
		on(noPermission, msgIdle, always, tells("idle"), stay, ""),
		on(noPermission, userLeaves, early, endToLeave, pendingEnd, ""),

		on(pendingRequest, msgGranted, always, granted, hasPermission, "4.6"),
		on(pendingRequest, msgRejected, always, tells("denied"), noPermission, "4.2"),
		on(pendingRequest, msgPositionInfo, always, showPosition, queued, "4.5"),
		on(pendingRequest, tv100, belowLimit(timers.CV100), repeat, stay, "4.3"),
		on(pendingRequest, tv100, always, tells("timeout"), noPermission, "4.4"),
		on(pendingRequest, userStops, always, end, pendingEnd, "4.7"),

		on(hasPermission, userStops, early, release, pendingEnd, ""),
		on(hasPermission, userStops, always, end, pendingEnd, "5.3"),
		on(hasPermission, msgRevoked, toBeQueued, revoked(askPosition), queued, "5.5"),
		on(hasPermission, msgRevoked, always, revoked(end), pendingEnd, "5.5"),
		on(hasPermission, msgEndRequest, always, revoked(confirmEnd), noPermission, "5.7"),

		on(pendingEnd, msgEndResponse, leaving, closeMedia, releasing, ""),
		on(pendingEnd, msgEndResponse, always, nil, noPermission, "6.4"),
		on(pendingEnd, msgIdle, afterRelease, tells("idle"), noPermission, ""),
		on(pendingEnd, tv101, belowLimit(timers.CV101), repeat, stay, "6.2"),
		on(pendingEnd, tv101, leaving, closeMedia, releasing, ""),
		on(pendingEnd, tv101, always, nil, noPermission, "6.3"),

		on(queued, userAsksPosition, always, askPosition, stay, "9.3"),
		on(queued, msgPositionInfo, always, showPosition, stay, "9.2"),
		on(queued, msgGranted, always, granted, hasPermission, "9.9"),
		on(queued, msgCancelNotify, always, tells("denied"), noPermission, "9.6"),
		on(queued, tv102, belowLimit(timers.CV102), repeat, stay, "9.7"),
		on(queued, tv102, always, leaveQueue, pendingEnd, "9.8"),
		on(queued, userStops, always, end, pendingEnd, "9.4"),

		on(inCall, userLeaves, always, closeMedia, releasing, "7.2"),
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
}
