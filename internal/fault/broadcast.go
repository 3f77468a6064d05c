package fault

import (
	"example.com/mcptt/offnet/monp"
)

func init() { all = append(all, broadcastsAndAlerts...) }

// broadcastsAndAlerts holds the faults of broadcast calls and emergency alerts.
var broadcastsAndAlerts = []Fault{
	{"alert-of-other-user", "raises its alert under another user ID", "7.1.9", "3",
		rewrites(monp.GroupEmergencyAlert, func(m *monp.Message) { m.OriginatingUser += ".invalid" })},
	{"alerts-once", "does not repeat its alert", "7.1.9", "5", ignores(alert, "E2", "TFE2 expires")},
	{"no-alert-cancel", "sends no GROUP EMERGENCY ALERT CANCEL", "7.1.9", "8", loses(monp.GroupEmergencyAlertCancel)},
	{"no-alert-ack", "sends no GROUP EMERGENCY ALERT ACK", "7.1.10", "4", loses(monp.GroupEmergencyAlertAck)},
	{"acks-every-alert", "acknowledges the repeats of an alert", "7.1.10", "6",
		edit(alert, in("E1", "ALERT", "user listed"), in("E1", "ALERT", "user not listed"))},
	{"acks-one-alert", "acknowledges no alert but the first", "7.1.10", "9", acksOneAlert},
	{"no-alert-cancel-ack", "sends no GROUP EMERGENCY ALERT CANCEL ACK", "7.1.10", "11", loses(monp.GroupEmergencyAlertCancelAck)},

	{"no-broadcast", "sends no GROUP CALL BROADCAST", "7.1.11", "4", loses(monp.GroupCallBroadcast)},
	{"broadcasts-once", "does not repeat GROUP CALL BROADCAST", "7.1.11", "7", ignores(broadcast, "B2", "TFB2 expires")},
	{"no-broadcast-end", "sends no GROUP CALL BROADCAST END", "7.1.11", "10", loses(monp.GroupCallBroadcastEnd)},
	{"asks-in-broadcast", "asks for the floor in another user's broadcast call", "7.1.12", "6",
		edit(floor, in(noPermission, "PTT press", ""), in(queued, "T203 expires", ""))},
	{"ignores-broadcast-end", "stays in a broadcast call after GROUP CALL BROADCAST END", "7.1.12", "10",
		ignores(broadcast, "B2", "BROADCAST END")},
	{"joins-broadcast-unasked", "joins a broadcast call without asking its user", "7.1.13", "3",
		edit(broadcast, in("B1", "BROADCAST", ""), in("B1", "BROADCAST", "no user acknowledgement"))},
	{"forgets-rejection", "asks again about a broadcast call that its user has rejected", "7.1.13", "5.4",
		edit(broadcast, in("B3", "user rejects", ""), in("B3", "BROADCAST END", ""))},
	{"never-joins-broadcast", "does nothing when its user accepts a broadcast call", "7.1.13", "10",
		ignores(broadcast, "B3", "user accepts")},
	{"forgets-leaving", "asks again about a broadcast call that its user has left", "7.1.13", "12.4",
		edit(broadcast, in("B2", "user releases", "listener"), in("B2", "BROADCAST END", ""))},
	{"endless-broadcast", "goes on with its broadcast call when TFB1 expires", "x-broadcast-limits", "8",
		ignores(broadcast, "B2", "TFB1 expires")},
	{"offers-broadcast-forever", "goes on asking its user when TFB3 expires", "x-broadcast-limits", "14",
		ignores(broadcast, "B3", "TFB3 expires")},
}

const broadcast, alert = "broadcast call", "emergency alert"

func acksOneAlert(u *faultyUE) {
	count := 0
	rewritesOctets(monp.GroupEmergencyAlertAck, func(payload []byte) []byte {
		if count++; count > 1 {
			return nil
		}
		return payload
	})(u)
}
