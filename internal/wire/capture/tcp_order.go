package capture

import (
	"bytes"
	"slices"
	"time"
)

// How long the reader looks ahead for a segment that another has overtaken. One
// that comes later still completes its message, which is then shown out of turn.
const (
	maxWait   = time.Second
	maxQueued = 256
)

// A segment is a TCP segment, or a UDP datagram that waits behind one.
type segment struct {
	Datagram
	sequence, acknowledged uint32
	syn, ack, fin, reset   bool
	unnumbered             bool // as an exported PDU may be
}

func (s *segment) uses(port uint16) bool { return s.Src.Port() == port || s.Dst.Port() == port }

// enqueue takes what a frame holds. All waits behind a segment that is early,
// so that the datagrams keep the order of their frames.
func (r *Reader) enqueue(s *segment) {
	if len(r.queue) == 0 && (!s.TCP || r.streams.missingBefore(s) == 0) {
		r.pass(s)
		return
	}
	r.queue = append(r.queue, *s)
	r.queue[len(r.queue)-1].Payload = bytes.Clone(s.Payload)
}

func (r *Reader) pass(s *segment) {
	if s.TCP {
		r.addSegment(s)
	} else {
		r.ready = append(r.ready, s.Datagram)
	}
}

// drain passes on what need not wait any longer, or at the end of the file all.
func (r *Reader) drain(all bool) {
	for len(r.queue) > 0 {
		head := r.queue[0]
		if missing := r.streams.missingBefore(&head); missing > 0 {
			if i := r.lastOvertaken(&head, missing); i > 0 {
				late := &r.queue[i]
				head.Frame, head.Time, head.At = late.Frame, late.Time, late.At
				copy(r.queue, r.queue[1:i+1])
				r.queue[i] = head
				continue
			}
			if !all && len(r.queue) < maxQueued && r.clock.at-head.At < maxWait && r.clock.epoch == head.Epoch {
				return
			}
		}
		r.pass(&head)
		r.queue = slices.Delete(r.queue, 0, 1)
	}
}

// lastOvertaken returns the place in the queue of the last segment that has some of the octets missing before another, or 0.
func (r *Reader) lastOvertaken(early *segment, missing int) int {
	for i := len(r.queue) - 1; i > 0; i-- {
		s := &r.queue[i]
		before := int(int32(early.sequence - s.sequence))
		if before > 0 && before-len(s.Payload) < missing && s.TCP && len(s.Payload) > 0 && s.Src == early.Src && s.Dst == early.Dst && s.Epoch == early.Epoch {
			return i
		}
	}
	return 0
}
