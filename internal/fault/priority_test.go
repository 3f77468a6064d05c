package fault

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/offnet"
	"example.com/mcptt/pc5"
)

// A priorityLog stands below all wrappers, and notes each priority that differs from the last.
type priorityLog struct {
	pc5.Bearer
	got []pc5.Priority
}

func (b *priorityLog) SendWithPriority(_ netip.AddrPort, _ []byte, p pc5.Priority) error {
	b.got = slices.Compact(append(b.got, p))
	return nil
}

func TestPriorityPassesEveryWrapper(t *testing.T) {
	const assignments = `pppp.signalling=8 pppp.media=7 pppp.emergency-signalling=1 pppp.emergency-media=2
		pppp.imminent-peril-signalling=3 pppp.imminent-peril-media=4 pppp.private-signalling=6 pppp.emergency-private-signalling=5
		ue.peers=sip:b@x=192.0.2.2 group.gmk=000102030405060708090a0b0c0d0e0f group.gmk-id=1 group.gmk-rand=0102030405060708090a0b0c0d0e0f10`
	for commands, want := range map[string]string{
		"start-call basic,upgrade-call emergency,downgrade-call": "[8 7 1 2 8 7]",
		"start-call imminent-peril":                              "[3 4]",
		"start-call broadcast":                                   "[8 7]",
		"start-private-call sip:b@x":                             "[6]",
		"start-private-call sip:b@x automatic emergency":         "[5]",
	} {
		l, settings := offnet.NewVirtualLoop(), &offnet.Settings{}
		for a := range strings.FieldsSeq(assignments) {
			key, value, _ := strings.Cut(a, "=")
			check(t, settings.Set(key, value, "test"))
		}
		var traced []pc5.Priority
		log := &priorityLog{Bearer: pc5.NewChannel(l, 0).Attach(netip.MustParseAddr("192.0.2.1"))}
		source := &trace.Source{Clock: gnss.New(l, settings), Sink: func(e trace.Event) { traced = append(traced, pc5.Priority(e.Packet.PPPP)) }}
		ue, err := NewUE("no-accept", offnet.Config{Loop: l, Bearer: &secure.Bearer{Bearer: log, Sent: source}, Settings: settings})
		check(t, err)
		for line := range strings.SplitSeq(commands, ",") {
			c, err := adapter.ParseTyped(line)
			check(t, err)
			check(t, ue.Do(c))
			check(t, l.RunFor(t.Context(), 810*time.Millisecond))
		}
		if got := fmt.Sprintf("%d", log.got); got != want || !slices.Equal(slices.Compact(traced), log.got) {
			t.Errorf("%s: sent with %s and traced with %v, want %s", commands, got, slices.Compact(traced), want)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
