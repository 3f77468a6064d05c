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
	tfp7, tfp8       = fsm.Expiry(timers.TFP7), fsm.Expiry(timers.TFP8)
)

const stay = fsm.Stay

var (
	on     = fsm.On[*Call]
	always fsm.Guard[*Call]
)

func atLimit(n timers.Counter) fsm.Guard[*Call] {
	return fsm.If(n.String()+" at limit", func(c *Call) bool { return c.out.AtLimit(n) })
}

func belowLimit(n timers.Counter) fsm.Guard[*Call] {
	return atLimit(n).Not(n.String() + " below limit")
}

// A repeated is a message that is sent until it is answered or its counter is
// at the limit. The last copy, too, has a whole period to be answered in.
type repeated struct {
	message monp.Type
	timer   timers.Timer
	counter timers.Counter
}

var (
	requests = repeated{monp.PrivateCallSetupRequest, timers.TFP1, timers.CFP1}
	releases = repeated{monp.PrivateCallRelease, timers.TFP3, timers.CFP3}
	accepts  = repeated{monp.PrivateCallAccept, timers.TFP4, timers.CFP4}
	cancels  = repeated{monp.PrivateEmergencyCallCancel, timers.TFP6, timers.CFP6}
)

func (r repeated) first(c *Call) {
	c.out.First(r.counter)
	c.send(r.message)
	c.out.Start(r.timer)
}

func (r repeated) again(c *Call) {
	c.out.Again(r.counter)
	c.send(r.message)
	c.out.Start(r.timer)
}
