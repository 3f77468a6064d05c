package protection

import (
	"fmt"

	"example.com/mcptt/internal/wire/mikey"
)

// A Status says what a datagram is to a Receiver.
type Status uint8

// Only Clear and Opened come with octets.
const (
	Clear      Status = iota // not protected, or no RTP or RTCP at all
	Opened                   // its tag is right
	UnknownKey               // protected under a key that the Receiver lacks
	BadTag                   // it names a known key, but its tag is not right
	Replayed                 // its tag is right, but its index is not new
	Sent                     // protected by the party itself; no Receiver gives this
)

func (s Status) String() string {
	return [...]string{"clear", "opened", "unknown key", "bad tag", "replayed", "protected"}[s]
}

// An Outcome is what a Receiver found. It is safe to print.
type Outcome struct {
	Status Status
	KeyID  mikey.KeyID // the GMK-ID or PCK-ID in the MKI
	Key    Key         // unless Clear or UnknownKey
	GUKID  mikey.KeyID // the sender's under a GMK, or 0 if the packet does not tell
	// Variant is certain if Opened or Replayed. Else it is what the trailer suggests, without a CS ID.
	Variant Variant
	// RightKey is set with BadTag if the packet deciphers to floor control, so that only its tag is wrong.
	RightKey bool

	// These are set if Opened or Replayed.
	Index    uint64 // ROC and sequence number, or the SRTCP index
	Repeated bool   // the index came before
	Late     bool   // the index is 64 or more behind the highest, so it may have come before
}

func (o Outcome) authentic() bool { return o.Status == Opened || o.Status == Replayed }

// IsFrom reports whether an authentic packet is under the GUK-ID of a user.
// That proves membership, not identity, since every member can derive every
// other's key. It is false under a PCK and for Variant.CommonKey, which name
// no user. It costs an HMAC: in a loop, compare GUKID with a kept Key.CSBID(user).
func (o Outcome) IsFrom(user string) bool {
	return o.authentic() && o.Key.IsGroup() && !o.Variant.CommonKey && o.GUKID == o.Key.CSBID(user)
}

// Departure says how an authentic packet departs from the standard, and is
// empty if it does not. A verdict must not pass such a packet in silence.
func (o Outcome) Departure() string {
	switch csID := o.Variant.CSID; {
	case !o.authentic():
	case o.Key.IsGroup() && csID != GroupCSID:
		return fmt.Sprintf("its key is derived with CS ID %d, not %d (TS 33.180 E.1.3)", csID, GroupCSID)
	case !o.Key.IsGroup() && csID > CalleeCSID:
		return fmt.Sprintf("its key is derived with CS ID %d, not %d or %d (TS 33.180 E.1.3)", csID, CallerCSID, CalleeCSID)
	case o.Variant.Unenciphered:
		return "it is authenticated but not enciphered (TS 24.380 13.3.3)"
	}
	return ""
}

func (o Outcome) String() string {
	if o.Status == Clear {
		return o.Status.String()
	}
	s := fmt.Sprintf("%v: %v %v", o.Status, o.KeyID.Purpose(), o.KeyID)
	if o.GUKID != 0 {
		s += fmt.Sprintf(", GUK-ID %v", o.GUKID)
	}
	if o.authentic() {
		s += fmt.Sprintf(", CS ID %d, index %d", o.Variant.CSID, o.Index)
	}
	s += o.Variant.notes()
	if o.Status == BadTag && o.Variant.ShortMKI {
		s += " (or the sender is none of the known users)"
	}
	return s
}
