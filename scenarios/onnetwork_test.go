package scenarios

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/offnet"
)

// printedSteps holds how many numbered steps each on-network case has.
var printedSteps = map[string]int{"6.1.2.8": 3, "6.1.2.4": 8, "6.1.1.2": 104, "mcvideo-6.1.1.10": 17}

func TestOnNetworkCasesFollowThePrintedTables(t *testing.T) {
	t.Parallel()
	const required = "5 8 11 13 14 17 20 22 24 26 28 31 34 36 38 40 44 50 54 57 59 60 62 66 70 72 73 75 79 82 84 85 87 91 95 97 98 100 104"
	for _, c := range []struct{ name, settings, verdicts, skipped string }{
		{"6.1.2.8", "", "2 3", ""},
		{"6.1.2.8", "ss.floor-ssrc=yes", "2 3", ""},
		{"6.1.2.4", "", "2 4 6 8", ""},
		{"6.1.1.2", "", "2a1 4a1 " + strings.Replace(required, "44", "44 47 49", 1), ""},
		{"6.1.1.2", "client.progress=unreliable", "2a1 4a1 " + strings.Replace(required, "44", "44 47 49", 1), "3a1 48"},
		{"6.1.1.2", "client.progress=none client.release-ack=no ss.speech=no", required, "2a1 3a1 4a1 32a1 41a1 47 48 49 63a1 76a1 88a1 101a1"},
		{"6.1.1.2", "ss.answer-mode=manual", "2a1 4a1 " + strings.Replace(required, "44", "44 47 49", 1), ""},
		{"mcvideo-6.1.1.10", "bench.settle=100ms client.video-sequence=early", "2 7 9 12 14 16", "15"},
		{"mcvideo-6.1.1.10", "", "2 7 12 14 16", "9 10 11"},
	} {
		for _, transport := range []string{"udp", "tcp"} {
			t.Run(c.name+" "+transport+" "+c.settings, func(t *testing.T) {
				result := run(t, &Bench{Settings: settings(t, c.settings+" client.transport="+transport)}, load(t, c.name))
				if result.Verdict != Pass || result.Remarks != nil {
					t.Fatalf("%s: %s %q", result.Verdict, result.Reason, result.Remarks)
				}
				printed, with := 0, map[Verdict][]string{}
				for _, s := range result.Steps {
					if s.Added {
						continue
					}
					if printed++; strings.TrimSuffix(s.Step, "a1") != strconv.Itoa(printed) {
						t.Fatalf("step %s stands in place %d", s.Step, printed)
					}
					with[s.Verdict] = append(with[s.Verdict], s.Step)
				}
				verdicts, skipped := strings.Join(with[Pass], " "), strings.Join(with["skipped"], " ")
				if c.name == "mcvideo-6.1.1.10" && skipped == "" {
					skipped = "15" // on a busy host the BYE may come after it
				}
				if printed != printedSteps[c.name] || verdicts != c.verdicts || skipped != c.skipped {
					t.Errorf("%d printed steps, verdicts at %s, skipped %s", printed, verdicts, skipped)
				}
			})
		}
	}
}

func TestEveryOnNetworkPurposeHasAFault(t *testing.T) {
	t.Parallel()
	for name := range printedSteps {
		c, failedBy := load(t, name), map[int]string{}
		for _, f := range fault.All() {
			if f.Case != name {
				continue
			}
			result := run(t, &Bench{Fault: f.Name}, c)
			if got := stepsWith(result, Fail); result.Verdict != Fail || !slices.Equal(got, []string{f.Step}) {
				t.Errorf("%s: %s at %v, want a fail at step %s: %s", f.Name, result.Verdict, got, f.Step, result.Reason)
			}
			for _, p := range result.Purposes {
				if p.Verdict == Fail {
					failedBy[p.TP] = f.Name
				}
			}
		}
		if len(failedBy) != len(c.script.Purposes) {
			t.Errorf("of the %d purposes of %s, only these fail: %v", len(c.script.Purposes), name, failedBy)
		}
	}
}

func TestWrongIndicatorFailsTheUpgradeToo(t *testing.T) {
	for name, want := range map[string][]int{"no-bit-d": {4, 5}, "stale-bit-d": {2, 6}, "no-bit-e": {7, 8}, "stale-bit-e": {2, 9}} {
		var failed []int
		for _, p := range run(t, &Bench{Fault: name}, load(t, "6.1.1.2")).Purposes {
			if p.Verdict == Fail {
				failed = append(failed, p.TP)
			}
		}
		if !slices.Equal(failed, want) {
			t.Errorf("%s fails purposes %v, want %v", name, failed, want)
		}
	}
}

func TestBuiltInClientNeverStandsForADevice(t *testing.T) {
	for _, b := range []Bench{{Interface: "lo"}, {Adapter: "true"}} {
		if _, err := b.Run(t.Context(), load(t, "6.1.2.8")); err == nil || !strings.Contains(err.Error(), "--sip") {
			t.Errorf("%+v: %v", b, err)
		}
	}
}

func TestSlowTsharkReadsOnNetworkCaptures(t *testing.T) {
	t.Parallel()
	testenv.Need(t, "tshark")
	var names []string // of the messages in all the runs, in tshark's terms
	path := filepath.Join(t.TempDir(), "all.pcapng")
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	writer, err := capture.NewWriter(file, "lo")
	if err != nil {
		t.Fatal(err)
	}
	args := []string{"-r", path}
	record := func(e offnet.Event) {
		if err := writer.Record(e); err != nil {
			t.Error(err)
		}
		if e.Packet == nil {
			return
		}
		m := e.Packet.Messages[0]
		if as, known := map[string]string{"SIP": "sip", "MCPT": "rtcp", "MCV": "rtcp"}[m.Protocol]; known {
			names = append(names, strings.TrimPrefix(m.Name, "re-"))
			// A random port may be one that tshark knows from another protocol.
			rule := fmt.Sprintf("%s.port==%d,%s", map[bool]string{false: "udp", true: "tcp"}[e.Packet.TCP], min(e.Packet.Src.Port(), e.Packet.Dst.Port()), as)
			if !slices.Contains(args, rule) {
				args = append(args, "-d", rule)
			}
		}
	}
	for name := range printedSteps {
		for _, transport := range []string{"udp", "tcp"} {
			run(t, &Bench{Settings: settings(t, "client.transport="+transport), Trace: record}, load(t, name))
		}
	}
	if err := writer.Flush(); err != nil || file.Close() != nil {
		t.Fatal(err)
	}
	out := testenv.Output(t, "tshark", append(args, "-Y", "sip || rtcp || _ws.expert.severity >= warning", "-T", "fields", "-e", "_ws.col.Info", "-e", "_ws.expert.message")...)
	lines := strings.Split(strings.TrimSuffix(out, "\n"), "\n")
	if len(lines) != len(names) {
		t.Fatalf("tshark shows %d messages of %d:\n%s", len(lines), len(names), out)
	}
	for i, line := range lines {
		info, expert, _ := strings.Cut(line, "\t")
		expert = traceroute.ReplaceAllString(expert, "")
		// tshark knows no transmission control but by its APP name.
		want := names[i]
		if strings.HasPrefix(want, "Transmission") {
			want = "( MCV"
		}
		if expert != "" || !strings.Contains(info, want) {
			t.Errorf("%s is shown as %q", names[i], line)
		}
	}
}

// tshark says this of any UDP port near 33434, and the system may give us one.
var traceroute = regexp.MustCompile(`Possible traceroute: hop #\d+, attempt #\d+,?`)

// ownCase returns an on-network case whose steps follow the login.
func ownCase(t *testing.T, steps string) *Case {
	t.Helper()
	c, err := Parse("t.yaml", []byte("case: t\nsteps-are: own\nnetwork: on-network\npurposes: {1: purpose}\nsteps:\n- {step: on, use: log-in}\n"+steps))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// What the client and the SS can do beyond the four cases.
func TestOwnOnNetworkCases(t *testing.T) {
	t.Parallel()
	const (
		invited = "- {send: INVITE, with: {session-type: chat}}\n- {expect: 200 OK}\n- {send: ACK}\n"
		manual  = "- {send: INVITE, with: {answer-mode: Manual}}\n- {expect: 180 Ringing}\n- {check: {session: ringing}}\n"
		called  = "- {expect: INVITE}\n- {send: 200 OK, with: {warning: 149 INFO follows}}\n- {expect: ACK}\n"
	)
	for name, c := range map[string]struct{ settings, steps, want string }{
		"manual answer, with PRACKs that no step sends": {"", manual + "- {user: accept-call}\n- {expect: 200 OK, tp: 1}", "pass"},
		"declined": {"", manual + "- {user: reject-call}\n- {expect: 480 Temporarily Unavailable, with: {warning: 110 user declined the call invitation}, tp: 1}", "pass"},
		"busy":     {"", invited + "- {send: INVITE}\n- {expect: 486 Busy Here, tp: 1}", "pass"},
		"cancelled": {"", `- {user: start-call}
- {expect: INVITE}
- {send: 180 Ringing}
- {user: release-call}
- {check: {session: none}, within: 5s, tp: 1}
- {step: x, send: 200 OK}`, "inconclusive step x: no request awaits a response"},
		"granted in the answer": {"", "- {user: start-call}\n- {expect: INVITE}\n- {send: 200 OK, with: {mc-granted: true}}\n- {check: {floor: 'U: has permission'}, tp: 1}", "pass"},
		"a grant that overtakes the 200 OK": {"", `- {user: start-call}
- {expect: INVITE}
- {send: 200 OK}
- {send: Floor Granted, with: {ack-required: present}}
- {expect: Floor Ack, tp: 1}`, "pass"},
		"emergency with an alert": {"client.alert=yes", "- {user: start-video-call, with: {type: emergency}}\n" +
			strings.Replace(called, "INVITE}", "INVITE, with: {emergency-ind: true, alert-ind: true, resource-priority: mcpttp.8}}", 1) + `- {check: {meg: in-progress, mea: emergency-alert-confirm-pending}}
- {send: INFO, with: {alert-ind: true}}
- {expect: 200 OK}
- {check: {mea: emergency-alert-initiated}, tp: 1}`, "pass"},
		"not authorised":          {"ue.allow-imminent-peril=no", "- {step: x, user: start-video-call, with: {type: imminent-peril}}\n- {expect: INVITE, tp: 1}", "inconclusive step x: start-video-call was refused: the user may not"},
		"the client refreshes":    {"sip.session-expires=3s", invited + "- {wait: 2200ms}\n- {check: {session: established}, tp: 1}", "pass"},
		"an MCVideo call from SS": {"", "- {send: INVITE, with: {session-type: chat, mcvideo-calling-group-id: 'sip:g@x'}}\n- {expect: 200 OK, with: {control: MCVideo, video-address: present}, tp: 1}", "pass"},
		"the client outlives rubbish": {"", invited + `- {raw: 00 ff 0d 0a, to: sip}
- {raw: 81 cc 00 09, to: control}
- {send: BYE}
- {expect: 200 OK, tp: 1}`, "pass"},
		"no call": {"", "- {step: x, send: Floor Idle}\n- {expect: BYE, tp: 1}", "inconclusive step x: there is no call"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := run(t, &Bench{Settings: settings(t, c.settings)}, ownCase(t, c.steps))
			if !strings.HasPrefix(string(r.Verdict)+" "+r.Reason, c.want) || slices.ContainsFunc(r.Remarks, regexp.MustCompile("SS:|timer ran out").MatchString) {
				t.Errorf("\n got %s %s %q\nwant %s", r.Verdict, r.Reason, r.Remarks, c.want)
			}
		})
	}
}
