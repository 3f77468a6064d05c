package offnet

import (
	"fmt"
	"testing"

	"example.com/mcptt/offnet/monp"
)

func TestAlertTakesEveryRow(t *testing.T) {
	const alert, cancel = monp.GroupEmergencyAlert, monp.GroupEmergencyAlertCancel
	at := func(location string) change { return func(m *monp.Message) { m.Location = location } }
	peerAlert := func(r *rig) string {
		s, _ := r.Status("")
		return s.PeerAlert
	}
	runScenarios(t, []scenario{
		{"raise, repeat and cancel", "ue.organization=Rescue ue.send-location=yes", func(r *rig) {
			r.refuses("cancel-alert", "alert E1").user("raise-alert").want("E2 TFE2: ALERT")
			r.equal([]string{r.last.OriginatingUser, r.last.Organization, r.last.Location}, "[sip:a@x Rescue geo:35.744167,139.695834,30]")
			r.hear(monp.GroupEmergencyAlertAck, from(userA)).wait(4999 * ms).want("E2 TFE2").wait(ms).want("E2 TFE2: ALERT")
			r.user("cancel-alert").wait(10*second).want("E1: ALERT CANCEL").equal(r.last.OriginatingUser+r.last.SendingUser, userA+userA)
		}},
		{"each repeat has the position of its time", "ue.send-location=yes", func(r *rig) {
			first := r.user("raise-alert").last.Location
			r.do(Command{Do: "gnss", Type: "leave-area"})
			r.wait(5*second).want("E2 TFE2: ALERT, ALERT").equal(r.last.Location == first, "false")
		}},
		{"no location, and no cancelling", "ue.send-location=no ue.allow-cancel-alert=no", func(r *rig) {
			r.user("raise-alert").refuses("cancel-alert", "not allowed").want("E2 TFE2: ALERT").equal(r.last.Location, "")
		}},
		{"the user may not", "ue.allow-alert=no", func(r *rig) { r.refuses("raise-alert", "not allowed").want("E1") }},
		{"the group may not", "group.allow-alert=no", func(r *rig) { r.refuses("raise-alert", "not allowed").want("E1") }},
		{"an alert is acknowledged once while it is heard", "", func(r *rig) {
			r.hear(alert, at("here")).want("E1 TFE1: ALERT ACK").told("alert FD at here").equal(peerAlert(r), "shown")
			r.equal(r.last.OriginatingUser+" "+r.last.SendingUser, "sip:b@x sip:a@x")
			r.wait(29*second).hear(alert, at("here")).wait(29*second).hear(alert, at("there")).want("E1 TFE1").told("alert-moved there")
			r.wait(30*second).want("E1").told("alert-ended no longer heard").equal(peerAlert(r), "none")
			r.hear(alert).want("E1 TFE1: ALERT ACK")
		}},
		{"each user has a TFE1, and a cancel counts for a listed one", "", func(r *rig) {
			r.hear(cancel).want("E1").hear(alert).wait(10*second).hear(alert, from("sip:c@x")).want("E1 TFE1 TFE1: ALERT ACK, ALERT ACK")
			r.wait(20*second).want("E1 TFE1").hear(cancel).hear(cancel, from("sip:c@x")).want("E1: ALERT CANCEL ACK")
			r.equal(r.last.OriginatingUser, "sip:c@x").equal(peerAlert(r), "none")
		}},
		{"the user heard longest ago gives way", "", func(r *rig) {
			for i := range maxAlerts {
				r.hear(alert, from(fmt.Sprint("sip:", i)))
			}
			r.hear(alert, from("sip:0")).skip().hear(alert).told("alert FD, alert-ended the list is full")
			r.skip().hear(alert, from("sip:0")).equal(r.did, "[]").hear(alert, from("sip:1")).equal(r.did, "[ALERT ACK]")
		}},
		{"an alert makes new calls emergency calls", "ue.allow-emergency=no", func(r *rig) {
			r.user("raise-alert").user("start-call").wait(150*ms).equal(r.last.CallType, "emergency")
			r.user("start-private-call sip:b@x").equal(r.last.CallType, "emergency-private")
		}},
		{"unless they are not allowed", "group.allow-emergency=no ue.allow-private-emergency=no", func(r *rig) {
			r.user("raise-alert").user("start-call").wait(150*ms).equal(r.last.CallType, "basic")
			r.user("start-private-call sip:b@x").equal(r.last.CallType, "private")
		}},
	}, "emergency alert")
}
