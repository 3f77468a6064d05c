package protection

import (
	"bytes"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/mikey"
)

const userA, userB = "sip:mcptt-client-A@mcptt-op.gov", "sip:mcptt-client-B@mcptt-op.gov"

var (
	gmk = countingKey(0x01234567, 0x00)
	pck = countingKey(0x1abcdef0, 0x20)

	dummySpeech  = append(testenv.Hex("80e11234 00000140 0a0a0a0a f140"), make([]byte, 31)...)
	floorRequest = testenv.Hex("80cc000c 0a0a0a0a 4d435054 061f7369 703a6d63 7074742d 636c6965 6e742d41 406d6370 74742d6f 702e676f 76000000 0d021000")
)

// countingKey returns a key whose secret and RAND count up from an octet.
func countingKey(id mikey.KeyID, first byte) Key {
	var b [32]byte
	for i := range b {
		b[i] = first + byte(i)
	}
	return must(mikey.NewKey(id, b[:16], b[16:]))
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// vectors are what user A sends in a new process, in this order. libsrtp gives the same, apart from the ROC trailer.
var vectors = []struct {
	name      string
	key       Key
	variant   Variant
	plain     []byte
	index     uint64
	protected []byte
}{
	{"group speech", gmk, Group(), dummySpeech, 0x1234,
		testenv.Hex("80e11234000001400a0a0a0a681041923833d725e38fde0c3542b0bdb4713d0222c4e45b7c5bdd139c093a56b05053af1d24e1f07cc2a8420131c6b6e3012345670a6a104a00000000")},
	{"group speech, ROC 1", gmk, Group(), dummySpeech, 0x11234,
		testenv.Hex("80e11234000001400a0a0a0a09457fffb59d76639ed91dcb7de4f4f0d97980e936f2dbf9ece1c0dcaeddc28e7ea611b8bf0fdfc6a9eacbcf3454ed4a25012345670a6a104a00000001")},
	{"group floor", gmk, Variant{CSID: GroupCSID}, floorRequest, 1,
		testenv.Hex("80cc000c0a0a0a0ab64f3b7a4461800964616a42c125f1f42eb5a03f5affd5cef03c43c629bdbc8b000db633b0d9df59a39f98ff38ea3f9c206782d5b500ef6b37db0da680000001012345670a6a104a")},
	{"group floor, E = 0", gmk, Variant{CSID: GroupCSID, Unenciphered: true}, floorRequest, 2,
		append(bytes.Clone(floorRequest), testenv.Hex("1447244511e834b057dcff1f8d82749d00000002012345670a6a104a")...)},
	{"callee's speech", pck, Callee(), dummySpeech, 0x1234,
		testenv.Hex("80e11234000001400a0a0a0a1b53eace7d18e22e86d985a7914615b51b4a25cdaddfe1ca7ec8afa75927b796d114ba6711d032b1b89a52c2975ee221071abcdef0")},
	{"callee's floor", pck, Callee(), floorRequest, 1,
		testenv.Hex("80cc000c0a0a0a0a57b565b67ed22ee289610165cb84feb5efd6724785d4be1e33b1593372477a249c3c77eb98740df01e9b72531561496ade17baea59a758e7020f0c2d800000011abcdef0")},
}

func TestVectors(t *testing.T) {
	ledgers.Clear()
	r := NewReceiver(Config{Keys: []Key{gmk, pck}})
	for _, v := range vectors {
		if got := must(must(NewSender(v.key, userA, v.variant)).Protect(v.plain)); !bytes.Equal(got, v.protected) {
			t.Errorf("%s is protected as %x, want %x", v.name, got, v.protected)
		}
		plain, o := r.Open(nil, v.protected)
		if !bytes.Equal(plain, v.plain) || o.Status != Opened || o.Key != v.key || o.Variant != v.variant || o.Index != v.index {
			t.Errorf("%s opens as %x, %v", v.name, plain, o)
		}
		if o.IsFrom(userA) != v.key.IsGroup() || o.IsFrom(userB) || (o.Departure() != "") != v.variant.Unenciphered {
			t.Errorf("%s: from A %t, from B %t, departure %q", v.name, o.IsFrom(userA), o.IsFrom(userB), o.Departure())
		}
		if plain, o := r.Open(nil, v.protected); plain != nil || o.Status != Replayed || !o.Repeated {
			t.Errorf("%s a second time: %x, %v", v.name, plain, o)
		}
		if plain, o := NewReceiver(Config{}).Open(nil, v.protected); plain != nil || o.Status != UnknownKey || o.KeyID != v.key.ID() {
			t.Errorf("%s without keys: %x, %v", v.name, plain, o)
		}
	}
}
