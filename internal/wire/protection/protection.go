// Package protection turns the speech and floor control of off-network calls
// into SRTP and SRTCP, and back (TS 33.180 7.4 and 7.5, TS 24.380 clause 13).
//
// A [Sender] protects one user's datagrams under one key. A [Receiver] holds
// any number of keys, or none, and says of each datagram what it is.
//
//	SRTP   header | enciphered payload | tag (16) | MKI | ROC (4, optional)
//	SRTCP  first 8 octets | the rest, enciphered | tag (16) | E, index (4) | MKI
//	MKI    the GMK-ID and the sender's GUK-ID, or the GMK-ID or PCK-ID alone
package protection

import (
	"strings"

	"github.com/pion/srtp/v3"

	"example.com/mcptt/internal/wire/mikey"
)

// A Key is a GMK or PCK with its ID and RAND, from mikey.NewKey or from a MIKEY
// message. Printing one shows no secret.
type Key = mikey.Key

// The CS IDs of MCPTT (TS 33.180 table E.1.3-1).
const (
	CallerCSID = 0
	CalleeCSID = 1
	GroupCSID  = 4
	lastCSID   = 9
)

const (
	wordSize      = 4 // of a key ID, a ROC and an SRTCP index
	tagSize       = 16
	rtpHeadSize   = 12
	rtcpHeadSize  = 8
	encipheredBit = 1 << 31
)

// A Variant is one of the ways in which a packet can be protected.
type Variant struct {
	CSID         uint8 // which also tells the caller of a private call from the callee
	ROC          bool  // SRTP carries its rollover counter (RFC 4771 mode 3)
	ShortMKI     bool  // a group's MKI leaves out the GUK-ID (TS 33.180 7.4.2)
	CommonKey    bool  // a group's SRTCP has the GMK-ID as its CSB ID and MKI, so it is no one user's (9.4.6)
	Unenciphered bool  // SRTCP is only authenticated
}

// Group returns the default of a group's member (TS 33.180 E.2.2).
func Group() Variant { return Variant{CSID: GroupCSID, ROC: true} }

// Caller returns the default of a private call's caller (TS 33.180 E.3.2).
func Caller() Variant { return Variant{CSID: CallerCSID} }

// Callee returns the default of a private call's callee.
func Callee() Variant { return Variant{CSID: CalleeCSID} }

// notes returns the words for what is set, apart from the CS ID.
func (v Variant) notes() string {
	var b strings.Builder
	note := func(set bool, words string) {
		if set {
			b.WriteString(", " + words)
		}
	}
	note(v.ROC, "with ROC")
	note(v.ShortMKI, "short MKI")
	note(v.CommonKey, "the group's common key")
	note(v.Unenciphered, "not enciphered")
	return b.String()
}

// A master names an SRTP master key by what it is derived from.
type master struct {
	key   Key
	csbID mikey.KeyID
	csID  uint8
}

func (m master) context(options ...srtp.ContextOption) (*srtp.Context, error) {
	key, salt := m.key.SRTP(m.csID, m.csbID)
	return srtp.CreateContext(key, salt, srtp.ProtectionProfileAeadAes128Gcm, options...)
}

func carryROC() srtp.ContextOption { return srtp.RolloverCounterCarryingTransform(srtp.RCCMode3, 1) }
