package floorarb

import (
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

// An Action is something that a Participant asks of its caller. Its Kind says
// which other fields count. A caller passes over kinds that it does not know.
type Action = fsm.Action

// An ActionKind is what an Action asks for.
type ActionKind = fsm.Kind

// The kinds of action.
const (
	StartTimer  = fsm.StartTimer // call Expire with Timer after For; this replaces an earlier start
	StopTimer   = fsm.StopTimer
	Send        = fsm.Send        // Message, to the floor control port of the call
	Tell        = fsm.Tell        // the user: Notice
	StartSpeech = fsm.StartSpeech // call Speech for each frame from now on
	StopSpeech  = fsm.StopSpeech
	SendSpeech  = fsm.SendSpeech // the frame that is due, in RTP under the participant's SSRC
)

type (
	// A Message is what a Send action carries. It is a *mcpt.Message.
	Message = fsm.Message
	// A Notice is what a Tell action carries, such as the event "floor-granted".
	Notice = trace.Notice
	// A Timer is one of the standard's timers.
	Timer = timers.Timer
	// Params holds the length of each timer and the limit of each counter.
	Params = timers.Values
)

// The timers and counters of TS 24.380 11.1.2 and 11.2.2, which index Params.
const (
	T201 = timers.T201
	T203 = timers.T203
	T204 = timers.T204
	T205 = timers.T205
	T206 = timers.T206
	T207 = timers.T207
	T230 = timers.T230
	T233 = timers.T233
	C201 = timers.C201
	C204 = timers.C204
	C205 = timers.C205
)

// DefaultParams returns the standard's defaults, which the caller may change.
func DefaultParams() *Params { return timers.From(nil) }
