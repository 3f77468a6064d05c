package offnet

import (
	"testing"

	"example.com/mcptt/offnet/monp"
)

func TestBroadcastTakesEveryRow(t *testing.T) {
	const broadcast, end = monp.GroupCallBroadcast, monp.GroupCallBroadcastEnd
	runScenarios(t, []scenario{
		{"originate, repeat and end", "", func(r *rig) {
			r.user("start-call broadcast").want("B2 TFB1 TFB2: BROADCAST").front("broadcast O: has permission")
			first := r.last
			r.equal([]any{first.CallType, first.OriginatingUser}, "[broadcast sip:a@x]").refuses("start-call broadcast", "broadcast B2")
			r.wait(2999*ms).want("B2 TFB1 TFB2").wait(ms).want("B2 TFB1 TFB2: BROADCAST").equal(r.last == first, "true")
			r.user("release-call").want("B1: BROADCAST END").equal(r.last.CallID == first.CallID, "true").front(" Start-stop")
		}},
		{"at the maximum duration the originator tells the listeners", "timers.TFB1=2s", func(r *rig) {
			r.user("start-call broadcast").skip().wait(2 * second).want("B1: BROADCAST END").told("call-ended")
		}},
		{"listen until the end, without a word", "", func(r *rig) {
			r.hear(broadcast).want("B2 TFB1").skip().user("ptt-press").front("broadcast O: has no permission")
			r.equal(len(r.notices), "1").refuses("upgrade-call", "not possible").refuses("downgrade-call", "not possible")
			r.hear(end, callID(7)).want("B2 TFB1").hear(end).want("B1")
		}},
		{"a repeat prolongs the call, and a listener ends it in silence", "timers.TFB1=10s", func(r *rig) {
			r.hear(broadcast).wait(9 * second).hear(broadcast).wait(9 * second).want("B2 TFB1").wait(second).want("B1")
		}},
		{"a call that was left is ignored while it is heard, and the next is not", "timers.TFB1=10s", func(r *rig) {
			r.hear(broadcast).user("release-call").want("B4 TFB1").skip()
			r.wait(9 * second).hear(broadcast).wait(9 * second).want("B4 TFB1").told("")
			r.hear(broadcast, callID(101)).want("B2 TFB1 TFB1").wait(second).want("B1 TFB1").front("broadcast O: has no permission")
		}},
		{"the user accepts", "ue.acknowledge=yes", func(r *rig) {
			r.hear(broadcast).want("B3 TFB3").told("incoming-call").front("broadcast Start-stop")
			r.user("accept-call").want("B2 TFB1").front("broadcast O: has no permission")
		}},
		{"the user rejects, does not answer, or is too late", "ue.acknowledge=yes", func(r *rig) {
			r.hear(broadcast).user("reject-call").want("B4 TFB1").skip().hear(broadcast).hear(end).want("B1").told("")
			r.hear(broadcast).wait(30 * second).want("B4 TFB1").hear(end)
			r.hear(broadcast).skip().hear(end).want("B1").told("call-ended").refuses("accept-call", "not possible")
		}},
		{"an ignored broadcast gives way, and one that goes on does not", "", func(r *rig) {
			for id := range uint16(maxBroadcasts) {
				r.hear(broadcast, callID(id))
			}
			r.skip().hear(broadcast).told("").user("release-call").hear(broadcast).told("call-ended, call-established")
			r.user("start-call broadcast").equal(len(r.groups[0].broadcasts), "9")
		}},
	}, "broadcast call")
}
