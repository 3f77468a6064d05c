//go:build linux

package benchmarks

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/ipv4"

	"example.com/mcptt/floorarb/mcpt"
)

const (
	floorPort  = 31010
	echoPort   = 31110
	roundTrips = 2000
)

var group = net.IPv4(239, 255, 0, 1)

// A station hears a port of the group, and sends there.
type station struct {
	in     *net.UDPConn
	out    net.PacketConn
	to     *net.UDPAddr
	buffer []byte
}

func newStation(port int) *station {
	lo := must(net.InterfaceByName("lo"))
	s := &station{out: must(net.ListenPacket("udp4", "127.0.0.1:0")), to: &net.UDPAddr{IP: group, Port: port}, buffer: make([]byte, 2000)}
	s.in = must(net.ListenMulticastUDP("udp4", lo, s.to))
	if err := ipv4.NewPacketConn(s.out).SetMulticastInterface(lo); err != nil {
		panic(err)
	}
	return s
}

// receive skips the station's own datagrams.
func (s *station) receive() []byte {
	for {
		n, from, err := s.in.ReadFromUDPAddrPort(s.buffer)
		if err != nil {
			panic(err)
		}
		if int(from.Port()) != s.out.LocalAddr().(*net.UDPAddr).Port {
			return s.buffer[:n]
		}
	}
}

func (s *station) limit() {
	if err := s.in.SetReadDeadline(time.Now().Add(5 * time.Second)); err != nil {
		panic(err)
	}
}

func (s *station) roundTrip(payload []byte) (time.Duration, []byte) {
	s.limit()
	start := time.Now()
	must(s.out.WriteTo(payload, s.to))
	answer := s.receive()
	return time.Since(start), answer
}

// echo is the peer: a process that only sends back what it hears.
func echo() {
	s := newStation(echoPort)
	fmt.Println("ready")
	for {
		must(s.out.WriteTo(s.receive(), s.to))
	}
}

// start runs a command until the benchmark ends, and waits for a line of its output.
func start(b *testing.B, cmd *exec.Cmd, input, awaited string) {
	in, pipe := must(cmd.StdinPipe()), must(cmd.StdoutPipe())
	out := bufio.NewScanner(pipe)
	if err := cmd.Start(); err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _ = cmd.Wait() }) // the context has killed it
	fmt.Fprint(in, input)
	for out.Scan() && !strings.Contains(out.Text(), awaited) { //nolint:revive // skips lines
	}
	go func() { _, _ = io.Copy(io.Discard, pipe) }() // keeps the pipe from filling
}

// Floor Request in to Floor Deny out, as a requester on the wire sees it, in
// turns with a bare echo.
func BenchmarkFloorDeny(b *testing.B) {
	needOwnNetwork(b)
	for _, arbitrator := range []string{"UE", "SS-UE1", "UE-protected", "SS-UE1-protected"} {
		b.Run(arbitrator, func(b *testing.B) {
			peer := exec.CommandContext(b.Context(), os.Args[0])
			peer.Env = append(os.Environ(), echoKey+"=1")
			start(b, peer, "", "ready")
			floor, bare := newStation(floorPort), newStation(echoPort)
			defer func() {
				if err := errors.Join(floor.in.Close(), floor.out.Close(), bare.in.Close(), bare.out.Close()); err != nil {
					b.Error(err)
				}
			}()
			var flags []string
			protect := func(plain []byte) []byte { return plain }
			if strings.HasSuffix(arbitrator, "protected") {
				flags, protect = keyFlags(), protector()
			}
			if strings.HasPrefix(arbitrator, "UE") {
				start(b, offnet(b, append(flags, "ue", "--iface", "lo", "--json", "--as", "ss-ue1")...), `{"id":1,"do":"start-call"}`+"\n", "call-established")
			} else {
				startDenyingCase(b, flags)
			}
			floor.limit()
			floor.receive() // the Floor Granted

			request := must((&mcpt.Message{Type: mcpt.Request, SSRC: 1, UserID: "sip:mcptt-client-A@mcptt-op.gov", Indicator: mcpt.Some(mcpt.NormalCall)}).MarshalBinary())
			var denies, echoes []time.Duration
			for range roundTrips {
				time.Sleep(time.Millisecond)
				took, answer := floor.roundTrip(protect(request))
				if mcpt.Type(answer[0]&0x1F) != mcpt.Deny {
					b.Fatalf("the answer is %x", answer)
				}
				denies = append(denies, took)
				time.Sleep(time.Millisecond)
				took, _ = bare.roundTrip(request)
				echoes = append(echoes, took)
			}
			reportMicros(b, "deny", denies)
			reportMicros(b, "echo", echoes)
		})
	}
}

// startDenyingCase runs a case that denies request after request, and writes its files.
func startDenyingCase(b *testing.B, flags []string) {
	dir := b.TempDir()
	source := "case: deny\nsteps-are: own\nsteps:\n- {send: GROUP CALL ANNOUNCEMENT}\n- {send: Floor Granted}\n" +
		strings.Repeat("- {expect: Floor Request}\n- {send: Floor Deny, aside: true}\n", roundTrips) + "- {wait: 10s}\n"
	if err := os.WriteFile(filepath.Join(dir, "deny.yaml"), []byte(source), 0o600); err != nil {
		b.Fatal(err)
	}
	const adapter = `read line; echo '{"id":1,"ok":true}'; cat`
	start(b, offnet(b, append(flags, "run", filepath.Join(dir, "deny.yaml"), "--iface", "lo", "--dut", adapter, "--out", dir)...), "", "Floor Granted")
}
