package ssue

import (
	"net/netip"
	"testing"

	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

type arrivals []*peer.Arrival

func (a *arrivals) Arrived(m *peer.Arrival) { *a = append(*a, m) }

func (*arrivals) Remark(string) {}

// No bearer of ours sends another TTL, so the packet is handed in.
func TestAWrongTTLIsAFlaw(t *testing.T) {
	l, err := link.Open(link.Config{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	var got arrivals
	s, err := New(Config{Link: l, Trace: &l.Trace, Listener: &got})
	if err != nil {
		t.Fatal(err)
	}
	probe, _ := (&monp.Message{Type: monp.GroupCallProbe, GroupID: s.group.ID}).MarshalBinary()
	for _, ttl := range []uint8{255, 64} {
		s.receive(pc5.Packet{Src: netip.MustParseAddrPort("192.0.2.9:8809"), Dst: s.group.MONP(), TTL: ttl, Payload: probe})
	}
	if len(got) != 2 || got[0].Flaws != nil || len(got[1].Flaws) != 1 || got[1].Flaws[0].Field != "ttl" {
		t.Errorf("%+v", got)
	}
}
