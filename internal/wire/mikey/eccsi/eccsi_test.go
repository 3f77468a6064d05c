package eccsi

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

func TestOnlyIntactSignaturesVerify(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.NewChaCha8([32]byte(rapid.SliceOfN(rapid.Byte(), 32, 32).Draw(t, "seed")))
		octets := rapid.SliceOfN(rapid.Byte(), 1, 64)
		id, message := octets.Draw(t, "id"), octets.Draw(t, "message")
		master, _ := NewMasterKey(random)
		kms := master.Public()
		ssk, pvt, _ := master.Issue(random, id)
		if _, err := NewSigningKey(kms, append(id, 0), ssk, pvt); err == nil {
			t.Fatal("the key passes as another identity's")
		}
		key, err := NewSigningKey(kms, id, ssk, pvt)
		if err != nil {
			t.Fatal(err)
		}
		signature, _ := key.Sign(random, message)
		if err := kms.Verify(id, message, signature); err != nil {
			t.Fatal(err)
		}
		if kms.Verify(id, message, append(make([]byte, 2*scalarSize), pvt...)) == nil {
			t.Fatal("a signature of zeros verifies")
		}
		part := rapid.SampledFrom([][]byte{id, message, signature}).Draw(t, "part")
		part[rapid.IntRange(0, len(part)-1).Draw(t, "at")] ^= rapid.ByteMin(1).Draw(t, "change")
		if kms.Verify(id, message, signature) == nil {
			t.Fatal("it verifies after a change")
		}
	})
}

func TestBrokenRandomSources(t *testing.T) {
	for _, octets := range [][]byte{{1}, make([]byte, 1000)} {
		if _, err := NewMasterKey(bytes.NewReader(octets)); err == nil {
			t.Errorf("%x gives a key", octets)
		}
	}
}
