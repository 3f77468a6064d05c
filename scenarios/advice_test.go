package scenarios

import (
	"strings"
	"testing"
	"time"

	"example.com/mcptt/scenarios/internal/runner"
)

func TestFailureNamesTheUndeclaredSetting(t *testing.T) {
	for _, c := range []struct{ name, key, value, advice string }{
		{"7.1.8", "ue.id", "sip:c@x", "--set ue.id=sip:c@x"},
		{"7.1.7", "ue.id", "sip:c@x", "--set ue.id=sip:c@x"},
		{"7.2.1", "ue.id", "sip:c@x", "--set ue.id=sip:c@x"},
		{"7.1.8", "ue.id", "sip:mcptt-client-B@mcptt-op.gov", "give the bench another with ss.id"},
		{"7.1.7", "group.id", "sip:g@x", "--set group.id=sip:g@x"},
		{"7.1.8", "group.id", "sip:g@x", "Nothing at all came from the device"},
		{"7.1.7", "group.address", "239.1.1.1", "group.address=239.255.0.1"},
		{"7.1.8", "ue.acknowledge", "true", "--set ue.acknowledge=true"},
		{"7.1.8", "timers.TFG5", "60s", "Step 13 waited for timers.TFG5=30s"},
		{"7.1.7", "timers.TFG1", "1s", "the default timers.TFG1=150ms"},
		{"7.1.2", "timers.T201", "100ms", "timers.T201=40ms"},
		{"7.1.2", "counters.C201", "5", "counters.C201=3"},
	} {
		habits{kind: runner.Program, undeclared: map[string]string{c.key: c.value}}.adopt(t)
		if r := run(t, &Bench{}, load(t, c.name)); r.Verdict == Pass || !strings.Contains(r.Reason, c.advice) {
			t.Errorf("%s with %s=%s: %s: %s; want %q", c.name, c.key, c.value, r.Verdict, r.Reason, c.advice)
		}
	}
}

// A device that has shown its identity is not excused by it.
func TestPlainFailureGetsNoAdvice(t *testing.T) {
	habits{kind: runner.Program}.adopt(t)
	for _, name := range []string{"wrong-user-id", "no-floor-request", "talks-after-deny"} {
		if r := run(t, &Bench{Fault: name}, load(t, "7.1.8")); r.Verdict != Fail || !strings.HasSuffix(r.Reason, "]") {
			t.Errorf("%s: %s: %s", name, r.Verdict, r.Reason)
		}
	}
}

func TestLateMessageIsAFailureOfTime(t *testing.T) {
	habits{kind: runner.Program, after: 50 * time.Millisecond, undeclared: map[string]string{"timers.TFG1": "210ms"}}.adopt(t)
	if r := run(t, &Bench{}, load(t, "7.1.7")); r.Verdict != Fail || !strings.Contains(r.Reason, "time: wanted within 150ms (tolerance 45ms), seen 210ms") {
		t.Errorf("%s: %s", r.Verdict, r.Reason)
	}
}

func TestSilenceFailsOnlyADeviceThatIsInReach(t *testing.T) {
	habits{kind: runner.Program, undeclared: map[string]string{"group.address": "239.1.1.1"}}.adopt(t)
	for _, name := range []string{"7.1.7", "7.1.8", "7.1.12"} {
		if r := run(t, &Bench{}, load(t, name)); r.Verdict != Inconclusive || !strings.Contains(r.Reason, "never heard") {
			t.Errorf("%s: %s: %s", name, r.Verdict, r.Reason)
		}
	}
	// This one sends nothing either, but shows the bench's call.
	habits{kind: runner.Program, undeclared: map[string]string{"ue.acknowledge": "true"}}.adopt(t)
	if r := run(t, &Bench{}, load(t, "7.1.8")); r.Verdict != Fail {
		t.Errorf("%s: %s", r.Verdict, r.Reason)
	}
}
