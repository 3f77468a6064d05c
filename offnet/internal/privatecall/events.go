package privatecall

import (
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

// The events of both machines. The last two go from call control to call type control.
const (
	userCalls fsm.Event = iota
	userAccepts
	userRejects
	userReleases
	userUpgrades
	userDowngrades
	setupRequest
	ringing
	accept
	reject
	release
	releaseAck
	acceptAck
	emergencyCancel
	emergencyCancelAck
	media
	callEstablished
	callReleased
)

var eventNames = []string{
	"user calls", "user accepts", "user rejects", "user releases", "user upgrades", "user downgrades",
	"SETUP REQUEST", "RINGING", "ACCEPT", "REJECT", "RELEASE", "RELEASE ACK", "ACCEPT ACK",
	"EMERGENCY CANCEL", "EMERGENCY CANCEL ACK", "RTP", "call established", "call released",
}

var messageEvents = map[monp.Type]fsm.Event{
	monp.PrivateCallSetupRequest: setupRequest, monp.PrivateCallRinging: ringing,
	monp.PrivateCallAccept: accept, monp.PrivateCallReject: reject, monp.PrivateCallAcceptAck: acceptAck,
	monp.PrivateCallRelease: release, monp.PrivateCallReleaseAck: releaseAck,
	monp.PrivateEmergencyCallCancel: emergencyCancel, monp.PrivateEmergencyCallCancelAck: emergencyCancelAck,
}

var (
	tfp1, tfp2, tfp3 = fsm.Expiry(timers.TFP1), fsm.Expiry(timers.TFP2), fsm.Expiry(timers.TFP3)
	tfp4, tfp5, tfp6 = fsm.Expiry(timers.TFP4), fsm.Expiry(timers.TFP5), fsm.Expiry(timers.TFP6)
	tfp7, tfp8, tfp9 = fsm.Expiry(timers.TFP7), fsm.Expiry(timers.TFP8), fsm.Expiry(timers.TFP9)
)

const stay = fsm.Stay

var (
	on     = fsm.On[*Call]
	always fsm.Guard[*Call]
)

var atLimit, belowLimit = fsm.Limits(func(c *Call) *fsm.Output { return &c.out })

// A repeated is a message that is sent until it is answered or its counter is
// at the limit. The last copy, too, has a whole period to be answered in.
type repeated struct {
	message monp.Type
	fsm.Retransmission
}

var (
	requests = repeated{monp.PrivateCallSetupRequest, fsm.Retransmission{Timer: timers.TFP1, Counter: timers.CFP1}}
	releases = repeated{monp.PrivateCallRelease, fsm.Retransmission{Timer: timers.TFP3, Counter: timers.CFP3}}
	accepts  = repeated{monp.PrivateCallAccept, fsm.Retransmission{Timer: timers.TFP4, Counter: timers.CFP4}}
	cancels  = repeated{monp.PrivateEmergencyCallCancel, fsm.Retransmission{Timer: timers.TFP6, Counter: timers.CFP6}}
)

func (r repeated) first(c *Call) { c.out.SendFirst(r.Retransmission, c.message(r.message)) }

func (r repeated) again(c *Call) { c.out.SendAgain(r.Retransmission, c.message(r.message)) }
