package check

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/internal/fault"
	"example.com/mcptt/internal/trace"
)

// Every fault is a violation in the capture of the case that catches it, with
// the device's settings declared, unless it is listed here.

// remarked holds the faults that give a remark and no more. Loss, in the capture
// or on the air, or a setting that no capture shows, makes a correct UE look the same.
var remarked = strings.Fields(`
	no-alert-ack acks-one-alert no-alert-cancel-ack ignores-emergency-end ignores-peril-end accepts-unbidden never-postpones
	release-drops-queue ignores-upgrade no-floor-taken asks-once talks-over cut-off-drops-queue denies-queued-user
	grants-without-queue no-accept wrong-user-id ignores-deny never-leaves-s6 ignores-private-upgrade
	no-emergency-cancel-ack no-release-ack no-ringing ignores-private-release
	ignores-late-release hangs-on-malformed refuses-unknown-elements refuses-unknown-fields`)

// unseen holds the faults whose capture a correct UE could have made, by the reason.
// A remark on one of them is by chance.
var unseen = map[string]string{
	"it is on the display, or in a state that no packet has shown yet": `
		call-not-shown peril-not-shown ignores-broadcast-end joins-broadcast-unasked forgets-rejection never-joins-broadcast
		forgets-leaving offers-broadcast-forever ignores-speech no-t203 ignores-release deaf-after-t230 queued-despite-deny
		misses-hand-over outlives-cancel ignores-reject rings-after-release waits-forever outlives-upgrade insists-on-ack
		rings-forever ignores-upgrade-reject no-wait-for-answer`,
	"a packet is not sent, and leaving a call is silent": `
		alerts-once no-alert-cancel no-broadcast broadcasts-once no-broadcast-end probes-once no-emergency-upgrade
		no-peril-upgrade one-emergency-end one-peril-end no-call-in-s7 deaf-while-probing no-periodic-announcement ages-calls
		no-floor-granted no-floor-release no-floor-deny ignores-queued-grant mute-after-t230 waits-for-grantee
		asks-position-once stays-queued waits-in-silence no-floor-request no-accept-ack keeps-idle-floor no-private-upgrade
		no-emergency-cancel no-private-release accepts-once never-gives-up never-hangs-up private-rings-forever never-rejects
		never-answers releases-once mute-after-outage`,
	"it is wrong only for what the user did, who the user is, or where the UE is": `
		alert-of-other-user wrong-sender announces-in-s7 never-leaves probes-on joins-in-s7 accepts-unasked joins-on-reject
		announces-basic joins-in-s6 probes-in-s6 never-withdraws talks-unasked wrong-commencement wrong-reject-reason
		sends-without-fix sends-anywhere wrong-deny-cause keeps-withdrawn`,
	"the UE may not have heard one message, and the case ends before it has a second chance": `
		never-merges ignores-later-change ignores-grant never-holds-back ignores-accept-ack ignores-queueing`,
	"the case ends within what is allowed for duplicates and for times in whole seconds": `
		acks-every-alert never-yields no-max-duration`,
}

// outcomeOf returns the worst that a fault adds to the findings of its case.
func outcomeOf(t *testing.T, f fault.Fault, passing played) string {
	p := play(t, f.Case, f.Name)
	if len(p.ofUE()) > 0 {
		return trace.Violation
	}
	usual, _ := judge(passing.frames, p.declared...)
	findings, _ := judge(p.frames, p.declared...)
	for _, found := range findings {
		// The case ends at the fault, so the bench leaves the UE's last message unanswered.
		if found.Rule == unanswered.Name && p.senders[found.Frame-1] != "SS-UE1" {
			continue
		}
		if !slices.ContainsFunc(usual, func(u trace.Finding) bool { return u.Frame == found.Frame && u.Reason == found.Reason }) {
			return trace.Remark
		}
	}
	return "nothing"
}

func TestFaultsOnTheWireAreFound(t *testing.T) {
	want, passing := map[string]string{}, map[string]played{}
	for _, names := range unseen {
		for name := range strings.FieldsSeq(names) {
			want[name] = "nothing"
		}
	}
	for _, name := range remarked {
		want[name] = trace.Remark
	}
	for _, f := range fault.All() {
		if !isOffNetwork(f.Case) {
			continue
		}
		if _, known := passing[f.Case]; !known {
			passing[f.Case] = play(t, f.Case, "")
		}
		if got, wanted := outcomeOf(t, f, passing[f.Case]), cmp.Or(want[f.Name], trace.Violation); got != wanted && (got != trace.Remark || wanted != "nothing") {
			t.Errorf("%s gives %s, want %s: add a rule, or list it in this file with its reason (%s)", f.Name, got, wanted, f.About)
		}
		delete(want, f.Name)
	}
	for name := range want {
		t.Errorf("%s is listed, and is no fault", name)
	}
}
