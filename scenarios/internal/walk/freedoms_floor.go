package walk

import (
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

// What TS 24.380 7.2.3 leaves open, or words otherwise than our UE works.

// judgeArbitrator follows whom the UE obeys, and refuses where our rules and the letter differ.
func (m *model) judgeArbitrator(e event) {
	v, state := e.stimulus.values, e.status.Floor
	sender := v.Num(senderSSRC)
	obeyed := slices.ContainsFunc(m.rows, isOf("floor"))
	m.leftOpen(!obeyed && sender == m.stale, "TS 24.380 7.2.3.2.6")
	// SS-UE1 knows a grant with the requester's SSRC in its header only by the last request.
	m.leftOpen(m.grantAnswers && (e.sent(floorRelease, floorTaken) || m.tookIf("7.2.3.7.10", "not from")), "TS 24.380 7.2.3.5.7")
	if !obeyed {
		return
	}
	confirm := func() {
		if m.arbitrator = sender; sender == m.candidate {
			m.candidate = 0
		}
	}
	switch {
	case e.sent(floorTaken):
		m.forgetCandidate()
		m.arbitrator, m.floorOpen = sender, false
	case e.sent(floorRelease):
		m.leftOpen(m.took("7.2.3.4.3") && m.arbitrator == 0 && m.candidate == 0, "TS 24.380 7.2.3.4.3")
		if m.took("7.2.3.4.3") {
			m.candidate, m.stale = 0, 0
		}
	case e.sent(rtp):
		m.leftOpen(m.candidate != 0 && m.candidate != sender, "TS 24.380 7.2.3.4.6")
		confirm()
	case m.took("7.2.3.8.6"):
		m.leftOpen(m.held, "TS 24.380 7.2.3.8.6")
		m.floorOpen = sender != m.arbitrator
	case m.took("7.2.3.3.4", "7.2.3.4.5", "7.2.3.6.8", "7.2.3.8.9"):
		known := m.arbitrator != 0 || state == noPermission
		m.leftOpen(known && sender != m.arbitrator, "TS 24.380 7.2.3.4.5, 7.2.3.6.8")
		m.candidate, m.stale = v.Num(grantedSSRC), 0
	case e.sent(floorDeny, positionInfo):
		m.leftOpen(m.took("7.2.3.8.3") && sender != m.arbitrator, "TS 24.380 7.2.3.8.3")
		m.leftOpen(m.arbitrator == 0 && m.candidate != 0, "TS 24.380 7.2.3.6.3")
		confirm()
	}
	if e.sent(floorGranted) && v.Text(userID) == m.profile.UserID {
		m.queue = texts(v[queuedUser])
		clear(m.priorities)
	}
}

func (m *model) forgetCandidate() {
	if m.candidate != 0 {
		m.stale, m.candidate = m.candidate, 0
	}
}

func (m *model) judgeFloor(e event) {
	if !slices.ContainsFunc(m.rows, isOf("floor")) {
		return
	}
	if slices.ContainsFunc(m.rows, func(r trace.Transition) bool { return r.On == "call set up" }) {
		m.leftOpen(m.held, "TS 24.380 7.2.3.2") // a held button may count as a press
		m.arbitrator, m.candidate, m.stale, m.queue, m.floorOpen = 0, 0, 0, nil, false
	}
	m.doubt(e, "T230") // the UE may end the call then (TS 24.380 7.2.2)
	m.judgeFloorTimers(e)
	m.over = m.over || m.took("7.2.3.3.5") // its steps store no grantee, and start no counter
	m.leftOpen(m.tookIf("7.2.3.7.10", "from the grantee") && !m.tookIf("7.2.3.7.10", "not") && m.timer("T205").copies > m.profile.Params.Limit[timers.C205], "TS 24.380 7.2.3.7.10")
	if m.took("7.2.3.7.10") && m.runs("T205") {
		m.timer("T205").copies = m.profile.Params.Limit[timers.C205]
	}
	m.judgeQueue(e)
	m.grantAnswers = m.in(pendingGranted) && !m.took("7.2.3.7.7") &&
		(m.grantAnswers || m.took("7.2.3.5.7") || m.took("7.2.3.7.10") && m.heard[0].Name == floorGranted)

	switch changed := m.status.Floor != e.status.Floor; {
	case m.took("7.2.3.8.7"): // the letter keeps the arbitrator
		m.floorOpen = true
	case m.in(pendingGranted):
		if i := slices.IndexFunc(m.heard, isNamed(floorGranted)); i >= 0 {
			m.arbitrator = m.heard[i].Values.Num(grantedSSRC)
		}
	case changed && m.in(hasPermission):
		if m.floorOpen, m.speechOpen = false, !m.held; m.speechOpen {
			m.doubt(e, "T206")
		}
		fallthrough
	case changed && m.in(silence), m.took("7.2.3.8.10"):
		m.forgetCandidate()
		m.arbitrator = 0
	}
	m.speechOpen = m.speechOpen && m.in(hasPermission)
	m.leftOpen(m.speechOpen && len(m.queue) > 0, "TS 24.380 7.2.3.5.6") // with no speech, it may pass the floor on at once
}

// judgeFloorTimers is for where the steps of TS 24.380 7.2.3, its table 11.1.2-1 and our UE differ on T203 and T206.
func (m *model) judgeFloorTimers(e event) {
	startsT203 := m.took("7.2.3.6.3") && m.timer("T203").new
	if startsT203 || m.took("7.2.3.8.4", "7.2.3.8.5", "7.2.3.8.6") {
		m.doubt(e, "T203")
	}
	m.leftOpen(startsT203 && m.now() < m.strayT203, "TS 24.380 7.2.3.8.13")
	m.leftOpen(m.in(hasPermission) && m.now() < m.strayT206, "TS 24.380 7.2.3.5.11")
	endOf := func(t timers.Timer) time.Duration {
		d := m.profile.Params.Timer[t]
		return m.now() + d + m.slack(d)
	}
	if m.took("7.2.3.8.7", "7.2.3.8.8", "7.2.3.8.13") {
		m.strayT203 = endOf(timers.T203)
	}
	if m.took("7.2.3.5.10", "7.2.3.5.11") {
		m.strayT206 = endOf(timers.T206)
	}
}

// judgeQueue allows only a queue whose order and length leave no doubt (TS 24.380 7.2.3.5.4).
func (m *model) judgeQueue(e event) {
	const clause = "TS 24.380 7.2.3.5.4"
	var user string
	if e.stimulus != nil {
		user = e.stimulus.values.Text(userID)
	}
	inQueue := slices.Contains(m.queue, user)
	switch i := slices.IndexFunc(m.heard, isNamed(floorGranted)); {
	case i >= 0:
		m.leftOpen(m.took("7.2.3.5.7") && inQueue, "TS 24.380 7.2.3.5.7")
		m.queue = texts(m.heard[i].Values[queuedUser])
	case m.took("7.2.3.5.3", "7.2.3.7.9"):
		m.queue = slices.DeleteFunc(m.queue, func(queued string) bool { return queued == user })
	case m.took("7.2.3.5.4") && m.heard[0].Name == positionInfo:
		asked := e.stimulus.values.Num(priority)
		if m.leftOpen(inQueue && asked != m.priorities[user], clause); !inQueue {
			m.queue, m.priorities[user] = append(m.queue, user), asked
			m.leftOpen(m.heard[0].Values.Num(queuePosition) != uint64(len(m.queue)), clause)
		}
		m.leftOpen(len(m.queue) >= m.profile.QueueCapacity, clause)
	case m.tookIf("7.2.3.5.4", "queue full"):
		m.over = true // its first step has stored the request all the same
	case m.took("7.2.3.5.8"):
		m.leftOpen(m.heard[0].Values.Num(queuePosition) == mcpt.NotQueued && !m.profile.Groups[0].Media.Queueing, "TS 24.380 7.2.3.5.8")
	case !m.in(hasPermission, pendingGranted) && !m.runs("T233"):
		m.queue = nil
	}
}
