package fault

import (
	"example.com/mcptt/offnet/monp"
)

func init() { all = append(all, privateCalls...) }

// privateCalls holds the faults of private call control and its call type control.
var privateCalls = []Fault{
	{"wrong-commencement", "calls in the other commencement mode", "7.2.1", "3.2",
		rewrites(monp.PrivateCallSetupRequest, func(m *monp.Message) { m.CommencementMode ^= monp.Manual })},
	{"calls-forever", "repeats its request beyond CFP1", "7.2.1", "4",
		edit(privateCall, in("P2", "TFP1 expires", ""), in("P2", "TFP1 expires", "CFP1 below limit"))},
	{"no-accept-ack", "sends no PRIVATE CALL ACCEPT ACK", "7.2.1", "8.2", loses(monp.PrivateCallAcceptAck)},
	{"keeps-idle-floor", "does not grant the idle floor of a private call", "7.2.1", "10.1", ignores(floor, silence, "Floor Request")},
	{"no-private-upgrade", "does nothing when its user upgrades a private call", "7.2.1", "12.1.2", ignores(privateType, "Q1", "user upgrades")},
	{"no-emergency-cancel", "sends no PRIVATE EMERGENCY CALL CANCEL", "7.2.1", "15", loses(monp.PrivateEmergencyCallCancel)},
	{"no-private-release", "sends no PRIVATE CALL RELEASE", "7.2.1", "18.2", loses(monp.PrivateCallRelease)},
	{"answers-without-media", "accepts a private call with an SDP that has no media", "7.2.2", "5",
		rewrites(monp.PrivateCallAccept, func(m *monp.Message) { m.SDP = "v=0\r\n" })},
	{"accepts-once", "does not repeat PRIVATE CALL ACCEPT", "7.2.2", "6", ignoresIf(privateCall, "P5", "TFP4 expires", "CFP4 below limit")},
	{"ignores-accept-ack", "ignores PRIVATE CALL ACCEPT ACK", "7.2.2", "12", ignores(privateCall, "P5", "ACCEPT ACK")},
	{"ignores-private-upgrade", "does not answer the upgrade of a private call", "7.2.2", "15", ignores(privateType, "Q1", "SETUP REQUEST")},
	{"no-emergency-cancel-ack", "sends no PRIVATE EMERGENCY CALL CANCEL ACK", "7.2.2", "19", loses(monp.PrivateEmergencyCallCancelAck)},
	{"no-release-ack", "sends no PRIVATE CALL RELEASE ACK", "7.2.2", "21.2", loses(monp.PrivateCallReleaseAck)},
	{"ignores-upgrade-reject", "ignores the rejection of its upgrade", "7.2.3", "7.3", ignores(privateType, "Q2", "REJECT")},
	{"outlives-cancel", "stays in the call when its emergency cancel gets no answer", "7.2.3", "11.2",
		ignores(privateCall, "P4", "TFP6 expires")},
	{"never-gives-up", "does nothing when its user gives up a ringing call", "7.2.4", "5", ignores(privateCall, "P2", "user releases")},
	{"ignores-reject", "ignores PRIVATE CALL REJECT", "7.2.4", "11.2", ignores(privateCall, "P2", "REJECT")},
	{"no-wait-for-answer", "gives up a ringing call after its last request", "7.2.4", "16.2",
		edit(privateCall, in("P2", "TFP1 expires", "CFP1 at limit, manual"), in("P2", "TFP9 expires", ""))},
	{"never-hangs-up", "does nothing when its user leaves a private call", "7.2.4", "17.2", ignores(privateCall, "P4", "user releases")},
	{"no-ringing", "sends no PRIVATE CALL RINGING", "7.2.5", "3.2", loses(monp.PrivateCallRinging)},
	{"rings-after-release", "acknowledges the release of a ringing call, but rings on", "7.2.5", "7",
		edit(privateCall, in("P5", "RELEASE", ""), in("P1", "RELEASE", ""))},
	{"private-rings-forever", "does not reject a call when TFP2 expires", "7.2.5", "9", ignores(privateCall, "P5", "TFP2 expires")},
	{"never-rejects", "does nothing when its user rejects a private call", "7.2.5", "13.1", ignores(privateCall, "P5", "user rejects")},
	{"never-answers", "does nothing when its user accepts a private call", "7.2.5", "17", ignores(privateCall, "P5", "user accepts")},
	{"ignores-private-release", "ignores the release of an established private call", "7.2.5", "20.2", ignores(privateCall, "P4", "RELEASE")},

	{"waits-forever", "goes on waiting for an answer when TFP9 expires", "x-private-no-answer", "5.2",
		ignores(privateCall, "P2", "TFP9 expires")},
	{"outlives-upgrade", "stays in the call when its upgrade gets no answer", "x-private-no-answer", "10.2",
		ignores(privateCall, "P4", "TFP1 expires")},
	{"releases-once", "does not repeat PRIVATE CALL RELEASE", "x-private-no-answer", "14",
		ignoresIf(privateCall, "P3", "TFP3 expires", "CFP3 below limit")},
	{"insists-on-ack", "does not take speech in place of PRIVATE CALL ACCEPT ACK", "x-private-limits", "7b",
		ignores(privateCall, "P5", "RTP")},
	{"endless-private-emergency", "stays in the emergency when TFP8 expires", "x-private-limits", "10.3",
		ignores(privateType, "Q2", "TFP8 expires")},
	{"endless-private-call", "stays in the call when TFP5 expires", "x-private-limits", "14.2", ignores(privateCall, "P4", "TFP5 expires")},
	{"wrong-reject-reason", "gives BUSY as the reason of every rejection", "x-private-refusals", "4.1",
		rewrites(monp.PrivateCallReject, func(m *monp.Message) { m.Reason = monp.Busy })},
	{"ignores-late-release", "ignores the release of a call that has just ended", "x-private-refusals", "6",
		ignores(privateCall, "P1", "RELEASE")},
}

const privateCall, privateType = "private call", "private call type"
