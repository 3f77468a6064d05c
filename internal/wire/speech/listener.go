package speech

import (
	"net/netip"
	"slices"
	"time"

	"github.com/pion/rtp"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

const maxFormats = 4096 // beyond it, all are learnt anew

// formats holds what SDP has said of each destination of speech.
type formats map[netip.AddrPort]sdp.Session

// learnFromCall takes a call control message.
func (known formats) learnFromCall(datagram []byte, from netip.Addr) {
	var m monp.Message
	if m.UnmarshalBinary(datagram) == nil && m.SDP != "" {
		known.learn(m.SDP, from)
	}
}

func (known formats) learn(description string, from netip.Addr) {
	s, err := sdp.Parse(description)
	if err != nil {
		return
	}
	if len(known) >= maxFormats {
		clear(known)
	}
	known[s.Speech] = s
	if !s.Speech.Addr().IsMulticast() { // a private call's speech may go to where its SDP came from
		known[netip.AddrPortFrom(from, s.Speech.Port())] = s
	}
}

// frames returns nil for a packet that holds no AMR-WB.
func (known formats) frames(p *rtp.Packet, dst netip.AddrPort) []Frame {
	if s, ok := known[dst]; ok && s.Offers(p.PayloadType) {
		if !s.IsAMRWB(p.PayloadType) {
			return nil
		}
		frames, _ := ParsePayload(p.Payload, s.Aligns(p.PayloadType))
		return frames
	}
	packed, _ := ParsePayload(p.Payload, false)
	aligned, _ := ParsePayload(p.Payload, true)
	if p.PayloadType < firstDynamicType || packed != nil && aligned != nil {
		return nil
	}
	return append(packed, aligned...)
}

// A Listener picks from a trace the frames that a loudspeaker plays: those of
// one talker at a time, in their order, and each once.
type Listener struct {
	formats  formats
	ssrc     uint32
	sequence uint16
	heard    time.Time
}

// turnGap is the silence after which another talker is heard, although the last has not ended with a message.
const turnGap = 200 * time.Millisecond

// Frames returns what is to be played of an event. It must get every packet, to learn the SDP.
func (l *Listener) Frames(e trace.Event) []Frame {
	p := e.Packet
	if p == nil || p.Protection != "" && p.Plain == nil {
		return nil
	}
	if l.formats == nil {
		l.formats = formats{}
	}
	var packet rtp.Packet
	if p.Dst.Port() == monp.Port {
		l.formats.learnFromCall(p.Octets(), p.Src.Addr())
		return nil
	} else if Unmarshal(&packet, p.Octets()) != nil {
		if isRelease(p.Octets(), l.ssrc) {
			l.heard = time.Time{}
		}
		return nil
	}
	if e.Time.Sub(l.heard).Abs() <= turnGap && (packet.SSRC != l.ssrc || int16(packet.SequenceNumber-l.sequence) <= 0) {
		return nil
	}
	frames := l.formats.frames(&packet, p.Dst)
	if frames != nil {
		l.ssrc, l.sequence, l.heard = packet.SSRC, packet.SequenceNumber, e.Time
	}
	return frames
}

// isRelease reports whether a talker gives up the floor, or hands it on.
func isRelease(datagram []byte, talker uint32) bool {
	messages, _ := mcpt.Decode(datagram)
	return slices.ContainsFunc(messages, func(m *mcpt.Message) bool {
		return m.SSRC == talker && (m.Type == mcpt.Release || m.Type == mcpt.Granted)
	})
}
