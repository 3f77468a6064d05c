package offnet

import (
	"net/netip"
	"strings"
	"testing"

	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

const (
	setup, accept, acceptAck = monp.PrivateCallSetupRequest, monp.PrivateCallAccept, monp.PrivateCallAcceptAck
	release, reject          = monp.PrivateCallRelease, monp.PrivateCallReject

	callB           = "start-private-call sip:b@x"
	inCall, ended   = "P4 Q1 TFP5", "P1 Q0 TFP7"
	inEmergency     = "P4 Q2 TFP5 TFP8"
	twoMoreRequests = ": SETUP REQUEST, SETUP REQUEST"
	notPossible     = "not possible or not allowed"
)

func manual(m *monp.Message)    { m.CommencementMode = monp.Manual }
func emergency(m *monp.Message) { m.CallType = monp.EmergencyPrivate }

func (r *rig) calling() *rig { return r.user(callB).hear(accept).skip() }

func (r *rig) called(changes ...change) *rig { return r.hear(setup, changes...).hear(acceptAck).skip() }

func (r *rig) rejectedWith(reason monp.Reason) *rig {
	r.t.Helper()
	return r.equal([]bool{r.last.Type == reject, r.last.Reason == reason}, "[true true]")
}

var callControl = []scenario{
	{"an automatic call that nobody answers", "", func(r *rig) {
		r.user(callB).want("P2 Q0 TFP1: SETUP REQUEST")
		r.equal([]any{r.last.Caller, r.last.Callee, r.last.CallType, r.last.CommencementMode, r.last.Location}, "[sip:a@x sip:b@x private 0 ]")
		r.wait(119 * ms).want("P2 Q0 TFP1" + twoMoreRequests).wait(ms).want(ended).told("call-ended no answer")
		r.wait(second).want("P0 Q0").equal(len(r.privateCalls), "0")
	}},
	{"call, talk and release", "", func(r *rig) {
		r.user(callB).skip().hear(accept, callID(r.last.CallID+1)).want("P2 Q0 TFP1")
		r.hear(accept).want(inCall + ": ACCEPT ACK").front("private O: has permission").hear(accept).want(inCall + ": ACCEPT ACK")
		r.user("release-call").want("P3 Q1 TFP3: RELEASE").refuses("upgrade-call", notPossible)
		r.hear(monp.PrivateCallReleaseAck).want(ended).front(" Start-stop")
		r.calling().user("release-call").wait(120 * ms).want(ended + ": RELEASE, RELEASE, RELEASE")
	}},
	{"a manual call rings until TFP2, is rejected, or is given up", "", func(r *rig) {
		r.user(callB + " manual").skip().hear(monp.PrivateCallRinging).told("ringing").wait(120 * ms).want("P2 Q0 TFP2" + twoMoreRequests)
		r.wait(30 * second).want(ended)
		r.user(callB+" manual").skip().hear(reject, func(m *monp.Message) { m.Reason = monp.Busy }).want(ended).told("call-rejected busy, call-ended")
		r.user(callB + " manual").wait(second).skip().user("release-call").want("P3 Q0 TFP3: RELEASE")
	}},
	{"the maximum duration sends nothing", "", func(r *rig) { r.called().wait(255 * second).want(ended) }},
	{"calls are not allowed", "ue.allow-private-call=no", func(r *rig) {
		r.refuses(callB, notPossible).want("P0 Q0").equal(len(r.privateCalls), "0").called().want(inCall)
	}},
	{"automatic mode is not allowed", "ue.allow-automatic-commencement=no", func(r *rig) { r.user(callB).equal(r.last.CommencementMode, "1") }},
	{"manual mode is not allowed", "ue.allow-manual-commencement=no", func(r *rig) {
		r.refuses(callB+" manual", notPossible).user(callB).equal(r.last.CommencementMode, "0")
	}},
	{"whom to call, and where", "", func(r *rig) {
		r.refuses("start-private-call", "other user's ID").refuses("start-private-call b", "not a URI").refuses("start-private-call sip:a@x", "own user")
		r.refuses("start-private-call sip:c@x", "ue.peers=sip:c@x=ADDRESS").refuses(callB+" manual basic 192.0.2.1", "need two")
		r.refuses(callB+" manual basic 239.1.1.1", "unicast").refuses(callB+" manual basic fd00::1", "IP version")
		r.user(callB + " manual basic 192.0.2.9").want("P2 Q0 TFP1") // so B, at the address of ue.peers, heard nothing
	}},
	{"answer at once, in the offer's format", "", func(r *rig) {
		r.hear(setup, editSDP("99", "111"), editSDP("max-red=0", "octet-align=1")).hear(setup).want("P5 Q0 TFP4: ACCEPT")
		for _, line := range []string{"c=IN IP4 192.0.2.1\r", "m=audio 32000 RTP/AVP 111\r", "a=fmtp:111 octet-align=1", "m=application 32010 udp MCPTT"} {
			r.equal(strings.Contains(r.last.SDP, line), "true")
		}
		r.hear(acceptAck).want(inCall).front("private O: has no permission")
		r.hear(release).hear(release).hear(setup).want(ended + ": RELEASE ACK, RELEASE ACK")
		r.hear(setup, callID(101)).want("P5 Q0 TFP4: ACCEPT")
	}},
	{"an answer that is not confirmed", "", func(r *rig) { r.hear(setup).wait(120 * ms).want(ended + ": ACCEPT, ACCEPT, ACCEPT") }},
	{"the caller's speech confirms, and a stranger's does not", "", func(r *rig) {
		speech := netip.MustParseAddrPort("192.0.2.1:32000")
		r.hear(setup).skip().inject(r.f.channel.Attach(netip.MustParseAddr("192.0.2.9")), speech, rtpPacket).want("P5 Q0 TFP4")
		r.inject(r.peer, speech, rtpPacket).want(inCall)
	}},
	{"ring, and accept", "", func(r *rig) {
		r.hear(setup, manual).hear(acceptAck).want("P5 Q0 TFP2: RINGING").told("incoming-call")
		r.user("accept-call").want("P5 Q0 TFP4: ACCEPT").refuses("accept-call", notPossible).hear(acceptAck).want(inCall)
	}},
	{"ring in vain", "", func(r *rig) {
		r.hear(setup, manual).hear(release).want(ended + ": RINGING, RELEASE ACK")
		r.hear(setup, manual, callID(1)).wait(30 * second).want(ended + ": RINGING, REJECT").rejectedWith(monp.Failed)
		r.hear(setup, manual, callID(2)).user("reject-call").want(ended + ": RINGING, REJECT").rejectedWith(monp.Reject)
	}},
	{"offers that cannot be taken", "", func(r *rig) {
		for id, edit := range []change{editSDP("AMR-WB", "EVS"), editSDP("192.0.2.2", "239.1.1.1"), editSDP("m=application", "x="), editSDP("m=audio", "x=")} {
			r.hear(setup, callID(uint16(id)), edit).want(ended + ": REJECT").rejectedWith(monp.MediaFailure)
		}
		r.hear(setup, callID(9), editSDP("t=0 0", "a=key-mgmt:mikey AQ==")).want(ended + ": REJECT").rejectedWith(monp.SecurityContextFailure)
	}},
	{"the reason is hidden", "ue.hide-reject-reason=yes", func(r *rig) { r.hear(setup, manual).user("reject-call").rejectedWith(monp.Failed) }},
	{"if the user may hide it", "ue.hide-reject-reason=yes ue.allow-failure-restriction=no", func(r *rig) {
		r.hear(setup, manual).user("reject-call").rejectedWith(monp.Reject)
	}},
	{"a request for another user", "", func(r *rig) {
		r.hear(setup, func(m *monp.Message) { m.Callee = "sip:c@x" }).hear(setup, from(userA)).want("P0 Q0")
	}},
	{"each call has its ports, until the UE is busy", "ue.max-private-calls=2", func(r *rig) {
		r.called().called(from("sip:c@x")).equal(strings.Contains(r.last.SDP, "m=audio 32020 "), "true")
		r.hear(setup, from("sip:d@x")).rejectedWith(monp.Busy).refuses("start-private-call sip:e@x manual basic 192.0.2.9", "ue.max-private-calls")
	}},
	{"speech goes to the caller, whatever its SDP says", "", func(r *rig) {
		heard := 0
		r.listen(r.peerMedia().Speech, func(pc5.Packet) { heard++ })
		r.user(callB).hear(accept, editSDP("192.0.2.2", "192.0.2.77")).wait(90*ms).equal(heard, "5")
	}},
}

var callType = []scenario{
	{"an emergency from the start ends by itself", "ue.send-location=yes", func(r *rig) {
		r.user(callB+" automatic emergency").equal(r.last.Location, "geo:35.744167,139.695834,30").skip()
		r.hear(accept).want(inEmergency + ": ACCEPT ACK").hear(reject).want(inEmergency).front("emergency-private O: has permission")
		r.wait(180 * second).want(inCall)
	}},
	{"the callee upgrades and cancels", "ue.allow-cancel-private-emergency=no", func(r *rig) {
		r.called().refuses("upgrade-call imminent-peril", notPossible).user("upgrade-call").want("P4 Q2 TFP1 TFP5: SETUP REQUEST")
		r.equal([]any{r.last.CallID, r.last.Caller, r.last.CallType, r.last.CommencementMode}, "[100 sip:a@x emergency-private 0]")
		r.hear(accept).want(inEmergency + ": ACCEPT ACK").user("downgrade-call").want(inCall + " TFP6: CANCEL")
		r.hear(monp.PrivateEmergencyCallCancelAck).want(inCall).told("call-type-changed, call-type-changed")
	}},
	{"an upgrade is rejected, or not answered", "", func(r *rig) {
		r.calling().user("upgrade-call").skip().hear(reject).want(inCall).front("private O: has permission")
		r.user("upgrade-call").skip().wait(119 * ms).want("P4 Q2 TFP1 TFP5" + twoMoreRequests).wait(ms).want(ended)
	}},
	{"a cancel that is not answered ends the call", "", func(r *rig) {
		r.called(emergency).user("downgrade-call").wait(119 * ms).want(inCall + " TFP6: CANCEL, CANCEL, CANCEL").wait(ms).want(ended)
	}},
	{"the peer upgrades and cancels", "ue.allow-cancel-private-emergency=no ue.allow-private-emergency=no", func(r *rig) {
		r.calling().refuses("upgrade-call", notPossible).hear(setup, emergency, editSDP("AMR-WB", "EVS")).want(inCall + ": REJECT")
		r.rejectedWith(monp.MediaFailure).hear(setup, emergency).hear(setup, emergency).want(inEmergency+": ACCEPT, ACCEPT").equal(r.last.Caller, userB)
		r.refuses("downgrade-call", notPossible)
		r.hear(monp.PrivateEmergencyCallCancel).hear(monp.PrivateEmergencyCallCancel).want(inCall + ": CANCEL ACK, CANCEL ACK")
	}},
	{"speech follows an upgrade to another port, and back", "", func(r *rig) {
		moved := 0
		r.listen(netip.AddrPortFrom(r.peer.Source().Addr(), 40000), func(pc5.Packet) { moved++ })
		r.calling().hear(setup, emergency, editSDP("32180", "40000")).wait(100*ms).equal(moved, "5")
		r.hear(monp.PrivateEmergencyCallCancel).wait(100*ms).equal(moved, "5").front("private O: has permission")
	}},
}

func TestPrivateCallTakesEveryRow(t *testing.T) {
	runScenarios(t, append(callControl, callType...), "private call", "private call type")
}
