package adapter

import "example.com/mcptt/internal/core/loop"

// Local is a Device for a UE on the bench's own loop.
type Local struct {
	Loop *loop.Loop
	UE   Handler
}

// Do implements Device.
func (l Local) Do(r Request, done func(Reply)) {
	l.Loop.After(0, func() { done(Answer(l.UE, r.Command)) })
}

// Close implements Device.
func (l Local) Close() error { return l.UE.Do(Command{Do: PowerOff}) }
