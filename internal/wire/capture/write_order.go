package capture

import (
	"errors"
	"slices"

	"example.com/mcptt/internal/core/trace"
)

// maxUnwritten covers the longest packet in the smallest transport blocks.
const maxUnwritten = 1024

// Record adds the packet or the frame of an event, if it has one. A trace has an
// SDR's frames before the earlier packet that they carry, so from the first
// frame on the records are held a while, and put in the order of their times.
func (w *Writer) Record(e trace.Event) error {
	if e.Frame == nil && (e.Packet == nil || w.held == nil) {
		return w.record(e)
	}
	i := len(w.held)
	for i > 0 && w.held[i-1].At > e.At {
		i--
	}
	w.held = slices.Insert(w.held, i, e)
	return w.writeHeld(max(0, len(w.held)-maxUnwritten))
}

func (w *Writer) writeHeld(n int) (err error) {
	for _, e := range w.held[:n] {
		err = errors.Join(err, w.record(e))
	}
	w.held = w.held[n:]
	return err
}
