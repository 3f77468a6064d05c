// Package eccsi signs as an identity (RFC 6507), on the curve P-256 with SHA-256.
//
// It is for test keys: it is not constant-time, and wipes nothing from memory.
// Two signatures made from the same random octets give the signing key away,
// and runs with the same seed make such. All its values are safe for concurrent use.
package eccsi

import (
	"bytes"
	"crypto/elliptic"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"

	"filippo.io/nistec"
)

const (
	scalarSize = 32
	pointSize  = 1 + 2*scalarSize
	// SignatureSize is the size of r || s || PVT.
	SignatureSize = 2*scalarSize + pointSize
)

func order() *big.Int { return elliptic.P256().Params().N }

func number(b []byte) *big.Int { return new(big.Int).SetBytes(b) }

func octets(n *big.Int) []byte {
	return new(big.Int).Mod(n, order()).FillBytes(make([]byte, scalarSize))
}

// times returns [n]p. nistec fails only for a scalar of another size.
func times(n *big.Int, p *nistec.P256Point) *nistec.P256Point {
	product, _ := nistec.NewP256Point().ScalarMult(p, octets(n))
	return product
}

func timesG(n *big.Int) *nistec.P256Point {
	product, _ := nistec.NewP256Point().ScalarBaseMult(octets(n))
	return product
}

func hash(parts ...[]byte) []byte {
	sum := sha256.Sum256(slices.Concat(parts...))
	return sum[:]
}

func parsePoint(b []byte) (*nistec.P256Point, error) {
	if len(b) != pointSize {
		return nil, fmt.Errorf("a point has %d octets; this has %d", pointSize, len(b))
	}
	p, err := nistec.NewP256Point().SetBytes(b)
	if err != nil {
		return nil, errors.New("the point is not on the curve P-256")
	}
	return p, nil
}

// draw makes a number other than 0 from 32 octets of random.
func draw(random io.Reader) (*big.Int, error) {
	b := make([]byte, scalarSize)
	if _, err := io.ReadFull(random, b); err != nil {
		return nil, fmt.Errorf("no random octets: %w", err)
	}
	n := number(b)
	if n.Mod(n, order()).Sign() == 0 {
		return nil, errors.New("the random source gives zeros")
	}
	return n, nil
}

// A PublicKey is a KMS's KPAK.
type PublicKey struct{ kpak *nistec.P256Point }

// ParsePublicKey reads 04 || x || y.
func ParsePublicKey(b []byte) (*PublicKey, error) {
	kpak, err := parsePoint(b)
	if err != nil {
		return nil, err
	}
	return &PublicKey{kpak}, nil
}

// Bytes returns 04 || x || y.
func (k *PublicKey) Bytes() []byte { return k.kpak.Bytes() }

func (k *PublicKey) hs(id, pvt []byte) []byte {
	return hash(nistec.NewP256Point().SetGenerator().Bytes(), k.Bytes(), id, pvt)
}

// signer returns HS, and the point Y that is the public half of the identity's SSK.
func (k *PublicKey) signer(id, pvt []byte) (hs []byte, y *nistec.P256Point, err error) {
	token, err := parsePoint(pvt)
	if err != nil {
		return nil, nil, fmt.Errorf("PVT: %w", err)
	}
	hs = k.hs(id, pvt)
	y = times(number(hs), token)
	return hs, y.Add(y, k.kpak), nil
}

// Verify checks that an identity signed a message (RFC 6507 5.2.2).
func (k *PublicKey) Verify(id, message, signature []byte) error {
	if len(signature) != SignatureSize {
		return fmt.Errorf("the signature has %d octets, not %d", len(signature), SignatureSize)
	}
	r, s := signature[:scalarSize], signature[scalarSize:2*scalarSize]
	hs, y, err := k.signer(id, signature[2*scalarSize:])
	if err != nil {
		return err
	}
	j := timesG(number(hash(hs, r, message)))
	x, err := times(number(s), j.Add(j, times(number(r), y))).BytesX()
	if err != nil || !bytes.Equal(x, r) || number(r).Sign() == 0 {
		return errors.New("the message was changed, or signed by another identity or under another KMS")
	}
	return nil
}

// A MasterKey is a KMS's secret KSAK.
type MasterKey struct{ ksak *big.Int }

// NewMasterKey makes KSAK from 32 octets of random.
func NewMasterKey(random io.Reader) (*MasterKey, error) {
	ksak, err := draw(random)
	if err != nil {
		return nil, err
	}
	return &MasterKey{ksak}, nil
}

// Format hides the key.
func (MasterKey) Format(f fmt.State, _ rune) { fmt.Fprint(f, "ECCSI master key") }

// Public returns KPAK.
func (k *MasterKey) Public() *PublicKey { return &PublicKey{timesG(k.ksak)} }

// Issue returns an identity's secret signing key and its public validation token (RFC 6507 5.1.1).
func (k *MasterKey) Issue(random io.Reader, id []byte) (ssk, pvt []byte, err error) {
	v, err := draw(random)
	if err != nil {
		return nil, nil, err
	}
	pvt = timesG(v).Bytes()
	v.Mul(v, number(k.Public().hs(id, pvt)))
	return octets(v.Add(v, k.ksak)), pvt, nil
}

// A SigningKey is an identity's SSK and PVT.
type SigningKey struct {
	ssk     *big.Int
	pvt, hs []byte
}

// NewSigningKey checks that the KMS issued SSK and PVT for the identity (RFC 6507 5.1.2).
func NewSigningKey(kms *PublicKey, id, ssk, pvt []byte) (*SigningKey, error) {
	hs, y, err := kms.signer(id, pvt)
	if err != nil {
		return nil, err
	}
	if !bytes.Equal(timesG(number(ssk)).Bytes(), y.Bytes()) {
		return nil, errors.New("SSK and PVT were not issued for this identity by this KMS")
	}
	return &SigningKey{number(ssk), bytes.Clone(pvt), hs}, nil
}

// Format hides the key.
func (SigningKey) Format(f fmt.State, _ rune) { fmt.Fprint(f, "ECCSI signing key") }

// Sign returns r || s || PVT, from 32 octets of random (RFC 6507 5.2.1).
func (k *SigningKey) Sign(random io.Reader, message []byte) ([]byte, error) {
	j, err := draw(random)
	if err != nil {
		return nil, err
	}
	r := timesG(j).Bytes()[1 : 1+scalarSize]
	s := new(big.Int).Mul(number(r), k.ssk)
	if s.ModInverse(s.Add(s, number(hash(k.hs, r, message))), order()) == nil {
		return k.Sign(random, message)
	}
	return slices.Concat(r, octets(s.Mul(s, j)), k.pvt), nil
}
