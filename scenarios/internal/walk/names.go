package walk

import (
	"strings"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet/monp"
)

// The messages.
var (
	probe, announcement, groupAccept = monp.GroupCallProbe.String(), monp.GroupCallAnnouncement.String(), monp.GroupCallAccept.String()
	emergencyEnd, imminentPerilEnd   = monp.GroupCallEmergencyEnd.String(), monp.GroupCallImminentPerilEnd.String()
	broadcast, broadcastEnd          = monp.GroupCallBroadcast.String(), monp.GroupCallBroadcastEnd.String()

	alert, alertAck             = monp.GroupEmergencyAlert.String(), monp.GroupEmergencyAlertAck.String()
	alertCancel, alertCancelAck = monp.GroupEmergencyAlertCancel.String(), monp.GroupEmergencyAlertCancelAck.String()

	setupRequest, ringing          = monp.PrivateCallSetupRequest.String(), monp.PrivateCallRinging.String()
	privateAccept, acceptAck       = monp.PrivateCallAccept.String(), monp.PrivateCallAcceptAck.String()
	privateReject                  = monp.PrivateCallReject.String()
	privateRelease, releaseAck     = monp.PrivateCallRelease.String(), monp.PrivateCallReleaseAck.String()
	emergencyCancel, cancelConfirm = monp.PrivateEmergencyCallCancel.String(), monp.PrivateEmergencyCallCancelAck.String()

	floorRequest, floorGranted, floorTaken = mcpt.Request.String(), mcpt.Granted.String(), mcpt.Taken.String()
	floorDeny, floorRelease                = mcpt.Deny.String(), mcpt.Release.String()
	positionRequest, positionInfo          = mcpt.QueuePositionRequest.String(), mcpt.QueuePositionInfo.String()
)

const rtp = speech.Protocol

// The fields.
const (
	callID, callType, startTime = "call-identifier", "call-type", "call-start-time"
	changeTime, changeUser      = "last-call-type-change-time", "last-user-to-change-call-type"
	originator, sendingUser     = "originating-user-id", "sending-user-id"
	commencementMode            = "commencement-mode"
	probeResponse, confirmMode  = "probe-response", "confirm-mode-indication"

	senderSSRC, userID, grantedSSRC = "ssrc", "user-id", "granted-ssrc"
	priority, indicator             = "floor-priority", "floor-indicator"
	queuedUser, queuedSSRC          = "queued-user-id", "queued-ssrc"
	queuePosition, queuePriority    = "queue-position", "queue-priority"
)

// The call types.
const (
	basic, emergency, imminentPeril = "basic", "emergency", "imminent-peril"
	private, emergencyPrivate       = "private", "emergency-private"
)

// The states of floor control.
const (
	noFloor        = "Start-stop"
	silence        = "O: silence"
	noPermission   = "O: has no permission"
	pendingRequest = "O: pending request"
	hasPermission  = "O: has permission"
	pendingGranted = "O: pending granted"
	queued         = "O: queued"
)

func isCallControl(message string) bool {
	return message != rtp && !strings.HasPrefix(message, "Floor ")
}
