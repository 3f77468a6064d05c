package sakke

import (
	"bytes"
	"encoding/hex"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/mcptt/internal/dev/testenv"
)

func TestFieldAgreesWithMathBig(t *testing.T) {
	// Limbs of all ones and all zeros make every carry.
	limb := rapid.OneOf(rapid.Uint64(), rapid.SampledFrom([]uint64{0, 1<<64 - 1}))
	elements := rapid.Custom(func(t *rapid.T) (e element) {
		copy(e[:], rapid.SliceOfN(limb, limbs, limbs).Draw(t, "limbs"))
		e.reduce(0)
		return e
	})
	value := func(e element) *big.Int { return new(big.Int).SetBytes(e.bytes()) }
	rapid.Check(t, func(t *rapid.T) {
		a, b := elements.Draw(t, "a"), elements.Draw(t, "b")
		x, y := value(a), value(b)
		if add(a, b) != elementOf(new(big.Int).Add(x, y)) || sub(a, b) != elementOf(new(big.Int).Sub(x, y)) ||
			mul(a, b) != elementOf(new(big.Int).Mul(x, y)) || !a.isZero() && mul(a, a.inverse()) != one {
			t.Fatalf("wrong for %x and %x", x, y)
		}
	})
}

func TestParameters(t *testing.T) {
	if got := hex.EncodeToString(g().w.bytes()); !strings.HasPrefix(got, "66fc2a432b6ea392") {
		t.Errorf("g is %s", got)
	}
	if !multiplesOfP().times(q).z.isZero() {
		t.Error("[q]P is not at infinity")
	}
	if generator.plus(generator).normal() != generator.double().normal() {
		t.Error("P + P is not [2]P")
	}
}

func keysOf(t *testing.T, id []byte) (*Recipient, *SecretKey) {
	z := make([]byte, elementSize)
	for i := range 32 {
		z[elementSize-32+i] = 0x40 + byte(i)
	}
	master, err := NewMasterKey(bytes.NewReader(z))
	if err != nil {
		t.Fatal(err)
	}
	rsk, _ := master.Issue(id)
	r := master.Public().Recipient(id)
	k, err := NewSecretKey(r, rsk)
	if err != nil {
		t.Fatal(err)
	}
	return r, k
}

// The short forms are those of Streamwide's library, and the long ones those of wolfSSL.
func TestLeadingZeros(t *testing.T) {
	r, k := keysOf(t, testenv.Hex("576f4f0a29b0e98fa6d8ff81aff0fae7e013b68dc919c5a4284078208f7d1372"))
	for _, c := range []struct {
		last        byte
		long, short string
	}{
		{0x40, "998bd4a404ba8ba41102a0d5fab166ea", "f7c85da445a8d7e9222634160102cb58"},
		{0x30, "00e36dbf6f2b740bb63fc6f470d87a76", "e36dbf6f2b740bb63fc6f470d87a76"},
	} {
		secret := [SecretSize]byte{0: 0x20, 15: c.last}
		data := r.Encapsulate(secret)
		if got := hex.EncodeToString(data[pointSize:]); got != c.long || r.Portable(secret) {
			t.Errorf("H is %s, want %s; portable %t", got, c.long, r.Portable(secret))
		}
		for _, h := range []string{c.long, c.short} {
			got, short, err := k.Decapsulate(append(data[:pointSize], testenv.Hex(h)...))
			if got != secret || short != (h == c.short) || err != nil {
				t.Errorf("H %s gives %x, %t, %v", h, got, short, err)
			}
		}
	}
}

func TestOnlyIntactDataOpens(t *testing.T) {
	r, k := keysOf(t, []byte("a"))
	_, other := keysOf(t, []byte("b"))
	random := rand.NewChaCha8([32]byte{})
	var secret [SecretSize]byte
	for range 8 {
		_, _ = random.Read(secret[:])
		if got, _, err := k.Decapsulate(r.Encapsulate(secret)); got != secret || err != nil {
			t.Errorf("%x opens as %x, %v", secret, got, err)
		}
	}
	data := r.Encapsulate(secret)
	if _, _, err := other.Decapsulate(data); err == nil {
		t.Error("it opens for another identity")
	}
	orderTwo := append([]byte{4}, make([]byte, DataSize-1)...)
	bad := [][]byte{nil, data[:pointSize], append(bytes.Clone(data), 0), orderTwo}
	for _, at := range []int{0, 1, pointSize - 1, DataSize - 1} {
		bad = append(bad, bytes.Clone(data))
		bad[len(bad)-1][at] ^= 1
	}
	for _, data := range bad {
		if _, _, err := k.Decapsulate(data); err == nil {
			t.Errorf("%x opens", data)
		}
	}
	for _, rsk := range [][]byte{generator.bytes(), orderTwo[:pointSize]} {
		if _, err := NewSecretKey(r, rsk); err == nil {
			t.Errorf("%x passes as the RSK", rsk)
		}
	}
}
