package pc5

import (
	"hash/crc64"
	"time"
)

// echoPatience is how long the echo of a frame may take before it counts as lost.
const echoPatience = time.Second

// returnedFrames follows the frames last sent. A channel that returns them to their
// sender, as a simulated one does, thereby tells what it loses and delays.
type returnedFrames struct {
	ring          [1024]sentFrame
	sent          int    // frames so far
	frame, filler bool   // the channel has returned one
	twin          bool   // another sender has our ID, and so the same fillers
	replaced      uint64 // frames that left the ring without their echo
}

type sentFrame struct {
	sum    uint64
	at     time.Duration
	took   time.Duration
	echoed bool
}

var checksums = crc64.MakeTable(crc64.ECMA)

// come reports whether the channel returns frames at all.
func (e *returnedFrames) come() bool { return e.frame || e.filler && !e.twin }

func (e *returnedFrames) frames() []sentFrame { return e.ring[:min(e.sent, len(e.ring))] }

func (e *returnedFrames) add(at time.Duration, frame []byte) {
	slot := &e.ring[e.sent%len(e.ring)]
	if e.sent >= len(e.ring) && slot.isLost(at) {
		e.replaced++
	}
	*slot = sentFrame{sum: crc64.Checksum(frame, checksums), at: at}
	e.sent++
}

// take reports whether a frame is an echo. Of equal frames the oldest is answered first.
func (e *returnedFrames) take(at time.Duration, frame []byte) (isEcho bool) {
	sum := crc64.Checksum(frame, checksums)
	for i := max(0, e.sent-len(e.ring)); i < e.sent; i++ {
		if f := &e.ring[i%len(e.ring)]; f.sum == sum {
			if isEcho, e.frame = true, true; !f.echoed {
				f.echoed, f.took = true, at-f.at
				break
			}
		}
	}
	return isEcho
}

func (f sentFrame) isLost(now time.Duration) bool { return !f.echoed && now-f.at > echoPatience }

// lost counts the frames that such a channel has not returned.
func (e *returnedFrames) lost(now time.Duration) (n uint64) {
	if !e.come() {
		return 0
	}
	for _, f := range e.frames() {
		if f.isLost(now) {
			n++
		}
	}
	return n + e.replaced
}

// delay returns the longest that the channel has held a frame of late.
func (e *returnedFrames) delay(now time.Duration) (longest time.Duration) {
	if !e.come() {
		return 0
	}
	for _, f := range e.frames() {
		if !f.echoed {
			f.took = now - f.at
		}
		if now-(f.at+f.took) <= echoPatience {
			longest = max(longest, f.took)
		}
	}
	return longest
}
