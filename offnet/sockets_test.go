package offnet

import (
	"context"
	"net/netip"
	"testing"
	"time"

	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/pc5"
)

// Two of the UEs share an address, which takes nothing from group calls.
func TestCallsOverSockets(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		l, err := NewRealLoop()
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = l.Close() }()
		f := &field{t: t, loop: l}
		add := func(user, address string) *handset {
			bearer, err := pc5.OpenMulticast(l, pc5.MulticastConfig{Interface: "lo", Address: netip.MustParseAddr(address)})
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { _ = bearer.Close() })
			return f.addOn(bearer, user, "counters.CFP1=255", "counters.CFP3=255", "counters.CFP4=255")
		}
		a, b, c := add("a", "127.0.0.2"), add("b", "127.0.0.3"), add("c", "127.0.0.2")
		await := func(h *handset, shown func(Status) bool) {
			t.Helper()
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			var s Status
			if l.Run(ctx, func() bool { s, _ = h.Status(""); return shown(s) }) != nil {
				t.Fatalf("%s shows %v", h.profile.UserID, s)
			}
		}
		a.do(typed(t, "start-call"))
		for _, h := range []*handset{a, b, c} {
			await(h, func(s Status) bool { return s.Call == "S3" })
		}
		c.do(typed(t, "power-off"))
		a.do(typed(t, "start-private-call sip:b@x manual basic 127.0.0.3"))
		await(b, func(s Status) bool { return s.PrivateCall == "P5" })
		b.do(typed(t, "accept-call"))
		await(b, func(s Status) bool { return s.PrivateCall == "P4" })
		a.do(typed(t, "ptt-release"))
		await(b, func(s Status) bool { return s.Floor == "O: silence" })
		b.do(typed(t, "ptt-press"))
		await(a, func(s Status) bool { return s.CallType == "private" && s.Floor == "O: has no permission" })
		b.do(typed(t, "release-call"))
		await(a, func(s Status) bool { return s.PrivateCall == "P1" && s.CallType == "basic" })
	})
}
