//go:build linux

package benchmarks

import (
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"example.com/mcptt/internal/core/loop"
)

// The three kinds of timer take turns, so that they share the machine's moods.
func BenchmarkTimerLateness(b *testing.B) {
	const samples, length = 2000, 3 * time.Millisecond
	l, fd := must(loop.Real()), must(unix.TimerfdCreate(unix.CLOCK_MONOTONIC, 0))
	waits := map[string]func() error{
		"offnet": func() error { return l.RunFor(b.Context(), length) },
		"timerfd": func() error {
			if err := unix.TimerfdSettime(fd, 0, &unix.ItimerSpec{Value: unix.NsecToTimespec(int64(length))}, nil); err != nil {
				return err
			}
			_, err := unix.Read(fd, make([]byte, 8))
			return err
		},
		"time.Timer": func() error { <-time.NewTimer(length).C; return nil },
	}
	late := map[string][]time.Duration{}
	for range samples {
		for name, wait := range waits {
			start := time.Now()
			if err := wait(); err != nil {
				b.Fatal(err)
			}
			late[name] = append(late[name], time.Since(start)-length)
		}
	}
	for name, samples := range late {
		reportMicros(b, name, samples)
	}
}
