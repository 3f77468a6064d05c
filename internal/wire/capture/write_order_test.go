package capture

import (
	"bytes"
	"errors"
	"net/netip"
	"testing"
	"time"

	"example.com/mcptt/internal/core/trace"
)

func TestRecordsOfAnSDRAreInTheOrderOfTime(t *testing.T) {
	var file bytes.Buffer
	w, err := NewWriter(&file, "sdr")
	end := netip.MustParseAddrPort("192.0.2.1:1")
	err = errors.Join(err,
		w.Record(trace.Event{At: 2, Time: time.Unix(0, 2), Frame: &trace.Frame{Bytes: []byte("later")}}),
		w.Record(trace.Event{At: 1, Time: time.Unix(0, 1), Packet: &trace.Packet{Src: end, Dst: end, Bytes: []byte("earlier")}}),
		w.Flush())
	if _, rest, _ := bytes.Cut(file.Bytes(), []byte("earlier")); err != nil || !bytes.Contains(rest, []byte("later")) {
		t.Errorf("%q, %v", file.Bytes(), err)
	}
}
