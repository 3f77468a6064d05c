//go:build linux

package benchmarks

import (
	"bytes"
	"encoding/json"
	"testing"
	"time"
)

// The time is the median of five runs of the whole command.
func BenchmarkSim(b *testing.B) {
	for _, groups := range []string{"10", "100", "1000"} {
		b.Run(groups+" groups", func(b *testing.B) {
			var walls []time.Duration
			var megabytes float64
			var result struct{ Delivered float64 }
			for range 5 {
				var out bytes.Buffer
				cmd := offnet(b, "sim", "--json", "--groups", groups, "--ues", "10", "--duration", "10m")
				cmd.Stdout = &out
				u := measure(b, cmd)
				if err := json.Unmarshal(out.Bytes(), &result); err != nil {
					b.Fatal(err)
				}
				if walls, megabytes = append(walls, u.wall), max(megabytes, u.megabytes); u.wall > 10*time.Second {
					break
				}
			}
			wall := percentile(walls, 50).Seconds()
			b.ReportMetric(wall, "s")
			b.ReportMetric(result.Delivered/1e6, "Mdeliveries")
			b.ReportMetric(result.Delivered/wall/1e6, "Mdeliveries/s")
			b.ReportMetric(megabytes, "MB")
			b.ReportMetric(0, "ns/op")
		})
	}
}
