package decode

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/capture"
)

func TestPC5SignallingInACapture(t *testing.T) {
	var file bytes.Buffer
	w, err := capture.NewWriter(&file, "sdr")
	for _, pdu := range []string{
		"20 0a0b0c 0102 1c 00 4000000000 06 0009 01",
		"20 0a0b0c 0102 1e 00 4000010001 06 0009 01 aabbccdd", // ciphered
		"10 0a0b0c 1234 01 00 2000000000 0001 0800 03 04 0001 0a0b0c a9fe0101 000000 a9fe0101",
	} {
		err = errors.Join(err, w.Record(trace.Event{Time: time.Unix(1, 0), Frame: &trace.Frame{Bytes: testenv.Hex(pdu)}}))
	}
	if err = errors.Join(err, w.Flush()); err != nil {
		t.Fatal(err)
	}
	for want, options := range map[string]Options{
		"0x0A0B0C              > 0x0102xx              DIRECT_COMMUNICATION_RELEASE  sequence-number=9  release-reason=1\n": {},
		`"src":"0x0A0B0C","dst":"0x0102xx","protocol":"PC5-S"`:                                                              {JSON: true, Filter: Filter{Messages: []string{"direct communication release"}}},
	} {
		var out strings.Builder
		r, readErr := capture.NewReader(bytes.NewReader(file.Bytes()), func(string) {})
		d, err := New(&out, options)
		if err = errors.Join(err, readErr, r.Each(d.Datagram), d.Close()); err != nil || d.Shown() != 1 || r.LeftOut() != 1 || !strings.Contains(out.String(), want) {
			t.Errorf("%v, %d left out: %s", err, r.LeftOut(), &out)
		}
	}
}
