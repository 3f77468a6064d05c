package benchmarks

import (
	"bytes"
	"fmt"
	"testing"

	"example.com/mcptt/internal/wire/mikey"
	"example.com/mcptt/internal/wire/protection"
	"example.com/mcptt/offnet/monp"
)

var groupKey = must(mikey.NewKey(0x0A11CE01, bytes.Repeat([]byte{1}, 16), bytes.Repeat([]byte{2}, 16)))

func keyFlags() []string {
	return []string{
		fmt.Sprintf("--set=group.gmk=%x", groupKey.Secret()), fmt.Sprint("--set=group.gmk-id=", groupKey.ID()), fmt.Sprintf("--set=group.gmk-rand=%x", groupKey.RAND()),
	}
}

// protector returns what protects the datagrams of the UE's user.
func protector() func([]byte) []byte {
	sender := must(protection.NewSender(groupKey, "sip:mcptt-client-A@mcptt-op.gov", protection.Group()))
	return func(plain []byte) []byte { return must(sender.Protect(plain)) }
}

func BenchmarkDecodeProtected(b *testing.B) {
	protect, packet := protector(), callPackets()
	plain := measure(b, offnet(b, "decode", "--json", writeCalls(b, 200_000)))
	path := writeCapture(b, 200_000, func(i int) (int, []byte) {
		port, payload := packet(i)
		if port != monp.Port {
			payload = protect(payload)
		}
		return port, payload
	})
	protected := measure(b, offnet(b, append(keyFlags(), "decode", "--json", path)...))
	b.ReportMetric(plain.cpu.Seconds(), "clear-cpu-s")
	b.ReportMetric(protected.cpu.Seconds(), "protected-cpu-s")
	b.ReportMetric(0, "ns/op")
}
