package fault

import (
	"cmp"
	"slices"
	"strings"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet"
	"example.com/mcptt/offnet/monp"
)

// A Variant is a way to differ from the built-in UE that the standard allows, or
// that its words give where they are unclear. Every case passes with each.
type Variant struct {
	Name   string `json:"variant"`
	Clause string `json:"clause"`
	About  string `json:"about"`

	apply func(*faultyUE)
}

// Variants returns every variant.
func Variants() []Variant { return slices.Clone(variants) }

var variants = []Variant{
	{"release-bit-a", "TS 24.380 7.2.3.5.5", "sets bit A, not 0, in its Floor Release",
		rewritesFloor(mcpt.Release, func(m *mcpt.Message) { m.Indicator.Value = cmp.Or(m.Indicator.Value, mcpt.NormalCall) })},
	{"release-call-type", "TS 24.380 7.2.3.5.5", "sets the bit of the call's type in its Floor Release, as case 7.1.8 prints it", releasesWithCallType},
	{"no-normal-bit", "TS 24.380 7.2.3.3.2", "sets no type bit in a normal call",
		rewritesEveryFloor(func(m *mcpt.Message) { m.Indicator.Value &^= mcpt.NormalCall })},
	{"further-bits", "TS 24.380 8.2.3.15", "sets bit H beside bit A, and bit A beside the type bit of a Floor Taken or Floor Granted", rewritesEveryFloor(addsBits)},
	{"fewest-fields", "TS 24.380 7.2.3.2.2, 7.2.3.5.4", "sends no field that the procedures do not ask for", sendsFewestFields},
	{"echoes-indicator", "TS 24.380 7.2.3.5.4, 7.2.3.5.7", "answers a Floor Request with the indicator of that request", echoesIndicator},
	{"requester-in-header", "TS 24.380 7.2.3.3.5, 7.2.3.5.7", "puts the requester's SSRC into the header of a grant that answers a request", putsRequesterInHeader},
	{"requester-in-user-id", "TS 24.380 7.2.3.5.4", "names a newly queued user in User ID, with no Queued User ID", putsRequesterInUserID},
	{"positions-from-0", "TS 24.380 8.2.3.5", "counts the places in its queue from 0", rewritesEveryFloor(countsFromZero)},
	{"withholds-position", "TS 24.380 8.2.3.5", "gives 255 for every place in its queue", rewritesFloor(mcpt.QueuePositionInfo, func(m *mcpt.Message) { m.Queue[0].Position.Value = 255 })},
	{"grants-despite-speech", "TS 24.380 7.2.3.3.5", "repeats its grant of an idle floor to the limit, although the grantee talks", missesGranteeSpeech},
	{"first-come-queue", "TS 24.380 7.2.3.5.4", "queues requests in the order of their arrival, whatever their priority", queuesByArrival},
	{"waits-for-last-grantee", "TS 24.380 7.2.3.7.5, 11.1.2", "waits T233 also for a grantee whom nobody follows",
		edit(floor, in(pendingGranted, "T205 expires", "C205 at limit, queue empty"), in(pendingGranted, "T205 expires", "users queued"))},
	{"talks-while-held", "TS 24.380 7.2.3.5.2", "sends speech only while the PTT button is held", talksWhileHeld},
	{"ends-call-on-t230", "TS 24.380 7.2.2", "leaves the call when T230 expires", endsCallOnT230},
	{"no-confirm-mode", "TS 24.379 10.2.2.4.3.1", "never asks for GROUP CALL ACCEPT", behavesAsIf("ue.confirm-mode", "false")},
	{"raises-at-tfg2", "TS 24.379 10.2.3.4.3", "announces its emergency in a lower call only when TFG2 expires",
		omits(groupCall, in("S2", "ANNOUNCEMENT", ""), fsm.Send)},
	{"follows-any-basic", "TS 24.379 10.2.3.4.7.2", "ends an emergency on a basic announcement of another user, however old", followsAnyBasic},
	{"one-end-at-limit-1", "TS 24.379 10.2.3.4.8.1", "sends one END, not two, where CFG11 or CFG12 is 1", sendsOneEnd},
	{"cancel-ack-names-itself", "TS 24.379 11.2.3.4.6.5", "names its own user as the callee in every PRIVATE EMERGENCY CALL CANCEL ACK", namesItselfInCancelAck},
	{"media-outlive-call", "TS 24.379 11.2.2.4.5.8, 11.2.2.4.5.9", "keeps floor control running when it gives up a private call for want of an answer",
		together(omits(privateCall, in("P4", "TFP1 expires", "CFP1 at limit"), fsm.CloseMedia), omits(privateCall, in("P4", "TFP6 expires", "CFP6 at limit"), fsm.CloseMedia))},
	{"short-mki", "TS 33.180 7.4.2", "leaves the GUK-ID out of a group's MKI", sendsShortMKI},
	{"other-roc", "TS 33.180 7.5.1", "sends a group's SRTP without the ROC, and a private call's with it", sendsOtherROC},
	{"common-floor-key", "TS 33.180 9.4.6", "derives a group's SRTCP key from the GMK-ID, not its GUK-ID", sendsCommonKey},
	{"early-release", "TS 24.379 10.2.3.4.7.2, 10.3.2.4.11, 10.3.2.4.12", "lacks what later corrections may have brought; it passes only while ue.release is undeclared or early",
		together(ignoresBasicAnnouncement, restartsOnMerge, endsBroadcastInSilence, keepsTFB1, waitsOnTFP2)},
}

// VariantsKey names the variants of the built-in UE.
var VariantsKey = setting.Define("ue.variants", "", setting.Type[[]string]{
	Parse: func(s string) (names []string, err error) {
		for word := range strings.FieldsFuncSeq(s, func(r rune) bool { return r == ',' }) {
			v, err := text.Find("variant", strings.TrimSpace(word), variants, func(v Variant) string { return v.Name })
			if err != nil {
				return nil, err
			}
			names = append(names, v.Name)
		}
		return names, nil
	},
	Format: func(names []string) string { return strings.Join(names, ",") },
}, "permitted ways in which the built-in UE differs, as NAME,... (see list --variants)")

func variantsOf(settings *setting.Set) (changes []func(*faultyUE)) {
	names := VariantsKey.Get(settings)
	for _, v := range variants {
		if slices.Contains(names, v.Name) {
			changes = append(changes, v.apply)
		}
	}
	return changes
}

// talksWhileHeld concerns the originator alone: anyone else has pressed the button to get the floor.
var talksWhileHeld = together(
	omits(floor, in("Start-stop", "call set up", "originating"), fsm.StartSpeech),
	func(u *faultyUE) {
		u.edits = append(u.edits, fsm.Edit{
			Machine: floor, When: in(hasPermission, "PTT press", ""), Like: in(pendingRequest, "T201 expires", "C201 at limit"), Omit: []fsm.Kind{fsm.Send, fsm.Tell},
		})
	})

func endsCallOnT230(u *faultyUE) {
	notify := u.config.Notify
	u.config.Notify = func(n offnet.Notice) {
		if notify != nil {
			notify(n)
		}
		if n.Event == "floor-inactive" {
			_ = u.UE.Do(adapter.Command{Do: adapter.ReleaseCall, Group: n.Group}) // the user may have left already
		}
	}
}

func followsAnyBasic(u *faultyUE) {
	const row = "same call identifier, other last user, basic"
	for _, state := range []string{"T1", "T3"} {
		edit(callType, in(state, "ANNOUNCEMENT", row+", changed earlier"), in(state, "ANNOUNCEMENT", row+", not changed earlier"))(u)
	}
}

func sendsOneEnd(u *faultyUE) {
	limits := timers.From(u.config.Settings).Limit
	if limits[timers.CFG11] == 1 {
		ignores(callType, "T2", "TFG11 expires")(u)
	}
	if limits[timers.CFG12] == 1 {
		ignores(callType, "T2", "TFG12 expires")(u)
	}
}

func namesItselfInCancelAck(u *faultyUE) {
	rewrites(monp.PrivateEmergencyCallCancelAck, func(m *monp.Message) { m.Callee = profile.UEID.Get(u.config.Settings) })(u)
}

// What a UE of an early release may do, and one of Release 18 must not.
var (
	ignoresBasicAnnouncement = together(
		ignoresIf(callType, "T1", "ANNOUNCEMENT", "same call identifier, other last user, basic, not changed earlier"),
		ignoresIf(callType, "T3", "ANNOUNCEMENT", "same call identifier, other last user, basic, not changed earlier"))
	restartsOnMerge        = edit(callType, in("T1", "ANNOUNCEMENT", "another call that wins"), in("T0", "ANNOUNCEMENT", "probing"))
	endsBroadcastInSilence = omits(broadcast, in("B2", "TFB1 expires", "originator"), fsm.Send)
	keepsTFB1              = ignores(broadcast, "B2", "BROADCAST")
)

func waitsOnTFP2(u *faultyUE) {
	behavesAsIf("timers.TFP9", text.Duration(timers.From(u.config.Settings).Timer[timers.TFP2]))(u)
}
