package scenarios

import (
	"context"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/offnet"
)

func load(t *testing.T, name string) *Case {
	t.Helper()
	c, err := Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func run(t *testing.T, b *Bench, c *Case) Result {
	t.Helper()
	result, err := b.Run(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// settings takes KEY=VALUE words.
func settings(t *testing.T, assignments string) *offnet.Settings {
	t.Helper()
	var s offnet.Settings
	for _, a := range strings.Fields(assignments) {
		key, value, _ := strings.Cut(a, "=")
		if err := s.Set(key, value, "test"); err != nil {
			t.Fatal(err)
		}
	}
	return &s
}

func stepsWith(r Result, v Verdict) (labels []string) {
	for _, s := range r.Steps {
		if s.Verdict == v {
			labels = append(labels, s.Step)
		}
	}
	return labels
}

func Test718FollowsThePrintedTable(t *testing.T) {
	result := run(t, &Bench{}, load(t, "7.1.8"))
	var printed int
	for _, s := range result.Steps {
		if !s.Added {
			if printed++; s.Step != strconv.Itoa(printed) {
				t.Errorf("step %s stands in place %d", s.Step, printed)
			}
		}
	}
	if got := strings.Join(stepsWith(result, Pass), " "); result.Verdict != Pass || printed != 24 || got != "4 5 8 9+a 15 16 19 20+a" {
		t.Errorf("%s (%s), %d printed steps, verdicts at %s", result.Verdict, result.Reason, printed, got)
	}
}

func Test718UnderOtherSettings(t *testing.T) {
	c := load(t, "7.1.8")
	for _, assignments := range []string{
		"ss.speech=off", "monp.ieis=0x50", "group.address=ff15::1", "group.queueing=no ue.floor-priority=9", "group.octet-align=yes",
		"timers.T201=1s timers.TFG5=2s", "group.refresh-interval=100ms", "channel.delay=45ms ss.speech=off", "ue.acknowledge=yes",
		"ue.id=sip:a@x ss.id=sip:b@x group.id=sip:g@x ue.other-groups=sip:h@x=239.255.0.1",
	} {
		for seed := range uint64(10) {
			if r := run(t, &Bench{Settings: settings(t, assignments), Seed: seed}, c); r.Verdict != Pass || r.Remarks != nil {
				t.Errorf("%s, seed %d: %s: %s %q", assignments, seed, r.Verdict, r.Reason, r.Remarks)
			}
		}
	}
}

func TestEveryVerdictStepOf718HasAFault(t *testing.T) {
	for _, step := range []string{"4", "5", "8", "15", "16", "19"} {
		if !slices.ContainsFunc(fault.All(), func(f fault.Fault) bool { return f.Case == "7.1.8" && f.Step == step }) {
			t.Errorf("no fault fails step %s of 7.1.8", step)
		}
	}
}

func TestFailureNamesFieldValuesAndClause(t *testing.T) {
	result := run(t, &Bench{Fault: "wrong-call-type"}, load(t, "7.1.8"))
	step := result.Steps[3]
	if !slices.Equal(step.Mismatches, []trace.Mismatch{{Field: "call-type", Wanted: "emergency", Seen: "basic"}}) || !strings.Contains(step.Reason, "10.2.2.4.3.3") {
		t.Errorf("%+v", step)
	}
	if p := result.Purposes; p[0].Verdict != Fail || p[1].Verdict != Inconclusive {
		t.Errorf("%+v", p)
	}
}

func TestSameSeedSameTrace(t *testing.T) {
	record := func(seed uint64) (events []offnet.Event) {
		run(t, &Bench{Seed: seed, Trace: func(e offnet.Event) {
			if e.Packet != nil {
				events = append(events, e)
			}
		}}, load(t, "7.1.8"))
		return events
	}
	if first := record(1); !reflect.DeepEqual(first, record(1)) || reflect.DeepEqual(first, record(2)) {
		t.Error("the packets do not depend on the seed alone")
	}
}

func TestInterruptedRunNeverPasses(t *testing.T) {
	for _, after := range []string{"1", "4", "19", "23"} {
		ctx, cancel := context.WithCancel(t.Context())
		b := Bench{Trace: func(e offnet.Event) {
			if e.Step != nil && e.Step.Step == after {
				cancel()
			}
		}}
		if result, err := b.Run(ctx, load(t, "7.1.8")); err != nil || result.Verdict != Inconclusive || !strings.Contains(result.Reason, "interrupted") {
			t.Errorf("after step %s: %s (%s), %v", after, result.Verdict, result.Reason, err)
		}
	}
}

// What the bench itself brings about is no failure of the UE.
func TestBenchsOwnFaultIsInconclusive(t *testing.T) {
	for want, c := range map[string]struct{ settings, old, new string }{
		"the bench's Floor Deny left 200ms after": {"ss.speech=off", "  - step: 9\n", "  - {step: 8+, wait: 200ms}\n  - step: 9\n"},
		"has outlasted the 255s":                  {"", "  - {step: 7,", "  - {step: 6+, wait: 300s}\n  - {step: 7,"},
	} {
		edited, err := Parse("edited.yaml", []byte(strings.Replace(load(t, "7.1.8").Text, c.old, c.new, 1)))
		if err != nil {
			t.Fatal(err)
		}
		if r := run(t, &Bench{Settings: settings(t, c.settings)}, edited); r.Verdict != Inconclusive || !strings.Contains(r.Reason, want) {
			t.Errorf("%s: %s; want inconclusive with %q", r.Verdict, r.Reason, want)
		}
	}
}
