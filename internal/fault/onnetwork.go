package fault

import (
	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/mcv"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/onnet"
)

func init() {
	add, invite := addClientFault, sipRequest("INVITE")

	const chat = "6.1.2.8"
	add("no-feature-tag", "leaves the MCPTT feature tag out of its 200 OK", chat, "2", replacesInSIP(okFor("INVITE"), `;\+g\.3gpp\.mcptt`, ""))
	add("no-require-timer", "leaves Require: timer out of its 200 OK", chat, "2", replacesInSIP(okFor("INVITE"), `Require: timer\r\n`, ""))
	add("wrong-refresher", "answers with refresher=uac", chat, "2", replacesInSIP(okFor("INVITE"), `refresher=uas`, "refresher=uac"))
	add("no-floor-stream", "rejects the floor control stream in its SDP answer", chat, "2", replacesInSIP(okFor("INVITE"), `m=application \d+`, "m=application 0"))
	add("chat-emergency-not-shown", "takes an emergency chat call for a normal one", chat, "3", clientIgnores("MEG", "MEG 1", "emergency-ind true"))

	const rejected = "6.1.2.4"
	add("invite-to-group", "sends its INVITE to the group, not to the participating function", rejected, "2",
		replacesInSIP(invite, `^INVITE \S+`, "INVITE sip:group-a@mc.offnet.test"))
	add("broken-xml", "leaves an element of its mcptt-info open", rejected, "2", replacesInSIP(invite, `</session-type>`, ""))
	add("broken-multipart", "leaves the closing delimiter out of its multipart body", rejected, "2", replacesInSIP(invite, `--[\w-]+--\r\n$`, ""))
	add("refusal-not-shown", "shows a refused call as established", rejected, "4", clientShows(func(s *adapter.Status) {
		if s.Session == "refused" {
			s.Session = "established"
		}
	}))
	add("first-group-again", "joins GROUP A when it is asked for GROUP B", rejected, "6", replacesInSIP(invite, `group-b`, "group-a"))

	const prearranged = "6.1.1.2"
	add("no-speech-title", "leaves i=speech out of its SDP answer", prearranged, "5", replacesInSIP(okFor("INVITE"), `i=speech\r\n`, ""))
	add("talker-not-shown", "ignores Floor Taken", prearranged, "8", clientIgnores("on-network floor", "U: has no permission", "Floor Taken"))
	add("ack-as-server", "names the controlling function as the source of its Floor Ack", prearranged, "13",
		changesFloor(mcpt.Ack, func(m *mcpt.Message) { m.Source = mcpt.Some[uint16](2) }))
	add("deny-not-shown", "ignores an on-network Floor Deny", prearranged, "22", clientIgnores("on-network floor", "U: pending Request", "Floor Deny"))
	add("bye-to-psi", "sends BYE to the participating function, not to the session", prearranged, "44",
		replacesInSIP(sipRequest("BYE"), `^BYE \S+`, "BYE sip:mcptt@offnet.test"))
	add("ignores-emergency", "ignores an upgrade to emergency", prearranged, "54+b", clientIgnores("MEG", "MEG 1", "emergency-ind true"))
	add("no-bit-d", "leaves bit D out of the Floor Request of an emergency call", prearranged, "57", clearsBit(mcpt.EmergencyCall))
	add("stays-in-emergency", "ignores the end of an emergency", prearranged, "66+b", clientIgnores("MEG", "MEG 2", "emergency-ind false"))
	add("ignores-peril", "ignores an upgrade to imminent peril", prearranged, "79+b", clientIgnores("MIG", "MIG 1", "imminentperil-ind true"))
	add("no-bit-e", "leaves bit E out of the Floor Request of an imminent peril call", prearranged, "82", clearsBit(mcpt.ImminentPerilCall))
	add("stays-in-peril", "ignores the end of an imminent peril", prearranged, "91+b", clientIgnores("MIG", "MIG 2", "imminentperil-ind false"))
	add("stale-bit-d", "keeps bit D in its Floor Requests after the emergency", prearranged, "70", staleBit(mcpt.EmergencyCall))
	add("stale-bit-e", "keeps bit E in its Floor Requests after the imminent peril", prearranged, "95", staleBit(mcpt.ImminentPerilCall))
	add("bye-other-dialog", "answers BYE with another To tag", prearranged, "104", replacesInSIP(okFor("BYE"), `(\r\nTo: [^\r]*)`, "${1}x"))

	const video = "mcvideo-6.1.1.10"
	add("no-peril-ind", "leaves imminentperil-ind out of its INVITE", video, "2", replacesInSIP(invite, `<imminentperil-ind.*\n`, ""))
	add("no-resource-priority", "leaves Resource-Priority out of its INVITE", video, "2", replacesInSIP(invite, `Resource-Priority:.*\n`, ""))
	add("no-implicit-request", "does not ask to transmit in its INVITE", video, "2", replacesInSIP(invite, ";"+sdp.ImplicitRequest, ""))
	add("acks-wrong-type", "acknowledges every transmission control message as Transmission Idle", video, "7",
		changesTransmission(mcv.Ack, func(m *mcv.Message) { m.Values[mcv.MessageType] = field.OneNum(mcv.Idle.Subtype()) }))
	add("bye-other-call", "sends BYE with another Call-ID", video, "16", replacesInSIP(sipRequest("BYE"), `Call-ID: `, "Call-ID: x"))
}

func clearsBit(bit mcpt.Indicator) clientFault {
	return changesFloor(mcpt.Request, func(m *mcpt.Message) { m.Indicator.Value &^= bit })
}

func staleBit(bit mcpt.Indicator) clientFault {
	return func(config *onnet.ClientConfig, c *Client) {
		var seen bool
		changesFloor(mcpt.Request, func(m *mcpt.Message) {
			if seen = seen || m.Indicator.Value&bit != 0; seen {
				m.Indicator = mcpt.Some(bit)
			}
		})(config, c)
	}
}
