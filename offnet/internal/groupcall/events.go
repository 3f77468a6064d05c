package groupcall

import (
	"example.com/mcptt/internal/fsm"
	"example.com/mcptt/internal/param"
	"example.com/mcptt/offnet/monp"
)

// The events of both machines. The last two go from call control to call type control.
const (
	userStarts fsm.Event = iota
	userAccepts
	userRejects
	userReleases
	userUpgrades
	userDowngrades
	probe
	announcement
	accept
	emergencyEnd
	imminentPerilEnd
	callEstablished
	callReleased
)

var eventNames = []string{
	"user starts call", "user accepts", "user rejects", "user releases", "user upgrades", "user downgrades",
	"PROBE", "ANNOUNCEMENT", "ACCEPT", "EMERGENCY END", "IMMINENT PERIL END", "call established", "call released",
}

var messageEvents = map[monp.Type]fsm.Event{
	monp.GroupCallProbe: probe, monp.GroupCallAnnouncement: announcement, monp.GroupCallAccept: accept,
	monp.GroupCallEmergencyEnd: emergencyEnd, monp.GroupCallImminentPerilEnd: imminentPerilEnd,
}

var (
	tfg1, tfg2, tfg3 = fsm.Expiry(param.TFG1), fsm.Expiry(param.TFG2), fsm.Expiry(param.TFG3)
	tfg4, tfg5, tfg6 = fsm.Expiry(param.TFG4), fsm.Expiry(param.TFG5), fsm.Expiry(param.TFG6)
	tfg11, tfg12     = fsm.Expiry(param.TFG11), fsm.Expiry(param.TFG12)
	tfg13, tfg14     = fsm.Expiry(param.TFG13), fsm.Expiry(param.TFG14)
)

const stay = fsm.Stay

var (
	on     = fsm.On[*Call]
	always fsm.Guard[*Call]
)
