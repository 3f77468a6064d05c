package pc5

import (
	"bytes"
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/internal/radio/layer2"
)

// maxBacklog bounds the frames that wait for the loop.
const maxBacklog = 1024

// harmless is what is discarded in our group's frames without hiding a datagram.
var harmless = []layer2.Discard{layer2.Repeated, layer2.Duplicate, layer2.Signalling, layer2.NotIP, layer2.NotUDP}

// post runs on the port's goroutine.
func (s *SDR) post(frame []byte, err error) {
	if s.backlog.Load() >= maxBacklog {
		s.overrun.Add(1)
		return
	}
	s.backlog.Add(1)
	at := s.loop.Now()
	s.loop.Post(func() {
		s.backlog.Add(-1)
		switch {
		case s.closed:
		case err != nil:
			s.count(err.Error(), true)
		default:
			s.receive(at, frame)
		}
	})
}

// changed runs on the port's goroutine.
func (s *SDR) changed(err error) {
	s.loop.Post(func() {
		if err == nil {
			s.log("connected again")
			return
		}
		s.log("connection lost: " + err.Error())
		s.tally("loss of the connection", true)
	})
}

func (s *SDR) receive(at time.Duration, frame []byte) {
	s.probe.see(at, frame, s.filler)
	switch {
	case bytes.Equal(frame, s.probe.frame):
		return
	case len(bytes.Trim(frame, "\x00")) == 0: // a filler that does not tell whose it is
		return
	case bytes.Equal(frame, s.filler):
		s.echoes.filler = true
		return
	case layer2.IsPadding(frame):
		s.present = !s.config.BareIP && s.isForUs(frame) || s.present
		return
	case s.echoes.take(at, frame):
		return
	}
	s.show(at, frame, false)
	packets, discarded := [][]byte{frame}, []layer2.Discard(nil)
	if !s.config.BareIP {
		if !s.isForUs(frame) {
			return
		}
		s.heard = true
		packets, discarded = s.receiver.Receive(frame)
	}
	for _, packet := range packets {
		if d, reason := s.ip.Receive(at, packet); reason == layer2.Fragment {
			s.heard = true
		} else if reason != "" {
			discarded = append(discarded, reason)
		} else if !slices.ContainsFunc(s.parties, func(p *sdrParty) bool { return p.source == d.Src }) {
			s.heard = true
			s.loop.At(at, func() { s.deliver(at, d, nil) }) // so that what is discarded is known first
		}
	}
	for _, reason := range discarded {
		s.count(string(reason), !slices.Contains(harmless, reason))
	}
}

// isForUs counts the MAC PDUs that are not.
func (s *SDR) isForUs(pdu []byte) bool {
	h, err := layer2.ParseHeader(pdu)
	if err != nil {
		s.count(err.Error(), false)
		return false
	}
	ours := h.Version != layer2.VersionOneToOne && slices.ContainsFunc(s.groups, h.IsFor)
	for _, p := range s.parties {
		id := p.id
		ours = ours || h.Version != layer2.VersionGroup && h.IsFor(id)
		if h.Src == id {
			s.echoes.twin = true
			s.count("MAC PDU of another sender with our source ID", false)
		}
	}
	if !ours {
		s.stranger = h
	}
	if !ours && s.tally("MAC PDU for another layer-2 destination", false) {
		s.log(s.wrongDestination())
	}
	return ours
}

func (s *SDR) wrongDestination() string {
	return fmt.Sprintf("a MAC PDU came for layer-2 destination 0x%04Xxx; the group's ID is 0x%06X", s.stranger.Dst>>8, s.config.GroupID)
}

// deliver hands a datagram to every party but its sender, which may be nil.
func (s *SDR) deliver(at time.Duration, d layer2.Datagram, sender *sdrParty) {
	for _, p := range s.parties {
		for _, l := range p.listeners {
			if p != sender && !p.closed && l.dst == d.Dst && l.receive != nil {
				l.receive(Packet{Src: d.Src, Dst: d.Dst, TTL: d.TTL, Payload: d.Payload, At: at})
			}
		}
	}
}

func (s *SDR) show(at time.Duration, frame []byte, sent bool) {
	if s.config.Frame != nil && !s.config.BareIP && !s.closed {
		s.config.Frame(at, frame, sent)
	}
}
