package sdp

import (
	"slices"
	"strings"
)

// Omissions returns what the description of an off-network call lacks of that
// which TS 24.379 10.2.1.1.2 and 11.2.1.1.2 demand. The fmtp line of floor
// control is told apart, since a client without queueing has nothing to put in it.
func Omissions(text string) (lacks []string, lacksFloorOptions bool) {
	d, _ := Read(text)
	need := func(what string, has bool) {
		if !has {
			lacks = append(lacks, what)
		}
	}
	origin := strings.Fields(d.session.first("o"))
	need("v=0", d.session.first("v") == "0")
	need("an o= line with the user name -", len(origin) == 6 && origin[0] == "-")
	need("s=-", d.session.first("s") == "-")
	need("a c= line before the first m= line", d.session["c"] != nil)
	if audio := d.Stream(Audio); audio != nil {
		need("RTP/AVP in m=audio", audio.Proto == "RTP/AVP" || audio.Proto == "RTP/SAVP")
		need("i=speech", strings.EqualFold(audio.Title, "speech"))
		need("a=rtpmap or a=fmtp for the speech", audio.Encoding != "" || len(audio.Options) > 0)
	}
	if floor := d.Stream(Application); floor != nil {
		need("udp in m=application", strings.EqualFold(floor.Proto, "udp"))
		lacksFloorOptions = !slices.ContainsFunc(floor.lines["a"], func(a string) bool { return strings.HasPrefix(strings.ToUpper(a), "FMTP:MCPTT") })
	}
	return lacks, lacksFloorOptions
}
