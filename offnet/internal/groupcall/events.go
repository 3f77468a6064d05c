package groupcall

import (
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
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
	tfg1, tfg2, tfg3 = fsm.Expiry(timers.TFG1), fsm.Expiry(timers.TFG2), fsm.Expiry(timers.TFG3)
	tfg4, tfg5, tfg6 = fsm.Expiry(timers.TFG4), fsm.Expiry(timers.TFG5), fsm.Expiry(timers.TFG6)
	tfg11, tfg12     = fsm.Expiry(timers.TFG11), fsm.Expiry(timers.TFG12)
	tfg13, tfg14     = fsm.Expiry(timers.TFG13), fsm.Expiry(timers.TFG14)
)

const stay = fsm.Stay

var (
	on     = fsm.On[*Call]
	always fsm.Guard[*Call]
)
