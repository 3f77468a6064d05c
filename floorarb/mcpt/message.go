// Package mcpt encodes and decodes MCPTT floor control messages, the RTCP APP
// packets named "MCPT" of 3GPP TS 24.380 clause 8.
package mcpt

import "strconv"

// Type is a message's subtype without the acknowledgement bit.
type Type uint8

// The message types. Idle, Revoke and Ack are for on-network calls only.
const (
	Request              Type = 0
	Granted              Type = 1
	Taken                Type = 2
	Deny                 Type = 3
	Release              Type = 4
	Idle                 Type = 5
	Revoke               Type = 6
	QueuePositionRequest Type = 8
	QueuePositionInfo    Type = 9
	Ack                  Type = 10
)

// String returns the standard's name.
func (t Type) String() string {
	if l := t.layout(); l != nil {
		return l.name
	}
	return "floor message " + strconv.Itoa(int(t))
}

// Indicator is the bit map of the Floor Indicator field.
type Indicator uint16

// The bits A to I of the Floor Indicator.
const (
	NormalCall Indicator = 0x8000 >> iota
	BroadcastCall
	SystemCall
	EmergencyCall
	ImminentPerilCall
	QueueingSupported
	DualFloor
	TemporaryGroupCall
	MultiTalker
)

// Cause is the number in a Reject Cause field. Its meaning depends on the message.
type Cause uint16

// The causes of an off-network Floor Deny.
const (
	AnotherHasPermission Cause = 1
	QueueFull            Cause = 7
)

// DenyPhrase returns the standard's words for the cause in a Floor Deny, or "".
func (c Cause) DenyPhrase() string { return denyPhrases[c] }

var denyPhrases = map[Cause]string{
	AnotherHasPermission: "Another MCPTT client has permission",
	2:                    "Internal floor control server error",
	3:                    "Only one participant",
	4:                    "Retry-after timer has not expired",
	5:                    "Receive only",
	6:                    "No resources available",
	QueueFull:            "Queue full",
	255:                  "Other reason",
}

// NotQueued is the queue position of a user who is not in the queue.
const NotQueued = 254

// An Optional is a number that may be absent; 0 is a value like any other.
type Optional[T comparable] struct {
	Value   T
	Present bool
}

// Some returns an Optional that is present.
func Some[T comparable](v T) Optional[T] { return Optional[T]{v, true} }

// Or returns the value, or fallback if it is absent.
func (o Optional[T]) Or(fallback T) T {
	if o.Present {
		return o.Value
	}
	return fallback
}

// A Message is any floor control message. Its type decides which fields are
// used. An empty text is absent.
type Message struct {
	Type        Type
	AckRequired bool
	SSRC        uint32 // of the sender

	Priority     Optional[uint8]
	Duration     Optional[uint16] // seconds
	Cause        Optional[Cause]
	Phrase       string
	UserID       string
	GrantedSSRC  Optional[uint32]
	GrantedParty string
	Permission   Optional[uint16] // to request the floor
	QueueSize    Optional[uint16]
	Queue        []Queued // one entry in a Floor Queue Position Info
	Indicator    Optional[Indicator]
	Sequence     Optional[uint16]
	Source       Optional[uint16]
	AckedType    Optional[uint8]
	// Location and Locations are the values of the Location and the List of
	// Locations field of an on-network Floor Request, as on the wire.
	Location, Locations string

	// Unknown holds the fields that were skipped, whole.
	Unknown string
}

// Queued is a user in the floor request queue.
type Queued struct {
	SSRC     Optional[uint32]
	UserID   string
	Position Optional[uint8] // 1 is next
	Priority Optional[uint8]
}
