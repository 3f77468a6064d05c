package pc5

import (
	"bytes"
	"net/netip"
	"strings"
	"testing"
	"time"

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

// expect reads the next frame.
func (r *farSide) expect(want string) {
	r.t.Helper()
	if got := r.read(); !bytes.Equal(got, testenv.Hex(want)) {
		r.t.Errorf("got %x, want %s", got, want)
	}
}

func TestSDRAnnouncesAndAnswersARP(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		const ours, theirs, arp = "10 010203 1234 01", "10 0a0b0c 1234 01", "2000000000"
		r := openFarSide(t, SDRConfig{ARP: func() bool { return true }})
		r.read() // the greeting
		party := must(r.Attach(netip.MustParseAddr("169.254.1.1")))
		ask := func(sn, packet string) { r.receive(0, testenv.Hex(theirs+sn+arp+packet)) }
		ask("00", "0001 0800 06 04 0001 0200000a0b0c a9fe0102 000000000000 a9fe0101") // it has not used its address yet
		if err := party.Send(pingGroup, nil); err != nil {
			t.Fatal(err)
		}
		r.expect(ours + "00" + arp + "0001 0800 06 04 0001 000000010203 a9fe0101 000000000000 a9fe0101")
		r.read()
		ask("01", "0001 0800 06 04 0001 0200000a0b0c a9fe0102 000000000000 a9fe0109")
		ask("02", "0001 0800 06 04 0001 0200000a0b0c a9fe0102 000000000000 a9fe0101")
		r.expect(ours + "02" + arp + "0001 0800 06 04 0002 000000010203 a9fe0101 0200000a0b0c a9fe0102")
		ask("03", "0006 0800 03 04 0001 0a0b0c 00000000 000000 a9fe0101")
		r.expect(ours + "03" + arp + "0006 0800 03 04 0002 010203 a9fe0101 0a0b0c 00000000")
		if ask("04", "0006 0800 03 04 0001 0a0b0c a9fe0101 000000 a9fe0101"); r.Trouble() != "unusable or lost on the SDR link: ARP packet of another sender with our IP address (1)" {
			t.Error(r.Trouble())
		}
	})
}

func TestSDRServesSeveralGroups(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		r := openFarSide(t, SDRConfig{Groups: map[netip.Addr]uint32{pingGroup.Addr(): 0xabcdef}})
		r.read() // the greeting
		party, heard := must(r.Attach(netip.Addr{})), false
		must(party.Listen(pingGroup, func(Packet) { heard = true }))
		for _, c := range [][2]string{{"239.1.2.3:1", "abcd 01 00"}, {"239.9.9.9:1", "1234 01 00"}, {"239.1.2.3:1", "abcd 01 01"}} {
			if err := party.Send(netip.MustParseAddrPort(c[0]), nil); err != nil || !bytes.HasPrefix(r.read(), testenv.Hex("10 010203"+c[1])) {
				t.Errorf("%s did not go to %s: %v", c[0], c[1], err)
			}
		}
		r.receive(0, testenv.Hex("10 0a0b0c abcd 01 00 0000000000 4500002000000000ff1120c9a9fe0001ef010203 22692269000c412f 70696e67"))
		r.runUntil(func() bool { return heard })
	})
}

func TestPriorityDecidesTheOrderAndTheLogicalChannel(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		r := openFarSide(t, SDRConfig{NextPeriod: func(now time.Duration) time.Duration { return now }})
		r.read() // the greeting
		party := must(r.Attach(netip.Addr{}))
		for i, priority := range []Priority{0, 8, 2, 8, 9} {
			if err := SendWithPriority(party, pingGroup, []byte{'a' + byte(i)}, priority); (err != nil) != (priority == 9) {
				t.Errorf("priority %d: %v", priority, err)
			}
		}
		r.runUntil(func() bool { return !r.period.Running() })
		for _, want := range []string{"\x03\x00c", "\x09\x00b", "\x09\x01d", "\x01\x00a"} { // LCID, SN and payload
			if frame := r.read(); string(frame[6:8])+string(frame[len(frame)-1:]) != want {
				t.Errorf("got %x, want %q", frame, want)
			}
		}
	})
}
