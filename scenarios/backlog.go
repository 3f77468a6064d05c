package scenarios

import (
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/trace"
)

// A backlog holds trace events until the loop's next turn, so that no answer to
// the device waits for a terminal or a disk.
type backlog struct {
	sink   func(trace.Event)
	events []trace.Event
	turn   *loop.Timer
}

func newBacklog(l *loop.Loop, sink func(trace.Event)) *backlog {
	b := &backlog{sink: sink}
	b.turn = l.NewTimer(b.flush)
	return b
}

func (b *backlog) record(e trace.Event) {
	if b.events = append(b.events, e); e.End != nil {
		b.flush()
	} else if !b.turn.Running() {
		b.turn.Reset(0)
	}
}

func (b *backlog) flush() {
	for _, e := range b.events {
		b.sink(e)
	}
	b.events = b.events[:0]
}
