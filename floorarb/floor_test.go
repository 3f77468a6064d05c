package floorarb

import (
	"slices"
	"testing"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
)

type scenario struct {
	name string
	run  func(w *world)
}

// The thirteen scenarios of NIST's suite (after NISTIR 8236), with its set-ups and counts.
var nistScenarios = []scenario{
	{"1 request, idle", func(w *world) {
		w.idle(w.a, w.b, w.c)
		w.a.at(100, w.a.Press)
		w.expect(1000, "100 >PR, 100 Req, 140 Req, 180 Req, 220 >HP, 220 Taken", "272 >NP", "272 >NP")
	}},
	{"2 request, denied", func(w *world) {
		w.talking(w.b, w.a, w.c)
		set(timers.T201, 120, w.a)
		w.a.at(100, w.a.Press)
		w.expect(1000, "100 >PR, 100 Req, 204 >NP", "152 Deny(A)", "")
		w.check("cause 1", w.b.sent[0].Cause.Value == 1)
	}},
	{"3 request, pre-emptive", func(w *world) {
		w.a.config.Priority, w.b.config.Priority, w.a.rtpGap, w.b.rtpGap = 7, 1, 20*ms, 20*ms
		set(timers.T201, 160, w.users...)
		set(timers.T205, 120, w.users...)
		w.talking(w.b, w.a, w.c)
		w.a.at(240, w.a.Press)
		w.expect(1000, "240 >PR, 240 Req, 344 >HP", "292 >PG, 292 Gr(A), 396 >NP", "")
		w.check("C to follow A", w.c.current.Value == w.a.config.SSRC && w.c.renders == 15+31)
	}},
	{"4 request, queued, with loss", func(w *world) {
		w.queueing(1)
		w.a.rtpGap, w.b.rtpGap, w.b.loses["Req"], w.a.loses["Gr"] = 333*ms, 333*ms, 4, 2
		set(timers.T201, 160, w.users...)
		set(timers.T205, 120, w.users...)
		w.talking(w.b, w.a, w.c)
		w.a.at(42, w.a.Press)
		w.b.at(1000, w.b.Release)
		w.expect(2000, "42 >PR, 42 Req, 202 Req, 362 Req, 522 Req, 682 Req, 786 >Q, 1292 >HP",
			"734 QPI(A), 1000 >PG, 1000 Gr(A), 1120 Gr(A), 1240 Gr(A), 1344 >NP", "")
	}},
	{"5 session start", func(w *world) {
		w.a.driver.Run(w.a.Start(GroupCall, mcpt.NormalCall, true))
		join(w.b, w.c)
		w.expect(1000, "0 >HP, 0 Gr(A)", "0 >SIL, 52 >NP", "0 >SIL, 52 >NP")
		m := w.a.sent[0]
		w.check("own SSRC, 30 s and an empty queue", m.GrantedSSRC == mcpt.Some(m.SSRC) && m.Duration.Value == 30 && m.QueueSize == mcpt.Some[uint16](0))
	}},
	{"6 session start, loss", func(w *world) {
		w.a.rtpGap, w.b.loses["Gr"], w.c.loses["Gr"], w.c.loses["RTP"] = time.Second, 1, 1, 1
		w.a.driver.Run(w.a.Start(GroupCall, mcpt.NormalCall, true))
		join(w.b, w.c)
		w.expect(2000, "0 >HP, 0 Gr(A)", "0 >SIL, 52 >NP", "0 >SIL, 1052 >NP")
	}},
	{"7 release", func(w *world) {
		w.talking(w.a, w.b)
		w.a.at(100, w.a.Release)
		w.expect(1000, "100 >SIL, 100 Rel", "152 >SIL")
	}},
	{"8 release after request", func(w *world) {
		w.queueing(1)
		w.b.rtpGap, w.a.loses["QPI"] = time.Second, 1
		set(timers.T201, 160, w.a)
		w.talking(w.b, w.a, w.c)
		w.a.at(0, w.a.Press)
		w.a.at(141, w.a.Release)
		w.expect(140)
		w.check("A in the queue", len(w.b.queue) == 1)
		w.expect(2000, "0 >PR, 0 Req, 141 >SIL, 141 Rel, 1052 >NP", "52 QPI(A)", "")
		w.check("an empty queue", len(w.b.queue) == 0)
	}},
	{"9 release during grant", func(w *world) {
		w.queueing(1)
		set(timers.T205, 120, w.b)
		w.b.config.Params.Limit[timers.C205] = 2
		w.talking(w.b, w.a, w.c)
		w.queued(w.b, w.a)
		w.b.at(36, w.b.Release)
		w.a.at(37, w.a.Withdraw)
		w.expect(5000, "37 >NP, 37 Rel, 4000 >SIL", "36 >PG, 36 Gr(A), 156 Gr(A), 276 >SIL", "89 >SIL, 208 >NP, 4208 >SIL")
	}},
	{"10 release while queued", func(w *world) {
		w.queueing(1)
		w.talking(w.b, w.a, w.c)
		w.queued(w.b, w.a)
		w.check("A in the queue", len(w.b.queue) == 1)
		w.a.at(100, w.a.Withdraw)
		w.expect(1000, "100 >NP, 100 Rel", "", "")
		w.check("an empty queue", len(w.b.queue) == 0)
	}},
	{"11 two requests, idle", func(w *world) {
		w.queueing(1)
		w.a.rtpGap = time.Second
		set(timers.T230, 50, w.users...)
		set(timers.T201, 160, w.a)
		set(timers.T205, 120, w.a)
		set(timers.T201, 200, w.c)
		set(timers.T204, 160, w.c)
		set(timers.T233, 50, w.c)
		w.idle(w.a, w.b, w.c)
		w.c.at(100, w.c.Press)
		w.a.at(140, w.a.Press)
		w.c.at(990, w.c.Release)
		w.c.at(1000, w.c.AskPosition)
		w.a.at(2000, w.a.Release)
		w.expect(2110, "50 >SS, 140 >PR, 140 Req, 300 Req, 460 Req, 620 >HP, 620 Taken, 924 QPI(C), 1052 QPI(C), 2000 >PG, 2000 Gr(C)",
			"50 >SS, 672 >NP", "50 >SS, 100 >PR, 100 Req, 872 Req, 976 >Q, 1000 QPR, 2102 >SIL")
	}},
	{"12 private call", func(w *world) {
		w.a.rtpGap, w.b.rtpGap = time.Second, time.Second
		set(timers.T205, 240, w.a)
		set(timers.T201, 160, w.b)
		w.a.driver.Run(w.a.Start(PrivateCall, mcpt.NormalCall, true))
		w.b.driver.Run(w.b.Start(PrivateCall, mcpt.NormalCall, false))
		w.a.at(100, w.a.Release)
		w.b.at(200, w.b.Press)
		w.expect(1000, "0 >HP, 0 Gr(A), 100 >SIL, 100 Rel, 252 >PG, 252 Gr(B), 356 >NP", "0 >NP, 152 >SIL, 200 >PR, 200 Req, 304 >HP")
	}},
	{"a grantee who asks again is granted again at once", func(w *world) {
		w.b.config.Priority, w.b.loses["Gr"] = 7, 1
		set(timers.T201, 160, w.users...)
		set(timers.T205, 400, w.users...)
		w.talking(w.a, w.b)
		w.b.at(100, w.b.Press)
		w.a.at(200, w.a.Press)
		w.expect(400, "152 >PG, 152 Gr(B), 312 Gr(B)", "100 >PR, 100 Req, 260 Req, 364 >HP")
	}},
	{"13 release by the pre-emptor", func(w *world) {
		w.b.config.Priority = 7
		set(timers.T201, 160, w.users...)
		set(timers.T205, 120, w.users...)
		w.talking(w.a, w.b, w.c)
		w.b.at(100, w.b.Press)
		w.c.at(200, w.c.Press)
		w.b.at(300, w.b.Release)
		w.expect(1000, "152 >PG, 152 Gr(B), 252 Deny(C), 272 Gr(B), 392 Gr(B), 512 Gr(B), 632 >SIL",
			"100 >PR, 100 Req, 204 >HP, 252 Deny(C), 300 >SIL, 300 Rel", "200 >PR, 200 Req, 304 >NP, 352 >SIL, 444 >NP")
	}},
}

// threeQueued has B talk, and C, D and A ask in that order; A has the highest priority.
func threeQueued(w *world, capacity int) {
	w.queueing(capacity)
	w.a.config.Priority, w.b.config.Priority = 3, 3
	set(timers.T201, 160, w.users...)
	w.talking(w.b, w.a, w.c, w.d)
	w.c.at(10, w.c.Press)
	w.d.at(20, w.d.Press)
	w.a.at(30, w.a.Press)
}

var furtherScenarios = []scenario{
	{"talk time runs out", func(w *world) {
		w.a.rtpGap = time.Second
		w.talking(w.a, w.b)
		w.expect(31000, "30000 >SIL, 30000 Rel", "30052 >SIL")
	}},
	{"talk time runs out with a queue", func(w *world) {
		w.queueing(1)
		w.a.rtpGap = time.Second
		w.talking(w.a, w.b)
		w.queued(w.a, w.b)
		w.b.rtpGap = time.Second
		w.b.at(30060, w.b.Press)
		w.expect(31000, "30000 >PG, 30000 Gr(B), 30080 Gr(B), 30112 >NP", "30060 >HP")
	}},
	{"queue full", func(w *world) {
		threeQueued(w, 2)
		w.expect(500, "30 >PR, 30 Req, 134 >NP", "62 QPI(C), 72 QPI(D), 82 Deny(A)")
		w.check("cause 7", w.b.sent[2].Cause.Value == 7)
	}},
	{"the queue travels with the grant, by priority and then by arrival", func(w *world) {
		threeQueued(w, 3)
		set(timers.T205, 120, w.users...)
		for _, u := range w.users {
			u.rtpGap = time.Second
		}
		w.b.at(500, w.b.Release)
		w.a.at(1000, w.a.Release)
		w.c.at(1500, w.c.Release)
		w.expect(2000, "30 >PR, 30 Req, 134 >Q, 552 >HP, 1000 >PG, 1000 Gr(C), 1104 >NP", "62 QPI(C), 72 QPI(D), 82 QPI(A), 500 >PG, 500 Gr(A), 604 >NP",
			"10 >PR, 10 Req, 114 >Q, 1052 >HP, 1500 >PG, 1500 Gr(D), 1604 >NP", "20 >PR, 20 Req, 124 >Q, 1552 >HP")
		w.check("A in position 1", w.b.sent[2].Queue[0].Position.Value == 1)
		w.check("C and D handed over", slices.Equal(w.b.sent[3].Queue, []mcpt.Queued{waiting{"C", 20, 0}.at(1), waiting{"D", 0, 0}.at(2)}))
	}},
	{"grantees who never talk are passed over", func(w *world) {
		w.queueing(3)
		set(timers.T233, 500, w.users...)
		w.talking(w.b, w.a, w.c, w.d)
		for _, u := range []*user{w.a, w.c, w.d} {
			w.queued(w.b, u)
		}
		w.b.config.Params.Limit[timers.C205] = 1
		w.b.at(0, w.b.Release)
		w.d.at(700, w.d.Withdraw)
		// A knows only the grantee by then, so it takes T203, not B's Release, to free it.
		w.expect(5000, "552 >SIL, 632 >NP, 4632 >SIL", "0 >PG, 0 Gr(A), 580 Gr(C), 1160 >SIL, 1160 Rel", "1132 >SIL")
	}},
	{"a repeated request is queued once", func(w *world) {
		w.queueing(2)
		w.talking(w.b, w.a)
		w.a.at(0, w.a.Press)
		w.expect(500, "0 >PR, 0 Req, 40 Req, 80 Req, 104 >Q", "52 QPI(A), 92 QPI(A), 132 QPI(A)")
		w.check("one entry", len(w.b.queue) == 1)
	}},
	{"a request without bit F is denied, not queued", func(w *world) {
		w.b.config.QueueCapacity = 1
		set(timers.T201, 160, w.a)
		w.talking(w.b, w.a)
		w.a.at(0, w.a.Press)
		w.expect(500, "0 >PR, 0 Req, 104 >NP", "52 Deny(A)")
	}},
	{"the arbitrator vanishes while one is queued", func(w *world) {
		w.queueing(1)
		w.talking(w.b, w.a)
		w.queued(w.b, w.a)
		w.b.at(0, w.b.End)
		w.expect(5000, "4000 >PR, 4000 Req, 4040 Req, 4080 Req, 4120 >HP, 4120 Taken", "0 >SS")
	}},
	{"a position request goes unanswered", func(w *world) {
		w.queueing(1)
		w.b.loses["QPR"] = 3
		w.talking(w.b, w.a)
		w.queued(w.b, w.a)
		w.a.at(0, w.a.AskPosition)
		w.expect(1000, "0 QPR, 80 QPR, 160 QPR, 240 >SIL", "")
	}},
	{"a user who is not queued is told so, and a queued one can be denied", func(w *world) {
		w.queueing(1)
		set(timers.T204, 160, w.a)
		w.talking(w.b, w.a)
		w.queued(w.b, w.a)
		w.b.queue = nil
		w.a.at(0, w.a.AskPosition)
		w.loop.At(200*ms, func() { w.b.send(w.b.message(mcpt.Deny, "A")) })
		w.expect(1000, "0 QPR, 252 >NP", "52 QPI(A), 200 Deny(A)")
		w.check("position 254", w.b.sent[0].Queue[0].Position.Value == mcpt.NotQueued)
	}},
	{"call type outranks priority", func(w *world) {
		w.b.config.Priority, w.c.config.Priority = 200, 255
		set(timers.T201, 160, w.users...)
		w.talking(w.b, w.a, w.c)
		w.a.SetCallType(mcpt.EmergencyCall)
		w.b.SetCallType(mcpt.ImminentPerilCall)
		w.c.at(0, w.c.Press)
		w.a.at(200, w.a.Press)
		w.expect(320, "200 >PR, 200 Req, 304 >HP", "52 Deny(C), 252 >PG, 252 Gr(A)")
	}},
	{"priorities are capped by the group's configuration", func(w *world) {
		w.a.config.Priority, w.b.config.Priority, w.c.config.Priority = 9, 4, 200
		w.b.config.PriorityLevels, w.b.config.UserPriorities = 4, map[string]uint8{"A": 2}
		set(timers.T201, 160, w.users...)
		w.talking(w.b, w.a, w.c)
		w.a.at(0, w.a.Press)
		w.c.at(200, w.c.Press)
		w.expect(500, "0 >PR, 0 Req, 104 >NP", "52 Deny(A), 252 Deny(C)")
	}},
	{"only the originator talks in a broadcast call", func(w *world) {
		w.queueing(1)
		w.a.driver.Run(w.a.Start(BroadcastCall, mcpt.BroadcastCall, true))
		w.b.driver.Run(w.b.Start(BroadcastCall, mcpt.BroadcastCall, false))
		w.b.at(100, w.b.Press)
		w.a.at(200, w.a.Release)
		w.b.at(300, w.b.Press)
		w.expect(1000, "0 >HP, 0 Gr(A), 200 >SIL, 200 Rel", "0 >NP, 252 >SIL")
		w.check("bit B alone", w.a.sent[0].Indicator.Value == 0x4000)
	}},
	{"a session that T230 ended starts again", func(w *world) {
		w.a.rtpGap, w.c.loses["Gr"] = time.Second, 1
		set(timers.T230, 50, w.users...)
		w.idle(w.b, w.c)
		w.a.at(100, func() []fsm.Action { return w.a.Start(GroupCall, mcpt.NormalCall, true) })
		w.expect(500, "100 >HP, 100 Gr(A)", "50 >SS, 152 >NP", "50 >SS, 152 >NP")
	}},
	{"a late Floor Deny finds the floor taken", func(w *world) {
		w.a.loses["Deny"] = 1
		w.talking(w.b, w.a)
		w.a.at(0, w.a.Press)
		w.expect(500, "0 >PR, 0 Req, 40 Req, 80 Req, 120 >HP, 120 Taken", "52 Deny(A), 92 Deny(A), 132 Deny(A)")
	}},
	{"strangers and on-network messages change nothing", func(w *world) {
		set(timers.T201, 1000, w.a)
		w.talking(w.b, w.a)
		w.b.loses["Req"] = 1
		w.a.at(0, w.a.Press)
		w.c.send(w.c.message(mcpt.Deny, "A"))
		w.c.send(w.c.message(mcpt.Granted, "A"))
		for _, t := range []mcpt.Type{mcpt.Idle, mcpt.Revoke, mcpt.Ack} {
			w.b.send(w.b.message(t, "A"))
		}
		w.b.send(w.b.message(mcpt.Deny, ""))
		w.expect(500, "0 >PR, 0 Req")
	}},
	{"nothing is processed after the call", func(w *world) {
		w.a.rtpGap = 20 * ms
		w.talking(w.a, w.b)
		w.b.at(100, w.b.End)
		w.b.at(200, w.b.Press)
		w.expect(500, "", "100 >SS")
	}},
}

func TestScenariosTakeEveryRow(t *testing.T) {
	var coverage fsm.Coverage
	all, ran := slices.Concat(nistScenarios, furtherScenarios), 0
	for _, s := range all {
		t.Run(s.name, func(t *testing.T) {
			ran++
			s.run(newWorld(t, &coverage))
		})
	}
	for _, row := range coverage.Missed(Machine()) {
		if ran == len(all) { // not with -run
			t.Errorf("never taken: %+v", *row)
		}
	}
}
