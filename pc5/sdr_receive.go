package pc5

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/layer2"
)

// maxBacklog bounds the frames that wait for the loop.
const maxBacklog = 1024

// harmless is what is discarded in our group's frames without hiding a datagram.
var harmless = []layer2.Discard{layer2.Repeated, layer2.Signalling, layer2.ARP, layer2.NotIP, layer2.NotUDP}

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
	if isFiller := len(bytes.Trim(frame, "\x00")) == 0 || layer2.IsPadding(frame); isFiller || s.sent.has(frame) {
		return
	}
	s.show(at, frame, false)
	packets, discarded := [][]byte{frame}, []layer2.Discard(nil)
	if !s.config.BareIP {
		if !s.isForUs(frame) {
			return
		}
		packets, discarded = s.receiver.Receive(frame)
	}
	for _, packet := range packets {
		if d, reason := layer2.ParseDatagram(packet); reason != "" {
			discarded = append(discarded, reason)
		} else if !slices.ContainsFunc(s.parties, func(p *sdrParty) bool { return p.source == d.Src }) {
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
	ours := h.Version != layer2.VersionOneToOne && h.IsFor(s.config.GroupID)
	for _, p := range s.parties {
		id := p.sender.Header.Src
		ours = ours || h.Version != layer2.VersionGroup && h.IsFor(id)
		if h.Src == id {
			s.count("MAC PDU of another sender with our source ID", false)
		}
	}
	if !ours && s.tally("MAC PDU for another layer-2 destination", false) {
		s.log(fmt.Sprintf("a MAC PDU came for layer-2 destination 0x%04Xxx; the group's ID is 0x%06X", h.Dst>>8, s.config.GroupID))
	}
	return ours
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

// A trouble is one of a fixed few things that go wrong, and how often it did.
type trouble struct {
	name  string
	count uint64
	lossy bool // a datagram of the group may have been lost by it
}

// tally reports whether the trouble is new.
func (s *SDR) tally(name string, lossy bool) bool {
	for _, t := range s.troubles {
		if t.name == name {
			t.count, t.lossy = t.count+1, t.lossy || lossy
			return false
		}
	}
	s.troubles = append(s.troubles, &trouble{name, 1, lossy})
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
func (s *SDR) Trouble() string { return s.summary(func(*trouble) bool { return true }) }

// Deaf tells a bench why it may have missed a datagram, if it may have.
func (p *sdrParty) Deaf() string { return p.sdr.summary(func(t *trouble) bool { return t.lossy }) }

func (s *SDR) summary(wanted func(*trouble) bool) string {
	overrun := &trouble{"frame that came faster than it could be read", s.overrun.Load(), true}
	var parts []string
	for _, t := range append(slices.Clip(s.troubles), overrun) {
		if t.count > 0 && wanted(t) {
			parts = append(parts, fmt.Sprintf("%s (%d)", t.name, t.count))
		}
	}
	if parts == nil {
		return ""
	}
	return "the SDR bearer counted: " + strings.Join(parts, ", ")
}
