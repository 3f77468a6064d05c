package walk

import (
	"cmp"
	"slices"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/feature"
)

// A member is another user in the call. SS-UE1 sends for each.
type member struct{ name, id, ssrc string }

// One SSRC lies below any that a device is likely to draw, and one above.
var members = []member{{"SS", "$ss.id", "$ss.ssrc"}, {"C", userC, "0xC"}, {"D", userD, "0xFFFFFFFD"}}

func (u member) isSS() bool { return u == members[0] }

// sends returns the fields that make a message the member's, before the given ones.
func (u member) sends(namesItself bool, with ...string) []string {
	switch {
	case u.isSS():
		return with
	case namesItself:
		return append([]string{senderSSRC, u.ssrc, userID, u.id}, with...)
	}
	return append([]string{senderSSRC, u.ssrc}, with...)
}

// takesPart holds while floor control runs in a call that has the member.
func (u member) takesPart(m *model) bool {
	return hasFloor(m) && !m.floorOpen && (u.isSS() || m.theme.call == groupCall)
}

// A UE may end floor control as soon as its user releases a private call (TS 24.380 7.2.3.9.2).
func hasFloor(m *model) bool { return !m.in(noFloor, "P3") && !m.rejoined }

// In a broadcast only the originator talks, and the text does not say how it answers a request.
func mayAsk(m *model) bool { return m.theme.call != broadcastCall }

func floorMoves() []*move {
	list := []*move{
		userMove(floor, 12, all(hasFloor, buttonUp), adapter.PTTPress).then(press),
		userMove(floor, 5, all(typeKnown, not(buttonUp)), adapter.PTTRelease),
		userMove(floor, 3, all(in(queued), not(running("T233", "T204"))), adapter.QueuePosition),
		userMove(floor, 1, in(queued), adapter.Withdraw),
		sendMove(floor, 1, func(m *model) bool { return m.in("P1") && m.sources["id"] != nil && !m.floorOpen && m.hadFloor() }, floorRequest, "A request after the call"),
	}
	for _, u := range members {
		list = slices.Concat(list, u.talks(), u.asks(), u.answers())
	}
	return list
}

// press follows a press of PTT, from which on a UE that has the floor must talk.
func press(m *model) {
	if m.speechOpen {
		m.speechOpen = false
		m.expectFirstSpeech()
	}
}

func (m *model) hadFloor() bool { return slices.ContainsFunc(m.taken, isOf("floor")) }

// talks returns the moves of a member who takes the floor, holds it and passes it on.
func (u member) talks() []*move {
	can := all(u.takesPart, not(running("TFB2")), not(all(in(queued), running("T233"))))
	list := []*move{
		sendMove(floor, 1.5, can, rtp, u.name+" talks", u.sends(false)...),
		sendMove(floor, 0.7, all(can, mayAsk), floorTaken, u.name+" takes the floor", append(u.sends(true), u.asGrantee()...)...),
		sendMove(floor, 0.7, can, floorRelease, u.name+" releases the floor, or its request", u.sends(true)...),
	}
	for _, to := range members {
		if to != u {
			list = append(list, sendMove(floor, 0.3, all(can, to.takesPart), floorGranted, u.name+" grants the floor to "+to.name,
				u.sends(false, userID, to.id, grantedSSRC, to.ssrc)...))
		}
	}
	if u.isSS() {
		list = append(list, sendMove(floor, 0.3, all(can, in(silence, noPermission)), floorGranted, "SS has begun the call, and has the floor"))
	}
	return list
}

func (u member) asGrantee() []string {
	if u.isSS() {
		return nil
	}
	return []string{grantedSSRC, u.ssrc}
}

// asks returns the moves of a member who asks for the floor.
func (u member) asks() []*move {
	can := all(u.takesPart, mayAsk)
	list := []*move{sendMove(floor, 0.5, all(can, in(hasPermission), in("S3")), positionRequest, u.name+" asks for its place", u.sends(true)...)}
	request := func(weight float64, when condition, how, kind string, level int, queueing bool) {
		mv, about := sendMove(floor, weight, all(can, when, u.hasClearRank(level)), floorRequest, ""), u.name+" asks"+how+", and cannot be queued"
		if queueing {
			mv.uses, about = append(mv.uses, feature.Queueing), u.name+" asks"+how+", and can be queued"
		}
		mv.do = func(m *model) {
			m.send(floorRequest, about, u.sends(true, m.requestFields(kind, level, queueing)...)...)
		}
		list = append(list, mv)
	}
	// Whether it queues in a private call is the UE's choice (TS 24.380 14.6.2).
	arbitrates, contends := all(in(hasPermission), in("S3")), in(hasPermission, pendingRequest)
	request(0.7, in(hasPermission, pendingRequest, pendingGranted, silence), "", "", 0, false)
	request(3, arbitrates, "", "", 0, true)
	request(0.4, arbitrates, " with a low priority", "", lowPriority, true)
	for _, level := range []int{lowPriority, ownPriority, highPriority} {
		request(0.3, contends, " with priority "+number(level), "", level, false)
	}
	if u.isSS() {
		request(0.4, arbitrates, " as in an emergency call", emergency, 0, false)
		request(0.4, arbitrates, " as in an imminent peril call", imminentPeril, 0, false)
		request(0.4, arbitrates, " as in a normal call, with a high priority", "normal", highPriority, false)
	}
	return list
}

// The floor priorities of requests. A walk may give the UE the one in the middle.
const lowPriority, ownPriority, highPriority = 3, 5, 9

// hasClearRank leaves out a contest that the device's random SSRC would decide, or
// that a cap might: the text may mean the priority before it or after (TS 24.380 7.2.3.6.10).
func (u member) hasClearRank(level int) condition {
	return func(m *model) bool {
		g := m.profile.Groups[0]
		capped := len(g.UserPriorities) > 0 || g.PriorityLevels < max(highPriority, int(m.profile.FloorPriority))
		return !m.in(pendingRequest) || !capped && (level != int(m.profile.FloorPriority) || !u.isSS())
	}
}

// requestFields gives a request the bit of a kind of call, by default that of the call.
func (m *model) requestFields(kind string, level int, queueing bool) (with []string) {
	if level > 0 {
		with = []string{priority, number(level)}
	}
	if queueing {
		kind = map[string]string{emergency: emergency, emergencyPrivate: emergency, imminentPeril: imminentPeril}[m.status.CallType]
		kind = cmp.Or(kind, "normal") + "+queueing"
	}
	if kind != "" {
		with = append(with, indicator, kind)
	}
	return with
}

// answers returns the moves of a member who arbitrates while the UE waits.
func (u member) answers() []*move {
	waits := all(u.takesPart, mayAsk, in(pendingRequest, queued))
	mayQueue := all(waits, in("S3"), func(m *model) bool { return m.profile.Groups[0].Media.Queueing })
	list := []*move{
		sendMove(floor, 1.5, waits, floorDeny, u.name+" refuses the UE", u.sends(false)...),
		sendMove(floor, 4, mayQueue, positionInfo, u.name+" queues the UE", u.sends(true)...),
		sendMove(floor, 1.5, waits, floorGranted, u.name+" grants the floor to the UE", u.sends(false, userID, "$ue.id")...),
	}
	if u.isSS() {
		list = append(list,
			sendMove(floor, 0.4, all(waits, in("S3")), floorDeny, "SS refuses C", userID, userC),
			sendMove(floor, 0.4, mayQueue, positionInfo, "SS queues C", queuedUser, userC, queuedSSRC, members[1].ssrc),
			sendMove(floor, 1, mayQueue, floorGranted, "SS grants the floor to the UE, and C waits",
				userID, "$ue.id", queuedUser, userC, queuedSSRC, members[1].ssrc, queuePosition, "1", queuePriority, "0"),
			sendMove(floor, 2, mayQueue, floorGranted, "SS grants the floor to the UE, and C and D wait",
				userID, "$ue.id", queuedUser, userC+", "+userD, queuedSSRC, members[1].ssrc+", "+members[2].ssrc, queuePosition, "1, 2", queuePriority, "0, 0"))
	}
	return list
}
