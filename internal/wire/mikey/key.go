// Package mikey carries a private call's or a group's key in a MIKEY-SAKKE
// I_MESSAGE, and derives the keys of SRTP from it (TS 33.180 5.2, 7.4, annexes E and F).
//
// A caller uses [DrawKey], [Seal] and [Attribute]. A callee uses
// [ParseAttribute], [Parse] and [Message.Open]. Time and randomness always come
// from the caller, so a seeded run repeats.
//
// It is for test keys: the cryptography below it is not constant-time.
package mikey

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"unique"

	"golang.org/x/text/unicode/norm"

	"example.com/mcptt/internal/wire/mikey/sakke"
)

// KeySize is the size of a GMK or PCK (TS 33.180 E.1.1), and of the RAND that we draw.
const KeySize = sakke.SecretSize

// A Purpose is the top four bits of a key ID.
type Purpose uint8

// The purposes of the keys that protect off-network calls.
const (
	GMK Purpose = iota
	PCK
)

var purposes = [...]string{"GMK", "PCK", "CSK", "SPK", "MKFC", "MSCCK", "MuSiK"}

// Defined reports whether TS 33.180 E.6.11 has the purpose.
func (p Purpose) Defined() bool { return int(p) < len(purposes) }

func (p Purpose) String() string {
	if p.Defined() {
		return purposes[p]
	}
	return fmt.Sprintf("key of purpose %d", uint8(p))
}

// A KeyID is a GMK-ID, GUK-ID or PCK-ID. It is no secret.
type KeyID uint32

const randomBits = 1<<28 - 1

// Purpose returns the kind of key.
func (id KeyID) Purpose() Purpose { return Purpose(id >> 28) }

func (id KeyID) String() string { return fmt.Sprintf("0x%08x", uint32(id)) }

func (id KeyID) bytes() []byte { return binary.BigEndian.AppendUint32(nil, uint32(id)) }

// A Key is a GMK or PCK with its ID and its RAND. Keys can be compared with ==,
// and the zero Key is none. Printing or marshalling one shows no secret.
type Key struct {
	id KeyID
	// The secret, then RAND. Behind a pointer to a string, fmt cannot reach
	// them even where the Key is an unexported field, whose methods it ignores.
	material unique.Handle[string]
}

// NewKey checks and joins the parts of a key. The ID tells a GMK from a PCK.
func NewKey(id KeyID, secret, rand []byte) (Key, error) {
	switch {
	case id.Purpose() > PCK:
		return Key{}, fmt.Errorf("key ID %v names a %v: its top four bits must be 0 for a GMK, or 1 for a PCK", id, id.Purpose())
	case len(secret) != KeySize:
		return Key{}, fmt.Errorf("a %v has %d octets; this has %d", id.Purpose(), KeySize, len(secret))
	case len(rand) == 0 || len(rand) > 255:
		return Key{}, fmt.Errorf("a RAND has 1 to 255 octets, and usually %d; this has %d", KeySize, len(rand))
	}
	return Key{id, unique.Make(string(secret) + string(rand))}, nil
}

// DrawKey returns a new key. It passes over the one in a hundred that some
// implementations could not open when it is sealed to one of the recipients.
func DrawKey(random io.Reader, purpose Purpose, to ...*Recipient) (Key, error) {
	var b [4 + 2*KeySize]byte
	for tries := 1; ; tries++ {
		if _, err := io.ReadFull(random, b[:]); err != nil {
			return Key{}, fmt.Errorf("no random octets: %w", err)
		}
		secret, portable := b[4:4+KeySize], true
		for _, r := range to {
			portable = portable && r.sakke.Portable([KeySize]byte(secret))
		}
		// With hundreds of recipients hardly any key suits all, and every key is lawful.
		if portable || tries == 32 {
			return NewKey(KeyID(purpose)<<28|KeyID(binary.BigEndian.Uint32(b[:]))&randomBits, secret, b[4+KeySize:])
		}
	}
}

// ID returns the GMK-ID or PCK-ID.
func (k Key) ID() KeyID { return k.id }

// IsZero reports whether k is no key. The methods that use the secret panic on such a Key.
func (k Key) IsZero() bool { return k == Key{} }

// IsGroup reports whether k is a GMK.
func (k Key) IsGroup() bool { return !k.IsZero() && k.id.Purpose() == GMK }

// Secret returns the GMK or PCK itself.
func (k Key) Secret() []byte { return []byte(k.material.Value()[:KeySize]) }

// RAND returns the RAND of the message that brought the key.
func (k Key) RAND() []byte { return []byte(k.material.Value()[KeySize:]) }

func (k Key) String() string {
	if k.IsZero() {
		return "no key"
	}
	return fmt.Sprintf("%v %v", k.id.Purpose(), k.id)
}

// Format writes String for every verb.
func (k Key) Format(f fmt.State, _ rune) { fmt.Fprint(f, k.String()) }

// CSBID returns the ID under which a user holds the key: the user's GUK-ID for
// a GMK (TS 33.180 F.1.3), and the PCK-ID for a PCK.
func (k Key) CSBID(user string) KeyID {
	if !k.IsGroup() {
		return k.id
	}
	salt := mac(k.Secret(), kdfInput(0x50, encodeText(user)))
	return k.id ^ KeyID(binary.BigEndian.Uint32(salt[len(salt)-4:]))&randomBits
}

// SRTP returns the master key and master salt of a crypto session (TS 33.180 7.4, RFC 3830 4.1.3).
func (k Key) SRTP(csID uint8, csbID KeyID) (masterKey, masterSalt []byte) {
	secret := k.Secret()
	prf := func(constant uint32) []byte {
		label := append(binary.BigEndian.AppendUint32(nil, constant), csID)
		label = append(append(label, csbID.bytes()...), k.RAND()...)
		return mac(secret, append(mac(secret, label), label...))
	}
	return prf(0x2ad01c64)[:16], prf(0x39a2c14b)[:12]
}

func mac(key, data []byte) []byte {
	h := hmac.New(sha256.New, key)
	h.Write(data)
	return h.Sum(nil)
}

// kdfInput is the string S of TS 33.220 B.2.
func kdfInput(fc byte, parameters ...[]byte) []byte {
	s := []byte{fc}
	for _, p := range parameters {
		s = binary.BigEndian.AppendUint16(append(s, p...), uint16(len(p)))
	}
	return s
}

func encodeText(s string) []byte { return []byte(norm.NFKC.String(s)) }
