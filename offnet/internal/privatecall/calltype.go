package privatecall

import (
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/monp"
)

const (
	q0 fsm.State = 1 << iota
	q1
	q2
)

var typeTable = fsm.New(fsm.Table[*Call]{
	Names: fsm.Names{
		Machine: "private call type",
		Clause:  "TS 24.379 11.2.3.4.",
		States: []string{
			"Q0: waiting for the call to be established",
			"Q1: in-progress private call",
			"Q2: in-progress emergency private call",
		},
		Events: eventNames,
	},
	Rows: []fsm.Row[*Call]{
		on(q0, userCalls, always, chooseType, stay, "2"),
		on(q0, setupRequest, always, noteType, stay, "3"),
		on(q0, callEstablished, emergency.Not("private"), nil, q1, "4"),
		on(q0, callEstablished, emergency, limitEmergency, q2, "4"),

		on(q1, userUpgrades, mayUpgrade, upgrade, q2, "5.1"),
		on(q2, tfp1, belowLimit(timers.CFP1), requests.again, stay, "5.2"),
		on(q2, accept, always, upgradeAccepted, stay, "5.3"),
		on(q1, accept, always, acknowledgeAccept, stay, "7A"),
		on(q2, reject, upgrading, upgradeRejected, q1, "5.4"),
		on(q2, tfp1, atLimit(timers.CFP1), nil, q0, "5.5"),
		on(q1|q2, setupRequest, emergencyRequest.And(mediaFailure), refuseUpgrade, stay, "5.6"),
		on(q1|q2, setupRequest, emergencyRequest, followUpgrade, q2, "5.6"),

		on(q2, userDowngrades, mayCancel, downgrade, q1, "6.1"),
		on(q1, tfp6, belowLimit(timers.CFP6), cancels.again, stay, "6.2"),
		on(q1, emergencyCancelAck, always, cancelAcknowledged, stay, "6.3"),
		on(q1, tfp6, atLimit(timers.CFP6), nil, q0, "6.4"),
		on(q1|q2, emergencyCancel, always, followCancel, q1, "6.5"),
		on(q2, tfp8, always, endEmergency, q1, "6A"),

		on(q1|q2, callReleased, always, nil, q0, "7"),
	},
})

var (
	emergency        = fsm.If("emergency", func(c *Call) bool { return c.callType == monp.EmergencyPrivate })
	emergencyRequest = fsm.If("emergency", func(c *Call) bool { return c.in.CallType == monp.EmergencyPrivate })
	upgrading        = fsm.If("upgrade unanswered", func(c *Call) bool { return c.out.Running(timers.TFP1) })
	mayUpgrade       = fsm.If("allowed", func(c *Call) bool { return c.config.Profile.Private.Emergency })
	mayCancel        = fsm.If("own emergency, or may cancel", func(c *Call) bool {
		return c.caller != c.peer || c.config.Profile.Private.CancelEmergency
	})
)

func chooseType(c *Call) {
	c.callType = monp.Private
	if mayUpgrade.Test(c) && (c.requested.Emergency || c.config.InEmergency()) {
		c.callType = monp.EmergencyPrivate
	}
}

func noteType(c *Call) { c.callType = c.in.CallType }

func limitEmergency(c *Call) {
	if !c.out.Running(timers.TFP8) {
		c.out.Start(timers.TFP8)
	}
}

// change enters a call type, and drops what was under way in the other.
func (c *Call) change(t monp.CallType) {
	if t != c.callType {
		c.callType = t
		c.out.Stop(timers.TFP1, timers.TFP6, timers.TFP8)
		c.tell("call-type-changed", "")
	}
}

// upgrade makes the user the caller, whoever began the call.
func upgrade(c *Call) {
	c.caller, c.callee, c.mode = c.config.Profile.UserID, c.peer, monp.Automatic
	c.change(monp.EmergencyPrivate)
	requests.first(c)
}

func upgradeAccepted(c *Call) {
	c.emergencySDP = c.in.SDP
	c.out.Stop(timers.TFP1)
	acknowledgeAccept(c)
	limitEmergency(c)
}

func acknowledgeAccept(c *Call) { c.send(monp.PrivateCallAcceptAck) }

func upgradeRejected(c *Call) {
	c.tell("call-rejected", reasons[c.in.Reason])
	c.change(monp.Private)
}

// refuseUpgrade names caller and callee as the request does, and keeps the call's.
func refuseUpgrade(c *Call) {
	caller, callee := c.caller, c.callee
	c.caller, c.callee = c.in.Caller, c.in.Callee
	c.sendReject(monp.MediaFailure)
	c.caller, c.callee = caller, callee
}

func followUpgrade(c *Call) {
	c.caller, c.callee, c.emergencySDP = c.in.Caller, c.in.Callee, c.in.SDP
	c.followOffer()
	c.change(monp.EmergencyPrivate)
	c.send(monp.PrivateCallAccept)
	limitEmergency(c)
}

func downgrade(c *Call) {
	c.change(monp.Private)
	cancels.first(c)
}

func cancelAcknowledged(c *Call) {
	c.out.Stop(timers.TFP6)
	c.emergencySDP = ""
}

func followCancel(c *Call) {
	c.send(monp.PrivateEmergencyCallCancelAck)
	endEmergency(c)
}

func endEmergency(c *Call) {
	c.emergencySDP = ""
	c.change(monp.Private)
}
