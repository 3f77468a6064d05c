package fault

import (
	"strings"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/offnet/monp"
)

func init() { all = append(all, storedValues...) }

// storedValues holds the faults of a UE that takes the right row, but then has a
// wrong value, timer or media session. Only what it does next shows them.
var storedValues = []Fault{
	{"no-floor-priority", "leaves its priority out of Floor Request", "x-floor-priority", "10",
		rewritesFloor(mcpt.Request, func(m *mcpt.Message) { m.Priority.Present = false })},
	{"ignores-taken", "does not note the arbitrator of a Floor Taken in silence", "x-floor-stranger", "7.2", ignores(floor, silence, "Floor Taken")},
	{"requester-ignores-taken", "does not note the arbitrator of a Floor Taken while it asks", "x-floor-stranger", "20.2", ignores(floor, pendingRequest, "Floor Taken")},
	{"no-t203-on-taken", "does not start T203 on Floor Taken", "x-floor-silence", "7.2", omits(floor, in(silence, "Floor Taken", ""), fsm.StartTimer)},
	{"takes-silent-floor", "takes the floor unasked when T203 expires in the queue", "x-floor-silence", "18",
		edit(floor, in(queued, "T203 expires", ""), in(pendingRequest, "T201 expires", ""))},
	{"requester-misses-hand-over", "while it asks, ignores a grant to another user", "x-floor-hand-over", "10",
		ignoresIf(floor, pendingRequest, "Floor Granted", "to other, from the arbitrator")},
	{"drops-handed-queue", "forgets the queue that comes with its grant", "x-floor-hand-over", "25",
		rewritesReceivedFloor(func(m *mcpt.Message) {
			if m.Type == mcpt.Granted {
				m.Queue = nil
			}
		})},
	{"queues-in-silence", "does not answer a request that it queues, only its repeat", "x-queue-late-grantee", "4", queuesInSilence},

	{"ignores-probe-flag", "takes any announcement as the answer to a probe", "x-probe-answer", "7.3",
		rewritesReceived(monp.GroupCallAnnouncement, func(m *monp.Message) bool { m.ProbeResponse = true; return true })},
	{"announces-found-call", "announces a call as soon as it has found it", "x-probe-answer", "6",
		rewritesReceived(monp.GroupCallAnnouncement, func(m *monp.Message) bool { m.RefreshInterval /= 10; return true })},
	{"accepts-without-media", "accepts a call, and starts no floor control", "x-accepted-call", "7.2", omits(groupCall, in("S5", "user accepts", ""), fsm.TerminateFloor)},
	{"talks-after-leaving", "keeps its media when its user leaves", "x-accepted-call", "10", omits(groupCall, in("S3", "user releases", ""), fsm.CloseMedia)},
	{"rejoins-old-call", "does not note the calls that it ignores", "x-accepted-call", "16", ignores(groupCall, "S6", "ANNOUNCEMENT")},
	{"keeps-tfg11", "does not stop TFG11 on an upgrade", "x-type-timers", "17", omits(callType, in("T2", "user upgrades", "to emergency, allowed"), fsm.StopTimer)},
	{"keeps-tfe1", "does not restart TFE1 on a repeat of the alert", "x-alert-calls", "17", ignoresIf(alert, "E1", "ALERT", "user listed")},
	{"deaf-to-broadcast", "joins a broadcast call, and does not listen", "x-broadcast-listener", "8b", omits(broadcast, in("B3", "user accepts", ""), fsm.TerminateFloor)},
	{"ignores-broadcast-forever", "never forgets a broadcast call that its user has rejected", "x-broadcast-listener", "7", ignores(broadcast, "B4", "TFB1 expires")},

	{"busy-after-call", "takes no private call until TFP7 has expired", "x-private-settings", "6.2", ignores(privateCall, "P1", "SETUP REQUEST")},
	{"acks-one-accept", "does not acknowledge a repeated PRIVATE CALL ACCEPT", "x-private-roles", "10", ignores(privateType, "Q1", "ACCEPT")},
	{"rejects-as-caller", "swaps the names in PRIVATE CALL REJECT", "x-private-roles", "12",
		rewrites(monp.PrivateCallReject, func(m *monp.Message) { m.Caller, m.Callee = m.Callee, m.Caller })},
	{"answers-after-release", "answers an upgrade although its user has released the call", "x-private-roles", "19",
		edit(privateCall, in("P3", "SETUP REQUEST", ""), in("P5", "TFP4 expires", "CFP4 below limit"))},
	{"never-forgets-call", "keeps the call identifier when TFP7 expires", "x-private-forgetting", "17.2", ignores(privateCall, "P1", "TFP7 expires")},
	{"ignores-call-0", "takes the call identifier 0 for none", "x-private-forgetting", "4",
		rewritesReceived(monp.PrivateCallSetupRequest, func(m *monp.Message) bool { return m.CallID != 0 })},
	{"no-t230", "goes on with floor control when T230 expires", "x-private-forgetting", "12", ignores(floor, silence, "T230 expires")},
	{"short-private-emergency", "ends a private emergency too early", "x-private-emergency-time", "16.1", behavesAsIf("timers.TFP8", "2s")},
	{"ignores-emergency-sdp", "stays on the old ports when its upgrade is accepted", "x-private-media", "6.3", keepsFirstAnswer},
	{"ignores-octet-align", "answers every offer without octet-align", "x-private-media", "11.3.1.1",
		rewrites(monp.PrivateCallAccept, func(m *monp.Message) { m.SDP = strings.ReplaceAll(m.SDP, "octet-align=1", "octet-align=0") })},
}

func queuesInSilence(u *faultyUE) {
	answers := 0
	rewritesFloorOctets(mcpt.QueuePositionInfo, func(m *mcpt.Message) []byte {
		if answers++; answers == 1 {
			return nil
		}
		return marshal(m)
	})(u)
}

func keepsFirstAnswer(u *faultyUE) {
	var first string
	rewritesReceived(monp.PrivateCallAccept, func(m *monp.Message) bool {
		if first == "" {
			first = m.SDP
		}
		m.SDP = first
		return true
	})(u)
}
