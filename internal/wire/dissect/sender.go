package dissect

import (
	"cmp"
	"strings"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/offnet/monp"
)

var floorGranted = mcpt.Granted.String()

// Lookup returns the first value of the named field.
func Lookup(m *field.Message, name string) (field.Value, bool) {
	for i := range m.Fields {
		if m.Fields[i].Name == name {
			return m.Fields[i].Value, true
		}
	}
	return field.Value{}, false
}

// Text returns the text in the named field, or "".
func Text(m *field.Message, name string) string {
	v, _ := Lookup(m, name)
	return v.Text
}

// NamesUser reports whether a field holds an MCPTT user ID.
func NamesUser(d *field.Desc) bool {
	switch d.Name {
	case "caller-id", "callee-id", "granted-party", "last-user-to-change-call-type":
		return true
	}
	return strings.HasSuffix(d.Name, "user-id")
}

// FloorSender returns the user whom an off-network floor message names as its
// sender, or "". The User ID of a Floor Deny, say, is that of the other party.
func FloorSender(m *field.Message) string {
	switch m.Name {
	case mcpt.Request.String(), mcpt.Release.String(), mcpt.QueuePositionRequest.String(), mcpt.Taken.String():
		return Text(m, "user-id")
	case floorGranted:
		sender, _ := Lookup(m, "ssrc")
		if grantee, named := Lookup(m, "granted-ssrc"); named && grantee == sender {
			return Text(m, "user-id")
		}
	}
	return ""
}

// CallSender returns the user who alone can have sent a call control message, or "".
func CallSender(m *monp.Message) string {
	switch m.Type {
	case monp.GroupCallAnnouncement:
		// Any member announces the call, but only its originator asks for confirmation.
		if m.ConfirmMode {
			return m.OriginatingUser
		}
	case monp.GroupCallEmergencyEnd, monp.GroupCallImminentPerilEnd:
		return m.LastChangeUser
	case monp.PrivateCallSetupRequest, monp.PrivateCallAcceptAck:
		return m.Caller
	case monp.PrivateCallRinging, monp.PrivateCallAccept, monp.PrivateCallReject:
		return m.Callee
	default:
		return cmp.Or(m.SendingUser, m.OriginatingUser)
	}
	return ""
}

// IsNamed reports whether a user's word stands for an ID: the whole URI, or without a colon any part of it.
func IsNamed(id, word string) bool {
	return id == word || !strings.Contains(word, ":") && strings.Contains(id, word)
}
