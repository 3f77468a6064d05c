package pc5

import (
	"bytes"
	"errors"
	"slices"
	"time"
)

// A probe is a filler that differs from the others, so that its echo can be timed.
type probe struct {
	frame             []byte
	sentAt, roundTrip time.Duration
	frames, echoes    int // that came, of others and of ours
}

func (p *probe) see(at time.Duration, frame, filler []byte) {
	switch {
	case p.frame != nil && bytes.Equal(frame, p.frame):
		p.echoes, p.roundTrip = p.echoes+1, at-p.sentAt
	case bytes.Equal(frame, filler):
		p.echoes++
	default:
		p.frames++
	}
}

// Probe sends a probe, and a filler to push it through a modem.
func (p *sdrParty) Probe() error {
	s := p.sdr
	s.probe.frame, s.probe.sentAt = slices.Clone(s.filler), s.loop.Now()
	if s.config.BareIP {
		s.probe.frame = append(s.probe.frame, 0)
	} else {
		s.probe.frame[len(s.filler)-1] = 1 // padding may have any value
	}
	return errors.Join(s.port.Send(s.probe.frame), s.port.Send(s.filler))
}

// Probed returns how many frames of others and echoes have come, and the probe's round trip or 0.
func (p *sdrParty) Probed() (frames, echoes int, roundTrip time.Duration) {
	return p.sdr.probe.frames, p.sdr.probe.echoes, p.sdr.probe.roundTrip
}
