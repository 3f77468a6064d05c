package scenarios

import (
	"maps"
	"regexp"
	"strings"
	"testing"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/dev/testenv/testkeys"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/scenarios/internal/runner"
	"example.com/mcptt/scenarios/internal/script"
)

// provisioned returns settings with the documents of a new KMS, whose keys do not hold on the usual virtual day.
func provisioned(t *testing.T, assignments string) *setting.Set {
	t.Helper()
	s := settings(t, assignments)
	if err := testkeys.Provision(s); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEveryCasePassesProtected(t *testing.T) {
	for _, assignments := range []string{"", "ue.variants=short-mki,other-roc,common-floor-key"} {
		s := provisioned(t, assignments)
		for _, c := range offNetworkCases(t) {
			unprotected := 0
			r := run(t, &Bench{Settings: s, Trace: func(e trace.Event) {
				if p := e.Packet; p != nil && !p.Discovery && e.Party == peer.UE && p.Dst.Port() != monp.Port && p.Plain == nil {
					unprotected++
				}
			}}, c)
			if r.Verdict != Pass || unprotected > 0 && c.Name != "x-groups" { // its further group has no key
				t.Errorf("%s %s: %s, %d packets clear: %s", c.Name, assignments, r.Verdict, unprotected, r.Reason)
			}
		}
	}
}

func TestWrongProtectionFailsAndSaysWhich(t *testing.T) {
	s := provisioned(t, "")
	for _, c := range []struct{ name, fault, reason string }{
		{"7.1.8", "sends-clear", "it is clear"}, {"7.1.8", "bad-tag", "bad tag"}, {"7.1.8", "other-users-key", "another user's key"},
		{"x-protected-packets", "repeats-index", "repeats the index"}, {"7.2.1", "sends-clear", "it is clear"}, {"7.2.2", "bad-tag", "bad tag"},
	} {
		if r := run(t, &Bench{Settings: s, Fault: c.fault}, load(t, c.name)); r.Verdict != Fail || !strings.Contains(r.Reason, c.reason) {
			t.Errorf("%s with %s: %s: %s", c.name, c.fault, r.Verdict, r.Reason)
		}
	}
}

func TestNoCaseFailsADeviceWhoseGroupKeyTheBenchLacks(t *testing.T) {
	key := maps.Clone(testenv.CaseKeys)
	key["group.gmk-id"], key["group.protect-floor"] = "0x0A11CE01", "true"
	habits{kind: runner.Program, undeclared: key}.adopt(t)
	for _, c := range offNetworkCases(t) {
		if r := run(t, &Bench{}, c); r.Verdict == Fail {
			t.Errorf("%s: %s", c.Name, r.Reason)
		}
	}
	wantResult(t, run(t, &Bench{}, load(t, "7.1.12")), "inconclusive .*give group.gmk")
	wantResult(t, run(t, &Bench{Settings: settings(t, "group.protect-floor=false")}, load(t, "7.1.12")), "fail step 8.5: status: floor")
}

func TestAKeyThatTheBenchLacksIsInconclusive(t *testing.T) {
	device := provisioned(t, "gnss.start=2027-01-01T00:00:00Z")
	t.Cleanup(func() { networks[script.OffNetwork] = offNetwork })
	networks[script.OffNetwork] = network{offNetwork.catalog, func(s *session) error {
		// A UE with keys takes the place of the one that has the bench's settings.
		err := offNetwork.open(s)
		if err == nil {
			s.devices[peer.UE].Do(adapter.Request{Command: adapter.Command{Do: adapter.PowerOff}}, func(adapter.Reply) {})
			_, err = s.addOffNetworkUE(peer.UE, "", device)
		}
		return err
	}}
	for name, reason := range map[string]string{"7.1.8": `GMK 0x0\w{7}.*group\.gmk`, "7.2.1": `PCK 0x1\w{7}.*--config`} {
		r := run(t, &Bench{Settings: settings(t, "gnss.start=2027-01-01T00:00:00Z")}, load(t, name))
		if r.Verdict != Inconclusive || !regexp.MustCompile(reason).MatchString(r.Reason) {
			t.Errorf("%s: %s: %s", name, r.Verdict, r.Reason)
		}
	}
}
