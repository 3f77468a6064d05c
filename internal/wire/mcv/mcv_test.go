package mcv

import (
	"bytes"
	"testing"

	"pgregory.net/rapid"

	"example.com/mcptt/internal/dev/testenv"
)

// The messages of case 6.1.1.10, in octets that Alea's dissector reads so.
func TestVectors(t *testing.T) {
	for octets, want := range map[string]string{
		"90cc0004 11111111 4d435631 0102001e 0d020800":                   `Transmission Granted {"ack-required":true,"ssrc":"0x11111111","duration":30,"transmission-indicator":"0x0800"}`,
		"84cc0006 22222222 4d435632 0a020000 10064d43 56310000 0c020000": `Transmission Control Ack {"ssrc":"0x22222222","source":0,"message-name":"MCV1","message-type":0}`,
		"82cc0003 22222222 4d435630 0d020800":                            `Transmission Release {"ssrc":"0x22222222","transmission-indicator":"0x0800"}`,
		"8fcc0004 11111111 4d435631 08020001 0d020800":                   `Transmission Idle {"ssrc":"0x11111111","sequence-number":1,"transmission-indicator":"0x0800"}`,
		"80cc0002 22222222 4d435632":                                     `Transmission End Request {"ssrc":"0x22222222"}`,
		"91cc0002 11111111 4d435632":                                     `Transmission End Response {"ack-required":true,"ssrc":"0x11111111"}`,
	} {
		m := Dissect(testenv.Hex(octets))[0]
		if got := m.Name + " " + string(m.JSON()); got != want || m.Err != nil {
			t.Errorf("%s:\n got %s, %v\nwant %s", octets, got, m.Err, want)
		}
		known, _ := TypeOf(m.Name)
		if b, err := (&Message{known, m.Values()}).MarshalBinary(); err != nil || !bytes.Equal(b, testenv.Hex(octets)) {
			t.Errorf("%s is written as %x, %v", octets, b, err)
		}
	}
}

func TestOddInput(t *testing.T) {
	for octets, want := range map[string]string{
		"81cc0002 11111111 4d435630":                   "offset 0: MCV0 subtype 1 is unknown",
		"80cc0003 11111111 4d435631 04090000":          "offset 12: field 4 runs 7 octets past the end of the message",
		"80cc0009 11111111 4d435631":                   "offset 2: RTCP length is 40 octets, but 12 are left",
		"80cc0004 11111111 4d435631 18060000 00050000": `{"ssrc":"0x11111111","video-ssrc":"0x00000005"}`,
		"80cc0003 11111111 4d435631 01011e00":          `{"ssrc":"0x11111111","unknown":["01011e00"]}`,
	} {
		m := Dissect(testenv.Hex(octets))[0]
		got := string(m.JSON())
		if m.Err != nil {
			got = m.Err.Error()
		}
		if got != want {
			t.Errorf("%s:\n got %s\nwant %s", octets, got, want)
		}
	}
	if m := Dissect(testenv.Hex("80cc0002 11111111 4d435054")); m != nil {
		t.Errorf("floor control is read as %v", m)
	}
}

func TestFieldsLieWithinTheDatagram(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fields := rapid.SliceOfN(rapid.ByteRange(0, 25), 32, 32).Draw(t, "fields")
		datagram := append(testenv.Hex("80cc000a 11111111 4d435631"), fields...)
		for _, f := range Dissect(datagram)[0].Fields {
			if f.Offset+f.Size > len(datagram) {
				t.Fatalf("%s ends at %d", f.Name, f.Offset+f.Size)
			}
		}
	})
}
