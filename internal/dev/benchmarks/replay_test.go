//go:build linux

package benchmarks

import (
	"bufio"
	"encoding/binary"
	"errors"
	"flag"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/pc5"
)

const spacing = 2 * time.Millisecond

var replayed = flag.Int("replayed", 2000, "packets in BenchmarkReplay, 2 ms apart; 300000 is ten minutes")

// writeCapture writes an Ethernet pcap, whose packets lie 2 ms apart.
func writeCapture(b *testing.B, count int, packet func(i int) (port int, payload []byte)) string {
	path := filepath.Join(b.TempDir(), "in.pcap")
	file := must(os.Create(path))
	buffered, buffer := bufio.NewWriter(file), gopacket.NewSerializeBuffer()
	w := pcapgo.NewWriter(buffered)
	err := w.WriteFileHeader(1<<16, layers.LinkTypeEthernet)
	for i := 0; i < count && err == nil; i++ {
		port, payload := packet(i)
		ip := &layers.IPv4{Version: 4, TTL: 255, Protocol: layers.IPProtocolUDP, SrcIP: net.IPv4(192, 0, 2, 1), DstIP: group}
		udp := &layers.UDP{SrcPort: 50000, DstPort: layers.UDPPort(port)}
		link := &layers.Ethernet{SrcMAC: net.HardwareAddr{2, 0, 0, 0, 0, 1}, DstMAC: net.HardwareAddr{1, 0, 0x5e, 0x7f, 0, 1}, EthernetType: layers.EthernetTypeIPv4}
		err = errors.Join(udp.SetNetworkLayerForChecksum(ip),
			gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, link, ip, udp, gopacket.Payload(payload)))
		info := gopacket.CaptureInfo{Timestamp: time.Unix(1600000000, 0).Add(time.Duration(i) * spacing), CaptureLength: len(buffer.Bytes()), Length: len(buffer.Bytes())}
		err = errors.Join(err, w.WritePacket(info, buffer.Bytes()))
	}
	if err = errors.Join(err, buffered.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
	return path
}

// The error of a packet is how far the kernel's stamp lies from its place in the
// schedule, which the median of the first hundred anchors.
func BenchmarkReplay(b *testing.B) {
	needOwnNetwork(b)
	path := writeCapture(b, *replayed, func(i int) (int, []byte) {
		return floorPort, must((&mcpt.Message{Type: mcpt.Release, SSRC: uint32(i), UserID: "sip:a@x"}).MarshalBinary())
	})
	for _, player := range []string{"offnet", "tcpreplay"} {
		b.Run(player, func(b *testing.B) {
			cmd := offnet(b, "replay", path, "--iface", "lo")
			if player == "tcpreplay" {
				needPeer(b, player)
				cmd = exec.CommandContext(b.Context(), player, "-q", "-i", "lo", path)
			}
			l := must(loop.Real())
			bearer := must(pc5.OpenMulticast(l, pc5.MulticastConfig{Interface: "lo"}))
			var offsets []time.Duration
			must(bearer.Listen(netip.MustParseAddrPort("239.255.0.1:31010"), func(p pc5.Packet) {
				offsets = append(offsets, p.At-time.Duration(binary.BigEndian.Uint32(p.Payload[4:]))*spacing)
			}))
			var used *usage
			go func() {
				var u usage
				defer l.Post(func() { used = &u }) // also after a failure
				u = measure(b, cmd)
			}()
			if err := errors.Join(l.Run(b.Context(), func() bool { return used != nil }), bearer.Close(), l.Close()); err != nil || len(offsets) != *replayed {
				b.Fatalf("%d packets arrived: %v", len(offsets), err)
			}
			first, last := percentile(offsets[:100], 50), percentile(offsets[len(offsets)-100:], 50)
			for i := range offsets {
				offsets[i] = (offsets[i] - first).Abs()
			}
			reportMicros(b, "error", offsets)
			b.ReportMetric(float64(last-first)/1e3, "drift-µs")
			b.ReportMetric(100*float64(used.cpu)/float64(time.Duration(*replayed)*spacing), "%core")
		})
	}
}
