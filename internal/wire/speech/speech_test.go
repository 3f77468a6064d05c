package speech

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/pion/rtp"
	"pgregory.net/rapid"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/sdp"
)

func TestPayloadVectors(t *testing.T) {
	zeros := Frame{Type: 2, Bits: make([]byte, 32)}
	noise := Frame{Type: 9, Bits: testenv.Hex("ff 00 a5 5a 81")}
	for _, c := range []struct {
		frame   Frame
		aligned bool
		want    []byte
	}{
		{zeros, false, append(testenv.Hex("f140"), make([]byte, 31)...)},
		{zeros, true, append(testenv.Hex("f014"), make([]byte, 32)...)},
		{noise, false, testenv.Hex("f4 ff c0 29 56 a0 40")},
		{noise, true, testenv.Hex("f0 4c ff 00 a5 5a 81")},
	} {
		if got := AppendPayload(nil, c.frame, c.aligned); !bytes.Equal(got, c.want) {
			t.Errorf("type %d, aligned %v: %x, want %x", c.frame.Type, c.aligned, got, c.want)
		}
	}
}

func TestEveryModeSurvivesTheWire(t *testing.T) {
	sizes := map[bool][]int{false: {18, 24, 33, 37, 41, 47, 51, 59, 61, 7}, true: {19, 25, 34, 38, 42, 48, 52, 60, 62, 7}}
	rapid.Check(t, func(t *rapid.T) {
		f := Frame{Type: rapid.Uint8Range(0, 9).Draw(t, "type"), Damaged: rapid.Bool().Draw(t, "damaged")}
		bits, aligned := frameBits[f.Type], rapid.Bool().Draw(t, "aligned")
		f.Bits = rapid.SliceOfN(rapid.Byte(), (bits+7)/8, (bits+7)/8).Draw(t, "bits")
		f.Bits[len(f.Bits)-1] &= 0xFF << (-bits & 7)
		payload := AppendPayload(nil, f, aligned)
		got, err := ParsePayload(payload, aligned)
		if len(payload) != sizes[aligned][f.Type] || err != nil || !reflect.DeepEqual(got, []Frame{f}) {
			t.Fatalf("%d octets gave %+v, %v", len(payload), got, err)
		}
		if _, err := ParsePayload(payload[:len(payload)-1], aligned); err == nil {
			t.Fatal("a payload cut short was taken")
		}
	})
}

func TestStream(t *testing.T) {
	l := loop.Virtual()
	var s *Stream
	var packets []rtp.Packet
	s = NewStream(l, 7, rand.New(rand.NewPCG(1, 1)), func() {
		var p rtp.Packet
		b, err := s.Packet(&sdp.Session{PayloadType: 99})
		if err != nil || p.Unmarshal(b) != nil {
			t.Fatal(err)
		}
		packets = append(packets, p)
	})
	s.Start()
	l.After(30*time.Millisecond, s.Stop)
	l.After(time.Second, s.Start)
	if err := l.RunFor(t.Context(), 1030*time.Millisecond); err != nil || len(packets) != 4 {
		t.Fatalf("%d packets, %v", len(packets), err)
	}
	// The timestamp runs on between bursts, and the marker opens each.
	for i, elapsed := range []uint32{0, 320, 16000, 16320} {
		p, first := packets[i], packets[0]
		if p.Timestamp-first.Timestamp != elapsed || p.SequenceNumber-first.SequenceNumber != uint16(i) || p.Marker != (i%2 == 0) || p.SSRC != 7 || p.PayloadType != 99 {
			t.Errorf("packet %d: %+v", i, p.Header)
		}
	}
}

func TestPlainAgreesWithPion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		data := append([]byte{rapid.SampledFrom([]byte{0x80, 0x80, 0x81, 0x90, 0xA0, 0x40}).Draw(t, "first")}, rapid.SliceOfN(rapid.Byte(), 8, 20).Draw(t, "rest")...)
		var p rtp.Packet
		err := Unmarshal(&p, data)
		if payloadType, ssrc, ok := Plain(data); ok != (err == nil && data[0] == 0x80) || ok && (payloadType != p.PayloadType || ssrc != p.SSRC) {
			t.Fatalf("%x: %d, %x, %v beside %v, %v", data, payloadType, ssrc, ok, p.Header, err)
		}
	})
}
