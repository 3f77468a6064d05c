package groupcall

import (
	"cmp"
	"time"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/offnet/monp"
)

const (
	s1 fsm.State = 1 << iota
	s2
	s3
	s4
	s5
	s6
	s7
)

var controlTable = fsm.New(fsm.Table[*Call]{
	Names: fsm.Names{
		Machine: "group call",
		Clause:  "TS 24.379 10.2.2.4.",
		States: []string{
			"S1: start-stop",
			"S2: waiting for call announcement",
			"S3: part of ongoing call",
			"S4: pending user action without confirm indication",
			"S5: pending user action with confirm indication",
			"S6: ignoring incoming call announcements",
			"S7: waiting for call announcement after call release",
		},
		Events: eventNames,
	},
	Rows: []fsm.Row[*Call]{
		on(s1, announcement, mayJoin.Not("MaxCallN4 reached"), nil, stay, "TS 24.379 10.2.2.1"),
		on(s1, userStarts, mayJoin, beginProbing, s2, "2.1"),
		on(s1, announcement, noAcknowledgement, joinAnnounced, s3, "3.3"),
		on(s1, announcement, confirmMode.Not("no confirm mode"), askUser, s4, "3.3"),
		on(s1, announcement, confirmMode, askUser, s5, "3.3"),

		on(s2, tfg3, always, sendProbe, stay, "2.2"),
		on(s2, tfg1, always, originate, s3, "3.1"),
		on(s2, announcement, always, joinProbed, s3, "3.2"),
		on(s2, userReleases, always, stopProbing, s7, "5.5"),

		on(s3, probe, notYetProbed, answerProbeSoon, stay, "2.3"),
		on(s3, tfg2, always, announce, stay, "4.1"),
		on(s3, announcement, saysWhatWeWould, postpone, stay, "4.2"),
		on(s3, announcement, winningCall, merge, stay, "6.1"),
		on(s3, accept, sameID, tellAccepted, stay, "3.6"),
		on(s3, tfg6, always, leave, s6, "5.9"),
		on(s3|s4|s5, userReleases, always, leave, s6, "5.1"),

		on(s4, userAccepts, always, joinStored, s3, "3.5"),
		on(s5, userAccepts, always, joinAndConfirm, s3, "3.4"),
		on(s4|s5, userRejects, always, leave, s6, "3.7"),
		on(s4|s5, tfg4, always, leave, s6, "3.8"),

		on(s6, announcement, always, ignoreCall, stay, "5.2"),
		on(s6, userStarts, mayJoin, joinStored, s3, "5.3"),
		on(s6, tfg5, always, forget, s1, "5.4"),

		on(s7, userStarts, mayJoin, beginProbing, s2, "5.6"),
		on(s7, announcement, always, ignoreCall, s6, "5.7"),
		on(s7, tfg1, always, forget, s1, "5.8"),
	},
})

var (
	mayJoin           = fsm.If("below MaxCallN4", func(c *Call) bool { return c.config.Calls() < c.config.Profile.MaxGroupCalls })
	noAcknowledgement = fsm.If("no user acknowledgement", func(c *Call) bool { return !c.config.Profile.Acknowledge })
	confirmMode       = fsm.If("confirm mode", func(c *Call) bool { return c.in.ConfirmMode })
	notYetProbed      = fsm.If("no probe to answer yet", func(c *Call) bool { return !c.probeResponse })
	sameID            = fsm.If("same call identifier", func(c *Call) bool { return c.in.CallID == c.id })

	saysWhatWeWould = fsm.If("same values", func(c *Call) bool {
		m := c.in
		return m.CallID == c.id && m.StartTime == c.start && m.CallType == c.callType &&
			m.LastChangeTime == c.changeTime && m.LastChangeUser == c.changeUser && (m.ProbeResponse || !c.probeResponse)
	})
	// Of two calls in one group, the higher type wins, then the earlier, then
	// the lower identifier. The loser's members merge when they hear the winner.
	winningCall = fsm.If("another call that wins", func(c *Call) bool {
		m := c.in
		return (m.OriginatingUser != c.originator || m.CallID != c.id) &&
			cmp.Or(cmp.Compare(rank(m.CallType), rank(c.callType)), cmp.Compare(c.start, m.StartTime), cmp.Compare(c.id, m.CallID)) > 0
	})
)

func beginProbing(c *Call) {
	c.typing.Step(userStarts)
	sendProbe(c)
	c.out.Start(timers.TFG1)
}

func sendProbe(c *Call) {
	c.out.Send(c.message(monp.GroupCallProbe))
	c.out.Start(timers.TFG3)
}

func stopProbing(c *Call) {
	c.out.Stop(timers.TFG3)
	c.typing.Step(callReleased)
}

func originate(c *Call) {
	c.out.Stop(timers.TFG3)
	media := c.config.Group.Media
	media.Origin = c.config.Address
	c.id, c.originator, c.sdp = uint16(c.config.Random.Uint32()), c.config.Profile.UserID, media.String()
	c.refresh, c.start = uint16(c.config.Group.RefreshInterval.Milliseconds()), c.now()
	c.typing.Step(callEstablished)

	m := c.message(monp.GroupCallAnnouncement)
	m.ConfirmMode = c.config.Profile.ConfirmMode
	c.out.Do(fsm.OpenMedia) // before the announcement invites traffic
	c.out.Send(m)
	c.takePart("call-established", fsm.OriginateFloor)
}

func (c *Call) store() {
	m := c.in
	c.id, c.originator, c.sdp, c.refresh, c.start = m.CallID, m.OriginatingUser, m.SDP, m.RefreshInterval, m.StartTime
}

func (c *Call) join(event string) {
	c.out.Stop(timers.TFG1, timers.TFG3, timers.TFG4, timers.TFG5)
	c.out.Do(fsm.OpenMedia)
	c.takePart(event, fsm.TerminateFloor)
}

func (c *Call) takePart(event string, startFloor fsm.Kind) {
	c.tell(event, c.originator)
	c.out.Do(startFloor)
	c.startRemainder(timers.TFG6, c.config.Group.MaxDuration, c.start)
	postpone(c)
}

func joinFound(c *Call) {
	c.store()
	c.join("call-established")
}

// joinProbed announces at once a type that the user has asked for and the call
// lacks. The text leaves that to TFG2, which an emergency should not wait for.
func joinProbed(c *Call) {
	if joinFound(c); c.callType != c.in.CallType {
		c.out.Send(c.message(monp.GroupCallAnnouncement))
	}
}

func joinAnnounced(c *Call) {
	joinFound(c)
	if c.in.ConfirmMode {
		c.out.Send(c.message(monp.GroupCallAccept))
	}
}

func joinStored(c *Call) {
	c.typing.Step(callEstablished)
	c.join("call-established")
}

func joinAndConfirm(c *Call) {
	joinStored(c)
	c.out.Send(c.message(monp.GroupCallAccept))
}

func merge(c *Call) {
	c.store()
	c.join("call-merged")
}

func askUser(c *Call) {
	c.store()
	c.out.Start(timers.TFG4)
	c.tell("incoming-call", c.originator)
}

func answerProbeSoon(c *Call) {
	c.probeResponse = true
	c.out.StartFor(timers.TFG2, time.Duration(c.config.Random.Float64()*float64(time.Second)/12))
}

func announce(c *Call) {
	m := c.message(monp.GroupCallAnnouncement)
	m.ProbeResponse = c.probeResponse
	c.out.Send(m)
	postpone(c)
}

func postpone(c *Call) {
	c.probeResponse = false
	c.out.StartFor(timers.TFG2, profile.AnnouncementPeriod(c.refresh, c.config.Random))
}

func tellAccepted(c *Call) { c.tell("call-accepted", c.in.SendingUser) }

// leave sends nothing: no message releases a group call.
func leave(c *Call) {
	c.out.Do(fsm.CloseMedia)
	c.out.Stop(timers.TFG2, timers.TFG4, timers.TFG6)
	c.out.Start(timers.TFG5)
	c.tell("call-ended", "")
	c.typing.Step(callReleased)
}

func ignoreCall(c *Call) {
	c.store()
	c.out.Stop(timers.TFG1)
	c.out.Start(timers.TFG5)
}

func forget(c *Call) { c.stored = stored{} }

func (c *Call) tell(event, user string) {
	c.out.Tell(trace.Notice{Event: event, User: user, CallType: c.callType.String()})
}
