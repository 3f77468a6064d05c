package monp

import "example.com/mcptt/internal/core/feature"

// A layout lists a message's elements in wire order, the optional ones last.
type layout struct {
	name, clause string
	features     []feature.Name
	elements     []*element
	callTypes    []CallType // those that fit the message
}

var (
	groupCallTypes = []CallType{Basic, Emergency, ImminentPeril}

	endElements     = []*element{callID, lastChangeTime, lastChangeUser, groupID, originatingUser}
	privateElements = []*element{callID, caller, callee}
	alertElements   = []*element{groupID, originatingUser, sendingUser}

	needsEmergency        = []feature.Name{feature.Emergency}
	needsImminentPeril    = []feature.Name{feature.ImminentPeril}
	needsBroadcast        = []feature.Name{feature.Broadcast}
	needsAlerts           = []feature.Name{feature.Alerts}
	needsPrivate          = []feature.Name{feature.PrivateCalls}
	needsManualPrivate    = []feature.Name{feature.PrivateCalls, feature.ManualCommencement}
	needsEmergencyPrivate = []feature.Name{feature.PrivateCalls, feature.Emergency}
)

var layouts = [...]layout{
	GroupCallProbe: {"GROUP CALL PROBE", "15.1.2", nil, []*element{groupID}, nil},
	GroupCallAnnouncement: {"GROUP CALL ANNOUNCEMENT", "15.1.3", nil, []*element{
		callID, callType, refreshInterval, startTime, lastChangeTime, groupID, sdp, originatingUser, lastChangeUser, confirmMode, probeResponse,
	}, groupCallTypes},
	GroupCallAccept:           {"GROUP CALL ACCEPT", "15.1.4", nil, []*element{callID, callType, groupID, sendingUser}, groupCallTypes},
	GroupCallEmergencyEnd:     {"GROUP CALL EMERGENCY END", "15.1.15", needsEmergency, endElements, nil},
	GroupCallImminentPerilEnd: {"GROUP CALL IMMINENT PERIL END", "15.1.14", needsImminentPeril, endElements, nil},
	GroupCallBroadcast:        {"GROUP CALL BROADCAST", "15.1.20", needsBroadcast, []*element{callID, callType, originatingUser, groupID, sdp}, []CallType{Broadcast}},
	GroupCallBroadcastEnd:     {"GROUP CALL BROADCAST END", "15.1.21", needsBroadcast, []*element{callID, groupID, originatingUser}, nil},
	PrivateCallSetupRequest: {"PRIVATE CALL SETUP REQUEST", "15.1.5", needsPrivate, []*element{
		callID, commencementMode, callType, caller, callee, sdp, location,
	}, []CallType{Private, EmergencyPrivate}},
	PrivateCallRinging:            {"PRIVATE CALL RINGING", "15.1.6", needsManualPrivate, privateElements, nil},
	PrivateCallAccept:             {"PRIVATE CALL ACCEPT", "15.1.7", needsPrivate, []*element{callID, caller, callee, sdp}, nil},
	PrivateCallReject:             {"PRIVATE CALL REJECT", "15.1.8", needsPrivate, []*element{callID, reason, caller, callee}, nil},
	PrivateCallRelease:            {"PRIVATE CALL RELEASE", "15.1.9", needsPrivate, privateElements, nil},
	PrivateCallReleaseAck:         {"PRIVATE CALL RELEASE ACK", "15.1.10", needsPrivate, privateElements, nil},
	PrivateCallAcceptAck:          {"PRIVATE CALL ACCEPT ACK", "15.1.11", needsPrivate, privateElements, nil},
	PrivateEmergencyCallCancel:    {"PRIVATE EMERGENCY CALL CANCEL", "15.1.12", needsEmergencyPrivate, privateElements, nil},
	PrivateEmergencyCallCancelAck: {"PRIVATE EMERGENCY CALL CANCEL ACK", "15.1.13", needsEmergencyPrivate, privateElements, nil},
	GroupEmergencyAlert:           {"GROUP EMERGENCY ALERT", "15.1.16", needsAlerts, []*element{groupID, originatingUser, organization, location}, nil},
	GroupEmergencyAlertAck:        {"GROUP EMERGENCY ALERT ACK", "15.1.17", needsAlerts, alertElements, nil},
	GroupEmergencyAlertCancel:     {"GROUP EMERGENCY ALERT CANCEL", "15.1.18", needsAlerts, alertElements, nil},
	GroupEmergencyAlertCancelAck:  {"GROUP EMERGENCY ALERT CANCEL ACK", "15.1.19", needsAlerts, alertElements, nil},
	MCDataMessageCarrier:          {"MCDATA MESSAGE CARRIER", "15.1.23", nil, []*element{carried}, nil},
	MCVideoMessageCarrier:         {"MCVIDEO MESSAGE CARRIER", "15.1.22", nil, []*element{carried}, nil},
}

func (t Type) layout() *layout {
	if t == 0 || int(t) >= len(layouts) {
		return nil
	}
	return &layouts[t]
}
