package fault

import (
	"strings"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/offnet/monp"
)

func init() { all = append(all, procedureSlips...) }

// procedureSlips holds the faults of a UE that misses one step of a procedure, or one mandatory field.
var procedureSlips = []Fault{
	{"decimal-ieis", "sends its flags as 0x50 and 0x51", "7.1.1", "6", behavesAsIf("monp.ieis", "0x50")},
	{"sdp-without-name", "has no dash as the session name of its SDP", "7.1.1", "6", changesSDP(`s=-`, "s=call")},
	{"sdp-without-title", "has no i=speech in its SDP", "7.1.1", "6", changesSDP(`i=speech\r\n`, "")},
	{"sdp-without-queueing", "has no a=fmtp:MCPTT in the SDP of a private call", "7.2.1", "3.2",
		rewrites(monp.PrivateCallSetupRequest, func(m *monp.Message) { m.SDP, _, _ = strings.Cut(m.SDP, "a=fmtp:MCPTT") })},
	{"grant-without-priority", "leaves the priority out of its first Floor Granted", "7.1.1", "8",
		rewritesFloor(mcpt.Granted, func(m *mcpt.Message) { m.Priority.Present = false })},
	{"grant-without-ssrc", "leaves the grantee's SSRC out of its Floor Granted", "7.1.1", "11.3.6.1",
		rewritesFloor(mcpt.Granted, func(m *mcpt.Message) { m.GrantedSSRC.Present = false })},
	{"grant-without-indicator", "leaves the Floor Indicator out of its Floor Granted in an emergency call", "7.1.7", "2.5",
		rewritesFloor(mcpt.Granted, func(m *mcpt.Message) { m.Indicator.Present = false })},
	{"grant-without-duration", "leaves the Duration out when it grants an idle floor", "7.2.1", "10.1",
		rewritesFloor(mcpt.Granted, func(m *mcpt.Message) { m.Duration.Present = false })},
	{"taken-without-ssrc", "leaves its SSRC field out of Floor Taken", "7.1.1", "11.2.3",
		rewritesFloor(mcpt.Taken, func(m *mcpt.Message) { m.GrantedSSRC.Present = false })},
	{"release-without-indicator", "leaves the Floor Indicator out of its Floor Release", "7.1.1", "10.2",
		rewritesFloor(mcpt.Release, func(m *mcpt.Message) { m.Indicator.Present = false })},
	{"queue-without-ssrc", "leaves the queued SSRC out of Floor Queue Position Info", "7.1.1", "11.3.3.2",
		rewritesFloor(mcpt.QueuePositionInfo, func(m *mcpt.Message) { m.Queue[0].SSRC.Present = false })},
	{"request-without-priority", "leaves its floor priority out of its Floor Request", "x-queue-arbitrator", "20.2",
		rewritesFloor(mcpt.Request, func(m *mcpt.Message) { m.Priority.Present = false })},
	{"answer-without-queueing", "leaves mc_queueing out of its answer to an offer of it", "7.2.2", "5",
		rewrites(monp.PrivateCallAccept, func(m *monp.Message) { m.SDP = strings.Replace(m.SDP, "mc_queueing", "mc_priority=1", 1) })},
	{"caller-without-floor", "starts floor control of its own private call without the floor", "7.2.4", "16.3",
		edit(floor, in("Start-stop", "call set up", "originating"), in("Start-stop", "call set up", "private call"))},

	{"upgrade-needs-group", "upgrades only to a type that the group allows for new calls", "x-emergency-kept", "4",
		behavesAsIf("ue.allow-imminent-peril-change", "false")},
	{"takes-found-type", "drops its user's emergency when it finds a basic call", "x-emergency-kept", "12",
		edit(callType, in("T0", "ANNOUNCEMENT", "probing, lower type"), in("T0", "ANNOUNCEMENT", "probing"))},
	{"ignores-basic-announcement", "stays in the emergency when another user announces the call as basic", "x-emergency-kept", "14.2", ignoresBasicAnnouncement},
	{"restarts-tfg13", "starts TFG13 anew on a merge", "x-implicit-downgrade", "13.2", restartsOnMerge},
	{"alert-in-every-group", "starts an emergency call in one group after an alert in another", "x-groups", "3.3", alertsInEveryGroup},
	{"ignores-max-calls", "joins more group calls than MaxCallN4", "x-groups", "14", behavesAsIf("ue.max-group-calls", "2")},
	{"ignores-authorisation", "works off-network although its user may not", "x-not-authorised", "6", behavesAsIf("ue.allow-off-network", "true")},
	{"silent-broadcast-end", "sends no GROUP CALL BROADCAST END when TFB1 expires", "x-broadcast-limits", "8", endsBroadcastInSilence},
	{"keeps-tfb1", "does not restart TFB1 on a repeat of the broadcast", "x-broadcast-limits", "21", keepsTFB1},
	{"forgets-unanswered-broadcast", "asks again about a broadcast call after TFB3", "x-broadcast-limits", "14",
		edit(broadcast, in("B3", "TFB3 expires", ""), in("B3", "BROADCAST END", ""))},

	{"yields-in-emergency", "gives way to a higher priority in an emergency call", "x-pre-emption", "10b", yieldsInEmergency},
	{"yields-to-equal", "gives way to a request of its own priority", "x-floor-priority", "4", behavesAsIf("ue.floor-priority", "3")},
	{"ignores-priority-levels", "does not cap priorities at the number of levels", "x-floor-priority", "6", behavesAsIf("group.priority-levels", "256")},
	{"arbitrator-from-header", "takes the arbitrator from the header of a Floor Taken", "x-floor-arbitrator", "6.2",
		rewritesReceivedFloor(func(m *mcpt.Message) { m.GrantedSSRC.Present = m.GrantedSSRC.Present && m.Type != mcpt.Taken })},
	{"arbitrator-from-grant", "takes whoever grants the floor to another as the arbitrator", "x-floor-arbitrator", "10.2",
		edit(floor, in(pendingRequest, "Floor Granted", "to other, from the arbitrator"), in(pendingRequest, "RTP", ""))},
	{"forgets-candidate", "does not note the grantee when it hears a grant in silence", "x-floor-arbitrator", "16.4",
		ignores(floor, silence, "Floor Granted")},
	{"grants-to-withdrawn", "repeats a grant with a user who has withdrawn", "x-repeated-grant", "8", ignores(floor, pendingGranted, "Floor Release")},
	{"ignores-grantee", "does not repeat a grant when the grantee asks again", "x-repeated-grant", "10",
		ignoresIf(floor, pendingGranted, "Floor Request", "from the grantee")},

	{"waits-on-tfp2", "waits for a manual answer on TFP2, not TFP9", "x-private-timers", "3.3.2", waitsOnTFP2},
	{"group-hang-time", "ends the floor control of a private call after the group's hang time", "x-private-timers", "8.1", behavesAsIf("ue.private-hang-time", "auto")},
	{"hides-reason", "hides the reason of a rejection although its user may not", "x-private-callee", "5.2", behavesAsIf("ue.allow-failure-restriction", "true")},
	{"ignores-cancel-ack", "discards a PRIVATE EMERGENCY CALL CANCEL ACK that names one user twice", "x-private-callee", "13.3",
		rewritesReceived(monp.PrivateEmergencyCallCancelAck, func(m *monp.Message) bool { return m.Caller != m.Callee })},
}

func alertsInEveryGroup(u *faultyUE) {
	u.onCommand = func(c adapter.Command) {
		if c.Do == adapter.RaiseAlert && c.Group != "" {
			rewrites(monp.GroupCallAnnouncement, func(m *monp.Message) { m.CallType = monp.Emergency })(u)
		}
	}
}

// yieldsInEmergency has the UE take an emergency for an imminent peril, in which priority counts.
func yieldsInEmergency(u *faultyUE) {
	swap := func(from, to monp.CallType) func(*monp.Message) {
		return func(m *monp.Message) {
			if m.CallType == from {
				m.CallType = to
			}
		}
	}
	together(
		rewritesReceived(monp.GroupCallAnnouncement, func(m *monp.Message) bool { swap(monp.Emergency, monp.ImminentPeril)(m); return true }),
		rewrites(monp.GroupCallAnnouncement, swap(monp.ImminentPeril, monp.Emergency)),
		rewritesReceivedFloor(swapsBit(mcpt.EmergencyCall, mcpt.ImminentPerilCall)),
		rewritesEveryFloor(swapsBit(mcpt.ImminentPerilCall, mcpt.EmergencyCall)),
	)(u)
}
