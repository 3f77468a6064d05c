// Package sakke encrypts a key of 16 octets to an identity (RFC 6508), with
// parameter set 1 of RFC 6509.
//
// It is for test keys: it is not constant-time, and wipes nothing from memory.
// All its values are safe for concurrent use.
package sakke

import (
	"bytes"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
)

// The sizes of the shared secret value (SSV) and of its encapsulated data, in octets.
const (
	SecretSize = 16
	DataSize   = pointSize + SecretSize
)

// A PublicKey is a KMS's Z.
type PublicKey struct{ z point }

// ParsePublicKey reads 04 || x || y.
func ParsePublicKey(b []byte) (*PublicKey, error) {
	z, err := parsePoint(b)
	if err != nil {
		return nil, err
	}
	return &PublicKey{z}, nil
}

// Bytes returns 04 || x || y.
func (k *PublicKey) Bytes() []byte { return k.z.bytes() }

// A MasterKey is a KMS's secret z.
type MasterKey struct{ z *big.Int }

// NewMasterKey makes z from 128 octets of random.
func NewMasterKey(random io.Reader) (*MasterKey, error) {
	b := make([]byte, elementSize)
	if _, err := io.ReadFull(random, b); err != nil {
		return nil, fmt.Errorf("no random octets: %w", err)
	}
	z := scalar(b)
	if z.BitLen() < 2 {
		return nil, errors.New("the random source gives zeros")
	}
	return &MasterKey{z}, nil
}

// Format hides the key.
func (MasterKey) Format(f fmt.State, _ rune) { fmt.Fprint(f, "SAKKE master key") }

// Public returns Z.
func (k *MasterKey) Public() *PublicKey { return &PublicKey{multiplesOfP().times(k.z).normal()} }

// Issue returns the receiver secret key (RSK) of an identity.
func (k *MasterKey) Issue(id []byte) ([]byte, error) {
	n := new(big.Int).Add(scalar(id), k.z)
	if n.ModInverse(n, q) == nil {
		return nil, errors.New("this master key has no key for this identity")
	}
	return multiplesOfP().times(n).bytes(), nil
}

// A Recipient is an identity under a KMS, with a table that makes encapsulating quick.
type Recipient struct {
	id        []byte
	multiples *comb[point] // of [id]P + Z
}

// Recipient does the part of encapsulating that does not depend on the secret, which is most of it.
func (k *PublicKey) Recipient(id []byte) *Recipient {
	powersOfG() // now, and not in the first call
	return &Recipient{bytes.Clone(id), newComb(multiplesOfP().times(scalar(id)).plus(k.z))}
}

func (r *Recipient) exponent(secret [SecretSize]byte) *big.Int {
	return scalar(hashToRange(slices.Concat(secret[:], r.id), 4))
}

// Encapsulate returns R || H (RFC 6508 6.2.1).
func (r *Recipient) Encapsulate(secret [SecretSize]byte) []byte {
	n := r.exponent(secret)
	hint := mask(secret, powersOfG().times(n).normal().w.bytes())
	return append(r.multiples.times(n).bytes(), hint[:]...)
}

// Portable reports whether implementations that drop the leading zeros of g^r
// and H agree with the others on this secret. They do on about 99 in 100.
func (r *Recipient) Portable(secret [SecretSize]byte) bool {
	w := powersOfG().times(r.exponent(secret)).normal().w.bytes()
	return w[0] != 0 && mask(secret, w)[0] != 0
}

// A SecretKey is a receiver's RSK, with a table that makes decapsulating quick.
type SecretKey struct {
	recipient *Recipient
	lines     []line
}

// NewSecretKey reads an RSK, and checks that it is the recipient's (RFC 6508 6.1.2).
func NewSecretKey(r *Recipient, rsk []byte) (*SecretKey, error) {
	k, err := parsePoint(rsk)
	if err != nil {
		return nil, err
	}
	// The pairing is symmetric, so the fixed point can be the one that gives the lines.
	lines := linesOf(k)
	if pair(lines, r.multiples[1]).normal() != g() {
		return nil, errors.New("the key was not issued for this identity by this KMS")
	}
	return &SecretKey{r, lines}, nil
}

// Format hides the key.
func (SecretKey) Format(f fmt.State, _ rune) { fmt.Fprint(f, "SAKKE secret key") }

// Decapsulate returns the secret in R || H (RFC 6508 6.2.2). It also takes the
// data of a sender that drops the leading zeros of g^r or H, and then sets short.
func (k *SecretKey) Decapsulate(data []byte) (secret [SecretSize]byte, short bool, err error) {
	if len(data) <= pointSize || len(data) > DataSize {
		return secret, false, fmt.Errorf("the encapsulated data has %d octets, not %d", len(data), DataSize)
	}
	r, err := parsePoint(data[:pointSize])
	if err != nil {
		return secret, false, err
	}
	var hint [SecretSize]byte
	copy(hint[DataSize-len(data):], data[pointSize:])
	w := pair(k.lines, r).normal().w.bytes()
	for _, form := range slices.CompactFunc([][]byte{w, bytes.TrimLeft(w, "\x00")}, bytes.Equal) {
		if s := mask(hint, form); k.recipient.multiples.times(k.recipient.exponent(s)).normal() == r {
			return s, len(data) < DataSize || len(form) < len(w), nil
		}
	}
	return secret, false, errors.New("the data is damaged, or was encrypted to another identity")
}

func scalar(b []byte) *big.Int {
	n := new(big.Int).SetBytes(b)
	return n.Mod(n, q)
}

func mask(value [SecretSize]byte, w []byte) [SecretSize]byte {
	subtle.XORBytes(value[:], value[:], hashToRange(w, 1)[sha256.Size-SecretSize:])
	return value
}

// hashToRange is HashToIntegerRange of RFC 6508 5.1 before its last reduction.
func hashToRange(s []byte, rounds int) (v []byte) {
	var h [sha256.Size]byte
	a := sha256.Sum256(s)
	for range rounds {
		h = sha256.Sum256(h[:])
		part := sha256.Sum256(append(h[:], a[:]...))
		v = append(v, part[:]...)
	}
	return v
}
