package walk

import (
	"strconv"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/timers"
)

// The moves of group calls, broadcasts and alerts.

const userC, userD = "sip:user-c@example.org", "sip:user-d@example.org"

var groupTypes = []string{basic, emergency, imminentPeril}

// A call that was rejoined has no known type, so only a probe follows.
func typeKnown(m *model) bool { return !m.rejoined }

func stampsKnown(m *model) bool { return !m.rejoined && !m.stampsOpen && m.sources["changed"] != nil }

func buttonUp(m *model) bool { return !m.held }

// idleProbe shows that the UE is in no call, since only a member answers.
var idleProbe = sendMove(groupCall, 0.3, not(in("S3")), probe, "").then(func(m *model) {
	if m.mayWatch(probeAnswer + m.times.Settle) {
		m.watch(probeAnswer + m.times.Settle)
	}
})

func groupMoves() []*move {
	idle, waiting, member := all(in("S1", "S2", "S7"), buttonUp), in("S4", "S5"), all(in("S3"), stampsKnown)
	list := []*move{
		sendMove(groupCall, 4, in("S3"), probe, "").then((*model).awaitProbeAnswer),
		idleProbe,
		userMove(groupCall, 3, all(waiting, buttonUp), adapter.AcceptCall),
		userMove(groupCall, 0.5, waiting, adapter.RejectCall),
		userMove(groupCall, 0.5, all(in("S2", "S3", "S4", "S5"), typeKnown), adapter.ReleaseCall),
		userMove(groupCall, 0.5, all(in("S6"), buttonUp), adapter.StartCall, "type", basic),

		sendMove(groupCall, 1, func(m *model) bool { return m.ssInCall && stampsKnown(m) && (m.in("S3") || !m.held) }, announcement, "The call as it is"),
		sendMove(groupCall, 0.3, member, announcement, "The call, with another start time", startTime, "$start + 2"),
		sendMove(groupCall, 0.3, member, announcement, "A call that began earlier, with the same identifier", startTime, "$start - 2", originator, userD),
		sendMove(groupCall, 0.1, member, groupAccept, ""),
		sendMove(groupCall, 0.5, all(in("S6"), stampsKnown), announcement, "Another call", callID, "$id + 1"),
	}
	for _, t := range groupTypes {
		list = append(list,
			startMove(t),
			sendMove(groupCall, 1, idle, announcement, "A new call", callType, t).afresh(),
			sendMove(groupCall, 1, idle, announcement, "A new call", callType, t, confirmMode, "absent").afresh())
		for _, rival := range [][3]string{
			{"that began earlier", "$id + 1", "$start - 2"}, {"that began later", "$id - 1", "$start + 2"},
			{"that began earlier", otherID, "$start - 2"}, {"that began later", otherID, "$start + 2"},
			{"with a lower identifier", "$id - 1", "$start"}, {"with a higher identifier", "$id + 1", "$start"},
		} {
			when := member
			if rival[1] == otherID {
				when = all(member, ueDrewID)
			}
			list = append(list, sendMove(groupCall, 0.2, when, announcement, "Another call "+rival[0], callID, rival[1], callType, t, startTime, rival[2]))
		}
	}
	return append(list, sendMove(groupCall, 0.3, member, announcement, "Another call, alike in all else",
		callID, "$id + 1", startTime, "$start", changeTime, "$changed", changeUser, "$changer"))
}

// startMove starts a call. If the user may not have that type, the text does not say what the UE does instead.
func startMove(t string) *move {
	return userMove(groupCall, 1, all(in("S1", "S7"), buttonUp), adapter.StartCall, "type", t).afresh().then(func(m *model) {
		p, g := m.profile, m.profile.Groups[0]
		allowed := t == basic || t == emergency && p.Emergency.Start && g.AllowEmergency || t == imminentPeril && p.ImminentPeril.Start && g.AllowImminentPeril
		if !allowed && !(m.in("E2") && g.AllowEmergency) {
			m.forbid(announcement, timers.TFG1.String()+"*2", "TS 24.379 10.2.3.4.2", callType, t)
		}
	})
}

// forbid ends the walk on a user's action that is not allowed: whatever the UE does, it sends no such message.
func (m *model) forbid(message, duration, clause string, with ...string) {
	for m.last() != m.stimulus {
		m.steps = m.steps[:len(m.steps)-1]
	}
	m.stimulus.keys, m.over = pairs("optional", "true"), true
	m.add(&step{verb: verbAbsent, subject: message, with: pairs(with...), keys: pairs("for", scalar(duration)), clauses: []string{clause}})
}

func typeMoves() []*move {
	member := all(in("S3"), stampsKnown)
	is := func(t string) condition { return func(m *model) bool { return m.status.CallType == t } }
	list := []*move{
		userMove(groupType, 2, all(member, not(is(emergency))), adapter.UpgradeCall, "type", emergency),
		userMove(groupType, 2, all(member, is(basic)), adapter.UpgradeCall, "type", imminentPeril),
		userMove(groupType, 3, all(member, not(is(basic))), adapter.DowngradeCall),
		sendMove(groupType, 1, all(member, not(is(basic))), emergencyEnd, ""),
		sendMove(groupType, 1, all(member, not(is(basic))), imminentPerilEnd, ""),
	}
	byOther := func(user string) condition {
		return func(m *model) bool { return m.sources["changer"].values.Text(changeUser) != user }
	}
	for _, t := range groupTypes {
		list = append(list, sendMove(groupType, 1, all(member, not(is(t))), announcement, "SS changes the type", callType, t))
		for when, stamp := range []string{"$changed - 1", "$changed", "$changed + 1"} {
			about := []string{"an earlier", "a simultaneous", "a later"}[when] + " change"
			list = append(list,
				sendMove(groupType, 0.3, all(member, byOther(userC)), announcement, "A third user has made "+about, callType, t, changeTime, stamp, changeUser, userC),
				sendMove(groupType, 0.3, all(member, func(m *model) bool { return byOther(m.profile.UserID)(m) }), announcement,
					"The same user has made "+about, callType, t, changeTime, stamp, changeUser, "$changer"))
		}
	}
	return list
}

// Whose the broadcast is decides what SS-UE1 may send.
func listensToBroadcast(m *model) bool { return m.in("B2", "B3", "B4") && !m.runs("TFB2") }

var broadcastMoves = []*move{
	userMove(broadcastCall, 2, all(in("B1"), buttonUp), adapter.StartCall, "type", "broadcast").afresh(),
	sendMove(broadcastCall, 3, all(in("B1"), buttonUp), broadcast, "A new broadcast").afresh(),
	sendMove(broadcastCall, 1, listensToBroadcast, broadcast, ""),
	sendMove(broadcastCall, 0.5, listensToBroadcast, broadcastEnd, ""),
	sendMove(broadcastCall, 0.3, listensToBroadcast, broadcastEnd, "The end of another broadcast", callID, "$id + 1"),
	userMove(broadcastCall, 2, all(in("B3"), buttonUp), adapter.AcceptCall),
	userMove(broadcastCall, 1, in("B3"), adapter.RejectCall),
	userMove(broadcastCall, 0.7, in("B2"), adapter.ReleaseCall),
}

func alertMoves() []*move {
	anyTime := typeKnown
	list := []*move{
		userMove(alerts, 2, all(in("E1"), anyTime), adapter.RaiseAlert),
		userMove(alerts, 1, all(in("E2"), anyTime), adapter.CancelAlert),
		sendMove(alerts, 0.3, in("E2"), alertAck, ""),
	}
	for i, user := range []string{"$ss.id", userC} {
		weight := 1 / float64(1+2*i)
		list = append(list,
			sendMove(alerts, 2*weight, anyTime, alert, "", originator, user),
			sendMove(alerts, weight, anyTime, alertCancel, "", originator, user, sendingUser, user))
	}
	return list
}

func number[T ~int | ~uint8 | ~uint64](n T) string { return strconv.Itoa(int(n)) }
