package speech

import (
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestPacketLastsAsLongAsItsFrames(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		types := rapid.SliceOfN(rapid.SampledFrom([]int{2, 8, 9, noData}), 1, 12).Draw(t, "types")
		aligned := rapid.Bool().Draw(t, "aligned")
		payload, at := make([]byte, 1000), 0
		put := func(value byte, bits int) {
			for i := range min(bits, 8) {
				payload[(at+i)/8] |= value << i & 0x80 >> ((at + i) % 8)
			}
			if at += bits; aligned {
				at += -at & 7
			}
		}
		put(0xf0, 4)
		for i, frameType := range types {
			put(byte(min(1, len(types)-1-i)<<7|frameType<<3|4), 6)
		}
		for _, frameType := range types {
			put(0, frameBits[frameType])
		}
		payload = payload[:(at+7)/8]
		if got := Duration(payload); got != time.Duration(len(must(ParsePayload(payload, aligned))))*FrameTime {
			t.Fatalf("%x lasts %v", payload, got)
		}
	})
}
