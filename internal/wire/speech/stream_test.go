package speech

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/wire/sdp"
)

func TestTimestampsMoveByWholeFramesBetweenBursts(t *testing.T) {
	var s *Stream
	var stamps []uint32
	l := loop.Virtual()
	s = NewStream(l, 1, rand.New(rand.NewPCG(1, 1)), func() {
		packet, _ := s.Packet(&sdp.Session{})
		stamps = append(stamps, binary.BigEndian.Uint32(packet[4:])-s.base)
		s.Stop()
	})
	for _, ms := range []time.Duration{0, 7, 107} {
		l.At(ms*time.Millisecond, s.Start)
	}
	if err := l.RunFor(t.Context(), time.Second); err != nil || !slices.Equal(stamps, []uint32{0, 320, 1600}) {
		t.Errorf("%v, %v", stamps, err)
	}
}
