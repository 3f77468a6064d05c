// Package peer is the contract between the case runner, which knows no
// protocol, and the simulated peer that a case scripts.
package peer

import (
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/trace"
)

// UE names the device under test among the parties.
const UE = "UE"

// A Catalog lists what case files can name.
type Catalog struct {
	Expected   []*field.Layout // the messages that a step can await
	Sent       []*field.Layout // and those that it can send
	Background []*field.Layout // of the first, those that "nothing-else" lets pass
	Foreign    []string        // of the first, the names of those that belong to the other network
	Channels   []string        // for raw octets
	Actions    []Action
}

// An Action is something that the peer does, other than sending one message.
type Action struct {
	Name, Procedure string
	Detail          string       // for the reference, where the procedure does not say it all
	Feature         feature.Name // that a device needs for it, if any
}

// An Arrival is a message that the peer received.
type Arrival struct {
	field.Message
	Values field.Values
	At     time.Duration
	// From is UE or the name of a further UE. It is empty for a message that
	// may be a broken one of the UE's: malformed, or with another identity.
	From string
	// Words, if set, stand for the message's name where a verdict says what came.
	Words string
	// Routine marks legal traffic that comes by itself, such as a periodic
	// announcement. It can satisfy a step, but never fails one by its values.
	Routine bool
	// Flaws are values that contradict the message's other fields, or the call.
	// They fail a step that awaits it, unless that names the field itself.
	Flaws []trace.Mismatch
	// Discarded marks a message that a receiver drops unread, for its flaws. It
	// fails the case even if no step awaits it.
	Discarded bool
	// Unjudged names the fields whose value lawfully says nothing.
	Unjudged []string
}

// A Listener takes what the peer has for the runner.
type Listener interface {
	Arrived(*Arrival)
	Remark(text string)
}

// A Peer is the bench's side of the protocol. It belongs to a loop.
type Peer interface {
	// Send sends a message, with defaults for the fields that are not given,
	// and returns the values sent. A field given with no value is left out.
	// What is sent aside does not change the peer's state.
	Send(name string, given field.Values, aside bool) (field.Values, error)
	SendRaw(channel string, payload []byte) error
	Act(action string) error
	// Wanted returns what a party's message must hold in the present state.
	Wanted(l *field.Layout, party string) map[string]field.Pattern
	// Take tells the peer that a step has accepted a message.
	Take(*Arrival)
	// UserActs tells the peer of a command to the UE. The peer may fill in
	// arguments that the case left out.
	UserActs(*adapter.Command)
	// MissedInput returns why the peer may have missed a message, or "".
	MissedInput() string
	// BenchFault returns why a failure may be the bench's own fault, or "".
	BenchFault() string
	Close() error
}

// A Keyless is a Peer whose floor control a correct UE may ignore, for lack of a key.
type Keyless interface {
	// MayBeIgnored says why, or "" once the UE has shown that it needs no key.
	MayBeIgnored() string
}

// A LateListener is a Peer that may learn where to listen only from the message
// that another follows at once.
type LateListener interface {
	// Unheard returns why such a message, sent after a time, may have left
	// before the peer could listen, or "".
	Unheard(l *field.Layout, since time.Duration) string
}

// A PartlyDeaf is a Peer that cannot hear some kinds of message at all.
type PartlyDeaf interface {
	// DeafTo returns why the absence of such a message shows nothing, or "".
	DeafTo(l *field.Layout) string
}

// A Delayed is a Peer whose messages take time to arrive.
type Delayed interface {
	// Transit returns the longest one-way delay that is known.
	Transit() time.Duration
}

// A Failure is what a step missed.
type Failure struct {
	Message    string // the one that it awaited, if any
	Mismatches []trace.Mismatch
	Status     adapter.Status // what the device showed when a message did not come
}

// An Adviser is a Peer that knows the usual mistakes in setting up a device.
type Adviser interface {
	// Advise returns a mistake that would explain the failure, and its remedy, or "".
	Advise(Failure) string
}

// A RefusalDetector is a Peer that can tell that a wait is in vain.
type RefusalDetector interface {
	// RuledOut reports whether something has come, since a time, in the place
	// of such a message: a refusal, say, or what cannot be read.
	RuledOut(l *field.Layout, since time.Duration) bool
}

// A Procedural is a Peer with actions that take time.
type Procedural interface {
	// Busy reports whether the last action is still under way.
	Busy() bool
}
