package ssue

import (
	"strings"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/offnet/monp"
)

// The peer repeats no alert by itself: each repeat restarts a timer of the UE
// that the case is there to watch.

var alert = monp.GroupEmergencyAlert.String()

func isAlert(name string) bool { return strings.HasPrefix(name, alert) }

func isAlertAck(name string) bool {
	return name == monp.GroupEmergencyAlertAck.String() || name == monp.GroupEmergencyAlertCancelAck.String()
}

func (s *SS) alertDefaults(name string) field.Values {
	about := s.userID
	if isAlertAck(name) {
		about = s.device.userID
	}
	return field.Values{
		groupID: field.OneText(s.group.ID), originator: field.OneText(about), sendingUser: field.OneText(s.userID),
		"organization-name": field.OneText(s.profile.Organization),
	}
}

func (s *SS) wantAlert(w patternSet, user string) {
	if isAlertAck(w.Name) {
		user = s.alerter
	}
	w.equal(originator, field.OneText(user))
	if e, _ := s.Settings.Get("ue.organization"); e.Origin != setting.OriginDefault {
		w.equal("organization-name", field.OneText(e.Value))
	}
}
