package speech

import (
	"math/rand/v2"
	"time"

	"github.com/pion/rtp"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/wire/sdp"
)

const clockRate = 16000

// A Stream is one talker's RTP stream. It calls a function when a frame is due.
type Stream struct {
	// Clip is what each talk burst plays, over and over; at first the built-in one.
	Clip Clip
	// Microphone, while it is on, takes the place of the clip. It may be nil.
	Microphone *Microphone

	sheet   []byte
	played  int // frames of this burst
	loop    *loop.Loop
	timer   *loop.Timer
	due     time.Duration
	header  rtp.Header
	base    uint32 // the timestamp at loop time 0
	next    uint32 // the first frame time, counted from there, that no packet has had
	talking bool
}

// NewStream returns a silent stream. While it talks it calls frameDue every 20 ms.
func NewStream(l *loop.Loop, ssrc uint32, random *rand.Rand, frameDue func()) *Stream {
	s := &Stream{Clip: builtIn(), loop: l, base: random.Uint32()}
	s.header = rtp.Header{Version: 2, SSRC: ssrc, SequenceNumber: uint16(random.Uint32())}
	s.timer = l.NewTimer(func() {
		frameDue()
		if s.talking {
			// From the last due time, not from now, so that the pace does not drift.
			s.due += FrameTime
			s.timer.ResetAt(s.due)
		}
	})
	return s
}

// Start begins a talk burst, unless one goes on.
func (s *Stream) Start() {
	if !s.talking {
		s.talking, s.header.Marker, s.due, s.played = true, true, s.loop.Now(), 0
		s.timer.ResetAt(s.due)
	}
}

// Stop ends the talk burst.
func (s *Stream) Stop() {
	s.talking = false
	s.timer.Stop()
}

// PacketNow is Packet for a caller that keeps the pace itself. A pause begins a new burst.
func (s *Stream) PacketNow(session *sdp.Session) ([]byte, error) {
	if now := s.loop.Now(); !s.talking {
		s.header.Marker, s.due = s.played == 0 || now-s.due > 2*FrameTime, now
	}
	return s.Packet(session)
}

// Packet returns the RTP packet of the frame that is due.
func (s *Stream) Packet(session *sdp.Session) ([]byte, error) {
	s.header.PayloadType = session.PayloadType
	// By whole frames, also from one burst to the next (RFC 4867 4.1).
	n := max(s.next, uint32(s.due/FrameTime))
	s.header.Timestamp, s.next = s.base+n*uint32(FrameTime*clockRate/time.Second), n+1
	frame := s.Clip[s.played%len(s.Clip)]
	if s.Microphone.IsOn() {
		frame = s.Microphone.next(s.played == 0)
	}
	// The bearer may keep a packet, so each is cut from a sheet that is never used again.
	size := s.header.MarshalSize() + 2 + len(frame.Bits)
	if len(s.sheet) < size {
		s.sheet = make([]byte, 32*size)
	}
	b := s.sheet[:s.header.MarshalSize():size]
	s.sheet = s.sheet[size:]
	_, err := s.header.MarshalTo(b)
	s.played++
	s.header.Marker = false
	s.header.SequenceNumber++
	return AppendPayload(b, frame, session.OctetAligned), err
}
