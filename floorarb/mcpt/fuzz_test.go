package mcpt_test

import (
	"encoding/json"
	"testing"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/dev/testenv"
)

// FuzzDecode wants the two views of a datagram to agree, and what decodes to
// encode as a message that says the same.
func FuzzDecode(f *testing.F) {
	for _, seed := range []string{
		"80cc0007 0a0a0a0a 4d435054 00020500 06077369 703a6140 78000000 0d028400",
		"82cc0008 0a0a0a0a 4d435054 06077369 703a6140 78000000 0d028000 0e060a0a 0a0a0000",
		"83cc0005 80ff0080 4d435054 02040001 6e6f0000 06016100",
		"81cc0011 80ff0080 4d435054 0102001e 0e060a0a 0a0a0000 00020500 06077369 703a6140 78000000 07020001 0e060c0c 0c0c0000 09077369 703a6340 78000000 03020103 0d028400",
		"89cc000c 80ff0080 4d435054 06077369 703a6240 78000000 0e060c0c 0c0c0000 09077369 703a6340 78000000 03020103 0d028400",
		"84cc0005 80ff0080 4d435054 06077369 703a6240 78000000 80cc0005 0a0a0a0a 4d435054 06077369 703a6140 78000000",
		"80c90001 0a0a0a0a a0cc0005 0a0a0a0a 4d435054 c0000100 66020500 00000004",
	} {
		f.Add(testenv.Hex(seed))
	}
	f.Fuzz(func(t *testing.T, datagram []byte) {
		messages, err := mcpt.Decode(datagram)
		good, all := 0, mcpt.Dissect(datagram)
		for _, m := range all {
			if !json.Valid(m.JSON()) || m.Err != nil && m.Err.Offset > len(datagram) {
				t.Fatalf("dissected as %s with %v", m.JSON(), m.Err)
			}
			for _, f := range m.Fields {
				if f.Size <= 0 || f.Offset+f.Size > len(datagram) {
					t.Fatalf("%s lies at %d with %d octets", f.Name, f.Offset, f.Size)
				}
			}
			if m.Err == nil {
				good++
			}
		}
		if good != len(messages) || (err == nil) != (good == len(all)) {
			t.Fatalf("%d messages and %v, but %d of %d dissect", len(messages), err, good, len(all))
		}
		for _, m := range messages {
			encoded, err := m.MarshalBinary()
			if err != nil {
				t.Fatalf("%+v: %v", m, err)
			}
			again, err := mcpt.Decode(encoded)
			if err != nil || len(again) != 1 || again[0].Type != m.Type || again[0].SSRC != m.SSRC || again[0].UserID != m.UserID || again[0].Indicator != m.Indicator {
				t.Fatalf("%+v comes back from %x as %+v with %v", m, encoded, again, err)
			}
		}
	})
}
