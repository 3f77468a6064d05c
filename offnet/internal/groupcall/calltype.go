package groupcall

import (
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

const (
	t0 fsm.State = 1 << iota
	t1
	t2
	t3

	inCall = t1 | t2 | t3
)

var typeTable = fsm.New(fsm.Table[*Call]{
	Names: fsm.Names{
		Machine: "call type",
		Clause:  "TS 24.379 10.2.3.4.",
		States: []string{
			"T0: waiting for call to establish",
			"T1: in-progress emergency group call",
			"T2: in-progress basic group call",
			"T3: in-progress imminent peril group call",
		},
		Events: eventNames,
	},
	Pick: stateOfType,
	Rows: []fsm.Row[*Call]{
		on(t0, userStarts, always, chooseType, stay, "2"),
		on(t0, announcement, during("probing", s2).And(lowerType), keepType, t1|t3, "3"),
		on(t0, announcement, during("probing", s2), adopt, inCall, "3"),
		on(t0, announcement, during("idle", s1).And(noAcknowledgement).And(mayJoin), adopt, inCall, "5"),
		on(t0, announcement, during("idle", s1).And(mayJoin), note, stay, "4"),
		on(t0, announcement, during("ignoring the call", s6|s7), note, stay, "TS 24.379 10.2.2.4.5.3"),
		on(t0, callEstablished, always, enterStoredType, inCall, "6"),
		on(t0, callReleased, always, nil, stay, "11"),

		on(t2|t3, userUpgrades, mayUpgradeTo(monp.Emergency), upgrade, t1, "7.1"),
		on(t2, userUpgrades, mayUpgradeTo(monp.ImminentPeril), upgrade, t3, "7.1"),

		on(inCall, announcement, winningCall, mergeType, inCall, "9"),
		on(inCall, announcement, sameID.And(sameUser).And(changedLater), follow, inCall, "7.2"),
		on(inCall, announcement, sameID.And(otherUser).And(sameType).And(changedLater), follow, stay, "7.2"),
		on(t2|t3, announcement, sameID.And(otherUser).And(higherType), follow, t1|t3, "7.2"),
		on(t1|t3, announcement, sameID.And(otherUser).And(basicType).And(changedEarlier.Not("not changed earlier")), follow, t2, "7.2"),
		// The text has no condition on the time, so one stale announcement would end a fresh emergency.
		on(t1|t3, announcement, sameID.And(otherUser).And(basicType).And(changedEarlier), nil, stay, "7.2"),

		on(t1, userDowngrades, mayCancel, emergencyEnding.begin, t2, "8.1"),
		on(t2, tfg11, always, emergencyEnding.repeat, stay, "8.2"),
		on(t1, emergencyEnd, sameID, followEnd, t2, "8.3"),
		on(t3, userDowngrades, mayCancel, imminentPerilEnding.begin, t2, "8.4"),
		on(t2, tfg12, always, imminentPerilEnding.repeat, stay, "8.5"),
		on(t3, imminentPerilEnd, sameID, followEnd, t2, "8.6"),
		on(t1, tfg13, always, lapse, t2, "8.8"),
		on(t3, tfg14, always, lapse, t2, "8.9"),

		on(inCall, callReleased, always, stopTypeTimers, t0, "10"),
	},
})

var (
	sameUser       = fsm.If("same last user", func(c *Call) bool { return c.in.LastChangeUser == c.changeUser })
	otherUser      = sameUser.Not("other last user")
	sameType       = fsm.If("same type", func(c *Call) bool { return c.in.CallType == c.callType })
	higherType     = fsm.If("higher type", func(c *Call) bool { return rank(c.in.CallType) > rank(c.callType) })
	changedLater   = fsm.If("changed later", func(c *Call) bool { return c.in.LastChangeTime > c.changeTime })
	changedEarlier = fsm.If("changed earlier", func(c *Call) bool { return c.in.LastChangeTime < c.changeTime })
	lowerType      = fsm.If("lower type", func(c *Call) bool { return rank(c.in.CallType) < rank(c.callType) })
	basicType      = fsm.If("basic", func(c *Call) bool { return c.in.CallType == monp.Basic })
	mayCancel      = fsm.If("own upgrade, or may cancel", func(c *Call) bool {
		return c.changeUser == c.config.Profile.UserID || c.permissions(c.callType).Cancel
	})
)

func during(name string, states fsm.State) fsm.Guard[*Call] {
	return fsm.If(name, func(c *Call) bool { return c.control.In&states != 0 })
}

func mayUpgradeTo(t monp.CallType) fsm.Guard[*Call] {
	return fsm.If("to "+t.String()+", allowed", func(c *Call) bool { return c.requested == t && c.permissions(t).Change })
}

// permissions returns what the user may do. The group has a say only in starting a call.
func (c *Call) permissions(t monp.CallType) profile.Permissions {
	user, group := c.config.Profile.Emergency, c.config.Group.AllowEmergency
	if t == monp.ImminentPeril {
		user, group = c.config.Profile.ImminentPeril, c.config.Group.AllowImminentPeril
	}
	return profile.Permissions{Start: user.Start && group, Change: user.Change, Cancel: user.Cancel}
}

func rank(t monp.CallType) int {
	switch t {
	case monp.Emergency:
		return 2
	case monp.ImminentPeril:
		return 1
	}
	return 0
}

func stateOfType(c *Call) fsm.State { return [...]fsm.State{t2, t3, t1}[rank(c.callType)] }

func chooseType(c *Call) {
	switch {
	case c.config.InEmergency() && c.config.Group.AllowEmergency:
		c.callType = monp.Emergency
	case c.permissions(c.requested).Start:
		c.callType = c.requested
	default:
		c.callType = monp.Basic
	}
	c.changeTime, c.changeUser = c.now(), c.config.Profile.UserID
}

func note(c *Call) {
	c.callType, c.changeTime, c.changeUser = c.in.CallType, c.in.LastChangeTime, c.in.LastChangeUser
}

func adopt(c *Call) {
	note(c)
	enterStoredType(c)
}

// keepType stamps the user's type later than the found one, so that the members follow it.
func keepType(c *Call) {
	c.changeTime = c.ownStamp(max(c.changeTime, c.in.LastChangeTime+1))
	enterStoredType(c)
}

// mergeType leaves TFG13 or TFG14 running if the type stays.
func mergeType(c *Call) {
	stays := c.in.CallType == c.callType && c.callType != monp.Basic
	if note(c); !stays {
		enterStoredType(c)
	}
}

func enterStoredType(c *Call) {
	stopTypeTimers(c)
	switch c.callType {
	case monp.Emergency:
		c.startRemainder(timers.TFG13, c.config.Group.EmergencyCancel, c.changeTime)
	case monp.ImminentPeril:
		c.startRemainder(timers.TFG14, c.config.Group.ImminentPerilCancel, c.changeTime)
	}
}

func stopTypeTimers(c *Call) { c.out.Stop(timers.TFG11, timers.TFG12, timers.TFG13, timers.TFG14) }

// change records who changed the call type and when, and enters it if it is new.
func (c *Call) change(t monp.CallType, when int64, user string) {
	c.changeTime, c.changeUser = when, user
	if t != c.callType {
		c.callType = t
		enterStoredType(c)
		c.tell("call-type-changed", user)
	}
}

// changeMyself goes beyond the standard in one thing: a second change within
// one second gets the next, since peers ignore a change that is not later.
func (c *Call) changeMyself(t monp.CallType) {
	c.change(t, c.ownStamp(max(c.now(), c.changeTime+1)), c.config.Profile.UserID)
}

// ownStamp never gives two of the user's changes one time, also when another
// user's stale one came between: members who heard one each would never agree.
func (c *Call) ownStamp(earliest int64) int64 {
	if earliest <= c.lastOwnChange && c.lastOwnChange-earliest < maxClockSkew {
		earliest = c.lastOwnChange + 1
	}
	c.lastOwnChange = earliest
	return earliest
}

// maxClockSkew, in seconds, keeps one stamp from the far future from dragging all later ones along.
const maxClockSkew = 60

func follow(c *Call) { c.change(c.in.CallType, c.in.LastChangeTime, c.in.LastChangeUser) }

func followEnd(c *Call) { c.change(monp.Basic, c.in.LastChangeTime, c.in.LastChangeUser) }

func lapse(c *Call) { c.change(monp.Basic, c.now(), c.originator) }

func upgrade(c *Call) {
	c.changeMyself(c.requested)
	c.out.Send(c.message(monp.GroupCallAnnouncement))
}

// An ending is how the user's end of an emergency or an imminent peril is repeated.
type ending struct {
	message monp.Type
	fsm.Retransmission
}

var (
	emergencyEnding     = ending{monp.GroupCallEmergencyEnd, fsm.Retransmission{Timer: timers.TFG11, Counter: timers.CFG11}}
	imminentPerilEnding = ending{monp.GroupCallImminentPerilEnd, fsm.Retransmission{Timer: timers.TFG12, Counter: timers.CFG12}}
)

// begin starts the timer whatever the limit, so a limit of 1 gives two copies.
func (e ending) begin(c *Call) {
	c.changeMyself(monp.Basic)
	c.out.SendFirst(e.Retransmission, c.message(e.message))
}

func (e ending) repeat(c *Call) {
	c.out.Again(e.Counter)
	c.out.Send(c.message(e.message))
	if !c.out.AtLimit(e.Counter) {
		c.out.Start(e.Timer)
	}
}
