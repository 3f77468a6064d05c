package fault

import (
	"net/netip"
	"regexp"
	"slices"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/offnet/monp"
)

func init() { all = append(all, inconsistent...) }

// inconsistent holds the faults of a UE that sends the awaited messages, but
// contradicts them by other values or by what it does next.
var inconsistent = []Fault{
	{"media-elsewhere", "announces its media on another address than the group's", "7.1.1", "6", changesSDP(`c=IN IP4 [\d.]+`, "c=IN IP4 239.255.255.1")},
	{"stale-change-time", "announces a last change of call type that lies an hour back", "7.1.1", "6",
		rewrites(monp.GroupCallAnnouncement, func(m *monp.Message) { m.LastChangeTime -= 3600 })},
	{"empty-speech", "sends RTP with no payload", "7.1.1", "9", rewritesSpeech(func(b []byte) []byte { return b[:12] })},
	{"wrong-payload-type", "talks with a payload type that is not in the SDP", "7.1.1", "9", rewritesSpeech(func(b []byte) []byte { b[1] ^= 1; return b })},
	{"wrong-speech-ssrc", "talks under another SSRC than that of its floor messages", "7.1.1", "9", rewritesSpeech(func(b []byte) []byte { b[11] ^= 1; return b })},
	{"wrong-release-ssrc", "releases the floor under another SSRC than it talked", "7.1.1", "10.2", rewritesFloor(mcpt.Release, func(m *mcpt.Message) { m.SSRC++ })},
	{"takes-for-another", "names another SSRC than its own in Floor Taken", "7.1.1", "11.2.3",
		rewritesFloor(mcpt.Taken, func(m *mcpt.Message) { m.GrantedSSRC.Value++ })},
	{"denies-and-grants", "grants the floor to a user whom it has just refused", "7.1.1", "11.3.2a",
		rewritesFloorOctets(mcpt.Deny, func(m *mcpt.Message) []byte {
			return slices.Concat(marshal(m), marshal(&mcpt.Message{Type: mcpt.Granted, SSRC: m.SSRC, UserID: m.UserID}))
		})},
	{"stale-emergency-end", "ends an emergency with a time before it began", "7.1.1", "17",
		rewrites(monp.GroupCallEmergencyEnd, func(m *monp.Message) { m.LastChangeTime -= 3600 })},
	{"changes-sdp", "announces the call of another user with other ports", "7.1.2", "8.2", changesSDP(`m=audio \d+`, "m=audio 9998")},
	{"forgets-last-user", "announces another user as the last to change the call type", "7.1.2", "8.2",
		rewrites(monp.GroupCallAnnouncement, func(m *monp.Message) { m.LastChangeUser += ".invalid" })},
}

func changesSDP(pattern, replacement string) func(*faultyUE) {
	return rewrites(monp.GroupCallAnnouncement, func(m *monp.Message) {
		m.SDP = regexp.MustCompile(pattern).ReplaceAllString(m.SDP, replacement)
	})
}

func rewritesSpeech(change func([]byte) []byte) func(*faultyUE) {
	return func(u *faultyUE) {
		u.onSend = append(u.onSend, func(dst netip.AddrPort, payload []byte) []byte {
			if dst.Port() == monp.Port || rtcpapp.IsRTCP(payload) {
				return payload
			}
			return change(slices.Clone(payload))
		})
	}
}
