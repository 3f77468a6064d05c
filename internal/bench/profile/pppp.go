package profile

import (
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// PPPP holds the ProSe per-packet priorities of one type of call. Floor control goes as media.
type PPPP struct{ Signalling, Media pc5.Priority }

// PPPPs holds them by the type of call.
type PPPPs [monp.EmergencyPrivate + 1]PPPP

// Of returns those of a type, or of the fallback for no type or one that a peer has made up.
func (p *PPPPs) Of(t, fallback monp.CallType) PPPP {
	if t == 0 || int(t) >= len(p) {
		t = fallback
	}
	return p[t]
}

type ppppKeys struct{ signalling, media setting.Key[uint8] }

func definePPPP(prefix, call string) ppppKeys {
	t := setting.Or(setting.Number[uint8](1, 8), "none", 0)
	return ppppKeys{
		setting.Define("pppp."+prefix+"signalling", "none", t, "per-packet priority of call control in "+call+", from 1, the highest, to 8"),
		setting.Define("pppp."+prefix+"media", "none", t, "that of its speech and floor control"),
	}
}

var (
	basicPPPP            = definePPPP("", "a basic group call or a broadcast")
	emergencyPPPP        = definePPPP("emergency-", "an emergency group call")
	imminentPerilPPPP    = definePPPP("imminent-peril-", "an imminent peril group call")
	privatePPPP          = definePPPP("private-", "a private call")
	emergencyPrivatePPPP = definePPPP("emergency-private-", "an emergency private call")
)

func readPPPPs(s *setting.Set) PPPPs {
	get := func(k ppppKeys) PPPP { return PPPP{pc5.Priority(k.signalling.Get(s)), pc5.Priority(k.media.Get(s))} }
	return PPPPs{
		monp.Basic: get(basicPPPP), monp.Emergency: get(emergencyPPPP), monp.ImminentPeril: get(imminentPerilPPPP),
		monp.Broadcast: get(basicPPPP), // the configuration has no value of its own for it
		monp.Private:   get(privatePPPP), monp.EmergencyPrivate: get(emergencyPrivatePPPP),
	}
}
