package pc5s

import (
	"encoding/json"
	"fmt"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
)

const nonce = "000102030405060708090a0b0c0d0e0f"

// The vectors are worked out from the tables of 11.4.
var vectors = map[string]string{
	"01 0007 03 01aabb 02 0000003c" + nonce + "f0f0 5a 19 010203 11 0a0b0c0d": "DIRECT_COMMUNICATION_REQUEST sequence-number=7 user-info=01aabb ip-address-config=2 " +
		"maximum-inactivity-period=60 nonce-1=" + nonce + " ue-security-capabilities=0xF0F0 msb-of-kd-sess-id=0x5A relay-service-code=0x010203 kd-id=0x0A0B0C0D",
	"04 0102 00000005 07 0000000a":      "DIRECT_COMMUNICATION_KEEPALIVE sequence-number=258 keepalive-counter=5 maximum-inactivity-period=10",
	"08 0001 010203040506 0002 0007 03": "TMGI_MONITORING_REQUEST sequence-number=1 tmgi=010203040506 mbms-sai-list=0007 requested-pppp=3",
	"07 0001 63ff":                      "DIRECT_COMMUNICATION_RELEASE_ACCEPT sequence-number=1 unknown=63ff",
	"01 0001 09 01":                     "DIRECT_COMMUNICATION_REQUEST sequence-number=1 offset 3: User Info is cut short",
	"14 0001":                           " offset 0: it has no known message type",
}

func TestVectors(t *testing.T) {
	for octets, want := range vectors {
		m := Dissect(testenv.Hex(octets))
		got := m.Name
		for _, f := range m.Fields {
			got += fmt.Sprintf(" %s=%s", f.Name, f.Literal(f.Value))
		}
		if m.Err != nil {
			got += " " + m.Err.Error()
		}
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func FuzzDissect(f *testing.F) {
	for octets := range vectors {
		f.Add(testenv.Hex(octets))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		m, end := Dissect(b), 1
		for _, f := range m.Fields {
			if f.Offset < end {
				t.Fatalf("%s overlaps the field before", f.Name)
			}
			end = f.Offset + f.Size
		}
		if m.Err == nil && end != len(b) || !json.Valid(m.JSON()) {
			t.Fatalf("%x gave %s", b, m.JSON())
		}
	})
}
