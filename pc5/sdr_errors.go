package pc5

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/core/text"
)

// An errorCount is one of a fixed few things that go wrong, and how often it did.
type errorCount struct {
	name  string
	count uint64
	lossy bool // a datagram of the group may have been lost by it
}

// tally reports whether the error is new.
func (s *SDR) tally(name string, lossy bool) bool {
	for _, t := range s.troubles {
		if t.name == name {
			t.count, t.lossy = t.count+1, t.lossy || lossy
			return false
		}
	}
	s.troubles = append(s.troubles, &errorCount{name, 1, lossy})
	return true
}

func (s *SDR) count(name string, lossy bool) {
	if s.tally(name, lossy) {
		s.log("first " + name)
	}
}

func (s *SDR) log(line string) {
	if s.config.Log != nil && !s.closed {
		s.config.Log("SDR: " + line)
	}
}

// Trouble names and counts, in one line, what was received but not delivered
// and what could not be sent. It is empty if there was nothing of the kind.
func (s *SDR) Trouble() string { return s.summary(func(*errorCount) bool { return true }) }

// Deaf tells a bench why it may have missed a datagram, if it may have.
func (p *sdrParty) Deaf() string { return p.sdr.summary(func(t *errorCount) bool { return t.lossy }) }

// Doubt tells a bench why the channel may be to blame for what a device did or
// left undone. The way there and the way back may each be off by the tolerance.
func (p *sdrParty) Doubt(tolerance time.Duration) string {
	s := p.sdr
	switch {
	case !s.heard && s.stranger.Version != 0:
		return s.wrongDestination() + ": give group.layer2-id the device's value"
	case !s.heard && !s.present:
		advice := "no frame of another sender has come through the SDR for the group: check the device's radio, the ports, group.layer2-id and sdr.framing"
		if s.receiver.Key != nil {
			advice += "; with a wrong key it would not answer either, so check sdr.pgk too"
		}
		return advice
	case s.receiver.Key != nil && !s.receiver.Deciphered: // a device with another key cannot hear us, and so says nothing
		return "nothing of the device has deciphered, so it may have a wrong key or none: check sdr.pgk, sdr.pgk-id and sdr.cipher"
	case !s.heard: // an echo does not show that anybody else got the frame
		return "only fillers have come through the SDR, so nothing shows that the device hears us: give each end its own port, and check sdr.block-size and sdr.filler"
	}
	if delay := s.echoes.delay(s.loop.Now()); delay > 2*tolerance {
		return "the SDR's channel held a frame of ours for " + text.Measured(delay) + ": use larger blocks, or raise bench.tolerance and the device's timers"
	}
	return ""
}

func (s *SDR) summary(wanted func(*errorCount) bool) string {
	overrun := &errorCount{"frame that came faster than it could be read", s.overrun.Load(), true}
	unechoed := &errorCount{"frame of ours that the channel lost", s.echoes.lost(s.loop.Now()), true}
	unjoined := &errorCount{"datagram with an IP fragment missing", uint64(s.ip.Unfinished()), true}
	var parts []string
	for _, t := range append(slices.Clip(s.troubles), overrun, unechoed, unjoined) {
		if t.count > 0 && wanted(t) {
			parts = append(parts, fmt.Sprintf("%s (%d)", t.name, t.count))
		}
	}
	if parts == nil {
		return ""
	}
	return "unusable or lost on the SDR link: " + strings.Join(parts, ", ")
}
