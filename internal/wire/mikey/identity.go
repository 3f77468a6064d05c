package mikey

import (
	"crypto/sha256"
	"fmt"
	"math/bits"
	"time"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/mikey/eccsi"
	"example.com/mcptt/internal/wire/mikey/sakke"
)

// ntpEpoch is 1970 in seconds since 1900.
const ntpEpoch = 2208988800

// A Certificate is the public side of a KMS (TS 33.180 D.3.2).
type Certificate struct {
	KMS            string // its URI
	Period, Offset uint64 // of the users' keys, in seconds; Period is not 0
	Encryption     *sakke.PublicKey
	Signing        *eccsi.PublicKey
}

// PeriodAt returns the number of the key period that holds a time.
func (c *Certificate) PeriodAt(t time.Time) uint64 {
	seconds := uint64(max(t.Unix()+ntpEpoch, 0))
	return (max(seconds, c.Offset) - c.Offset) / c.Period
}

// PeriodStart returns the time at which a key period begins.
func (c *Certificate) PeriodStart(period uint64) time.Time {
	return time.Unix(int64(period*c.Period+c.Offset)-ntpEpoch, 0).UTC()
}

// UID returns the 32 octets that stand for a user in a key period (TS 33.180 F.2.1).
func (c *Certificate) UID(user string, period uint64) []byte {
	number := func(n uint64) []byte { return field.AppendUint(nil, n, max(1, (bits.Len64(n)+7)/8)) }
	uid := sha256.Sum256(kdfInput(0, []byte("MIKEY-SAKKE-UID"), encodeText(user), encodeText(c.KMS),
		number(c.Period), number(c.Offset), number(period)))
	return uid[:]
}

// A Recipient is a user to whom keys can be sealed in one key period.
type Recipient struct {
	User        string
	Certificate *Certificate
	Period      uint64
	sakke       *sakke.Recipient
}

// NewRecipient does most of the work of sealing, so make one ahead of the call, and keep it.
func NewRecipient(c *Certificate, user string, period uint64) *Recipient {
	return &Recipient{user, c, period, c.Encryption.Recipient(c.UID(user, period))}
}

func (r *Recipient) uid() []byte { return r.Certificate.UID(r.User, r.Period) }

// Credentials are a user's private keys for one key period (TS 33.180 D.3.3).
type Credentials struct {
	*Recipient
	decryption *sakke.SecretKey
	signing    *eccsi.SigningKey
}

// NewCredentials checks that the keys are the user's. It does most of the work
// of opening, so make them ahead of the call, and keep them.
func NewCredentials(user *Recipient, rsk, ssk, pvt []byte) (*Credentials, error) {
	signing, err := eccsi.NewSigningKey(user.Certificate.Signing, user.uid(), ssk, pvt)
	if err != nil {
		return nil, fmt.Errorf("the signing key: %w", err)
	}
	decryption, err := sakke.NewSecretKey(user.sakke, rsk)
	if err != nil {
		return nil, fmt.Errorf("the decryption key: %w", err)
	}
	return &Credentials{user, decryption, signing}, nil
}

// A Keyring finds the key material for a message. Its errors say what is missing.
type Keyring interface {
	// Certificate returns the certificate of the KMS with this URI.
	Certificate(kms string) (*Certificate, error)
	// Credentials returns a user's keys for a time.
	Credentials(user string, at time.Time) (*Credentials, error)
}
