package check

import (
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/capture"
	"example.com/mcptt/internal/setting"
	"example.com/mcptt/internal/sim"
	"example.com/mcptt/internal/trace"
)

// TestCorrectUEsCheckClean judges busy groups, in which messages cross and UEs miss some.
func TestCorrectUEsCheckClean(t *testing.T) {
	const busy = "sim.ues=6 sim.duration=120s sim.wait=6s sim.talk=1s sim.priorities=3 sim.upgrades=40s sim.alerts=60s sim.late=0.3 "
	for _, channel := range []string{"", "group.queueing=false", "channel.loss=0.05", "sidelink.period=40ms", "sim.skew=3s"} {
		for seed := range uint64(3) {
			settings := &setting.Set{}
			for assignment := range strings.FieldsSeq(busy + channel) {
				key, value, _ := strings.Cut(assignment, "=")
				must(0, settings.Set(key, value, "test"))
			}
			var sent frames
			must(sim.Run(t.Context(), sim.Config{Settings: settings, Seed: seed, Trace: func(e trace.Event) {
				if p := e.Packet; p != nil {
					sent = append(sent, capture.Datagram{Frame: len(sent) + 1, Time: e.Time, At: time.Duration(e.At), Src: p.Src, Dst: p.Dst, TTL: p.TTL, Payload: p.Bytes})
				}
			}}))
			if len(sent) < 1000 {
				t.Fatalf("only %d packets", len(sent))
			}
			for _, v := range violations(sent) {
				t.Errorf("%q, seed %d: %s", channel, seed, Describe(&v))
			}
		}
	}
}
