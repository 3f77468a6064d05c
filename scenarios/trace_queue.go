package scenarios

import (
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/trace"
)

// A traceQueue holds trace events until the loop's next turn, so that no answer to
// the device waits for a terminal or a disk.
type traceQueue struct {
	sink   func(trace.Event)
	events []trace.Event
	turn   *loop.Timer
}

func newTraceQueue(l *loop.Loop, sink func(trace.Event)) *traceQueue {
	b := &traceQueue{sink: sink}
	b.turn = l.NewTimer(b.flush)
	return b
}

func (b *traceQueue) record(e trace.Event) {
	if b.events = append(b.events, e); e.End != nil {
		b.flush()
	} else if !b.turn.Running() {
		b.turn.Reset(0)
	}
}

func (b *traceQueue) flush() {
	for _, e := range b.events {
		b.sink(e)
	}
	b.events = b.events[:0]
}
