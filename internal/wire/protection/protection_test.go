package protection

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/mikey"
	"example.com/mcptt/internal/wire/speech"
)

// forms has the lawful ways to protect.
var forms = map[string]struct {
	key     Key
	variant Variant
}{
	"group":                {gmk, Group()},
	"group without ROC":    {gmk, Variant{CSID: GroupCSID}},
	"short MKI":            {gmk, Variant{CSID: GroupCSID, ROC: true, ShortMKI: true}},
	"short MKI and no ROC": {gmk, Variant{CSID: GroupCSID, ShortMKI: true}},
	"common key":           {gmk, Variant{CSID: GroupCSID, ROC: true, CommonKey: true}},
	"caller":               {pck, Caller()},
	"callee":               {pck, Callee()},
	"callee with ROC":      {pck, Variant{CSID: CalleeCSID, ROC: true}},
}

func rtpPacket(ssrc uint32, sequence uint16, payload []byte) []byte {
	b := binary.BigEndian.AppendUint16([]byte{0x80, 97}, sequence)
	return append(binary.BigEndian.AppendUint32(append(b, 0, 0, 0, 0), ssrc), payload...)
}

func frame(sequence uint16) []byte { return rtpPacket(7, sequence, dummySpeech[rtpHeadSize:]) }

func keyed() *Receiver {
	return NewReceiver(Config{Keys: []Key{gmk, pck}, Users: []string{userB, userA}})
}

// newProcess forgets the nonces that other tests used. No test here may be parallel.
func newProcess() { ledgers.Clear() }

func TestWhatIsProtectedOpensAndNothingElse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		newProcess()
		// Small IDs look like a ROC.
		id := mikey.KeyID(rapid.OneOf(rapid.Uint32Max(2), rapid.Uint32Max(1<<29-1), rapid.Just[uint32](0x1abcdef0)).Draw(t, "ID"))
		key, v := countingKey(id, rapid.Byte().Draw(t, "key")), Variant{CSID: rapid.Uint8Max(1).Draw(t, "CS ID")}
		if v.ROC = rapid.Bool().Draw(t, "ROC"); key.IsGroup() {
			v.CSID, v.ShortMKI, v.CommonKey = GroupCSID, rapid.Bool().Draw(t, "short"), rapid.Bool().Draw(t, "common")
		}
		s, r := must(NewSender(key, userA, v)), keyed()
		r.AddKey(key)
		sequence := rapid.Uint16().Draw(t, "sequence")
		for range 8 {
			sequence += rapid.Uint16Range(1, 4000).Draw(t, "step")
			plain, want := rtpPacket(7, sequence, rapid.SliceOfN(rapid.Byte(), 0, 70).Draw(t, "payload")), v
			if want.CommonKey = false; rapid.Bool().Draw(t, "floor") {
				plain, want = floorRequest, Variant{CSID: v.CSID, ShortMKI: v.ShortMKI || v.CommonKey, CommonKey: v.CommonKey}
			}
			protected := must(s.Protect(plain))
			changed := bytes.Clone(protected)
			changed[rapid.IntRange(0, len(changed)-1).Draw(t, "at")] ^= rapid.ByteMin(1).Draw(t, "change")
			if _, o := r.Open(nil, changed); o.authentic() {
				t.Fatalf("a changed packet gives %v", o)
			}
			got, o := r.Open(make([]byte, 200), protected)
			if !bytes.Equal(got, plain) || o.Status != Opened || o.Key != key || o.Variant != want || o.Departure() != "" ||
				o.IsFrom(userA) != (key.IsGroup() && !want.CommonKey) || o.IsFrom(userB) {
				t.Fatalf("%x opens as %x, %v", plain, got, o)
			}
		}
	})
}

func TestForgedPacketsLeaveNoState(t *testing.T) {
	newProcess()
	for name, f := range forms {
		for _, id := range []mikey.KeyID{f.key.ID(), f.key.ID() &^ (1<<28 - 1)} {
			forger := must(NewSender(countingKey(id, 0x77), userA, f.variant))
			r := NewReceiver(Config{Keys: []Key{countingKey(id, 0)}, Users: []string{userA}, AnyCSID: true})
			for _, plain := range [][]byte{floorRequest, frame(1), frame(2)} {
				if got, o := r.Open(nil, must(forger.Protect(plain))); got != nil || o.Status != BadTag || o.KeyID != id || o.IsFrom(userA) {
					t.Errorf("%s, ID %v: %x, %v", name, id, got, o)
				}
			}
			if fresh := NewReceiver(Config{}); !reflect.DeepEqual([]any{r.contexts, r.streams, r.sources}, []any{fresh.contexts, fresh.streams, fresh.sources}) {
				t.Errorf("%s left state", name)
			}
		}
	}
}

func TestReplays(t *testing.T) {
	newProcess()
	s := must(NewSender(gmk, userA, Group()))
	var packets [][]byte
	for i := range uint16(100) {
		packets = append(packets, must(s.Protect(frame(65500+i))))
	}
	for _, allow := range []bool{false, true} {
		r := NewReceiver(Config{Keys: []Key{gmk}, AllowReplays: allow})
		for _, c := range []struct {
			packet         int
			repeated, late bool
		}{{1, false, false}, {0, false, false}, {1, true, false}, {63, false, false}, {0, true, false}, {99, false, false}, {36, false, false}, {35, false, true}, {63, true, false}} {
			want := Opened
			if (c.repeated || c.late) && !allow {
				want = Replayed
			}
			if plain, o := r.Open(nil, packets[c.packet]); o.Status != want || o.Repeated != c.repeated || o.Late != c.late || (plain == nil) != (want == Replayed) {
				t.Errorf("%+v: %v, repeated %t, late %t", c, o, o.Repeated, o.Late)
			}
		}
	}
	// The trailer is not under the tag, so another one must not make a packet new.
	r, bare := keyed(), packets[0][:len(packets[0])-2*wordSize]
	r.Open(nil, packets[0])
	if _, o := r.Open(nil, bare); o.Status != Replayed {
		t.Errorf("a copy without GUK-ID and ROC gives %v", o)
	}
}

func TestNoNonceComesTwice(t *testing.T) {
	for name, f := range forms {
		newProcess()
		var cases [8][][]byte
		var running sync.WaitGroup
		for i := range cases {
			run := func() {
				s := must(NewSender(f.key, userA, f.variant))
				for _, sequence := range []uint16{65533, 65534, 65535, 0, 1, 1, 0, 500} {
					cases[i] = append(cases[i], must(s.Protect(frame(sequence))), must(s.Protect(floorRequest)))
				}
			}
			if i < 4 {
				run()
			} else {
				running.Go(run)
			}
		}
		running.Wait()
		used := map[[2]uint64]bool{}
		for i, packets := range cases {
			r := keyed()
			for n, packet := range packets {
				_, o := r.Open(nil, packet)
				nonce := [2]uint64{uint64(n % 2), o.Index}
				if o.Status != Opened || used[nonce] {
					t.Fatalf("%s, case %d, packet %d: %v, used before: %t", name, i, n, o, used[nonce])
				} else if n == 0 && !f.variant.ROC && o.Index > 0xffff {
					t.Errorf("%s, case %d starts at a ROC that it does not tell", name, i)
				}
				if _, late := keyed().Open(nil, packet); late.Status != Opened {
					t.Errorf("%s, case %d, packet %d for a late receiver: %v", name, i, n, late)
				}
				used[nonce] = true
			}
		}
	}
}

func TestIndicesRunOut(t *testing.T) {
	newProcess()
	s := must(NewSender(pck, "", Caller()))
	for i := range uint64(1 << 16) {
		s.speech.claim(7, i)
	}
	s.control.srtcp = 1<<31 - 1
	for _, plain := range [][]byte{frame(1), floorRequest} {
		if _, err := s.Protect(plain); !errors.Is(err, errUsedUp) {
			t.Errorf("%x: %v", plain, err)
		}
	}
}

func TestSenderRefuses(t *testing.T) {
	for _, key := range []Key{{}, gmk} {
		if _, err := NewSender(key, "", Group()); err == nil {
			t.Errorf("a sender under %v for nobody", key)
		}
	}
	for _, datagram := range [][]byte{nil, floorRequest[:7], dummySpeech[:11], make([]byte, 40)} {
		if _, err := must(NewSender(gmk, userA, Group())).Protect(datagram); err == nil {
			t.Errorf("%x is protected", datagram)
		}
	}
}

func TestKeysAndUsersComeAndGo(t *testing.T) {
	twin := countingKey(gmk.ID(), 0x55)
	r := NewReceiver(Config{Keys: []Key{gmk, twin}})
	expect := func(want string, key Key, v Variant) {
		t.Helper()
		newProcess()
		if _, o := r.Open(nil, must(must(NewSender(key, userA, v)).Protect(floorRequest))); o.String() != want {
			t.Errorf("got %q, want %q", o, want)
		}
	}
	short := Variant{CSID: GroupCSID, ShortMKI: true}
	expect("bad tag: GMK 0x01234567, short MKI (or the sender is none of the known users)", gmk, short)
	r.AddUser(userA)
	expect("opened: GMK 0x01234567, GUK-ID 0x0a6a104a, CS ID 4, index 1, short MKI", gmk, short)
	expect("opened: GMK 0x01234567, GUK-ID "+twin.CSBID(userA).String()+", CS ID 4, index 1", twin, Group())
	expect("bad tag: GMK 0x01234567, GUK-ID 0x0a6a104a", gmk, Variant{CSID: 5})
	r.AddKey(pck)
	expect("opened: PCK 0x1abcdef0, CS ID 0, index 1", pck, Caller())
	r.RemoveKey(pck.ID())
	expect("unknown key: PCK 0x1abcdef0", pck, Caller())
}

func TestOtherCSIDs(t *testing.T) {
	r := NewReceiver(Config{Keys: []Key{gmk, pck}, AnyCSID: true})
	for key, csID := range map[Key]uint8{gmk: 0, pck: 9} {
		if _, o := r.Open(nil, must(must(NewSender(key, userA, Variant{CSID: csID})).Protect(frame(1)))); o.Status != Opened || o.Variant.CSID != csID || o.Departure() == "" {
			t.Errorf("%v, departure %q", o, o.Departure())
		}
	}
}

func TestStateIsBounded(t *testing.T) {
	newProcess()
	r, s, steady := keyed(), must(NewSender(gmk, userA, Group())), must(NewSender(gmk, userB, Group()))
	var last []byte
	for ssrc := range uint32(maxStreams + 1) {
		if r.AddUser(strconv.Itoa(int(ssrc))); ssrc%1000 == 0 {
			last = must(steady.Protect(frame(uint16(ssrc))))
			r.Open(nil, last)
		}
		if _, o := r.Open(nil, must(s.Protect(rtpPacket(ssrc, 1, nil)))); o.Status != Opened {
			t.Fatal(o)
		}
	}
	m := master{gmk, gmk.CSBID(userA), GroupCSID}
	c, _ := r.contexts.Get(m)
	if _, inPion := c.ROC(0); inPion || r.streams.Has(streamID{m, 0, false}) || len(r.users) != 2+maxAddedUsers || r.users[1] != userA {
		t.Errorf("the first SSRC is kept, or %d users are", len(r.users))
	}
	if _, o := r.Open(nil, last); o.Status != Replayed {
		t.Errorf("a stream in use is forgotten: %v", o)
	}
}

func TestClearPacketsStayClear(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	random := rand.New(source)
	noise := func(n int) []byte {
		b := make([]byte, n)
		_, _ = source.Read(b)
		return b
	}
	receivers := []*Receiver{NewReceiver(Config{}), keyed(), NewReceiver(Config{Keys: []Key{countingKey(0, 0)}})}
	check := func(datagram []byte) {
		t.Helper()
		for i, r := range receivers {
			if plain, o := r.Open(nil, datagram); o != (Outcome{}) || !bytes.Equal(plain, datagram) {
				t.Fatalf("receiver %d takes %x for %v", i, datagram, o)
			}
		}
	}
	for i := range uint16(10000) {
		frameType := uint8(random.IntN(9))
		bits := noise([]int{17, 23, 32, 36, 40, 46, 50, 58, 60}[frameType])
		if i%10 == 0 {
			clear(bits)
		}
		payload := speech.AppendPayload(nil, speech.Frame{Type: frameType, Bits: bits}, i%2 == 0)
		check(rtpPacket(7, i, payload[:len(payload)-random.IntN(10)]))
		check(rtpPacket(7, i, slices.Concat(payload, noise(random.IntN(30)))))
		payload[0] &= byte(random.IntN(9))<<4 | 15 // a mode request
		check(rtpPacket(7, i, payload))
		padded := rtpPacket(7, i, append(payload, 0, 0, 0, 4))
		padded[0] |= 0x20
		check(padded)
		check(rtpPacket(8, i, noise(100+random.IntN(100)))) // video

		app := slices.Concat(floorRequest[:12], noise(4*random.IntN(20)))
		check(app) // with a wrong length
		binary.BigEndian.PutUint16(app[2:], uint16(len(app)/4-1))
		check(app)
		check(slices.Concat(floorRequest, app))
		check(slices.Concat(testenv.Hex("80c80006"), noise(24), app))
	}
	for _, datagram := range [][]byte{nil, {0x80}, testenv.Hex("80c90001 0a0a0a0a"), testenv.Hex("9f610001 00000000 00000007")} {
		check(datagram)
	}
}

func TestProtectedPacketsAreRecognisedWithoutKeys(t *testing.T) {
	newProcess()
	for name, f := range forms {
		s := must(NewSender(f.key, userA, f.variant))
		afterFloor, expecting, speechOnly := NewReceiver(Config{}), NewReceiver(Config{}), NewReceiver(Config{})
		expecting.Expect(f.key.ID())
		recognises := func(r *Receiver, packet []byte) bool {
			_, o := r.Open(nil, packet)
			return o.Status == UnknownKey && o.KeyID == f.key.ID()
		}
		first := 0
		for i := range uint16(300) {
			if !recognises(afterFloor, must(s.Protect(floorRequest))) {
				t.Fatalf("%s: floor message %d is not recognised", name, i)
			}
			packet := must(s.Protect(frame(i)))
			if a, b, c := recognises(afterFloor, packet), recognises(expecting, packet), recognises(speechOnly, packet); !a || !b || !c && i > 2 {
				t.Fatalf("%s: packet %d is recognised: %t, %t, %t", name, i, a, b, c)
			}
			if recognises(NewReceiver(Config{}), packet) {
				first++
			}
		}
		if t.Logf("%s: %d of 300 first packets", name, first); first < 255 || name == "group" && first < 300 {
			t.Errorf("%s: only %d of 300 first packets are recognised", name, first)
		}
	}
}

func TestOpenDoesNotAllocate(t *testing.T) {
	r, buffer := NewReceiver(Config{Keys: []Key{gmk, pck}, AllowReplays: true}), make([]byte, 200)
	for _, v := range vectors {
		if n := testing.AllocsPerRun(10, func() { r.Open(buffer, v.protected); r.Open(buffer, v.plain) }); n > 0 && !v.variant.Unenciphered {
			t.Errorf("%s: %v allocations", v.name, n)
		}
	}
}

func FuzzOpen(f *testing.F) {
	for _, v := range vectors {
		f.Add(v.protected)
		f.Add(v.plain)
	}
	f.Fuzz(func(t *testing.T, datagram []byte) {
		before := bytes.Clone(datagram)
		for _, r := range []*Receiver{NewReceiver(Config{}), NewReceiver(Config{Keys: []Key{gmk, pck, countingKey(0, 0)}, Users: []string{userA}, AnyCSID: true})} {
			plain, o := r.Open(nil, datagram)
			genuine := bytes.Equal(plain, dummySpeech) || bytes.Equal(plain, floorRequest)
			if o.Status == Opened && !genuine || o.Status == Clear && !bytes.Equal(plain, before) || o.Status > Opened && plain != nil || !bytes.Equal(datagram, before) {
				t.Fatalf("%x, %v", plain, o)
			}
		}
		newProcess()
		if protected, err := must(NewSender(gmk, userA, Group())).Protect(datagram); err == nil {
			if plain, o := keyed().Open(nil, protected); !bytes.Equal(plain, datagram) {
				t.Fatalf("protected, it opens as %x, %v", plain, o)
			}
		}
	})
}

func BenchmarkOpen(b *testing.B) {
	run := func(name string, c Config, packets ...[]byte) {
		b.Run(name, func(b *testing.B) {
			c.AllowReplays = true
			r, buffer := NewReceiver(c), make([]byte, 200)
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				r.Open(buffer, packets[i%len(packets)])
			}
		})
	}
	keys := Config{Keys: []Key{gmk, pck}}
	for _, v := range vectors {
		run(v.name, keys, v.protected)
	}
	var noise, newSSRCs [][]byte
	random, s := rand.NewChaCha8([32]byte{}), must(NewSender(gmk, userA, Group()))
	for i := range uint32(4 * maxStreams) {
		packet, request := frame(1), bytes.Clone(floorRequest)
		_, _ = random.Read(packet[rtpHeadSize+2:])
		binary.BigEndian.PutUint32(request[4:], i)
		noise, newSSRCs = append(noise, packet), append(newSSRCs, must(s.Protect(request)))
	}
	forged := bytes.Clone(vectors[0].protected)
	forged[20]++
	run("every packet a new SSRC", keys, newSSRCs...)
	run("bad tag", keys, forged)
	run("clear speech", Config{}, noise...)
	run("clear floor", Config{}, floorRequest)
	run("unknown key", Config{}, vectors[2].protected)
}

func BenchmarkProtectFloor(b *testing.B) {
	s := must(NewSender(gmk, userA, Group()))
	b.ReportAllocs()
	for b.Loop() {
		must(s.Protect(floorRequest))
	}
}
