package fault

import "example.com/mcptt/offnet/monp"

func init() { all = append(all, permissions...) }

// permissions holds the faults of a UE that does not heed what its user or group may do, or has asked for.
var permissions = []Fault{
	{"alerts-unauthorised", "raises an alert although its user may not", "x-user-permissions", "3", behavesAsIf("ue.allow-alert", "true")},
	{"calls-unauthorised", "makes a private call although its user may not", "x-user-permissions", "5", behavesAsIf("ue.allow-private-call", "true")},
	{"emergency-unauthorised", "starts an emergency call although its user may not", "x-user-permissions", "6.0", behavesAsIf("ue.allow-emergency", "true")},
	{"upgrades-unauthorised", "upgrades to an emergency although its user may not", "x-user-permissions", "10", behavesAsIf("ue.allow-emergency-change", "true")},
	{"withholds-peril", "starts no imminent peril call although its user may", "x-user-permissions", "7.3", behavesAsIf("ue.allow-imminent-peril", "false")},
	{"alerts-despite-group", "raises an alert in a group that allows none", "x-group-permissions", "3", behavesAsIf("group.allow-alert", "true")},
	{"peril-despite-group", "starts an imminent peril call in a group that allows none", "x-group-permissions", "4.0", behavesAsIf("group.allow-imminent-peril", "true")},
	{"emergency-despite-group", "after an alert, starts an emergency call in a group that allows none", "x-alert-permissions", "5.0", behavesAsIf("group.allow-emergency", "true")},
	{"private-emergency-unauthorised", "after an alert, makes an emergency private call although its user may not", "x-alert-permissions", "4.0",
		behavesAsIf("ue.allow-private-emergency", "true")},
	{"basic-after-alert", "starts a basic call while its alert is raised", "x-alert-calls", "9", behavesAsIf("group.allow-emergency", "false")},
	{"private-after-alert", "makes a normal private call while its alert is raised", "x-alert-calls", "5", behavesAsIf("ue.allow-private-emergency", "false")},
	{"manual-unauthorised", "calls in manual commencement mode although its user may not", "x-private-settings", "2.0", behavesAsIf("ue.allow-manual-commencement", "true")},
	{"tells-location", "sends User location in every private call", "x-private-settings", "4",
		rewrites(monp.PrivateCallSetupRequest, func(m *monp.Message) { m.Location = "geo:0,0" })},
	{"tells-reason", "gives the true reason of a rejection against its user's wish", "x-private-settings", "9", behavesAsIf("ue.hide-reject-reason", "false")},
	{"queues-despite-group", "queues requests in a group without queueing", "x-floor-rival", "12", behavesAsIf("group.queueing", "true")},
	{"ignores-user-priority", "does not cap a member's floor priority", "x-floor-rival", "14", behavesAsIf("group.user-priorities", "")},
}
