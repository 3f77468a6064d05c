// Package monp encodes and decodes the MCPTT off-network protocol, the call
// control messages of 3GPP TS 24.379 clause 15.
package monp

import "strconv"

// Port is the UDP port of every MONP message.
const Port = 8809

// Type is the message type.
type Type uint8

// The message types.
const (
	GroupCallProbe Type = iota + 1
	GroupCallAnnouncement
	GroupCallAccept
	GroupCallEmergencyEnd
	GroupCallImminentPerilEnd
	GroupCallBroadcast
	GroupCallBroadcastEnd
	PrivateCallSetupRequest
	PrivateCallRinging
	PrivateCallAccept
	PrivateCallReject
	PrivateCallRelease
	PrivateCallReleaseAck
	PrivateCallAcceptAck
	PrivateEmergencyCallCancel
	PrivateEmergencyCallCancelAck
	GroupEmergencyAlert
	GroupEmergencyAlertAck
	GroupEmergencyAlertCancel
	GroupEmergencyAlertCancelAck
	MCDataMessageCarrier
	MCVideoMessageCarrier
)

// String returns the standard's name.
func (t Type) String() string {
	if l := t.layout(); l != nil {
		return l.name
	}
	return "message type " + strconv.Itoa(int(t))
}

// CallType is the type of a call. The codes are not in order of priority.
type CallType uint8

// The call types.
const (
	Basic CallType = iota + 1
	Broadcast
	Emergency
	ImminentPeril
	Private
	EmergencyPrivate
)

// String returns the name that case files and the device adapter use.
func (t CallType) String() string { return callType.format(uint64(t)) }

// CommencementMode says how a private call is answered.
type CommencementMode uint8

// The commencement modes.
const (
	Automatic CommencementMode = iota
	Manual
)

// Reason is why a private call is rejected.
type Reason uint8

// The reasons.
const (
	Reject Reason = iota
	MediaFailure
	Busy
	SecurityContextFailure
	Failed
)

// A Message is any MONP message. Its type decides which fields are used.
type Message struct {
	Type             Type
	CallID           uint16
	CallType         CallType
	CommencementMode CommencementMode
	Reason           Reason
	RefreshInterval  uint16 // milliseconds
	StartTime        int64  // seconds since 1970, UTC
	LastChangeTime   int64  // of the call type, likewise
	LastChangeUser   string
	GroupID          string
	OriginatingUser  string
	SendingUser      string
	Caller, Callee   string
	SDP              string
	Organization     string
	Location         string // opaque octets; absent if empty
	Carried          string // the opaque MCData or MCVideo message
	ConfirmMode      bool
	ProbeResponse    bool
	// DecimalIEIs spells the two flags 0x50 and 0x51, as implementations do
	// that read the standard's "80" and "81" as decimal numbers.
	DecimalIEIs bool
	// Unknown holds the optional elements that were skipped, whole.
	Unknown string
}
