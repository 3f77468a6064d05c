package pc5

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/dev/testenv"
)

// A peer uses a port just before and just after the message that names it.
func TestOverhear(t *testing.T) {
	for group, own := range map[string]string{"239.255.0.1": "192.0.2.1/24", "ff15::1": "2001:db8::1/64 nodad", "ff12::1": "fe80::1/64 nodad"} {
		t.Run(group, func(t *testing.T) {
			testenv.InNamespace(t, func(t *testing.T) {
				testenv.RunLines(t, "ip link add near type veth peer name far", "ip address add dev near "+own, "ip link set far up", "ip link set near up")
				testenv.AwaitCarrier(t, "ip link show near")
				testOverhear(t, netip.MustParseAddr(group))
			})
		})
	}
}

func testOverhear(t *testing.T, group netip.Addr) {
	l, config := must(loop.Real()), MulticastConfig{Interface: "near", IPv6: group.Is6()}
	peer, bench := must(OpenMulticast(l, config)), must(OpenMulticast(l, config)).(*multicast)
	known, named, other := netip.AddrPortFrom(group, 8809), netip.AddrPortFrom(group, 49153), netip.AddrPortFrom(group, 49155)
	var heard []string
	var times []time.Duration
	var stop func()
	var hear func(Packet)
	hear = func(p Packet) {
		if p.Src != peer.Source() || p.TTL != TTL {
			t.Errorf("got %+v", p)
		}
		heard, times = append(heard, fmt.Sprint(p.Dst.Port(), " ", string(p.Payload))), append(times, p.At)
		if p.Dst == known {
			stop = must(bench.Listen(named, hear))
		}
	}
	must(bench.Listen(known, hear))
	if err := bench.Overhear(group); err != nil {
		t.Fatal(err)
	}
	time.Sleep(50 * time.Millisecond) // the kernel turns its stamps on in the background
	send := func(from Bearer, to netip.AddrPort, text string) {
		if err := from.Send(to, []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	send(peer, named, "before")
	send(peer, other, "elsewhere")
	send(bench, named, "its own")
	send(peer, known, "names it")
	send(peer, named, "after")
	if err := l.Run(t.Context(), func() bool { return len(heard) > 0 && strings.HasSuffix(heard[len(heard)-1], "after") }); err != nil {
		t.Fatal(err)
	}
	stop()
	send(peer, named, "too late")
	if err := l.RunFor(t.Context(), 20*time.Millisecond); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(heard, []string{"8809 names it", "49153 before", "49153 after"}) || !slices.IsSorted(times) {
		t.Errorf("heard %q at %v", heard, times)
	}
	if slices.ContainsFunc(bench.overhearer.backlog, func(p Packet) bool { return p.Dst == known }) {
		t.Error("the filter lets a port through that has a socket")
	}
}

func TestARawSocketVerifiesTheChecksum(t *testing.T) {
	for sum, taken := range map[string]bool{"412f": true, "0000": true, "9b21": true, "4130": false} {
		p := Packet{Src: netip.MustParseAddrPort("169.254.0.1:0"), Dst: pingGroup}
		if p.Payload = testenv.Hex("4500002000000000ff1120c9a9fe0001ef010203 22692269000c" + sum + "70696e67"); unwrap(&p) != taken {
			t.Errorf("checksum %s: taken is %v", sum, !taken)
		}
	}
}
