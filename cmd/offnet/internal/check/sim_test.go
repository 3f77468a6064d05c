package check

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/cmd/offnet/internal/sim"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/offnet/monp"
)

const busy = "sim.ues=6 sim.duration=120s sim.wait=6s sim.talk=1s sim.priorities=3 sim.upgrades=40s sim.alerts=60s sim.late=0.3 "

// simulate returns all that a group sends, and its timers and counters.
func simulate(t *testing.T, assignments string, seed uint64, withFault string) (sent frames, declared []string) {
	settings := settingsOf(strings.Fields(assignments))
	must(sim.Run(t.Context(), sim.Config{Settings: settings, Seed: seed, Fault: withFault, Trace: func(e trace.Event) {
		if p := e.Packet; p != nil {
			sent = append(sent, capture.Datagram{Frame: len(sent) + 1, Time: e.Time, At: time.Duration(e.At), Src: p.Src, Dst: p.Dst, TTL: p.TTL, Payload: p.Bytes})
		}
	}}))
	if len(sent) < 1000 {
		t.Fatalf("only %d packets", len(sent))
	}
	for _, s := range settings.All() {
		if strings.HasPrefix(s.Key, "timers.") || strings.HasPrefix(s.Key, "counters.") {
			declared = append(declared, s.Key+"="+s.Value)
		}
	}
	return sent, declared
}

// imperfect returns a capture, and what a careless recording makes of it.
func imperfect(f frames, seed uint64) map[string]frames {
	random := rand.New(rand.NewPCG(seed, 0))
	without := func(drop func(capture.Datagram) bool) frames { return slices.DeleteFunc(slices.Clone(f), drop) }
	from := random.IntN(len(f) / 2)
	return map[string]frames{
		"whole":                f,
		"cut":                  f[from : from+len(f)/2],
		"lossy":                without(func(capture.Datagram) bool { return random.IntN(20) == 0 }),
		"without a sender":     without(func(d capture.Datagram) bool { return d.Src == f[from].Src }),
		"without call control": without(func(d capture.Datagram) bool { return d.Dst.Port() == monp.Port }),
		"without speech":       without(func(d capture.Datagram) bool { return d.Dst.Port() == 31000 }),
		"without floor":        without(func(d capture.Datagram) bool { return d.Dst.Port() == 31010 }),
	}
}

// TestCorrectUEsCheckClean judges busy groups, in which messages cross and UEs miss some.
func TestCorrectUEsCheckClean(t *testing.T) {
	for _, channel := range []string{
		"", "group.queueing=false", "channel.loss=0.05", "sidelink.period=40ms", "sim.skew=3s",
		"channel.duplication=0.1", "channel.reordering=0.1", "sim.partitions=2",
	} {
		for seed := range uint64(2) {
			whole, declared := simulate(t, busy+channel, seed, "")
			for how, f := range imperfect(whole, seed) {
				for _, v := range violations(f, declared...) {
					t.Errorf("%q, seed %d, %s: %s", channel, seed, how, Describe(&v))
				}
			}
		}
	}
}

// TestFaultsThatTakeABusyGroup finds faults that change no packet of their case.
func TestFaultsThatTakeABusyGroup(t *testing.T) {
	for name, want := range map[string]bool{"": false, "ignores-release": true, "misses-hand-over": true} {
		found := false
		for seed := range uint64(2) {
			sent, declared := simulate(t, busy, seed, name)
			findings, _ := judge(sent, declared...)
			found = found || slices.ContainsFunc(findings, func(f trace.Finding) bool { return f.Rule == permission.Name })
		}
		if found != want {
			t.Errorf("fault %q: a finding by %s: %t", name, permission.Name, found)
		}
	}
}
