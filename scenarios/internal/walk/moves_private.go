package walk

import "example.com/mcptt/internal/bench/adapter"

// The moves of private calls. They leave out requests that cross, and a change of
// type while another is unanswered, for which the text has no procedure.

func privateMoves() []*move {
	idle, answered := all(in("P0", "P1"), buttonUp), all(in("P5"), running("TFP4"))
	settled := all(in("P4"), not(running("TFP1", "TFP6")))
	typed := func(t string) condition {
		return func(m *model) bool { return m.in("P4") && !m.typeOpen && m.status.CallType == t }
	}
	ueCalls := func(m *model) bool { return m.ueCalls }
	otherMedia := func(m *model) {
		m.act("other-media")
		m.otherMedia = true
	}
	list := []*move{
		sendMove(privateCall, 0.7, idle, setupRequest, "An offer without media", "sdp", "v=0").afresh(),
		sendMove(privateCall, 1, all(in("P0", "P1"), buttonUp, not(ueCalls)), setupRequest, "The request of the last call", callID, "$id").afresh(),

		sendMove(privateCall, 0.5, in("P2"), ringing, ""),
		sendMove(privateCall, 6, in("P2"), privateAccept, ""),
		sendMove(privateCall, 0.7, in("P2"), privateReject, ""),
		sendMove(privateCall, 0.3, in("P2"), privateAccept, "The answer to another call", callID, otherID).then(func(m *model) {
			m.typeOpen = true // TS 24.379 11.2.3.4.4 does not look at the identifier
		}),
		sendMove(privateCall, 0.3, all(in("P1"), ueCalls), privateAccept, "An answer that comes too late"),
		userMove(privateCall, 0.5, in("P2"), adapter.ReleaseCall),

		userMove(privateCall, 4, all(in("P5"), running("TFP2")), adapter.AcceptCall),
		userMove(privateCall, 1, all(in("P5"), running("TFP2")), adapter.RejectCall),
		sendMove(privateCall, 6, answered, acceptAck, ""),
		sendMove(privateCall, 1, answered, rtp, "Speech, since the ACK was lost"),

		userMove(privateCall, 0.5, settled, adapter.ReleaseCall),
		sendMove(privateCall, 0.4, func(m *model) bool { return settled(m) || m.in("P5") }, privateRelease, ""),
		sendMove(privateCall, 1.5, func(m *model) bool { return m.in("P0", "P1") && m.sources["id"] != nil }, privateRelease, "A release after the call"),
		sendMove(privateCall, 3, in("P3"), releaseAck, ""),

		userMove(privateType, 2, all(settled, typed(private)), adapter.UpgradeCall, "type", emergency),
		sendMove(privateType, 4, all(in("P4"), running("TFP1")), privateAccept, ""),
		userMove(privateType, 1, all(settled, typed(private)), adapter.UpgradeCall, "type", emergency).after(otherMedia),
		sendMove(privateType, 2, all(in("P4"), running("TFP1")), privateReject, ""),
		sendMove(privateType, 0.3, all(settled, ueCalls), privateAccept, "A repeat, since the ACK was lost"),
		sendMove(privateType, 1, all(settled, typed(private)), setupRequest, "An upgrade", callType, emergencyPrivate),
		sendMove(privateType, 0.3, all(settled, typed(emergencyPrivate)), setupRequest, "An upgrade of what is an emergency", callType, emergencyPrivate),
		sendMove(privateType, 0.4, all(settled, typed(private)), setupRequest, "An upgrade without media", callType, emergencyPrivate, "sdp", "v=0"),
		sendMove(privateType, 0.3, all(settled, typed(private), not(ueCalls)), setupRequest, "A late repeat"),
		sendMove(privateType, 0.2, all(settled, typed(private), not(ueCalls)), setupRequest, "A late repeat without media", "sdp", "v=0"),
		userMove(privateType, 2, all(settled, typed(emergencyPrivate)), adapter.DowngradeCall),
		sendMove(privateType, 5, all(in("P4"), running("TFP6")), cancelConfirm, ""),
		sendMove(privateType, 1, all(settled, typed(emergencyPrivate)), emergencyCancel, ""),
		sendMove(privateType, 0.2, all(settled, typed(private)), emergencyCancel, "A repeat, since the ACK was lost"),
	}
	for _, mode := range []string{"automatic", "manual"} {
		for i, t := range []string{private, emergencyPrivate} {
			weight := 2 / float64(1+i)
			list = append(list,
				sendMove(privateCall, weight, idle, setupRequest, "A new call", commencementMode, mode, callType, t).afresh(),
				callMove(weight/2, idle, mode, []string{basic, emergency}[i]))
		}
	}
	return list
}

// callMove calls SS-UE1. If the user may not have that mode or type, the UE may refuse, or make another call.
func callMove(weight float64, when condition, mode, t string) *move {
	return userMove(privateCall, weight, when, adapter.StartPrivateCall, "mode", mode, "type", t).after(func(m *model) {
		if m.otherMedia {
			m.leave()
		}
	}).then(func(m *model) {
		switch may := m.profile.Private; {
		case !may.Call:
		case mode == "automatic" && !may.Automatic, mode == "manual" && !may.Manual:
			m.forbid(setupRequest, "500ms", "TS 24.379 11.2.2.4.2.1", commencementMode, mode)
		case (t == emergency || m.in("E2")) && !may.Emergency:
			m.forbid(setupRequest, "500ms", "TS 24.379 11.2.3.4.2", callType, emergencyPrivate)
		}
	})
}
