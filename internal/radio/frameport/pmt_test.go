package frameport

import (
	"bytes"
	"strings"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
)

const octets = "0a 00 00000003 01 00 aabbcc"

// metadata is what GNU Radio 3.10.5 serialised.
var metadata = map[string]string{
	"none":   "06",
	"an SNR": "09 07 020003736e72 044029000000000000 06",
	"scalars and containers": `09 07 02000176 08000000020606
		09 07 0200027475 0c00000002 0b0000000000000001 043fe0000000000000
		09 07 02000173 02000178  09 07 02000163 0500000000000000003ff0000000000000
		09 07 02000175 0b0000000000000007  09 07 0200016c 0d0000010000000000
		09 07 02000169 03fffffffd  09 07 02000166 01  09 07 02000174 00 06`,
	"real vectors": `09 07 02000176 0c0000000a 0a0000000001010001 0a0100000001010001
		0a020000000101000001 0a030000000101000001 0a0400000001010000000001 0a0500000001010000000001
		0a060000000101000000000000000001 0a070000000101000000000000000001
		0a080000000101003f800000 0a090000000101003ff0000000000000 06`,
	"complex vectors": `09 07 02000176 0c00000002 0a0a0000000101003f80000000000000
		0a0b0000000101003ff00000000000000000000000000000 06`,
}

func TestPDU(t *testing.T) {
	frame := []byte{0xaa, 0xbb, 0xcc}
	if got := buildPDU(frame); !bytes.Equal(got, testenv.Hex("07 06"+octets)) {
		t.Errorf("built %x", got)
	}
	for name, m := range metadata {
		message := testenv.Hex("07" + m + octets)
		if got, err := parsePDU(message); err != nil || !bytes.Equal(got, frame) {
			t.Errorf("%s: %x, %v", name, got, err)
		}
		for n := range message {
			if _, err := parsePDU(message[:n]); err == nil {
				t.Errorf("%s: took its first %d octets", name, n)
			}
		}
	}
}

func TestNoPDU(t *testing.T) {
	for name, message := range map[string]string{
		"a bare vector":   octets,
		"floats":          "07 06 0a 08 00000001 0100 3f800000",
		"an unknown tag":  "07 0e" + octets,
		"unknown items":   "07 0a 0c 00000000 00" + octets,
		"a huge count":    "07 08 ffffffff" + octets,
		"endless nesting": strings.Repeat("07", maxMessage),
		"octets after it": "07 06" + octets + "00",
	} {
		if got, err := parsePDU(testenv.Hex(message)); err == nil {
			t.Errorf("%s: took %x", name, got)
		}
	}
}

func FuzzParsePDU(f *testing.F) {
	for _, m := range metadata {
		f.Add(testenv.Hex("07" + m + octets))
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		if frame, err := parsePDU(message); err == nil && !bytes.HasSuffix(message, frame) {
			t.Errorf("found %x", frame)
		}
		if frame, err := parsePDU(buildPDU(message)); err != nil || !bytes.Equal(frame, message) {
			t.Errorf("came back as %x, %v", frame, err)
		}
	})
}
