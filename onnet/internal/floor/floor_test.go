package floor

import (
	"strings"
	"testing"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/onnet/internal/machinetest"
)

// The first octets: 80 Request, 81 Granted, 82 Taken, 83 Deny, 84 Release, 85 Idle,
// 86 Revoke, 88 and 89 Queue Position Request and Info, 8a Ack; 10 more asks for an Ack.
// The field 13010000 is the Location "not provided".
const (
	asking = `
		start > > has no permission
		press > MCPT 80 13010000 > pending Request`
	talking = asking + `
		MCPT 81 > floor-granted, speech > has permission`
	letGo = talking + `
		release > MCPT 84, hush > pending Release`
	inQueue = asking + `
		MCPT 99 03020100 > MCPT 8a 0a0200000c020900, floor-queued > queued`
)

var scripts = map[string]string{
	"listening": `
		press > > Start-stop
		start > > has no permission
		MCPT 92 > MCPT 8a 0a0200000c020200, floor-taken > has no permission
		RTP > > has no permission
		wait > floor-idle > has no permission
		RTP > > has no permission
		MCPT 85 > floor-idle > has no permission
		wait > no timer > has no permission
		MCPT 91 > > has no permission
		leave > close > Releasing
		press > > Releasing
		end > > Start-stop`,
	"no answer": asking + `
		wait > MCPT 80 13010000 > pending Request
		RTP > > pending Request
		wait > MCPT 80 13010000 > pending Request
		wait > floor-timeout > has no permission`,
	"implicit request": `
		start asking > > pending Request
		wait > MCPT 80 13010000 > pending Request
		MCPT 82 > floor-taken > has no permission`,
	"granted in the answer": `
		start granted > floor-granted, speech > has permission
		MCPT 91 > MCPT 8a 0a0200000c020100 > has permission
		end > hush > Start-stop`,
	"denied": asking + `
		MCPT 93 020200ff > MCPT 8a 0a0200000c020300, floor-denied > has no permission
		wait > no timer > has no permission`,
	"let go early": asking + `
		release > MCPT 84 > pending Release
		MCPT 91 > MCPT 8a 0a0200000c020100 > pending Release
		MCPT 85 > floor-idle > has no permission`,
	"release unanswered": letGo + `
		MCPT 8a 0a0200020c020400 > > pending Release
		press > > pending Release
		wait > MCPT 84 > pending Release
		wait > MCPT 84 > pending Release
		wait > > has no permission`,
	"release, then speech": letGo + `
		RTP > > pending Release
		wait > MCPT 84 > pending Release`,
	"revoked": talking + `
		MCPT 86 02020004 > floor-revoked, MCPT 84 0d028000, hush > pending Release
		MCPT 86 02020004 > > pending Release
		wait > MCPT 84 0d028000 > pending Release
		MCPT 85 > floor-idle > has no permission
		press > MCPT 80 13010000 > pending Request`,
	"revoked on a dual floor": talking + `
		MCPT 86 020200040d028200 > floor-revoked, MCPT 84 0d028200, hush > pending Release
		MCPT 82 > floor-taken > has no permission
		press > MCPT 80 13010000 > pending Request`,
	"emergency": `
		start > > has no permission
		emergency > > has no permission
		press > MCPT 80 0d02100013010000 > pending Request`,
	"granted from the queue": inQueue + `
		RTP > > queued
		MCPT 82 > floor-taken > queued
		position > MCPT 88 > queued
		MCPT 89 03020100 > floor-queued > queued
		MCPT 81 > floor-granted, speech > has permission`,
	"grant not taken up": inQueue + `
		forget > > queued
		MCPT 81 > floor-granted > queued
		MCPT 81 > floor-granted > queued
		position > > queued
		wait > MCPT 84, floor-revoked > has no permission`,
	"position unanswered": inQueue + `
		position > MCPT 88 > queued
		wait > MCPT 88 > queued
		wait > MCPT 88 > queued
		wait > floor-timeout, MCPT 84 > pending Release`,
	"withdrawn":           inQueue + "\nrelease > MCPT 84 > pending Release",
	"denied in the queue": inQueue + "\nMCPT 83 > floor-denied > has no permission",
	"idle in the queue":   inQueue + "\nMCPT 85 > floor-idle > has no permission",
}

func TestEveryRow(t *testing.T) {
	machinetest.Play(t, []fsm.Machine{Machine()}, scripts, func(string) machinetest.Subject {
		p := New(Config{Params: timers.From(nil)})
		p.SetCall(1, mcpt.NormalCall)
		events := map[string]func() []fsm.Action{
			"press": p.Press, "release": p.Release, "position": p.AskPosition, "RTP": p.Media, "leave": p.Leave, "end": p.End,
			"start":         func() []fsm.Action { return p.Start(false, false) },
			"start asking":  func() []fsm.Action { return p.Start(true, false) },
			"start granted": func() []fsm.Action { return p.Start(true, true) },
			"emergency":     func() []fsm.Action { p.SetCall(1, mcpt.EmergencyCall); return nil },
			"forget":        func() []fsm.Action { p.held = false; return nil },
		}
		return machinetest.Subject{Expire: p.Expire, State: func() string { return strings.TrimPrefix(p.State(), "U: ") }, Do: func(event string) []fsm.Action {
			if do := events[event]; do != nil {
				return do()
			}
			return p.Receive(machinetest.Packet(t, event))
		}}
	})
}
