package console

import (
	"context"
	"sync/atomic"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/speech"
)

// sound joins the tabs' loudspeakers and microphones to ffmpeg.
type sound struct {
	hub        *hub
	listener   speech.Listener
	microphone speech.Microphone
	speaker    atomic.Pointer[tab] // whose microphone is on

	decoder              *speech.Decoder // nil without one
	encoder              *speech.Encoder // likewise
	noDecoder, noEncoder error
}

// A soundView says why the page cannot hear or speak.
type soundView struct {
	NoSpeaker    string `json:"no_speaker,omitempty"`
	NoMicrophone string `json:"no_microphone,omitempty"`
}

func newSound(ctx context.Context, h *hub) *sound {
	s := &sound{hub: h}
	s.decoder, s.noDecoder = speech.NewDecoder(ctx, s.play)
	s.encoder, s.noEncoder = speech.NewEncoder(ctx, s.microphone.Put)
	return s
}

func (s *sound) view() (v soundView) {
	noDecoder, noEncoder := s.noDecoder, s.noEncoder
	if noDecoder == nil {
		noDecoder = s.decoder.Err()
	}
	if noEncoder == nil {
		noEncoder = s.encoder.Err()
	}
	if noDecoder != nil {
		v.NoSpeaker = noDecoder.Error()
	}
	if noEncoder != nil {
		v.NoMicrophone = noEncoder.Error()
	}
	return v
}

// hear takes an event on the hub. The user's own side is not played, but for
// the clip when alone: nobody else could hear that the button works.
func (s *sound) hear(e trace.Event, onAir bool) {
	c := s.hub.console
	frames := s.listener.Frames(e)
	own := e.Party == "SS-UE1" && (!c.isAlone() || s.microphone.IsOn())
	if own || s.decoder == nil || len(s.hub.tabs) == 0 || c.isAlone() && !onAir { // a case alone runs in virtual time
		return
	}
	s.decoder.Decode(frames...)
}

func (s *sound) play(samples []byte) {
	s.hub.send(func() {
		for _, t := range s.hub.tabs {
			if t.listens.Load() {
				t.send(outgoing{data: samples, binary: true})
			}
		}
	})
}

// open gives the microphone to a tab, unless another has it or nothing can encode.
func (s *sound) open(t *tab) {
	if s.encoder != nil && s.encoder.Err() == nil && s.speaker.CompareAndSwap(nil, t) {
		s.microphone.Switch(true)
	}
}

func (s *sound) shut(t *tab) {
	if s.speaker.Load() == t {
		s.microphone.Switch(false)
		s.speaker.Store(nil)
	}
}

func (s *sound) speak(t *tab, samples []byte) {
	if s.speaker.Load() == t {
		s.encoder.Encode(samples)
	}
}

func (s *sound) close() {
	if s.decoder != nil {
		s.decoder.Close()
	}
	if s.encoder != nil {
		s.encoder.Close()
	}
}
