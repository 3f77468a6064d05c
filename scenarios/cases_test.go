package scenarios

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/offnet"
	"example.com/mcptt/scenarios/internal/script"
)

var seeds = flag.Uint64("seeds", 5, "how many seeds each off-network case must pass for")

func offNetworkCases(t *testing.T) (cases []*Case) {
	t.Helper()
	for _, name := range Names() {
		if c := load(t, name); c.Network == script.OffNetwork {
			cases = append(cases, c)
		}
	}
	return cases
}

func TestEveryCasePassesForEverySeed(t *testing.T) {
	for _, c := range offNetworkCases(t) {
		for seed := range *seeds {
			if r := run(t, &Bench{Seed: seed}, c); r.Verdict != Pass || r.Remarks != nil {
				t.Errorf("%s, seed %d: %s: %s %q", c.Name, seed, r.Verdict, r.Reason, r.Remarks)
				break
			}
		}
	}
}

// labTimers are the defaults of TS 36.579-1 as they are recalled. Many lie far from ours.
const labTimers = `timers.TFG4=20s timers.TFG5=2s timers.TFG11=3s timers.TFG12=3s timers.TFP1=2s timers.TFP2=5s timers.TFP3=2s timers.TFP4=5s
	timers.TFP5=60s timers.TFP6=3s timers.TFP7=6s timers.TFB2=10s timers.TFB3=20s timers.T201=1s timers.T203=5s timers.T204=5s timers.T205=1s
	timers.T230=10s timers.T233=10s timers.TFE2=10s counters.CFP3=5 counters.CFP4=2 counters.CFP6=2 counters.CFG11=2 counters.CFG12=2 counters.C204=2`

func TestEveryCaseUnderOtherSettings(t *testing.T) {
	cases := offNetworkCases(t)
	for name, assignments := range map[string]string{
		"lab timers":  labTimers,
		"plain":       "ss.speech=off group.queueing=no ue.confirm-mode=no monp.ieis=0x50",
		"other names": "group.address=ff15::1 ue.address=2001:db8::7 group.octet-align=yes ue.id=sip:a@x ss.id=sip:b@x group.id=sip:g@x",
		"contrary":    "ue.acknowledge=yes ue.floor-priority=9 ue.allow-alert=no ue.allow-private-call=no ue.allow-emergency=no ue.hide-reject-reason=yes",
		// Here periodic announcements cross every other message.
		"far and talkative": "channel.delay=15ms group.refresh-interval=200ms",
	} {
		for _, c := range cases {
			if r := run(t, &Bench{Settings: settings(t, assignments), Seed: 1}, c); r.Verdict != Pass {
				t.Errorf("%s, %s: %s: %s", c.Name, name, r.Verdict, r.Reason)
			}
		}
	}
}

func TestAChannelThatIsSlowFailsNoCorrectUE(t *testing.T) {
	for _, c := range offNetworkCases(t) {
		for _, assignments := range []string{"channel.delay=100ms ss.speech=off", "sidelink.period=320ms ss.speech=off"} {
			if r := run(t, &Bench{Settings: settings(t, assignments)}, c); r.Verdict == Fail {
				t.Errorf("%s, %s: %s", c.Name, assignments, r.Reason)
			}
		}
	}
}

func TestCasesSayWhoseTheyAre(t *testing.T) {
	// How many test purposes were seen in the standard, whole or cut short.
	seen := map[string]int{
		"7.1.1": 4, "7.1.2": 4, "7.1.3": 3, "7.1.4": 1, "7.1.5": 1, "7.1.6": 1, "7.1.7": 2, "7.1.9": 3, "7.1.10": 4,
		"7.1.11": 3, "7.1.12": 1, "7.1.13": 2, "7.2.1": 2, "7.2.2": 2, "7.2.3": 2, "7.2.4": 3, "7.2.5": 3,
	}
	for _, c := range offNetworkCases(t) {
		standard, derived := seen[c.Name]
		delete(seen, c.Name)
		switch {
		case c.Name == "7.1.8":
		case derived != (c.StepsAre == trace.StepsDerived), !derived && (c.StepsAre != trace.StepsOwn || !strings.HasPrefix(c.Name, "x-")):
			t.Errorf("%s has steps that are %s", c.Name, c.StepsAre)
		case derived:
			for _, p := range c.script.Purposes {
				if mark := map[bool]string{true: "(standard", false: "(ours)"}[p.TP <= standard]; !strings.HasPrefix(p.Text, mark) {
					t.Errorf("%s: test purpose %d does not begin with %q", c.Name, p.TP, mark)
				}
			}
		}
	}
	if len(seen) > 0 {
		t.Errorf("missing: %v", seen)
	}
}

// alsoFails names, by case and test purpose, a fault whose own case is another.
var alsoFails = map[string]map[int]string{
	"7.1.1": {7: "peril-bit-d"},
	"7.1.2": {1: "no-accept", 2: "ignores-queued-grant", 3: "emergency-bit-a", 4: "peril-bit-d"},
	"7.1.4": {1: "no-accept"},
	"7.1.5": {1: "talks-after-deny", 2: "joins-on-reject"},
	"7.1.7": {2: "peril-bit-d"},
	"7.2.4": {1: "wrong-commencement"},

	"x-floor-hand-over":        {2: "misses-hand-over"},
	"x-floor-rival":            {1: "never-holds-back"},
	"x-broadcast-talker":       {1: "no-indicator"},
	"x-queue-late-grantee":     {2: "ignores-grantee", 3: "no-floor-release"},
	"x-type-timers":            {1: "ignores-upgrade", 2: "endless-emergency"},
	"x-type-unchanged":         {1: "always-merges"},
	"x-private-roles":          {3: "no-private-release"},
	"x-private-emergency-time": {2: "endless-private-emergency"},
	"x-call-type":              {4: "never-merges"},
	"x-pre-emption":            {1: "never-yields"},
	"x-private-callee":         {3: "no-emergency-cancel-ack", 4: "queue-without-ssrc"},
	"x-private-refusals":       {3: "ignores-private-upgrade"},
}

func TestEveryTestPurposeHasAFault(t *testing.T) {
	cases, faults := offNetworkCases(t), fault.All()
	for i, f := range faults {
		if slices.ContainsFunc(faults[:i], func(other fault.Fault) bool { return other.Name == f.Name }) || !slices.Contains(Names(), f.Case) {
			t.Errorf("fault %s stands twice, or there is no case %s", f.Name, f.Case)
		}
	}
	for _, c := range cases {
		failed := map[int]bool{}
		try := func(name string) Result {
			r := run(t, &Bench{Fault: name}, c)
			for _, p := range r.Purposes {
				failed[p.TP] = failed[p.TP] || p.Verdict == Fail
			}
			return r
		}
		for _, f := range faults {
			if f.Case != c.Name {
				continue
			}
			if r := try(f.Name); r.Verdict != Fail || !slices.Equal(stepsWith(r, Fail), []string{f.Step}) {
				t.Errorf("%s: want a fail of %s at step %s, got %s: %s", f.Name, c.Name, f.Step, r.Verdict, r.Reason)
			}
		}
		for _, name := range alsoFails[c.Name] {
			try(name)
		}
		for _, p := range c.script.Purposes {
			if !failed[p.TP] {
				t.Errorf("no fault fails test purpose %d of %s", p.TP, c.Name)
			}
		}
	}
}

func TestCasesCoverTheMachines(t *testing.T) {
	var coverage fsm.Coverage
	expired := map[string]bool{}
	b := &Bench{Trace: func(e offnet.Event) {
		if e.Party != "UE" { // what a further UE does proves nothing of the device
			return
		}
		if coverage.Record(e); e.Timer != nil && e.Timer.What == trace.TimerExpired {
			expired[e.Timer.Name] = true
		}
	}}
	for _, c := range offNetworkCases(t) {
		run(t, b, c)
	}
	var rows int
	var missed []string
	for _, m := range offnet.Machines() {
		rows += len(m.Rows)
		for _, row := range coverage.Missed(m) {
			missed = append(missed, fmt.Sprint(m.Name, row.From, row.On, row.Guard))
		}
	}
	if t.Logf("%d of %d rows are taken; not %q", rows-len(missed), rows, missed); len(missed)*10 > rows {
		t.Error("that is less than 90 %")
	}
	for _, n := range []int{1, 2, 3, 4, 5, 6, 11, 12, 13, 14} {
		if !expired[fmt.Sprint("TFG", n)] {
			t.Errorf("TFG%d expires in no case", n)
		}
	}
}

// One seed in 32,768 takes this branch by itself.
func TestMergeCaseCanStartAnew(t *testing.T) {
	c, err := Parse("edited.yaml", []byte(strings.Replace(load(t, "7.1.6").Text, "[0, 65535]", "{not: [0, 65535]}", 1)))
	if err != nil {
		t.Fatal(err)
	}
	if r := run(t, &Bench{}, c); r.Verdict != Pass || !slices.Contains(stepsWith(r, trace.None), "3.2.3") {
		t.Errorf("%s: %s; skipped %v", r.Verdict, r.Reason, stepsWith(r, trace.Skipped))
	}
}
