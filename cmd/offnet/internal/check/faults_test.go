package check

import (
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/fault"
)

// Every fault gives a finding that a correct UE in its place does not, in the
// capture of its case or in that capture run on. Or else it is shown not to be on
// the wire: a correct UE sends the same octets at the same times.

// remarked holds, by rule, the faults that give a remark and no more. Loss, or a
// user who leaves, makes a correct UE look the same. Any other must be a violation.
var remarked = map[*Rule]string{
	identity: `keeps-tfg11 rejects-as-caller alert-of-other-user wrong-sender wrong-user-id wrong-release-ssrc`,
	repeatMissing: `alerts-once no-alert-cancel broadcasts-once no-broadcast-end probes-once announces-in-s7 one-emergency-end
		one-peril-end asks-position-once accepts-once releases-once silent-broadcast-end`,
	unanswered: `no-alert-ack acks-one-alert no-alert-cancel-ack rings-forever no-floor-deny waits-in-silence
		no-accept never-leaves-s6 no-accept-ack keeps-idle-floor ignores-private-upgrade no-emergency-cancel-ack
		no-release-ack no-wait-for-answer never-gives-up no-ringing private-rings-forever ignores-private-release
		ignores-late-release hangs-on-malformed refuses-unknown-elements ignores-grantee waits-on-tfp2 group-hang-time
		queues-in-silence busy-after-call acks-one-accept ignores-call-0`,
	procedure: `acks-every-alert accepts-unasked accepts-unbidden deaf-while-probing probes-in-s6 outlives-cancel
		outlives-upgrade ignores-reject rings-after-release wrong-reject-reason keeps-tfe1`,
	spacing:    `no-broadcast no-periodic-announcement never-postpones talks-after-leaving`,
	callType:   `ignores-emergency-end ignores-peril-end ignores-upgrade ignores-basic-announcement rejoins-old-call`,
	merge:      `never-merges`,
	callValues: `ignores-later-change forgets-last-user wrong-payload-type`,
	permission: `no-floor-granted no-floor-taken asks-once talks-over ignores-queued-grant wrong-speech-ssrc
		forgets-candidate takes-silent-floor`,
	floorRelease: `no-floor-release waits-for-grantee`,
	repeatAnswered: `ignores-queueing ignores-grant ignores-deny ignores-accept-ack ignores-upgrade-reject insists-on-ack
		refuses-unknown-fields arbitrator-from-header arbitrator-from-grant ignores-cancel-ack
		no-t203-on-taken requester-misses-hand-over answers-after-release`,
	arbitration: `never-holds-back cut-off-drops-queue denies-queued-user wrong-deny-cause keeps-withdrawn grants-without-queue
		release-drops-queue never-yields grants-to-withdrawn drops-handed-queue`,
	duration:       `waits-forever`,
	floorIndicator: `bit-a`, // further bits are lawful outside case 7.1.8
	malformed:      `empty-speech`,
}

// offTheWire holds the faults that are not measured, as the bench's GNSS, a second
// group and a user who does several things are not played again.
var offTheWire = map[string]string{
	"sends-without-fix":        "it starts a call as any UE does, and no packet says whether its sender has a fix",
	"sends-anywhere":           "it answers a probe and talks as any UE does, and none of that has a position",
	"alert-in-every-group":     "its user may have asked for an emergency call",
	"ignores-max-calls":        "its user may have left each call before the other was probed, and rejoined it",
	"restarts-tfg13":           "its user may have left the first call and joined the second, which starts TFG13 too",
	"caller-without-floor":     "it sends no floor control, as any call seems to in a capture of port 8809",
	"request-without-priority": "its user may ask with the default priority",
	"answer-without-queueing":  "it may be a client that cannot queue",
	"mute-after-outage":        "it sends nothing at all",
}

// onlyInACase holds the faults in what a UE takes, which check has no rule for: a
// capture does not say which keys the UE holds, or which packet an answer is for.
var onlyInACase = strings.Fields(`accepts-clear accepts-forged accepts-replayed first-key-only
	accepts-any-pck refuses-pck-at-once accepts-any-manual-pck`)

// withoutRule holds the faults that show on the wire, and that only their case finds.
// The first lines need the user's permissions and wishes, which no rule reads.
var withoutRule = strings.Fields(`
	alerts-unauthorised calls-unauthorised emergency-unauthorised upgrades-unauthorised manual-unauthorised
	alerts-despite-group peril-despite-group emergency-despite-group private-emergency-unauthorised
	basic-after-alert private-after-alert tells-reason queues-despite-group no-floor-priority

	tells-location ignores-taken requester-ignores-taken ignores-probe-flag never-forgets-call no-t230
	short-private-emergency ignores-emergency-sdp ignores-octet-align`)

// sequels holds what else must happen before a fault shows.
var sequels = map[string]func(played) played{
	// The case repeats itself within the time of a duplicate.
	"acks-every-alert": hearsAgain,
	"keeps-withdrawn":  hearsAgain,
	// Until it talks, the UE may have left.
	"no-periodic-announcement": func(p played) played { return p.with(userDoes(p.end+10*time.Second, adapter.PTTPress)) },
}

func hearsAgain(p played) played {
	for _, e := range slices.Backward(p.stimuli) {
		if e.Packet != nil {
			e.At += trace.Seconds(time.Second)
			return p.with(e)
		}
	}
	return p
}

// addedBy returns the findings on a capture that another does not have. It leaves
// out those that come of the bench's falling silent when the case has ended.
func addedBy(faulty, correct frames, declared []string) []trace.Finding {
	usual, _ := judge(correct, declared...)
	findings, _ := judge(faulty, declared...)
	return slices.DeleteFunc(findings, func(f trace.Finding) bool {
		d := faulty.at(f.Frame)
		ofUE := d.Src.Addr() == ueAddress
		owesItself := strings.Contains(f.Reason, "is queued") || strings.Contains(f.Reason, "rings")
		if ofUE && f.Rule == unanswered.Name && !owesItself || !ofUE && (f.Rule == repeatMissing.Name || strings.Contains(f.Reason, "this talk burst")) {
			return true
		}
		return slices.ContainsFunc(usual, func(u trace.Finding) bool {
			return correct.at(u.Frame).At == d.At && u.Rule == f.Rule && u.Severity == f.Severity
		})
	})
}

func TestFaultsOnTheWireAreFound(t *testing.T) {
	want := map[string]*Rule{}
	for rule, names := range remarked {
		for name := range strings.FieldsSeq(names) {
			want[name] = rule
		}
	}
	tally := map[string]int{}
	for _, f := range fault.All() {
		if isOffNetwork(f.Case) {
			tally[judgeFault(t, f, want[f.Name])]++
			delete(want, f.Name)
		}
	}
	for name := range want {
		t.Errorf("%s is listed, and is no fault", name)
	}
	t.Log(tally)
}

func judgeFault(t *testing.T, f fault.Fault, remark *Rule) (outcome string) {
	p := play(t, f.Case, f.Name)
	found := p.ofUE()
	if offTheWire[f.Name] != "" && len(found) == 0 {
		return "not on the wire"
	}
	if slices.Contains(onlyInACase, f.Name) && len(found) == 0 {
		return "only in a case"
	}
	if slices.Contains(withoutRule, f.Name) && len(found) == 0 {
		return "without a rule"
	}
	if sequel := sequels[f.Name]; sequel != nil {
		p = sequel(p)
	}
	var long frames
	if len(found) == 0 {
		if long = p.runOn(t, f.Name); !long.continues(p) {
			t.Errorf("%s: the longer capture does not begin like that of the case", f.Name)
		}
		found = addedBy(long, p.runOn(t, ""), p.declared)
	}
	switch {
	case slices.ContainsFunc(found, func(f trace.Finding) bool { return f.Severity == trace.Violation }):
		if remark != nil {
			t.Errorf("%s is a violation, and is listed as a remark", f.Name)
		}
		return trace.Violation
	case remark != nil:
		if !slices.ContainsFunc(found, func(f trace.Finding) bool { return f.Rule == remark.Name }) {
			t.Errorf("%s gives no remark by %s, but: %s", f.Name, remark.Name, brief(found))
		}
		return trace.Remark
	case len(found) > 0:
		t.Errorf("%s gives only a remark; if loss can explain it, list it in this file: %s", f.Name, Describe(&found[0]))
		return trace.Remark
	}
	if user, hasTwin := p.twin(t, long); hasTwin {
		t.Logf("%s: a correct UE sends the same if its user %s", f.Name, user)
	} else {
		t.Errorf("%s shows on the wire, and no rule finds it (%s)", f.Name, f.About)
	}
	return "not on the wire"
}
