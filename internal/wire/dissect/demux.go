package dissect

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"strings"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/bounded"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/mcv"
	"example.com/mcptt/internal/wire/protection"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet/monp"
)

// A Kind is the protocol of a packet.
type Kind uint8

// The kinds of packet.
const (
	CallControl Kind = iota + 1
	Floor
	Speech
	SIP
	Transmission // control, of on-network video
	Unread       // SRTP or SRTCP that did not open
)

// IsOnNetwork reports whether a kind has no place in an off-network call.
func (k Kind) IsOnNetwork() bool { return k == SIP || k == Transmission }

// BurstGap is the silence that ends a talk burst. A pause in speech still has a
// frame of comfort noise every 160 ms, and a sidelink period may delay that.
const BurstGap = 500 * time.Millisecond

// A Packet is a datagram of a capture that belongs to MCPTT.
type Packet struct {
	*capture.Datagram
	Kind Kind
	// Media is the stream that the packet belongs to. It is nil if no SDP has named its port.
	Media *Media
	// Messages are those of call and floor control. Speech has none: see Dissected.
	Messages []field.Message
	// Again marks a packet that the capture has had before. See Demux.All.
	Again bool
	// Wire is set if the packet is protected. Payload then has the plain octets, unless the kind is Unread.
	Wire       []byte
	Protection protection.Outcome
}

// Media is what an SDP in the capture has said.
type Media struct {
	sdp.Session
	Group     string // empty in a private call
	onNetwork bool
}

// Dissected returns the packet's messages, also of speech.
func (p *Packet) Dissected() []field.Message {
	if p.Kind == Speech {
		return []field.Message{speech.Dissect(p.Payload)}
	}
	return p.Messages
}

// SSRC returns the source of a packet of speech, if it has an RTP header.
func (p *Packet) SSRC() (uint32, bool) {
	if len(p.Payload) < 12 || p.Payload[0]>>6 != 2 {
		return 0, false
	}
	return binary.BigEndian.Uint32(p.Payload[8:]), true
}

const (
	maxStreams = 1 << 13
	maxTalkers = 1 << 14
	maxIDSize  = 1 << 10 // of an ID that is kept; a URI in floor control has at most 255
)

// A Demux picks the MCPTT packets out of a capture. It learns the ports of
// floor control and speech from the SDP that passes.
type Demux struct {
	// All passes on two kinds of packet that are to be shown, but not judged or
	// played: one that comes again, and speech that nothing ties to a call.
	All bool

	streams *bounded.Map[netip.AddrPort, *Media]
	latest  *Media                       // to be put there, which spares most packets the search
	users   *bounded.Map[uint32, string] // by SSRC; empty until a message names the user
	parsed  *bounded.Map[string, *Media] // by SDP, which every announcement repeats

	speech *bounded.Map[speechStream, *recentSpeech]
	packet Packet
	floor  mcpt.Dissector
	monp   monp.Dissector
	one    [1]field.Message

	keys     Keys
	receiver *protection.Receiver
	offers   *bounded.Map[[2]netip.Addr, offer]
	plain    capture.Datagram
	buffer   []byte
}

// NewDemux returns a demultiplexer that knows no call.
func NewDemux() *Demux {
	s := &Demux{
		streams: bounded.New[netip.AddrPort, *Media](maxStreams),
		users:   bounded.New[uint32, string](maxTalkers),
		parsed:  bounded.New[string, *Media](64),
		speech:  bounded.New[speechStream, *recentSpeech](maxSpeechStreams),
	}
	s.UseKeys(Keys{})
	return s
}

// User returns the user who has named an SSRC as their own, or "".
func (s *Demux) User(ssrc uint32) string {
	user, _ := s.users.Get(ssrc)
	return user
}

// Dispatch calls use with what a datagram holds of MCPTT, which is valid during the call.
func (s *Demux) Dispatch(d *capture.Datagram, use func(*Packet) error) error {
	p := &s.packet
	*p = Packet{Datagram: d}
	if p.Media = s.latest; p.Media == nil || d.Dst != p.Media.Speech && d.Dst != p.Media.Floor {
		p.Media, _ = s.streams.Get(d.Dst)
	}
	s.open(p)
	d = p.Datagram
	switch isRTCP := rtcpapp.IsRTCP(d.Payload); {
	case d.Signalling != nil: // it belongs to no call
	case p.Kind == Unread:
	case d.TCP:
		s.takeSIP(p)
	case isRTCP && hasAPP(d.Payload, mcpt.Protocol):
		s.takeFloor(p, Floor, s.floor.Dissect(d.Payload))
	case isRTCP && hasAPP(d.Payload, mcv.Protocol):
		s.takeFloor(p, Transmission, mcv.Dissect(d.Payload))
	case d.Dst.Port() == monp.Port:
		s.takeCallControl(p, s.monp.Dissect(d.Payload))
	case isSIP(d.Payload):
		s.takeSIP(p)
	case s.isCallControlOnOtherPort(p):
	case speech.Companion(d.Payload) != "":
	case p.Media != nil && p.Media.onNetwork && len(bytes.Trim(d.Payload, "\r\n")) == 0: // it keeps a NAT open (RFC 6263)
	case p.Media != nil && d.Dst == p.Media.Floor && (d.Dst != p.Media.Speech || isRTCP):
		s.takeFloor(p, Floor, s.floor.Dissect(d.Payload))
	case isRTCP:
	case p.Media != nil:
		p.Kind = Speech
	default:
		// Before the next announcement, speech is known by an SSRC of floor control.
		if ssrc, isRTP := p.SSRC(); isRTP && (ssrc != 0 && s.users.Has(ssrc) || s.All && speech.IsAMRWB(d.Payload)) {
			p.Kind = Speech
		}
	}
	p.Again = d.Copy || p.Kind == Speech && s.isSpeechAgain(p)
	if p.Kind == 0 || p.Again && !s.All {
		return nil
	}
	return use(p)
}

// hasAPP reports whether an RTCP packet of the datagram has a name that begins so.
func hasAPP(datagram []byte, name string) bool {
	for at := 0; at+rtcpapp.HeaderSize <= len(datagram); at += 4 * (1 + int(binary.BigEndian.Uint16(datagram[at+2:]))) {
		if string(datagram[at+8:at+8+len(name)]) == name {
			return true
		}
	}
	return false
}

// isCallControlOnOtherPort takes a message that went to a wrong port. So that no other
// protocol is mistaken for it, it must have a URI, and be flawless or come from the right port.
func (s *Demux) isCallControlOnOtherPort(p *Packet) bool {
	if len(p.Payload) == 0 || p.Payload[0] > byte(monp.GroupEmergencyAlertCancelAck) || !bytes.Contains(p.Payload, []byte("sip:")) {
		return false
	}
	m := monp.Dissect(p.Payload)
	if (m.Err != nil || m.Unknown() != nil) && p.Src.Port() != monp.Port {
		return false
	}
	s.takeCallControl(p, m)
	return true
}

func (s *Demux) takeCallControl(p *Packet, m field.Message) {
	s.one[0] = m
	p.Kind, p.Messages, p.Media = CallControl, s.one[:], nil
	if description := Text(&m, "sdp"); description != "" {
		p.Media = s.learn(description, Text(&m, "group-id"))
	}
	s.learnKeys(p, &s.one[0])
}

func (s *Demux) learn(description, group string) *Media {
	group = Clip(group)
	media, known := s.parsed.Get(description)
	if !known || media != nil && media.Group != group {
		media = nil
		if session, err := sdp.Parse(description); err == nil {
			session.Codec = Clip(session.Codec)
			media = &Media{Session: session, Group: group}
		}
		s.parsed.Put(description, media)
	}
	if media != nil {
		s.Expect(media)
	}
	return media
}

// Expect takes the ports of a call as known.
func (s *Demux) Expect(media *Media) {
	if media == s.latest {
		return
	}
	s.latest = media
	s.streams.Put(media.Speech, media)
	if media.Floor.IsValid() {
		s.streams.Put(media.Floor, media)
	}
}

func (s *Demux) takeFloor(p *Packet, kind Kind, messages []field.Message) {
	if p.Messages = messages; len(messages) == 0 {
		return // plain RTCP
	}
	p.Kind = kind
	for i := range p.Messages {
		m := &p.Messages[i]
		ssrc, ok := Lookup(m, "ssrc")
		if !ok {
			continue
		}
		if user := FloorSender(m); user != "" || !s.users.Has(uint32(ssrc.Num)) {
			s.users.Put(uint32(ssrc.Num), Clip(user))
		}
		if grantee, ok := Lookup(m, "granted-ssrc"); ok && m.Name == floorGranted && grantee.Num != ssrc.Num {
			s.users.Put(uint32(grantee.Num), Clip(Text(m, "user-id")))
		}
	}
}

// Clip bounds a peer's text that is to be kept.
func Clip(s string) string {
	if len(s) > maxIDSize {
		return strings.Clone(s[:maxIDSize])
	}
	return s
}
