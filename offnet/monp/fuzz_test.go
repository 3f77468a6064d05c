package monp_test

import (
	"encoding/json"
	"testing"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/offnet/monp"
)

// FuzzDecode wants the two views of a datagram to agree, and what decodes to
// come back the same from the encoder.
func FuzzDecode(f *testing.F) {
	for _, l := range monp.Layouts() {
		values := field.Values{}
		for _, d := range l.Fields[:len(l.Fields)-1] {
			values[d.Name] = []field.Value{{Num: 1, Text: "sip:a@x"}}
		}
		m, err := monp.Build(l.Name, values)
		if err != nil {
			f.Fatal(err)
		}
		seed, _ := m.MarshalBinary()
		f.Add(seed)
	}
	f.Add(testenv.Hex("02 1234 01 2710 006553f100 006553f100 0001 67 0001 76 0001 61 0001 61 51 50 ff 01 01 00 79 0009"))
	f.Add(testenv.Hex("11 0001 67 0001 61 0001 46 78 0000 78 0001 01"))
	f.Fuzz(func(t *testing.T, data []byte) {
		var m, again monp.Message
		err, dissected := m.UnmarshalBinary(data), monp.Dissect(data)
		if (err == nil) != (dissected.Err == nil) || !json.Valid(dissected.JSON()) {
			t.Fatalf("error %v, but dissected as %s with %v", err, dissected.JSON(), dissected.Err)
		}
		end := 1
		for _, f := range dissected.Fields {
			if f.Offset != end || f.Size <= 0 {
				t.Fatalf("%s lies at %d with %d octets, after %d", f.Name, f.Offset, f.Size, end)
			}
			end += f.Size
		}
		if err != nil {
			if dissected.Err.Offset > len(data) {
				t.Fatalf("%v lies beyond %d octets", err, len(data))
			}
			return
		}
		encoded, err := m.MarshalBinary()
		if end != len(data) || err != nil && len(data) <= 1<<16 || err == nil && (again.UnmarshalBinary(encoded) != nil || again != m) {
			t.Fatalf("%+v, of %d octets of %d, comes back as %+v with %v", m, end, len(data), again, err)
		}
	})
}
