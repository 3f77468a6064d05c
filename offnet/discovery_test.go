package offnet

import (
	"net/netip"
	"slices"
	"testing"
	"time"

	"example.com/mcptt/internal/bench/link"
)

func TestUEsFindAndLoseEachOther(t *testing.T) {
	l, err := link.Open(link.Config{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	f := &field{t: t, loop: l.Loop}
	var ues []*handset
	for _, id := range []string{"1", "2"} {
		bearer, _ := l.Attach(netip.Addr{})
		h := f.addOn(bearer, id)
		h.config.Discovery = l.Discovery()
		h.do(Command{Do: "configure", Settings: map[string]string{"discovery.group-id": "9", "discovery.user-info-id": id}})
		ues = append(ues, h)
	}
	f.wait(5 * time.Second)
	if s, _ := ues[0].Status(""); s.Members != "0x000000000002" {
		t.Errorf("status %s", s)
	}
	ues[1].do(Command{Do: "gnss", Type: "outage"})
	f.wait(time.Minute)
	if want := []string{"member-found ProSe UE ID 0x000002", "member-lost ProSe UE ID 0x000002"}; !slices.Equal(ues[0].notices, want) {
		t.Errorf("notices %q", ues[0].notices)
	}
}
