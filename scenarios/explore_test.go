package scenarios

import (
	"context"
	"flag"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/offnet"
)

var walkCount = flag.Int("walks", 40, "how many generated walks each correct UE must pass")

func explorerOf(t *testing.T, b *Bench) *Explorer {
	t.Helper()
	e, err := b.Explorer()
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func nextWalk(t *testing.T, e *Explorer) *Walk {
	t.Helper()
	w, err := e.Next(0)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func mustPass(t *testing.T, b *Bench, w *Walk, who string) {
	t.Helper()
	if r := run(t, b, w.Case); r.Verdict != Pass {
		t.Errorf("%.30s, %s: %s: %s", who, w.Name, r.Verdict, r.Reason)
	}
}

func TestWalksPassACorrectUE(t *testing.T) {
	for name, s := range map[string]*offnet.Settings{
		"default":    nil,
		"protected":  provisioned(t, ""),
		"IPv6":       settings(t, "group.address=ff15::1 ue.address=2001:db8::9"),
		"far away":   settings(t, "channel.delay=40ms timers.T201=300ms timers.TFG1=1s timers.TFP1=300ms timers.TFP4=300ms"),
		"configured": settings(t, "ue.acknowledge=true ue.floor-priority=7 ue.queue-capacity=3 counters.C201=1 counters.CFG11=1 timers.TFP9=5s ue.release=16"),
		"limited":    settings(t, "device.unsupported=configure,queueing,imminent-peril,manual-commencement,broadcast,reject-call"),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b, count := &Bench{Settings: s, Seed: 7}, *walkCount
			if s != nil {
				count /= 4
			}
			e := explorerOf(t, b)
			for range count {
				mustPass(t, b, nextWalk(t, e), name)
			}
		})
	}
}

// The generator knows nothing of the variants but that they declare no release.
func TestWalksPassEachVariant(t *testing.T) {
	t.Parallel()
	var names []string
	for _, v := range fault.Variants() {
		names = append(names, v.Name)
	}
	together := strings.Join(names, ",")
	e := explorerOf(t, &Bench{Settings: settings(t, "ue.variants="+together), Seed: 8})
	for i := range *walkCount {
		w, each := nextWalk(t, e), names
		if *walkCount < len(names)*len(names) {
			each = names[i%len(names):][:1]
		}
		for _, name := range append(slices.Clone(each), together) {
			mustPass(t, &Bench{Settings: settings(t, "ue.variants="+name), Seed: uint64(i)}, w, name)
		}
	}
}

func TestWalksFollowFromTheSeed(t *testing.T) {
	texts := func(seed uint64) (all string) {
		e := explorerOf(t, &Bench{Seed: seed})
		for range 3 {
			_, steps, _ := strings.Cut(nextWalk(t, e).Text, "needs:")
			all += steps
		}
		return all
	}
	if first := texts(1); first != texts(1) || first == texts(2) {
		t.Error("the walks must be the same for one seed, and others for another")
	}
}

// What the walk says that a correct UE takes is what the coverage counts.
func TestAWalkKnowsItsRows(t *testing.T) {
	var said, taken fsm.Coverage
	b := &Bench{Trace: taken.Record}
	e := explorerOf(t, b)
	for range 10 {
		w := nextWalk(t, e)
		w.Rows(said.Record)
		mustPass(t, b, w, "default")
	}
	var count int
	for _, m := range offnet.Machines() {
		count += len(m.Rows) - len(said.Missed(m))
		for _, row := range taken.Missed(m) {
			if !slices.Contains(said.Missed(m), row) {
				t.Errorf("%s row %d is counted, but was not taken", m.Name, row.Number)
			}
		}
	}
	if count < 50 {
		t.Errorf("ten walks take only %d rows", count)
	}
}

func TestALimitShortensAWalk(t *testing.T) {
	b := &Bench{}
	e := explorerOf(t, b)
	for range 10 {
		w, err := e.Next(time.Second)
		if err != nil {
			t.Fatal(err)
		}
		if r := run(t, b, w.Case); r.Verdict != Pass || time.Duration(r.Duration) > 4*time.Second {
			t.Errorf("%s after %v", r.Verdict, time.Duration(r.Duration))
		}
	}
}

func firstFinding(t *testing.T, e *Explorer) Trial {
	t.Helper()
	for range 200 {
		trial, err := e.Try(t.Context(), nextWalk(t, e))
		if err != nil {
			t.Fatal(err)
		}
		if trial.Result.Verdict != Pass {
			return trial
		}
	}
	t.Fatal("every walk has passed")
	return Trial{}
}

func TestAFailureIsShrunkToACaseThatOnlyTheFaultFails(t *testing.T) {
	for name, clause := range map[string]string{"no-floor-taken": "7.2.3.6.6", "wrong-call-id": "10.2.2.4.3", "no-floor-deny": "7.2.3.5.4"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			faulty := &Bench{Fault: name}
			trial := firstFinding(t, explorerOf(t, faulty))
			saved, err := Parse("saved.yaml", []byte(trial.Text))
			if err != nil {
				t.Fatal(err)
			}
			if r := run(t, faulty, saved); !trial.Repeated || r.Verdict != Fail || r.Reason != trial.Result.Reason || !strings.Contains(r.Reason, clause) || len(r.Steps) > 15 {
				t.Errorf("%s: %s\n%s", r.Verdict, r.Reason, trial.Text)
			}
			mustPass(t, &Bench{}, trial.Walk, "without the fault")
		})
	}
}

func TestAFailureThatDoesNotComeAgainIsNotShrunk(t *testing.T) {
	e, runs := explorerOf(t, &Bench{}), 0
	e.Run = func(ctx context.Context, c *Case) (Result, error) {
		if runs > 0 {
			runs++
			return new(Bench).Run(ctx, c)
		}
		r, err := (&Bench{Fault: "no-floor-request"}).Run(ctx, c)
		if r.Verdict == Fail {
			runs = 1
		}
		return r, err
	}
	if trial := firstFinding(t, e); trial.Repeated || !trial.Cleared || trial.Result.Verdict != Fail || runs != 2 {
		t.Errorf("%s, repeated %v, after %d runs", trial.Result.Verdict, trial.Repeated, runs)
	}
}

func TestALateRepeatDoesNotClearAFailure(t *testing.T) {
	b, failures := &Bench{Fault: "no-floor-request"}, 0
	e := explorerOf(t, b)
	e.Run = func(ctx context.Context, c *Case) (Result, error) {
		r, err := b.Run(ctx, c)
		if r.Verdict == Fail {
			if failures++; failures == 2 {
				r.Verdict = Inconclusive
			}
		}
		return r, err
	}
	if trial := firstFinding(t, e); !trial.Repeated || trial.Cleared || trial.Result.Verdict != Fail {
		t.Errorf("%s, repeated %v, cleared %v", trial.Result.Verdict, trial.Repeated, trial.Cleared)
	}
}

func TestARefusedSettingIsNotAskedForAgain(t *testing.T) {
	for refused, most := range map[string]int{"timers.T201: 500ms": 1, "any": 3} {
		b := &Bench{}
		e := explorerOf(t, b)
		e.Run = func(ctx context.Context, c *Case) (Result, error) {
			if uses, err := b.Uses(c); err != nil || slices.Contains(uses, "configure") && (most > 1 || strings.Contains(c.Text, refused)) {
				return Result{Verdict: Inconclusive, Steps: []trace.Step{{Verdict: trace.NotRun}}}, err
			}
			return b.Run(ctx, c)
		}
		verdicts, configured := map[Verdict]int{}, false
		for range 20 {
			trial, err := e.Try(t.Context(), nextWalk(t, e))
			if verdicts[trial.Result.Verdict]++; err != nil {
				t.Fatal(err)
			}
			configured = configured || verdicts[NotApplicable] > 0 && trial.Result.Verdict == Pass && strings.Contains(trial.Text, "timers.T205: 500ms")
		}
		if n := verdicts[NotApplicable]; n < 1 || n > most || verdicts[Pass] != 20-n || configured != (most == 1) {
			t.Errorf("%q refused: %v, and other settings asked for: %v", refused, verdicts, configured)
		}
	}
}

func TestStepsThatWalksNeed(t *testing.T) {
	const call = "- {use: switch-on}\n- {step: call, send: GROUP CALL ANNOUNCEMENT}\n"
	const accepted = call + "- {expect: GROUP CALL ACCEPT}\n"
	for steps, want := range map[string]string{
		accepted + "- {nothing-else: 1s, tp: 1}":                                                                     "pass",
		call + "- {wait: 1s}\n- {nothing-else: 0s, tp: 1}":                                                           "fail step 4: the UE sent GROUP CALL ACCEPT, 998ms before",
		call + "- {nothing-else: 1s, except: GROUP CALL ACCEPT}\n- {nothing-else: 1s, tp: 1}":                        "pass",
		accepted + "- {user: ptt-press}\n- {expect: Floor Request}\n- {wait: 50ms}\n- {nothing-else: 0s, tp: 1}":     "fail step 7: the UE sent Floor Request",
		accepted + "- {nothing-else: 20s, tp: 1, before: {call: 5s}}":                                                "inconclusive step 4: the UE sent GROUP CALL ANNOUNCEMENT.* but the step came .* after step call, and the case needs it within 5s",
		accepted + "- {wait: 1s}\n- {send: GROUP CALL PROBE, before: {call: 2s, 3: 900ms}}\n- {use: in-call, tp: 1}": "inconclusive step 5: the step came 1s after step 3",
		accepted + "- {user: ptt-press, before: {call: 50ms}}\n- {expect: Floor Request, tp: 1}":                     "inconclusive step 4: the step came 100ms after step call",
		accepted + "- {user: ptt-press, before: {call: 150ms}}\n- {expect: Floor Request, tp: 1}":                    "pass",
		// The talker is the third user, so the release of SS-UE1 does not count.
		accepted + "- {send: RTP, with: {ssrc: 0xC}}\n- {send: Floor Release}\n- {check: {floor: \"O: has no permission\"}, tp: 1}": "pass",
		accepted + "- {send: RTP}\n- {send: Floor Release}\n- {check: {floor: \"O: silence\"}, tp: 1}":                              "pass",
	} {
		wantResult(t, run(t, &Bench{}, caseOf(t, steps)), want)
	}
}

func TestSSCanBeToldToRepeatNothing(t *testing.T) {
	c := caseOf(t, "- {send: GROUP CALL PROBE}\n- {wait: 1s}\n- {send: GROUP CALL ANNOUNCEMENT}\n- {send: GROUP CALL BROADCAST}\n- {nothing-else: 30s, tp: 1}")
	for assignment, want := range map[string]func(int) bool{"ss.repeats=false": func(n int) bool { return n == 3 }, "": func(n int) bool { return n > 12 }} {
		var sent int
		run(t, &Bench{Settings: settings(t, assignment), Trace: func(e offnet.Event) {
			if e.Packet != nil {
				sent++
			}
		}}, c)
		if !want(sent) {
			t.Errorf("%q: %d packets", assignment, sent)
		}
	}
}
