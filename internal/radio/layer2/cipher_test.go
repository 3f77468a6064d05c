package layer2

import (
	"bytes"
	"slices"
	"testing"
)

var pgk = hex("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f")

// The first 16 octets of each cipher's first standard test set.
func TestCiphers(t *testing.T) {
	for algorithm, c := range map[uint8]struct {
		key                      string
		count, bearer, direction uint32
		in, out                  string
	}{
		EEA1: {"2bd6459f82c5b300952c49104881ff48", 0x72a4f20f, 12, 1, "7ec61272743bf1614726446a6c38ced1", "8ceba62943dced3a0990b06ea1b0a2c4"},
		EEA2: {"d3c5d592327fb11c4035c6680af8c6d1", 0x398a59b4, 21, 1, "981ba6824c1bfb1ab485472029b71d80", "e9fed8a63d155304d71df20bf3e82214"},
		EEA3: {"173d14ba5003731d7a60049470f00a29", 0x66035492, 15, 0, "6cf65340735552ab0c9752fa6f9025fe", "a6c85fc66afb8533aafc2518dfe78494"},
	} {
		data := hex(c.in)
		if eea(algorithm, hex(c.key), c.count, c.bearer<<27|c.direction<<26, data); !bytes.Equal(data, hex(c.out)) {
			t.Errorf("EEA%d: %x", algorithm, data)
		}
	}
}

// These are the second ping under each cipher. They pin our reading, and confirm nothing.
var cipheredPings = map[uint8]string{
	EEA1: "f23fe644b59a055ada244a662dbb20b5fe482ac300f4ef199e1cf96ee5cb122a",
	EEA2: "e20ae55c59cdeb90d39225818f62b0ef62e13b7adacbcfcc6c125260d51eb5ef",
	EEA3: "53c08bf181f8ea7243a15e373ba67fe056501f498bec80552e9ac662de5b330d",
}

func TestCipheredPDUs(t *testing.T) {
	for algorithm, data := range cipheredPings {
		key, want := &GroupKey{pgk, 0x21, algorithm}, hex(group+"01 01 01 0001 0002"+data)
		s := Sender{Header: Header{VersionGroup, 0x0a0b0c, 0x123456}, Key: key}
		if got := s.Blocks(SDU{Data: hex(pingIP)}, SDU{Data: hex(pingIP)})[1]; !bytes.Equal(got, want) {
			t.Errorf("EEA%d: sent %x", algorithm, got)
		}
		r := Receiver{Key: key, Groups: []uint32{0x123400, 0x123456}}
		if packets, discarded := r.Receive(want); len(packets) != 1 || !bytes.Equal(packets[0], hex(pingIP)) || !r.Deciphered {
			t.Errorf("EEA%d: received %x, %q", algorithm, packets, discarded)
		}
	}
}

func TestAWrongKeyIsNamed(t *testing.T) {
	ciphered := group + "01 01 01 0001 0002" + cipheredPings[EEA2]
	for _, c := range []struct {
		key  GroupKey
		pdu  string
		want Discard
	}{
		{GroupKey{make([]byte, PGKSize), 1, EEA2}, ciphered, WrongKey},
		{GroupKey{pgk, 1, EEA1}, ciphered, WrongKey},
		{GroupKey{pgk, 2, EEA2}, ciphered, OtherKey},
		{GroupKey{pgk, 1, EEA2}, group + "01" + rlc, Clear},
	} {
		r := Receiver{Key: &c.key, Groups: []uint32{0x123456}}
		if packets, discarded := r.Receive(hex(c.pdu)); packets != nil || !slices.Equal(discarded, []Discard{c.want}) || r.Deciphered {
			t.Errorf("%x, %q, want %q", packets, discarded, c.want)
		}
	}
}

func TestANewPTKFollowsTheLastSN(t *testing.T) {
	s := Sender{Header: header, Key: &GroupKey{pgk, 1, EEA2}, ciphered: 0xfffe}
	for _, want := range []string{"01 0001 ffff", "01 0002 0001"} {
		if got := s.Blocks(SDU{Data: hex(pingIP)})[0][8:13]; !bytes.Equal(got, hex(want)) {
			t.Errorf("header %x, want %s", got, want)
		}
	}
}

func FuzzDecipher(f *testing.F) {
	f.Add(hex(group+"1d 00 4000010001 0c0001 aabbccdd"), uint8(0))
	for algorithm, data := range cipheredPings {
		f.Add(hex(group+"01 01 01 0001 0002"+data), algorithm)
	}
	f.Fuzz(func(t *testing.T, pdu []byte, algorithm uint8) {
		before := bytes.Clone(pdu)
		r := Receiver{Key: &GroupKey{pgk, 1, algorithm % 4}, Groups: []uint32{0x123456}, ARP: func(Header, []byte) {}, Signalling: func(Header, []byte) {}}
		packets, _ := r.Receive(pdu)
		if h, _ := ParseHeader(pdu); !bytes.Equal(pdu, before) || packets != nil && !r.Deciphered && h.Version != VersionOneToOne {
			t.Fatalf("%x became %x and gave %x", before, pdu, packets)
		}
	})
}
