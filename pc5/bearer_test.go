package pc5

import (
	"context"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/dev/testenv"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// testBearer holds every bearer to the same contract. Parties a and b share an
// address, as two programs on one host do.
func testBearer(t *testing.T, l *loop.Loop, a, b, c Bearer) {
	group, other := netip.MustParseAddrPort("239.255.0.1:8809"), netip.MustParseAddrPort("239.255.0.2:8809")
	unicast := netip.AddrPortFrom(c.Source().Addr(), 8809)
	var heard []string
	listen := func(name string, party Bearer, dst netip.AddrPort) func() {
		return must(party.Listen(dst, func(p Packet) {
			if p.Dst != dst || p.TTL != 255 || p.At > l.Now() || p.Src != a.Source() && p.Src != b.Source() {
				t.Errorf("%s got %+v", name, p)
			}
			heard = append(heard, name+" "+string(p.Payload))
		}))
	}
	listen("a", a, group)
	listen("b", b, group)
	listen("c", c, other)
	listen("c", c, unicast)
	listen("stopped", c, group)()
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	for i, s := range []struct {
		from Bearer
		to   netip.AddrPort
		text string
	}{{a, group, "1"}, {b, group, "2"}, {a, unicast, "3"}, {a, other, strings.Repeat("4", 8000)}} {
		if err := s.from.Send(s.to, []byte(s.text)); err != nil {
			t.Fatal(err)
		}
		if err := l.Run(ctx, func() bool { return len(heard) > i }); err != nil {
			t.Fatalf("heard %q: %v", heard, err)
		}
	}
	if err := l.RunFor(ctx, 20*time.Millisecond); err != nil {
		t.Fatal(err)
	}
	if want := []string{"b 1", "a 2", "c 3", "c " + strings.Repeat("4", 8000)}; !slices.Equal(heard, want) {
		t.Errorf("heard %.20q", heard)
	}
	for _, party := range []Bearer{a, b, c} {
		if err := party.Close(); err != nil || party.Send(group, []byte{1}) == nil {
			t.Errorf("closing: %v, or sending afterwards gave no error", err)
		}
	}
}

func TestChannel(t *testing.T) {
	l := loop.Virtual()
	c, host := NewChannel(l, time.Millisecond), netip.MustParseAddr("192.0.2.1")
	testBearer(t, l, c.Attach(host), c.Attach(host), c.Attach(host.Next()))
}

func TestMulticast(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		l := must(loop.Real())
		open := func(addr netip.Addr) Bearer {
			return must(OpenMulticast(l, MulticastConfig{Interface: "lo", Address: addr}))
		}
		testBearer(t, l, open(netip.Addr{}), open(netip.Addr{}), open(netip.MustParseAddr("127.0.0.2")))
	})
}

// Speech and floor control use two ports, and a talker's last packet must not
// overtake its Floor Release when the reader was held up.
func TestArrivalOrderAcrossPorts(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		l := must(loop.Real())
		sender, receiver := must(OpenMulticast(l, MulticastConfig{Interface: "lo"})), must(OpenMulticast(l, MulticastConfig{Interface: "lo"}))
		ports := []netip.AddrPort{netip.MustParseAddrPort("239.255.0.1:31000"), netip.MustParseAddrPort("239.255.0.1:31010")}
		var got []byte
		for _, dst := range ports {
			must(receiver.Listen(dst, func(p Packet) { got = append(got, p.Payload...) }))
		}
		time.Sleep(50 * time.Millisecond) // the kernel turns its stamps on in the background
		for i := range byte(40) {
			if err := sender.Send(ports[i%2], []byte{i}); err != nil {
				t.Fatal(err)
			}
		}
		if err := l.Run(t.Context(), func() bool { return len(got) == 40 }); err != nil || !slices.IsSorted(got) {
			t.Errorf("order %v, %v", got, err)
		}
	})
}

func TestUnusableInterface(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		l := must(loop.Real())
		for want, config := range map[string]MulticastConfig{
			`unknown interface "l0"; did you mean "lo"?`: {Interface: "l0"},
			"cannot send from 192.0.2.9":                 {Interface: "lo", Address: netip.MustParseAddr("192.0.2.9")},
			"is not IPv6":                                {Interface: "lo", IPv6: true, Address: netip.MustParseAddr("127.0.0.1")},
		} {
			if _, err := OpenMulticast(l, config); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%v, want %q", err, want)
			}
		}
	})
}
