// Package profile holds the off-network settings that a UE and SS-UE1 share:
// identities, groups and permissions.
package profile

import (
	"math"
	"net/netip"
	"time"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/timers"
)

var (
	port      = setting.Number[uint16](1, math.MaxUint16)
	priority  = setting.Number[uint8](0, math.MaxUint8)
	callLimit = setting.Duration(0, timers.Longest)
)

// followsT230 is the value "auto" of ue.private-hang-time.
const followsT230 time.Duration = -1

// The parties.
var (
	UEID      = setting.Define("ue.id", "sip:mcptt-client-A@mcptt-op.gov", setting.URI, "MCPTT user ID of the UE")
	UEAddress = setting.Define("ue.address", "auto", setting.Unicast, "IP address of the UE; auto is the interface's own")
	SSID      = setting.Define("ss.id", "sip:mcptt-client-B@mcptt-op.gov", setting.URI, "MCPTT user ID of SS-UE1")
	SSAddress = setting.Define("ss.address", "auto", setting.Unicast, "IP address of SS-UE1; auto is the interface's own")
	SSSSRC    = setting.Define("ss.ssrc", "0x80FF0080", setting.Hex(math.MaxUint32), "SSRC of SS-UE1")
	SSRepeats = setting.Define("ss.repeats", "true", setting.Bool, "between steps, SS-UE1 announces its call, and repeats its broadcast and its unanswered requests")
	SSSpeech  = setting.Define("ss.speech", "true", setting.Bool, "SS-UE1 sends speech while it holds the floor")
)

// The group.
var (
	GroupID      = setting.Define("group.id", "sip:mcptt-group-A@mcptt-op.gov", setting.URI, "MCPTT group ID")
	GroupAddress = setting.Define("group.address", "239.255.0.1", setting.Multicast, "multicast address of the group, IPv4 or IPv6")

	speechPort          = setting.Define("group.speech-port", "31000", port, "speech port in the SDP of a call that we start")
	floorPort           = setting.Define("group.floor-port", "31010", port, "floor control port in that SDP")
	broadcastSpeechPort = setting.Define("group.broadcast-speech-port", "31004", port, "speech port in the SDP of a broadcast that we start")
	broadcastFloorPort  = setting.Define("group.broadcast-floor-port", "31014", port, "floor control port in that SDP")
	payloadType         = setting.Define("group.payload-type", "99", setting.Number[uint8](96, 127), "RTP payload type of AMR-WB in every SDP that we offer")
	octetAlign          = setting.Define("group.octet-align", "false", setting.Bool, "every SDP that we offer asks for octet-aligned AMR-WB")
	refreshInterval     = setting.Define("group.refresh-interval", "10s", setting.Duration(MinRefreshInterval, math.MaxUint16*time.Millisecond), "refresh interval of a call that we start; the standard fixes 10s")
	maxDuration         = setting.Define("group.max-duration", "65535s", callLimit, "longest group call (TFG6)")
	emergencyCancel     = setting.Define("group.emergency-cancel", "255s", callLimit, "an emergency ends by itself after this (TFG13)")
	imminentPerilCancel = setting.Define("group.imminent-peril-cancel", "255s", callLimit, "an imminent peril ends by itself after this (TFG14)")
	queueing            = setting.Define("group.queueing", "true", setting.Bool, "floor requests may be queued, in group calls and in private calls that agree on it")
	priorityLevels      = setting.Define("group.priority-levels", "256", setting.Number(4, 256), "cap on every floor priority (NumLevelHierarchy)")
	userPriorities      = setting.Define("group.user-priorities", "", setting.Table(priority), "cap on each member's floor priority, as URI=N,...")
	groupEmergency      = setting.Define("group.allow-emergency", "true", setting.Bool, "the group allows emergency calls")
	groupImminentPeril  = setting.Define("group.allow-imminent-peril", "true", setting.Bool, "the group allows imminent peril calls")
	groupAlert          = setting.Define("group.allow-alert", "true", setting.Bool, "the group allows emergency alerts")
)

// The UE and its user.
var (
	// Release is 0 while the device's release is undeclared.
	Release = setting.Define("ue.release", "undeclared", setting.Or(setting.Or(setting.Number(13, 99), "0", 0), "undeclared", 0), "3GPP release that the device follows, from 13")

	OffNetwork    = setting.Define("ue.allow-off-network", "true", setting.Bool, "the user may use off-network services")
	maxGroupCalls = setting.Define("ue.max-group-calls", "65535", setting.Number(1, math.MaxUint16), "group calls at once (MaxCallN4)")
	otherGroups   = setting.Define("ue.other-groups", "", setting.Table(setting.Or(setting.Multicast, "same", netip.Addr{})), "further groups of the UE, as URI=ADDRESS,...; the address \"same\" is group.address")
	acknowledge   = setting.Define("ue.acknowledge", "false", setting.Bool, "the user must accept an incoming group call or broadcast")
	confirmMode   = setting.Define("ue.confirm-mode", "true", setting.Bool, "a new call asks for GROUP CALL ACCEPT")
	floorPriority = setting.Define("ue.floor-priority", "0", priority, "priority of the user's floor requests")
	queueCapacity = setting.Define("ue.queue-capacity", "8", setting.Number(1, 200), "floor requests that the UE queues as arbitrator")

	userEmergency       = setting.Define("ue.allow-emergency", "true", setting.Bool, "the user may start an emergency call")
	userImminentPeril   = setting.Define("ue.allow-imminent-peril", "true", setting.Bool, "the user may start an imminent peril call")
	emergencyChange     = setting.Define("ue.allow-emergency-change", "true", setting.Bool, "the user may upgrade a call to emergency")
	imminentPerilChange = setting.Define("ue.allow-imminent-peril-change", "true", setting.Bool, "the user may upgrade a call to imminent peril")
	cancelEmergency     = setting.Define("ue.allow-cancel-emergency", "true", setting.Bool, "the user may end another user's emergency")
	cancelImminentPeril = setting.Define("ue.allow-cancel-imminent-peril", "true", setting.Bool, "the user may end another user's imminent peril")
)

// Emergency alerts.
var (
	organization = setting.Define("ue.organization", "mcptt-op.gov", setting.Text, "organization name in the user's emergency alerts")
	sendLocation = setting.Define("ue.send-location", "false", setting.Bool, "alerts and emergency private calls carry the position, as a geo URI")
	userAlert    = setting.Define("ue.allow-alert", "true", setting.Bool, "the user may raise an emergency alert")
	cancelAlert  = setting.Define("ue.allow-cancel-alert", "true", setting.Bool, "the user may cancel that alert")
)

// Private calls.
var (
	peers             = setting.Define("ue.peers", "", setting.Table(setting.Unicast), "addresses of the users that the UE can call, as URI=ADDRESS,...")
	maxPrivateCalls   = setting.Define("ue.max-private-calls", "4", setting.Number(1, 16), "private calls at once (MaxCallN10); a further caller is rejected as busy")
	privateSpeechPort = setting.Define("ue.private-speech-port", "32000", port, "the UE's speech port in a private call")
	privateFloorPort  = setting.Define("ue.private-floor-port", "32010", port, "the UE's floor control port in a private call")
	privateHangTime   = setting.Define("ue.private-hang-time", "auto", setting.Or(callLimit, "auto", followsT230), "T230 of a private call; auto follows timers.T230")
	hideRejectReason  = setting.Define("ue.hide-reject-reason", "false", setting.Bool, "the user asks that every rejection of a private call say FAILED")

	privateCall            = setting.Define("ue.allow-private-call", "true", setting.Bool, "the user may make a private call")
	automaticCommencement  = setting.Define("ue.allow-automatic-commencement", "true", setting.Bool, "the user may call in automatic commencement mode")
	manualCommencement     = setting.Define("ue.allow-manual-commencement", "true", setting.Bool, "the user may call in manual commencement mode")
	privateEmergency       = setting.Define("ue.allow-private-emergency", "true", setting.Bool, "the user may make a private call an emergency call")
	cancelPrivateEmergency = setting.Define("ue.allow-cancel-private-emergency", "true", setting.Bool, "the user may end the other user's private emergency")
	failureRestriction     = setting.Define("ue.allow-failure-restriction", "true", setting.Bool, "the user may hide the reason of a rejection")
)

var ieis = setting.Define("monp.ieis", "0x80", setting.Choice("0x80", "0x50"),
	"send Confirm mode and Probe response as 0x80 and 0x81, or as 0x50 and 0x51; both are accepted")
