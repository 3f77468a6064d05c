package dissect

import (
	"slices"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/mcsip"
	"example.com/mcptt/internal/wire/mcv"
	"example.com/mcptt/internal/wire/pc5s"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet/monp"
)

// Guess returns the messages of a datagram whose port is not known. No type of
// MONP message has the top bit that the version of RTP and RTCP sets.
func Guess(payload []byte) []field.Message {
	switch {
	case mcsip.IsSIP(payload):
		return []field.Message{mcsip.Dissect(payload)}
	case speech.Companion(payload) != "":
		return []field.Message{{Protocol: speech.Companion(payload)}}
	case rtcpapp.IsRTCP(payload):
		if messages := append(mcv.Dissect(payload), mcpt.Dissect(payload)...); messages != nil {
			return messages
		}
		return []field.Message{{Protocol: "RTCP", Err: field.Errorf(0, "no packet of floor control is in it")}}
	case len(payload) > 0 && payload[0]>>6 == 2:
		return []field.Message{speech.Dissect(payload)}
	}
	return []field.Message{monp.Dissect(payload)}
}

// Names returns the name of every message that can be dissected, but for those of SIP.
func Names() (names []string) {
	for _, l := range slices.Concat(monp.Layouts(), mcpt.Layouts(), mcv.Layouts(), []*field.Layout{speech.Layout}) {
		names = append(names, l.Name)
	}
	return append(names, pc5s.Names()...)
}
