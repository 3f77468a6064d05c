package fsm

import (
	"time"

	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

// Kind is what an action asks for.
type Kind uint8

// The kinds of action.
const (
	Took       Kind = iota // Row led From one state To another
	StartTimer             // start or restart Timer, to run For so long
	StopTimer
	Send // Message
	Tell // the user: Notice

	OpenMedia      // listen on the ports of the call's SDP
	OriginateFloor // start floor control as the originating participant
	TerminateFloor // start it as a terminating participant
	CloseMedia     // and end floor control

	StartSpeech
	StopSpeech
	SendSpeech // the frame that is due
)

// A Message can be put on the wire.
type Message interface {
	MarshalBinary() ([]byte, error)
}

// An Action is something that a machine wants done.
type Action struct {
	Kind     Kind
	Timer    timers.Timer
	From, To State
	For      time.Duration
	Row      *RowInfo
	Message  Message
	Notice   *trace.Notice
}

// Timers is a set of timers.
type Timers uint64

// TimerSet returns the set of the given timers.
func TimerSet(list ...timers.Timer) (set Timers) {
	for _, t := range list {
		set |= 1 << t
	}
	return set
}

// Output collects a machine's actions, and keeps its timers and counters.
type Output struct {
	Params  *timers.Values
	actions []Action
	running Timers
	count   [timers.NumCounters]int
}

// Flush returns the actions since the last Flush. They are valid until the
// machine's next event.
func (o *Output) Flush() []Action {
	actions := o.actions
	o.actions = o.actions[:0]
	return actions
}

// Add asks for an action.
func (o *Output) Add(a Action) { o.actions = append(o.actions, a) }

// next is Add for the actions of every RTP packet: filling one in place is
// much faster than copying it there.
func (o *Output) next(k Kind) *Action {
	o.actions = append(o.actions, Action{})
	a := &o.actions[len(o.actions)-1]
	a.Kind = k
	return a
}

// Do asks for an action that needs nothing but its kind.
func (o *Output) Do(k Kind) { o.next(k) }

// Send asks for a message to be sent.
func (o *Output) Send(m Message) { o.Add(Action{Kind: Send, Message: m}) }

// Tell asks for the user to be told.
func (o *Output) Tell(n trace.Notice) { o.Add(Action{Kind: Tell, Notice: &n}) }

// Start starts or restarts a configured timer.
func (o *Output) Start(t timers.Timer) { o.StartFor(t, o.Params.Timer[t]) }

// StartFor starts or restarts a calculated timer.
func (o *Output) StartFor(t timers.Timer, d time.Duration) {
	o.running |= 1 << t
	a := o.next(StartTimer)
	a.Timer, a.For = t, d
}

// Stop stops those of the timers that run.
func (o *Output) Stop(list ...timers.Timer) { o.StopAllBut(^TimerSet(list...)) }

// StopAllBut stops every timer that is not in the set.
func (o *Output) StopAllBut(keep Timers) {
	for t := timers.Timer(0); o.running&^keep != 0; t++ {
		if o.Running(t) && keep&(1<<t) == 0 {
			o.running &^= 1 << t
			o.Add(Action{Kind: StopTimer, Timer: t})
		}
	}
}

// Running reports whether a timer runs.
func (o *Output) Running(t timers.Timer) bool { return o.running&(1<<t) != 0 }

// Expired notes that a timer ran out, and returns the event for it.
func (o *Output) Expired(t timers.Timer) Event {
	o.running &^= 1 << t
	return Expiry(t)
}

// First sets a counter to 1, for the first transmission.
func (o *Output) First(c timers.Counter) { o.count[c] = 1 }

// Again counts one more transmission.
func (o *Output) Again(c timers.Counter) { o.count[c]++ }

// AtLimit reports whether a counter has reached its limit.
func (o *Output) AtLimit(c timers.Counter) bool { return o.count[c] >= o.Params.Limit[c] }

// A Retransmission is the timer and the counter of a message that is repeated.
type Retransmission struct {
	Timer   timers.Timer
	Counter timers.Counter
}

// SendFirst sends the first copy of a message, and starts its timer.
func (o *Output) SendFirst(r Retransmission, m Message) {
	o.count[r.Counter] = 0
	o.SendAgain(r, m)
}

// SendAgain sends and counts a further copy, and starts its timer.
func (o *Output) SendAgain(r Retransmission, m Message) {
	o.count[r.Counter]++
	o.Send(m)
	o.Start(r.Timer)
}
