//go:build linux

package benchmarks

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"

	"example.com/mcptt/internal/core/trace"
)

func runCase(b *testing.B, args ...string) (result trace.Result) {
	var out bytes.Buffer
	cmd := offnet(b, append([]string{"run", "--json", "--iface", "lo", "--set", "timers.TFG5=200ms"}, args...)...)
	cmd.Stdout = &out
	if err := cmd.Run(); json.Unmarshal(out.Bytes(), &result) != nil {
		b.Fatal(err)
	}
	return result
}

// Case 7.1.8 among 11,200 junk and other-group datagrams a second, with all files written.
func BenchmarkFlood(b *testing.B) {
	needOwnNetwork(b)
	var worst time.Duration
	for range 10 {
		r := runCase(b, "7.1.8", "--out", b.TempDir(), "--dut", otherUEKey+"=1 "+os.Args[0]+" floods")
		if worst = max(worst, time.Duration(r.Lateness)); r.Verdict != trace.Pass {
			b.Errorf("%s: %s", r.Verdict, r.Reason)
		}
	}
	b.ReportMetric(worst.Seconds()*1000, "worst-lateness-ms")
	b.ReportMetric(0, "ns/op")
}

// Case 7.1.8 against a correct UE, while the bench, at the lowest priority,
// competes with eight busy processes for each core. It must never fail.
func BenchmarkBusyHost(b *testing.B) {
	needOwnNetwork(b)
	for range 8 * runtime.NumCPU() {
		hog := exec.CommandContext(b.Context(), "sh", "-c", "while :; do :; done")
		if err := hog.Start(); err != nil {
			b.Fatal(err)
		}
		b.Cleanup(func() { _ = hog.Wait() }) // the context has killed it
	}
	verdicts := map[trace.Verdict]float64{trace.Pass: 0, trace.Fail: 0, trace.Inconclusive: 0}
	var worst time.Duration
	for range 10 {
		r := runCase(b, "7.1.8", "--dut", "renice -n 19 -p $PPID >/dev/null; exec $OFFNET ue --iface lo --json --set timers.TFG5=200ms")
		if worst = max(worst, time.Duration(r.Lateness)); r.Verdict == trace.Fail {
			b.Error(r.Reason)
		}
		verdicts[r.Verdict]++
	}
	for verdict, n := range verdicts {
		b.ReportMetric(n, string(verdict))
	}
	b.ReportMetric(worst.Seconds()*1000, "worst-lateness-ms")
	b.ReportMetric(0, "ns/op")
}
