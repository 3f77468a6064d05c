package offnet

import (
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
)

// A Loop runs UEs, bearers and timers, one event at a time. Run and RunFor
// drive it; After and At schedule a function on it; Post, alone among its
// methods, may be called from another goroutine.
type Loop = loop.Loop

// NewVirtualLoop returns a loop whose clock jumps from each event to the next.
func NewVirtualLoop() *Loop { return loop.Virtual() }

// NewRealLoop returns a loop on the host's monotonic clock. Close it when done.
func NewRealLoop() (*Loop, error) { return loop.Real() }

// Settings holds the values that "offnet config" lists. The zero value has
// the defaults; Set(key, value, origin) checks and changes one.
type Settings = setting.Set

// An Event is one entry of a trace: a packet, a transition, a timer, a user
// action, a notice or a verdict.
type Event = trace.Event

// A Notice is something that a UE tells its user.
type Notice = trace.Notice

// A Command is a user action in the words of the device adapter, such as
// Command{Do: "start-call", Type: "emergency"}.
type Command = adapter.Command

// Status is what a UE shows: the states of its machines, and the call type.
type Status = adapter.Status
