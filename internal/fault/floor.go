package fault

import (
	"example.com/mcptt/floorarb/mcpt"
)

func init() { all = append(all, floorControl...) }

// floorControl holds the faults of the floor participant.
var floorControl = []Fault{
	{"no-floor-granted", "sends no Floor Granted", "7.1.1", "8", losesFloor(mcpt.Granted)},
	{"no-floor-release", "sends no Floor Release", "7.1.1", "10.2", losesFloor(mcpt.Release)},
	{"no-floor-taken", "takes an idle floor without Floor Taken", "7.1.1", "11.2.3", losesFloor(mcpt.Taken)},
	{"asks-once", "takes an idle floor after one Floor Request", "7.1.1", "11.2.2",
		edit(floor, in(pendingRequest, "T201 expires", ""), in(pendingRequest, "T201 expires", "C201 at limit"))},
	{"no-floor-deny", "leaves a request unanswered that it must refuse", "7.1.1", "11.3.2", losesFloor(mcpt.Deny)},
	{"never-yields", "refuses a pre-emptive request", "7.1.1", "11.3.6.1",
		edit(floor, in(hasPermission, "Floor Request", "pre-emptive"), in(hasPermission, "Floor Request", "no queueing"))},
	{"ignores-queueing", "goes on asking when it is queued", "7.1.1", "11.4.4", ignores(floor, pendingRequest, "Floor Queue Position Info")},
	{"ignores-queued-grant", "does not talk when it is granted the floor from the queue", "7.1.1", "11.6.4",
		ignoresIf(floor, queued, "Floor Granted", "to me, from the arbitrator")},
	{"emergency-bit-a", "sets bit A (normal call) in the Floor Request of an emergency call", "7.1.1", "15.3",
		rewritesFloor(mcpt.Request, swapsBit(mcpt.EmergencyCall, mcpt.NormalCall))},

	{"always-yields", "gives way to every request", "x-pre-emption", "10",
		edit(floor, in(hasPermission, "Floor Request", ""), in(hasPermission, "Floor Request", "pre-emptive"))},
	{"talks-over", "takes the floor although it hears speech", "x-floor-request", "5", ignores(floor, pendingRequest, "RTP")},
	{"never-withdraws", "goes on asking when its user lets go", "x-floor-request", "8", ignores(floor, pendingRequest, "PTT release")},
	{"ignores-grant", "ignores the grant of its request", "x-floor-request", "12",
		ignoresIf(floor, pendingRequest, "Floor Granted", "to me, from the arbitrator")},
	{"never-holds-back", "takes the floor although another request outranks its own", "x-floor-request", "14.4",
		ignores(floor, pendingRequest, "Floor Request")},
	{"ignores-speech", "takes the floor as idle although it hears speech", "x-floor-listener", "4", ignores(floor, silence, "RTP")},
	{"no-t203", "takes the floor as taken when T203 expires", "x-floor-listener", "7", ignores(floor, noPermission, "T203 expires")},
	{"ignores-release", "ignores Floor Release", "x-floor-listener", "12", ignores(floor, noPermission, "Floor Release")},
	{"mute-after-t230", "ignores the PTT button after T230", "x-floor-inactivity", "4.2", ignores(floor, "Start-stop", "PTT press")},
	{"deaf-after-t230", "ignores speech after T230", "x-floor-inactivity", "11.2", ignores(floor, "Start-stop", "RTP")},
	{"no-talk-limit", "talks on when T207 expires", "x-talk-time", "3", ignores(floor, hasPermission, "T207 expires")},
	{"cut-off-drops-queue", "forgets its queue when T207 expires", "x-talk-time", "8.1",
		edit(floor, in(hasPermission, "T207 expires", ""), in(hasPermission, "T207 expires", "queue empty"))},
	{"denies-queued-user", "refuses a user who is already queued", "x-queue-arbitrator", "5.2",
		edit(floor, in(hasPermission, "Floor Request", "already queued"), in(hasPermission, "Floor Request", "queue full"))},
	{"wrong-deny-cause", "gives cause 1 when its queue is full", "x-queue-arbitrator", "11",
		rewritesFloor(mcpt.Deny, func(m *mcpt.Message) { m.Cause.Value = mcpt.AnotherHasPermission })},
	{"keeps-withdrawn", "keeps a user in the queue who withdraws", "x-queue-arbitrator", "14",
		ignores(floor, hasPermission, "Floor Release")},
	{"grants-without-queue", "leaves the queue out of its Floor Granted", "x-queue-arbitrator", "16",
		rewritesFloor(mcpt.Granted, func(m *mcpt.Message) { m.Queue, m.QueueSize.Value = nil, 0 })},
	{"waits-for-grantee", "does not turn to the next user when T233 expires", "x-queue-arbitrator", "19",
		ignores(floor, pendingGranted, "T233 expires")},
	{"asks-position-once", "does not repeat Floor Queue Position Request", "x-queue-waiting", "10",
		ignoresIf(floor, queued, "T204 expires", "C204 below limit")},
	{"stays-queued", "stays in the queue when its user withdraws", "x-queue-waiting", "14", ignores(floor, queued, "user withdraws")},
	{"queued-despite-deny", "stays in the queue after Floor Deny", "x-queue-waiting", "19.2", ignores(floor, queued, "Floor Deny")},
	{"talks-unasked", "talks on a grant although its user has let go", "x-queue-waiting", "22",
		edit(floor, in(queued, "Floor Granted", "to me, from the arbitrator"), in(pendingRequest, "Floor Granted", "to me, from the arbitrator"))},
	{"waits-in-silence", "stays in the queue when T203 expires", "x-queue-waiting", "26", ignores(floor, queued, "T203 expires")},
	{"release-drops-queue", "releases the floor although users are queued", "x-queue-hand-over", "12",
		edit(floor, in(hasPermission, "PTT release", ""), in(hasPermission, "PTT release", "queue empty"))},
	{"misses-hand-over", "in the queue, ignores a grant to another user", "x-queue-hand-over", "22.4",
		ignoresIf(floor, queued, "Floor Granted", "to other, from the arbitrator")},
}

const (
	floor          = "floor"
	silence        = "O: silence"
	noPermission   = "O: has no permission"
	pendingRequest = "O: pending request"
	hasPermission  = "O: has permission"
	pendingGranted = "O: pending granted"
	queued         = "O: queued"
)

func swapsBit(from, to mcpt.Indicator) func(*mcpt.Message) {
	return func(m *mcpt.Message) {
		if m.Indicator.Value&from != 0 {
			m.Indicator.Value ^= from | to
		}
	}
}
