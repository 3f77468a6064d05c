package transmission

import (
	"strings"
	"testing"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/onnet/internal/machinetest"
)

// MCV0: 80 Request, 82 Release, 83 Queue Position Request. MCV1: 80 Granted, 81 Rejected,
// 84 Revoked, 85 Queue Position Info, 8a Cancel Request Notify, 8f Idle. MCV2: 80 End
// Request, 81 End Response, 84 Ack. 10 more asks for an Ack.
const (
	asking = `
		start > > has no permission
		press > MCV0 80 0d020800 > pending request`
	sending = asking + `
		MCV1 90 > MCV2 84 0a02000010064d43563100000c020000, transmission-granted, speech > has permission`
	inQueue = asking + `
		MCV1 85 03020100 > transmission-queued > queued transmission`
	ending = "pending end of transmission"
)

var scripts = map[string]string{
	"current sequence": sending + `
		release > MCV2 80, hush > ` + ending + `
		MCV1 9f > > ` + ending + `
		MCV2 81 > > has no permission
		MCV1 8f > transmission-idle > has no permission
		leave > close > Call releasing
		MCV1 9f > > Call releasing
		end > > Start-stop`,
	"early sequence": sending + `
		release > MCV0 82 0d020800, hush > ` + ending + `
		wait > MCV0 82 0d020800 > ` + ending + `
		MCV1 8f > transmission-idle > has no permission
		leave > MCV2 80 > ` + ending + `
		MCV2 91 > MCV2 84 0a02000010064d43563200000c020100, close > Call releasing`,
	"early, unanswered": `
		start > > has no permission
		leave > MCV2 80 > ` + ending + `
		wait > MCV2 80 > ` + ending + `
		wait > MCV2 80 > ` + ending + `
		wait > close > Call releasing`,
	"implicit request": `
		start asking > > pending request
		wait > MCV0 80 0d020800 > pending request
		wait > MCV0 80 0d020800 > pending request
		wait > transmission-timeout > has no permission`,
	"granted in the answer": `
		start granted > transmission-granted, speech > has permission
		end > hush > Start-stop`,
	"rejected": asking + "\nMCV1 81 02020001 > transmission-denied > has no permission\nwait > no timer > has no permission",
	"revoked": sending + `
		MCV1 84 02020004 > transmission-revoked, MCV2 80, hush > ` + ending + `
		wait > MCV2 80 > ` + ending + `
		wait > MCV2 80 > ` + ending + `
		wait > > has no permission`,
	"revoked into the queue": sending + `
		MCV1 84 02020007 > transmission-revoked, MCV0 83, hush > queued transmission
		MCV1 85 > transmission-queued > queued transmission
		wait > no timer > queued transmission
		MCV1 80 > transmission-granted, speech > has permission`,
	"ended by the server": sending + "\nMCV2 80 > transmission-revoked, MCV2 81, hush > has no permission",
	"position unanswered": inQueue + `
		position > MCV0 83 > queued transmission
		wait > MCV0 83 > queued transmission
		wait > MCV0 83 > queued transmission
		wait > transmission-timeout, MCV2 80 > ` + ending,
	"withdrawn":                asking + "\nrelease > MCV2 80 > " + ending,
	"withdrawn from the queue": inQueue + "\nrelease > MCV2 80 > " + ending,
	"cancelled in the queue":   inQueue + "\nMCV1 8a > transmission-denied > has no permission",
}

func TestEveryRow(t *testing.T) {
	machinetest.Play(t, []fsm.Machine{Machine()}, scripts, func(script string) machinetest.Subject {
		p := New(Config{Early: strings.HasPrefix(script, "early"), Params: timers.From(nil)})
		p.SetCall(1, mcpt.ImminentPerilCall)
		events := map[string]func() []fsm.Action{
			"press": p.Press, "release": p.Release, "position": p.AskPosition, "leave": p.Leave, "end": p.End,
			"start":         func() []fsm.Action { return p.Start(false, false) },
			"start asking":  func() []fsm.Action { return p.Start(true, false) },
			"start granted": func() []fsm.Action { return p.Start(true, true) },
		}
		state := func() string { return strings.TrimSuffix(strings.TrimPrefix(p.State(), "U: "), " to transmit") }
		return machinetest.Subject{Expire: p.Expire, State: state, Do: func(event string) []fsm.Action {
			if do := events[event]; do != nil {
				return do()
			}
			return p.Receive(machinetest.Packet(t, event))
		}}
	})
}
