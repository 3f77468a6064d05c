package pc5

import (
	"net/netip"
	"strings"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
)

func TestSDRJoinsFragmentsAndMissesOne(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		r := openFarSide(t, SDRConfig{})
		party, got := must(r.Attach(netip.Addr{})).(*sdrParty), ""
		must(party.Listen(pingGroup, func(p Packet) { got = string(p.Payload) }))
		r.receive(0, testenv.Hex("10 0a0b0c 1234 01 00 0000000000 4500001c00012000ff1100cca9fe0001ef010203 22692269000c412f"))
		if !strings.Contains(party.Deaf(), "IP fragment missing (1)") {
			t.Errorf("deaf: %q", party.Deaf())
		}
		r.receive(0, testenv.Hex("10 0a0b0c 1234 01 01 0000000000 4500001800010001ff1120cfa9fe0001ef010203 70696e67"))
		if r.runUntil(func() bool { return got != "" }); got != "ping" || r.Trouble() != "" {
			t.Errorf("%q, %q", got, r.Trouble())
		}
	})
}
