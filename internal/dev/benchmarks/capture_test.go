//go:build linux

package benchmarks

import (
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"testing"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

// writeCalls writes a capture of calls of five messages each: announcement,
// accept, grant, request, deny.
func writeCalls(b *testing.B, messages int) string { return writeCapture(b, messages, callPackets()) }

func callPackets() func(i int) (port int, payload []byte) {
	const userA, userB = "sip:mcptt-client-A@mcptt-op.gov", "sip:mcptt-client-B@mcptt-op.gov"
	address := netip.MustParseAddr("239.255.0.1")
	call := monp.Message{
		CallType: monp.Emergency, RefreshInterval: 10000, StartTime: 1600000000, LastChangeTime: 1600000000, GroupID: "sip:mcptt-group-A@mcptt-op.gov",
		SDP:             sdp.Session{Origin: address, Speech: netip.AddrPortFrom(address, 31000), Floor: netip.AddrPortFrom(address, floorPort), PayloadType: 99}.String(),
		OriginatingUser: userB, LastChangeUser: userB, SendingUser: userA, ConfirmMode: true,
	}
	floor := mcpt.Message{
		UserID: userA, Indicator: mcpt.Some(mcpt.EmergencyCall), Duration: mcpt.Some[uint16](30), GrantedSSRC: mcpt.Some[uint32](1),
		QueueSize: mcpt.Some[uint16](0), Cause: mcpt.Some(mcpt.AnotherHasPermission), Phrase: mcpt.AnotherHasPermission.DenyPhrase(),
	}
	return func(i int) (int, []byte) {
		if call.CallID = uint16(i / 5); i%5 < 2 {
			call.Type = monp.GroupCallAnnouncement + monp.Type(i%5)
			return monp.Port, must(call.MarshalBinary())
		}
		floor.Type = []mcpt.Type{mcpt.Granted, mcpt.Request, mcpt.Deny}[i%5-2]
		return floorPort, must(floor.MarshalBinary())
	}
}

func BenchmarkDecode(b *testing.B) {
	path := writeCalls(b, 200_000)
	needPeer(b, "tshark")
	ours := measure(b, offnet(b, "decode", "--json", path))
	theirs := measure(b, exec.CommandContext(b.Context(), "tshark", "-r", path, "-n", "-d", "udp.port==31010,rtcp", "-T", "ek", "-J", "rtcp"))
	for name, u := range map[string]usage{"offnet": ours, "tshark": theirs} {
		b.ReportMetric(u.wall.Seconds(), name+"-s")
		b.ReportMetric(u.cpu.Seconds(), name+"-cpu-s")
		b.ReportMetric(u.megabytes, name+"-MB")
	}
	b.ReportMetric(theirs.wall.Seconds()/ours.wall.Seconds(), "times-as-fast")
	b.ReportMetric(theirs.cpu.Seconds()/ours.cpu.Seconds(), "times-by-cpu")
	b.ReportMetric(0, "ns/op")
}

// All these calls come from one socket and never end, so check has much to find and to keep.
func BenchmarkCaptureMemory(b *testing.B) {
	const octetsPerMessage = 182
	for _, megabytes := range []int{100, 1000} {
		b.Run(fmt.Sprint(megabytes, " MB"), func(b *testing.B) {
			path := writeCalls(b, megabytes*1e6/octetsPerMessage)
			b.ReportMetric(float64(must(os.Stat(path)).Size())/1e6, "file-MB")
			for command, status := range map[string]int{"decode": 0, "check": 1, "replay": 0} {
				u := measure(b, offnet(b, command, path), status)
				b.ReportMetric(u.wall.Seconds(), command+"-s")
				b.ReportMetric(u.megabytes, command+"-MB")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}
