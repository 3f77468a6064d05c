package replay

import (
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/offnet/monp"
)

// deviceState is what a draft needs to infer what the device's user did.
type deviceState struct {
	call        *monp.Message // the last announcement
	probing     int           // the step that started the device's call, or 0
	private     *monp.Message // the last setup request, until the call ends
	ringing     bool
	broadcast   *monp.Message
	alerting    bool
	located     bool // SS-UE1 knows the device's address
	pressed     bool // the PTT button
	refused     bool // the floor was denied or taken away, so asking takes a new press
	queued      bool
	deviceTalks bool
	otherTalks  bool
	// Places in the steps where a later packet may show that one is missing, or 0.
	offered int           // after the announcement of a call that the device has yet to join
	granted int           // before a grant on which the device has yet to talk
	taken   int           // after SS-UE1 took the floor, and has yet to talk
	heard   time.Duration // the last speech of the others; 0 when it has ended
}

// act infers a user action, at the time of the packet at hand.
func (d *Draft) act(verb string, with ...entry) {
	d.pause()
	d.infer("user", verb, with...)
}

// inferAt puts a step in at an earlier place.
func (d *Draft) inferAt(at int, action entry, when ...entry) {
	if at == 0 {
		return
	}
	d.steps = slices.Insert(d.steps, at, step{keys: []entry{action}, when: when, comment: inferred})
	for _, place := range []*int{&d.probing, &d.offered, &d.granted, &d.taken} {
		if *place > at {
			*place++
		} else if *place == at {
			*place = 0
		}
	}
}

// joins takes a sign that the device is in the call. Its user may have been asked.
func (d *Draft) joins() {
	d.inferAt(d.offered, pair("user", adapter.AcceptCall), pair("ue.acknowledge", "true"))
}

// marks notes the places around a step that SS-UE1 has just got.
func (d *Draft) marks(m *field.Message, isNewCall bool) {
	switch gives := m.Name == mcpt.Granted.String() || m.Name == mcpt.Taken.String(); {
	case isNewCall:
		d.offered = len(d.steps)
	case gives && d.otherTalks:
		d.taken = len(d.steps)
	case gives && d.pressed:
		d.granted = len(d.steps) - 1
	}
}

func (d *Draft) letGo() {
	if d.pressed {
		d.infer("user", adapter.PTTRelease)
	}
	d.pressed, d.queued, d.deviceTalks = false, false, false
}

// leave ends the group call, which nothing on the wire does.
func (d *Draft) leave() {
	if d.call != nil {
		d.letGo()
		d.infer("ss", "leave")
		d.infer("user", adapter.ReleaseCall)
		d.infer("wait", "TFG5")
		d.call, d.otherTalks, d.lastAt = nil, false, -1
		d.offered, d.granted, d.taken = 0, 0, 0
	}
}

// stageCall adds what leads up to a message, and reports whether that needs a step.
func (d *Draft) stageCall(m *monp.Message, ofDevice bool) bool {
	if ofDevice && (m.Type == monp.GroupCallAccept || m.Type == monp.GroupCallAnnouncement) && d.call != nil && d.call.CallID == m.CallID {
		d.joins()
	}
	switch m.Type {
	case monp.GroupCallAnnouncement:
		return d.stageAnnouncement(m, ofDevice)
	case monp.GroupCallProbe:
		if ofDevice && d.probing == 0 {
			d.leave()
			d.act(adapter.StartCall)
			d.probing = len(d.steps) - 1
			return true
		}
		return !ofDevice
	case monp.GroupCallEmergencyEnd, monp.GroupCallImminentPerilEnd:
		if d.call == nil || d.call.CallType == monp.Basic {
			return false
		}
		if d.call.CallType = monp.Basic; ofDevice {
			d.act(adapter.DowngradeCall)
		}
	case monp.GroupCallBroadcast, monp.GroupCallBroadcastEnd:
		return d.stageBroadcast(m, ofDevice)
	case monp.GroupEmergencyAlert:
		if ofDevice && d.alerting {
			return false
		} else if ofDevice {
			d.alerting = true
			d.act(adapter.RaiseAlert)
		}
	case monp.GroupEmergencyAlertCancel:
		if ofDevice {
			d.alerting = false
			d.act(adapter.CancelAlert)
		}
	default:
		if m.Caller != "" {
			d.stagePrivate(m, ofDevice)
		}
	}
	d.located = d.located || ofDevice
	return true
}

func (d *Draft) stageAnnouncement(m *monp.Message, ofDevice bool) bool {
	callType := pair("type", m.CallType.String())
	switch same := d.call != nil && d.call.CallID == m.CallID; {
	case same && d.call.CallType == m.CallType:
		return m.ProbeResponse && ofDevice // both sides announce periodically without a step
	case same && ofDevice && m.CallType != monp.Basic && d.names[m.LastChangeUser] == "$ue.id":
		d.act(adapter.UpgradeCall, callType)
	case same && m.CallType == monp.Basic:
		missedEnd := !ofDevice && m.LastChangeTime >= d.call.LastChangeTime
		d.call = m // or else the type has run out
		return missedEnd
	case same:
	case ofDevice && d.probing > 0:
		d.steps[d.probing].with, d.pressed = []entry{callType}, true
	case ofDevice:
		// The capture began within the call, so the case has to start one.
		d.leave()
		d.act(adapter.StartCall, callType)
		d.pressed = true
	default:
		d.leave()
	}
	d.call, d.probing = m, 0
	return true
}

func (d *Draft) stageBroadcast(m *monp.Message, ofDevice bool) bool {
	switch {
	case m.Type == monp.GroupCallBroadcastEnd:
		if d.broadcast, d.otherTalks = nil, false; ofDevice {
			d.act(adapter.ReleaseCall)
			last := &d.steps[len(d.steps)-1] // TFB1 may end it first
			last.keys = append(last.keys, pair("unless", m.Type.String()))
			d.pressed, d.deviceTalks = false, false
		}
		return true
	case d.broadcast != nil && d.broadcast.CallID == m.CallID:
		return false
	case ofDevice:
		d.act(adapter.StartCall, pair("type", monp.Broadcast.String()))
		d.pressed = true
	}
	d.broadcast = m
	return true
}

func (d *Draft) stagePrivate(m *monp.Message, ofDevice bool) {
	const emergency = "emergency"
	switch t := m.Type; {
	case t == monp.PrivateCallSetupRequest:
		same := d.private != nil && d.private.CallID == m.CallID
		switch {
		case ofDevice && same && m.CallType != d.private.CallType:
			d.act(adapter.UpgradeCall, pair("type", emergency))
		case ofDevice && !same:
			mode := map[monp.CommencementMode]string{monp.Automatic: "automatic", monp.Manual: "manual"}[m.CommencementMode]
			callType := map[monp.CallType]string{monp.Private: "basic", monp.EmergencyPrivate: emergency}[m.CallType]
			d.act(adapter.StartPrivateCall, pair("to", "$ss.id"), pair("mode", mode), pair("type", callType))
			d.pressed = true
		case !ofDevice && !d.located:
			d.infer("use", "find-ue")
			d.located = true
		}
		d.private = m
	case t == monp.PrivateEmergencyCallCancel && d.private != nil:
		if d.private.CallType = monp.Private; ofDevice {
			d.act(adapter.DowngradeCall)
		}
	case t == monp.PrivateCallReject && !ofDevice && d.private != nil:
		d.private.CallType = monp.Private // so that a further upgrade is one
	case t == monp.PrivateCallRelease:
		if d.pressed, d.deviceTalks, d.otherTalks = false, false, false; ofDevice {
			d.act(adapter.ReleaseCall)
		}
	case ofDevice && d.ringing && t == monp.PrivateCallAccept:
		d.act(adapter.AcceptCall)
	case ofDevice && d.ringing && t == monp.PrivateCallReject && m.Reason == monp.Failed:
		d.infer("wait", "TFP2")
	case ofDevice && d.ringing && t == monp.PrivateCallReject:
		d.act(adapter.RejectCall)
	}
	d.ringing = ofDevice && m.Type == monp.PrivateCallRinging || d.ringing && m.Type == monp.PrivateCallSetupRequest
}

func (d *Draft) stageFloor(m *field.Message, ofDevice bool) {
	aboutDevice := d.names[dissect.Text(m, "user-id")] == "$ue.id"
	if !ofDevice {
		switch m.Name {
		case mcpt.Deny.String():
			d.refused = d.refused || aboutDevice
		case mcpt.QueuePositionInfo.String():
			d.queued = true
		case mcpt.Granted.String(), mcpt.Taken.String():
			if !aboutDevice && d.granted > 0 {
				d.inferAt(d.granted, pair("user", adapter.PTTRelease))
				d.pressed = false
			}
			d.otherTalks, d.queued = !aboutDevice, d.queued && !aboutDevice
		case mcpt.Release.String():
			d.otherTalks, d.taken = false, 0
		}
		return
	}
	d.joins()
	switch d.granted = 0; m.Name {
	case mcpt.Taken.String():
		d.inferAt(d.taken, pair("ss", "hush"))
		d.otherTalks = false
	case mcpt.Request.String():
		// A queued UE asks again by itself only when the floor has fallen silent.
		if d.refused || d.queued && d.heard > 0 {
			d.pause()
			d.letGo()
		}
		if d.refused = false; !d.pressed {
			d.act(adapter.PTTPress)
			d.pressed = true
		}
	case mcpt.Release.String():
		if d.pause(); d.queued {
			d.infer("user", adapter.Withdraw)
		}
		d.pressed = true
		d.letGo()
	case mcpt.Granted.String():
		// With no request just before, it hands over to its queue.
		if last := d.steps[len(d.steps)-1].keys[0]; !aboutDevice && last.values[0] != mcpt.Request.String() {
			d.pause()
			d.letGo()
		}
		d.refused, d.deviceTalks = !aboutDevice, false
	case mcpt.QueuePositionRequest.String():
		d.act(adapter.QueuePosition)
	}
}

// speech gives a step to the start of a talk burst, but for that of SS-UE1 after
// its own grant, when it talks by itself.
func (d *Draft) speech(ofDevice bool) {
	begins := d.heard == 0
	if !ofDevice {
		d.heard, d.taken = d.packet.At, 0
	} else {
		d.granted = 0
	}
	switch {
	case ofDevice && !d.deviceTalks && d.pressed && !d.refused:
		d.deviceTalks = true
		d.append(step{keys: []entry{pair("expect", "RTP"), pair("tp", "1")}})
	case !ofDevice && !d.otherTalks && (begins || d.refused && d.steps[len(d.steps)-1].keys[0].values[0] == mcpt.Granted.String()):
		d.otherTalks = true
		d.pause()
		d.append(step{keys: []entry{pair("ss", "talk")}})
		// The device has heard it before its user does anything.
		d.steps = append(d.steps, step{keys: []entry{pair("wait", leastWait.String())}})
	}
}

// noticeSilence stops the speech of SS-UE1 where that of the capture ends with no Floor Release.
func (d *Draft) noticeSilence() {
	if d.heard == 0 || d.packet.At-d.heard < dissect.BurstGap {
		return
	}
	if d.otherTalks {
		d.pauseUntil(d.heard)
		d.steps = append(d.steps, step{keys: []entry{pair("ss", "hush")}})
	}
	d.heard, d.otherTalks = 0, false
}
