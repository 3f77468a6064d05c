package sim

import (
	"encoding/json"
	"flag"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
)

var seeds = flag.Int("seeds", 12, "seeds for each kind of fault in TestGroupsRecoverFromFaults")

func settings(t testing.TB, assignments string) *setting.Set {
	var s setting.Set
	for _, a := range strings.Fields(assignments) {
		key, value, _ := strings.Cut(a, "=")
		if err := s.Set(key, value, "test"); err != nil {
			t.Fatal(err)
		}
	}
	return &s
}

func run(t testing.TB, c Config) *Result {
	t.Helper()
	r, err := Run(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

const (
	busy       = "sim.ues=5 sim.duration=60s sim.wait=6s sim.talk=1s sim.priorities=3 "
	everything = "channel.loss=0.2 channel.duplication=0.05 channel.reordering=0.1 sim.partitions=2 sim.skew=3s sim.late=0.3 sim.upgrades=15s sim.alerts=30s"
)

func TestGroupsRecoverFromFaults(t *testing.T) {
	for name, faults := range map[string]string{
		"everything":  everything,
		"heavy loss":  "channel.loss=0.6 sim.upgrades=10s group.queueing=no",
		"sidelink":    "sidelink.period=40ms channel.loss=0.3 sim.partitions=1 sim.upgrades=20s ue.acknowledge=yes",
		"short times": everything + " group.emergency-cancel=8s group.imminent-peril-cancel=5s timers.T206=1s timers.T207=500ms timers.T230=2s ue.queue-capacity=2",
	} {
		t.Run(name, func(t *testing.T) {
			r := run(t, Config{Settings: settings(t, busy+faults), Seed: 1, Seeds: *seeds})
			t.Logf("%d seeds, faults of the standard: %v", *seeds, r.StandardFaults)
			if r.Violations > 0 {
				t.Errorf("%d violations: %+v", r.Violations, r.Findings)
			}
			if q := r.Requests; q.Made != q.Granted+q.Denied+q.Abandoned || q.Granted == 0 || r.TwoTalkers == 0 || r.StandardFaults["second-talker"] == 0 {
				t.Errorf("%+v, two talkers for %v, %v", q, r.TwoTalkers, r.StandardFaults)
			}
		})
	}
}

func TestPartitionsReviveAnEmergency(t *testing.T) {
	r := run(t, Config{Settings: settings(t, "sim.duration=10m sim.wait=2m sim.partitions=5 sim.upgrades=5m"), Seed: 1, Seeds: 12})
	if r.StandardFaults["revived-emergency"] == 0 || r.Violations != 0 {
		t.Errorf("%v, %d violations", r.StandardFaults, r.Violations)
	}
}

func TestResultDependsOnTheSeedAlone(t *testing.T) {
	line := func(seed uint64, cores int) string {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		b, err := json.Marshal(run(t, Config{Settings: settings(t, busy+everything+" sim.groups=4"), Seed: seed}))
		if err != nil {
			t.Fatal(err)
		}
		return string(b)
	}
	if first := line(1, 1); first != line(1, 4) || first[:40] == line(2, 4)[:40] {
		t.Error("the same seed gave another result, or another seed the same")
	}
}

func TestOneGroupRunsAsAmongTheOthers(t *testing.T) {
	s := settings(t, busy+everything+" sim.groups=2")
	if all, a, b := run(t, Config{Settings: s}), run(t, Config{Settings: s, Only: 1}), run(t, Config{Settings: s, Only: 2}); all.Sent != a.Sent+b.Sent || a.Sent == b.Sent {
		t.Errorf("sent %d, and alone %d and %d", all.Sent, a.Sent, b.Sent)
	}
}

// On the ideal channel the figures follow from the timers.
func TestIdealChannel(t *testing.T) {
	r := run(t, Config{Settings: settings(t, "sim.ues=6 sim.duration=5m sim.upgrades=1m channel.delay=7ms timers.T201=50ms"), Seed: 1})
	if r.Sent == 0 || r.Delivered != 5*r.Sent || r.TwoTalkers != 0 || r.Violations != 0 || len(r.StandardFaults) != 0 {
		t.Errorf("%+v", r)
	}
	if access, heard := r.AccessTime.Percentile(50), r.MouthToEar.Percentile(50); access != 150 || heard != 27 {
		t.Errorf("access after %d ms, heard after %d ms", access, heard)
	}
	if frames := float64(r.TalkTime) / float64(20*time.Millisecond); frames > float64(r.Sent) || frames < 0.95*float64(r.Sent) {
		t.Errorf("%v frames of talk, %d datagrams", frames, r.Sent)
	}
}

// NIST's ns-3 manual shows about 120 ms and 53 ms for this set-up.
func TestSidelinkBesideNIST(t *testing.T) {
	r := run(t, Config{Settings: settings(t, "sim.groups=4 sidelink.period=40ms group.queueing=no"), Seed: 1})
	if access, heard := r.AccessTime.Percentile(95), r.MouthToEar.Percentile(50); access != 120 || heard < 50 || heard > 60 {
		t.Errorf("95 %% of access times within %d ms, median mouth-to-ear delay %d ms", access, heard)
	}
}

func TestCheckersCatchFaultyUEs(t *testing.T) {
	for fault, rule := range map[string]string{"talks-after-deny": "two-talkers", "no-floor-request": "stuck", "short-accept": "malformed"} {
		r := run(t, Config{Settings: settings(t, "sim.ues=2 sim.groups=12 sim.duration=30s sim.wait=3s group.queueing=no"), Fault: fault})
		if !slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Rule == rule && !f.Standard }) {
			t.Errorf("%s: %+v, want %s", fault, r.Findings, rule)
		}
	}
}

func TestTimerChecker(t *testing.T) {
	for timers, want := range map[string]string{"T203": "", "": "stuck", "T203 T201": "forbidden-timer"} {
		g := &group{plan: &plan{}, loop: loop.Virtual()}
		u := newUser(g, 0, nil)
		u.observe(trace.Event{State: &trace.Transition{From: "O: silence", To: "O: has no permission"}})
		for _, name := range strings.Fields(timers) {
			u.observe(trace.Event{Timer: &trace.Timer{Name: name, What: trace.TimerStarted}})
		}
		g.checkTimers()
		if f := append(g.result.Findings, Finding{}); f[0].Rule != want {
			t.Errorf("with %q: %+v, want %q", timers, f, want)
		}
	}
}

func TestQueueChecker(t *testing.T) {
	entry := func(user string, position, priority uint8) mcpt.Queued {
		return mcpt.Queued{UserID: user, Position: mcpt.Some(position), Priority: mcpt.Some(priority)}
	}
	for want, queue := range map[string][]mcpt.Queued{
		"":               {entry("c", 1, 5), entry("d", 2, 5)},
		"queued twice":   {entry("c", 1, 0), entry("c", 2, 0)},
		"gets the floor": {entry("c", 1, 0), entry("b", 2, 0)},
		"has position 3": {entry("c", 1, 0), entry("d", 3, 0)},
		"lower priority": {entry("c", 1, 0), entry("d", 2, 1)},
		"with 1 entries": {entry("c", 1, 0)},
	} {
		got := queueProblem(&mcpt.Message{Type: mcpt.Granted, UserID: "b", QueueSize: mcpt.Some[uint16](2), Queue: queue}, "a", 8)
		if !strings.Contains(got, want) || (want == "") != (got == "") {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func TestDistribution(t *testing.T) {
	var d Distribution
	for ms := range time.Duration(100) {
		d.add((ms + 31) * time.Millisecond)
	}
	bins := d.Histogram()
	if d.Percentile(50) != 80 || d.Percentile(99) != 129 || bins[0] != (Bin{30, 40, 9}) || bins[len(bins)-1] != (Bin{120, 140, 11}) {
		t.Errorf("median %d, 99 %% %d, bins %v", d.Percentile(50), d.Percentile(99), bins)
	}
}

func BenchmarkSimulation(b *testing.B) {
	for _, groups := range []string{"10", "100"} {
		b.Run(groups+" groups", func(b *testing.B) {
			var delivered uint64
			for b.Loop() {
				delivered += run(b, Config{Settings: settings(b, "sim.ues=10 sim.duration=10m sim.groups="+groups), Seed: 1}).Delivered
			}
			b.ReportMetric(float64(delivered)/b.Elapsed().Seconds()/1e6, "Mdeliveries/s")
		})
	}
}
