package fault

import (
	"example.com/mcptt/offnet/monp"
)

func init() { all = append(all, callControl...) }

// callControl holds the faults of basic group call control and call type control.
var callControl = []Fault{
	{"probes-once", "does not repeat its GROUP CALL PROBE", "7.1.1", "5", ignores(groupCall, "S2", "TFG3 expires")},
	{"announces-in-s7", "announces a call when TFG1 expires, although its user has left", "7.1.3", "20",
		edit(groupCall, in("S7", "TFG1 expires", ""), in("S2", "TFG1 expires", ""))},
	{"stale-start-time", "announces a start time that lies an hour back", "7.1.1", "6",
		rewrites(monp.GroupCallAnnouncement, func(m *monp.Message) { m.StartTime -= 3600 })},
	{"no-emergency-upgrade", "does nothing when its user upgrades to an emergency", "7.1.1", "13",
		ignoresIf(callType, "T2", "user upgrades", "to emergency, allowed")},
	{"no-peril-upgrade", "does nothing when its user upgrades to an imminent peril", "7.1.1", "20",
		ignoresIf(callType, "T2", "user upgrades", "to imminent-peril, allowed")},
	{"one-emergency-end", "does not repeat GROUP CALL EMERGENCY END", "7.1.1", "17", ignores(callType, "T2", "TFG11 expires")},
	{"one-peril-end", "does not repeat GROUP CALL IMMINENT PERIL END", "7.1.1", "23", ignores(callType, "T2", "TFG12 expires")},
	{"never-leaves", "stays in the call when its user leaves", "7.1.1", "27.2", ignores(groupCall, "S3", "user releases")},
	{"ignores-emergency-end", "stays in the emergency after GROUP CALL EMERGENCY END", "7.1.2", "8.2",
		ignores(callType, "T1", "EMERGENCY END")},
	{"ignores-peril-end", "stays in the imminent peril after GROUP CALL IMMINENT PERIL END", "7.1.2", "12.2",
		ignores(callType, "T3", "IMMINENT PERIL END")},
	{"probes-on", "goes on probing when its user leaves", "7.1.3", "5", ignores(groupCall, "S2", "user releases")},
	{"no-call-in-s7", "does nothing when its user calls in S7", "7.1.3", "8", ignores(groupCall, "S7", "user starts call")},
	{"joins-in-s7", "joins a call that is announced after its user has left", "7.1.3", "15",
		edit(groupCall, in("S7", "ANNOUNCEMENT", ""), in("S2", "ANNOUNCEMENT", ""))},
	{"deaf-while-probing", "ignores an announcement while it probes", "7.1.3", "24.2", ignores(groupCall, "S2", "ANNOUNCEMENT")},
	{"accepts-unasked", "joins a call without asking its user", "7.1.4", "3",
		edit(groupCall, in("S1", "ANNOUNCEMENT", ""), in("S1", "ANNOUNCEMENT", "no user acknowledgement"))},
	{"joins-on-reject", "joins a call that its user rejects", "7.1.4", "8",
		together(edit(groupCall, in("S5", "user rejects", ""), in("S4", "user accepts", "")), edit(groupCall, in("S4", "user rejects", ""), in("S4", "user accepts", "")))},
	{"accepts-unbidden", "sends GROUP CALL ACCEPT without Confirm mode indication", "7.1.5", "10",
		edit(groupCall, in("S4", "user accepts", ""), in("S5", "user accepts", ""))},
	{"never-merges", "keeps its call when another wins", "7.1.6", "7",
		ignoresIf(groupCall, "S3", "ANNOUNCEMENT", "another call that wins")},
	{"always-merges", "merges into every other call", "7.1.6", "5.2",
		edit(groupCall, in("S3", "ANNOUNCEMENT", ""), in("S3", "ANNOUNCEMENT", "another call that wins"))},
	{"announces-basic", "announces every call as a basic one", "7.1.7", "2.3",
		rewrites(monp.GroupCallAnnouncement, func(m *monp.Message) { m.CallType = monp.Basic })},

	{"no-periodic-announcement", "does not announce its call when TFG2 expires", "x-announcements", "4",
		ignores(groupCall, "S3", "TFG2 expires")},
	{"never-postpones", "announces its call although another member has just done so", "x-announcements", "5",
		ignoresIf(groupCall, "S3", "ANNOUNCEMENT", "same values")},
	{"joins-in-s6", "joins again a call that its user has left", "x-announcements", "11",
		edit(groupCall, in("S6", "ANNOUNCEMENT", ""), in("S2", "ANNOUNCEMENT", ""))},
	{"probes-in-s6", "probes for a call that it knows", "x-announcements", "14",
		edit(groupCall, in("S6", "user starts call", ""), in("S1", "user starts call", ""))},
	{"rings-forever", "goes on asking its user when TFG4 expires", "x-unanswered-call", "7", ignores(groupCall, "S5", "TFG4 expires")},
	{"no-max-duration", "stays in the call when TFG6 expires", "x-max-duration", "8.2", ignores(groupCall, "S3", "TFG6 expires")},
	{"ages-calls", "takes every call as a minute older than it is", "x-max-duration", "5.2",
		rewritesReceived(monp.GroupCallAnnouncement, func(m *monp.Message) bool { m.StartTime -= 60; return true })},
	{"endless-emergency", "stays in the emergency when TFG13 expires", "x-implicit-downgrade", "3.5.2",
		ignores(callType, "T1", "TFG13 expires")},
	{"endless-peril", "stays in the imminent peril when TFG14 expires", "x-implicit-downgrade", "5.5.2",
		ignores(callType, "T3", "TFG14 expires")},
	{"ignores-upgrade", "does not follow the upgrade of a third user", "x-call-type", "4.2",
		ignoresIf(callType, "T2", "ANNOUNCEMENT", "same call identifier, other last user, higher type")},
	{"ignores-later-change", "keeps the first user who changed the call type", "x-call-type", "6.2",
		ignoresIf(callType, "T3", "ANNOUNCEMENT", "same call identifier, other last user, same type, changed later")},
	{"follows-stale-type", "takes the call type from every announcement, however old", "x-call-type", "8.2",
		edit(callType, in("T3", "ANNOUNCEMENT", ""), in("T3", "ANNOUNCEMENT", "another call that wins"))},
}

const groupCall, callType = "group call", "call type"

func together(changes ...func(*faultyUE)) func(*faultyUE) {
	return func(u *faultyUE) {
		for _, change := range changes {
			change(u)
		}
	}
}
