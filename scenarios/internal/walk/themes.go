package walk

import (
	"slices"

	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/text"
)

// A theme is what a walk is about. It has one kind of call, since SS-UE1 has
// floor control in one at a time.
type theme struct {
	name       string
	weight     float64
	feature    feature.Name // without which it is left out
	call       family
	families   map[family]float64 // by which the weights of their moves count
	unexpected string             // the clause that discards what has no row
	options    []*option
}

// An option is settings that a walk may ask of the device.
type option struct {
	chance   float64
	settings []pair
}

func sometimes(chance float64, settings ...string) *option {
	return &option{chance: chance, settings: pairs(settings...)}
}

func withheld(permissions ...string) (all []*option) {
	for _, key := range permissions {
		all = append(all, sometimes(0.1, key, "false"))
	}
	return all
}

// Long timers are shortened so that a walk can wait them out, and retransmissions
// are slowed so that something can happen between two copies.
var (
	slow = text.Duration(slowRepeat)

	acknowledges = sometimes(0.3, "ue.acknowledge", "true")

	floorOptions = []*option{
		sometimes(0.15, "group.queueing", "false"),
		sometimes(0.4, "ue.floor-priority", number(ownPriority)),
		sometimes(0.3, "ue.queue-capacity", "2"),
		sometimes(0.1, "group.priority-levels", number(ownPriority-1)),
		sometimes(0.1, "group.user-priorities", userC+"="+number(lowPriority)),
		sometimes(0.5, "timers.T201", slow),
		sometimes(0.5, "timers.T204", slow, "counters.C204", "2"),
		sometimes(0.5, "timers.T205", slow, "counters.C205", "3"),
		sometimes(0.5, "timers.T203", "2s"),
		sometimes(0.7, "timers.T233", "1s"),
		sometimes(0.3, "timers.T206", "1500ms", "timers.T207", "700ms"),
	}
	groupOptions = slices.Concat([]*option{
		acknowledges,
		sometimes(0.4, "timers.TFG1", "900ms", "timers.TFG3", "250ms"),
		sometimes(0.5, "timers.TFG4", "1500ms"),
		sometimes(0.7, "timers.TFG5", "1500ms"),
		sometimes(0.5, "group.refresh-interval", "1200ms"),
		sometimes(0.2, "group.max-duration", "6s"),
		sometimes(0.4, "group.emergency-cancel", "5s", "group.imminent-peril-cancel", "5s"),
		sometimes(0.7, "timers.TFG11", slow, "counters.CFG11", "3", "timers.TFG12", "600ms", "counters.CFG12", "3"),
	}, withheld("ue.allow-emergency", "ue.allow-imminent-peril", "ue.allow-emergency-change", "ue.allow-imminent-peril-change",
		"ue.allow-cancel-emergency", "ue.allow-cancel-imminent-peril", "group.allow-emergency", "group.allow-imminent-peril"))
	broadcastOptions = []*option{
		sometimes(0.5, "ue.acknowledge", "true"),
		sometimes(0.6, "timers.TFB1", "3s"),
		sometimes(0.7, "timers.TFB2", "800ms"),
		sometimes(0.6, "timers.TFB3", "1500ms"),
		sometimes(0.3, "timers.T203", "1500ms"),
	}
	alertOptions = append(withheld("ue.allow-alert", "ue.allow-cancel-alert", "group.allow-alert"),
		sometimes(0.6, "timers.TFE1", "2s"), sometimes(0.7, "timers.TFE2", "800ms"))
	privateOptions = slices.Concat([]*option{
		sometimes(0.4, "timers.TFP1", slow),
		sometimes(0.4, "timers.TFP3", slow),
		sometimes(0.4, "timers.TFP4", slow),
		sometimes(0.4, "timers.TFP6", slow),
		sometimes(0.6, "timers.TFP2", "1500ms", "timers.TFP9", "1500ms"),
		sometimes(0.25, "timers.TFP5", "4s"),
		sometimes(0.5, "timers.TFP8", "1500ms"),
		sometimes(0.4, "timers.T203", "1500ms"),
		sometimes(0.1, "ue.hide-reject-reason", "true"),
		sometimes(0.3, "ue.allow-failure-restriction", "false"),
		sometimes(0.2, "ue.allow-cancel-private-emergency", "false"),
		sometimes(0.03, "ue.allow-private-call", "false"),
	}, withheld("ue.allow-automatic-commencement", "ue.allow-manual-commencement", "ue.allow-private-emergency"))
)

var themes = []*theme{
	{"floor control", 4, "", groupCall, map[family]float64{waits: 1, floor: 1, groupCall: 0.1, groupType: 0.06}, "TS 24.379 10.2.2.4.7.1", floorOptions},
	{"group call", 3, "", groupCall, map[family]float64{waits: 1, groupCall: 1, groupType: 0.7, floor: 0.07}, "TS 24.379 10.2.2.4.7.1", groupOptions},
	{"private call", 3, feature.PrivateCalls, privateCall, map[family]float64{waits: 0.7, privateCall: 1, privateType: 1, floor: 0.2, alerts: 0.1}, "TS 24.379 11.2.2.4.6.1", privateOptions},
	{"broadcast", 1, feature.Broadcast, broadcastCall, map[family]float64{waits: 0.7, broadcastCall: 1, floor: 0.3}, "TS 24.379 10.3.2.4.14.1", broadcastOptions},
	{"emergency alert", 0.6, feature.Alerts, groupCall, map[family]float64{waits: 1, alerts: 1, groupCall: 0.3}, "TS 24.379 12.2.3", append(alertOptions, withheld("group.allow-emergency")...)},
}
