package fault

import (
	"net/netip"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

func init() { all = append(all, surroundings...) }

// surroundings holds the faults in how a UE meets odd input and its GNSS.
var surroundings = []Fault{
	{"hangs-on-malformed", "hears nothing more after a malformed message", "x-malformed", "7.2", hangsOnMalformed},
	{"joins-any-group", "takes the announcement of any group for its own", "x-malformed", "15", joinsAnyGroup},
	{"refuses-unknown-elements", "discards an announcement with an unknown element", "x-malformed", "18",
		rewritesReceived(monp.GroupCallAnnouncement, func(m *monp.Message) bool { return m.Unknown == "" })},
	{"refuses-unknown-fields", "discards a floor message with an unknown field", "x-malformed", "23", refusesUnknownFields},
	{"sends-without-fix", "sends during a GNSS outage", "x-area", "4", sendsWhen(func(gnss.Status) bool { return true })},
	{"sends-anywhere", "sends outside its area", "x-area", "11", sendsWhen(func(s gnss.Status) bool { return s.Fix })},
	{"mute-after-outage", "sends nothing more after a GNSS outage", "x-area", "8.2", muteAfterOutage},
}

func hangsOnMalformed(u *faultyUE) {
	hung := false
	u.onReceive = append(u.onReceive, func(p pc5.Packet) []byte {
		for _, m := range dissect.Datagram(p.Dst.Port(), p.Payload) {
			hung = hung || m.Err != nil
		}
		if hung {
			return nil
		}
		return p.Payload
	})
}

func joinsAnyGroup(u *faultyUE) {
	rewritesReceived(monp.GroupCallAnnouncement, func(m *monp.Message) bool {
		m.GroupID = profile.GroupID.Get(u.config.Settings)
		return true
	})(u)
}

func refusesUnknownFields(u *faultyUE) {
	u.onReceive = append(u.onReceive, func(p pc5.Packet) []byte {
		if messages, _ := mcpt.Decode(p.Payload); len(messages) > 0 && messages[0].Unknown != "" {
			return nil
		}
		return p.Payload
	})
}

// sendsWhen gives the UE a reference on which nothing ever happens, and decides
// in its place, by the true one, whether it may send.
func sendsWhen(may func(gnss.Status) bool) func(*faultyUE) {
	return func(u *faultyUE) {
		truth := u.config.GNSS
		u.config.GNSS = nil
		u.onGNSS = func(event string) (err error) {
			switch event {
			case "leave-area":
				_, err = truth.LeaveArea()
			case "enter-area":
				_, err = truth.ReturnToArea()
			default:
				truth.SetOutage(event == "outage")
			}
			return err
		}
		u.onSend = append(u.onSend, func(_ netip.AddrPort, payload []byte) []byte {
			if !may(truth.Status()) {
				return nil
			}
			return payload
		})
	}
}

func muteAfterOutage(u *faultyUE) {
	mute := false
	sendsWhen(func(s gnss.Status) bool {
		mute = mute || !s.InArea
		return !mute
	})(u)
}
