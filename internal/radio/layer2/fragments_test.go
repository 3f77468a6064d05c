package layer2

import (
	"reflect"
	"strings"
	"testing"
	"time"
)

// The ping in two fragments of each IP version.
const (
	head4 = "4500001c00012000ff1100cca9fe0001ef010203 22692269000c412f"
	tail4 = "4500001800010001ff1120cfa9fe0001ef010203 70696e67"
	ends6 = "2cff fe800000000000000000000000000001 ff150000000000000000000000000001"
	head6 = "60000000 0010" + ends6 + "11 00 0001 00000007 22692269000cde9a"
	tail6 = "60000000 000c" + ends6 + "11 00 0008 00000007 70696e67"
)

func TestFragmentsAreJoined(t *testing.T) {
	for name, c := range map[string]struct {
		packets    []string
		gap        time.Duration
		last       Discard
		unfinished int
	}{
		"IPv4":          {[]string{head4, tail4}, 0, "", 0},
		"backwards":     {[]string{tail4, tail4, head4}, 0, "", 0},
		"IPv6":          {[]string{head6, head4, tail6}, 0, "", 1},
		"too late":      {[]string{head4, tail4}, 31 * time.Second, Fragment, 2},
		"contradiction": {[]string{strings.Replace(tail4, "6e67", "0000", 1), tail4, head4}, 0, "", 1},
		"damaged":       {[]string{head4, strings.Replace(tail4, "6e67", "0000", 1)}, 0, BadChecksum, 0},
		"too long":      {[]string{"60000000 0010" + ends6 + "11 00 fff8 00000007 0000000000000000"}, 0, BadIP, 0},
	} {
		var r Reassembler
		var d Datagram
		var reason Discard
		for i, packet := range c.packets {
			d, reason = r.Receive(time.Duration(i)*c.gap, hex(packet))
		}
		if reason != c.last || r.Unfinished() != c.unfinished || reason == "" && !reflect.DeepEqual(d.Payload, ping.Payload) {
			t.Errorf("%s: %+v, %q, %d unfinished", name, d, reason, r.Unfinished())
		}
	}
}

func FuzzReassembler(f *testing.F) {
	f.Add(hex(head4), hex(tail4), uint8(0))
	f.Add(hex(tail6), hex(head6), uint8(200))
	f.Fuzz(func(t *testing.T, first, next []byte, repeats uint8) {
		var r Reassembler
		_, _ = r.Receive(0, first)
		next = append([]byte(nil), next...)
		for range 1 + int(repeats) {
			if d, _ := r.Receive(0, next); len(d.Payload) > maxDatagram || len(r.open) > maxPartials {
				t.Fatalf("%d octets, %d datagrams held", len(d.Payload), len(r.open))
			}
			if len(next) > 47 {
				next[47]++ // the identifier, in IPv6
			}
		}
	})
}
