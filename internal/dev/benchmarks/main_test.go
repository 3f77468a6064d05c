//go:build linux

package benchmarks

import (
	"net"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"testing"
	"time"

	"example.com/mcptt/internal/dev/testenv/otherue"
)

// With one of these in its environment, the test binary is that peer.
const echoKey, otherUEKey = "OFFNET_BENCH_ECHO", "OFFNET_BENCH_UE"

func TestMain(m *testing.M) {
	if os.Getenv(echoKey) != "" {
		echo()
	} else if os.Getenv(otherUEKey) != "" {
		otherue.Main()
		return
	}
	os.Exit(m.Run())
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// offnet returns a command of the binary that "make bench" has built.
func offnet(b *testing.B, args ...string) *exec.Cmd {
	path := os.Getenv("OFFNET")
	if path == "" {
		b.Skip("run make bench")
	}
	return exec.CommandContext(b.Context(), path, args...)
}

func needPeer(b *testing.B, program string) {
	if _, err := exec.LookPath(program); err != nil {
		b.Skip(program + " is not installed")
	}
}

// needOwnNetwork keeps the benchmarks that send off the host's network.
func needOwnNetwork(b *testing.B) {
	for _, ifi := range must(net.Interfaces()) {
		if ifi.Flags&net.FlagUp != 0 && ifi.Flags&net.FlagLoopback == 0 {
			b.Skip("not in a network namespace of its own; run make bench")
		}
	}
}

type usage struct {
	wall, cpu time.Duration
	megabytes float64
}

// measure runs a command, which must end with status 0 or one of those given.
func measure(b *testing.B, cmd *exec.Cmd, statuses ...int) usage {
	// A child's peak memory starts from its parent's, unless that is reset.
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)
	start := time.Now()
	if err := cmd.Run(); err != nil && !slices.Contains(statuses, cmd.ProcessState.ExitCode()) {
		b.Fatalf("%s: %v", cmd, err)
	}
	s := cmd.ProcessState
	return usage{time.Since(start), s.UserTime() + s.SystemTime(), float64(s.SysUsage().(*syscall.Rusage).Maxrss) / 1000}
}

func percentile(samples []time.Duration, percent int) time.Duration {
	slices.Sort(samples)
	return samples[(len(samples)-1)*percent/100]
}

func reportMicros(b *testing.B, name string, samples []time.Duration) {
	b.ReportMetric(float64(percentile(samples, 50))/1e3, name+"-median-µs")
	b.ReportMetric(float64(percentile(samples, 99))/1e3, name+"-p99-µs")
	b.ReportMetric(0, "ns/op")
}
