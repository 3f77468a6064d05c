package sdp

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// A Session is what an off-network call needs of its SDP: one speech stream and
// one floor control entity (TS 24.379 10.2.1.1.2).
type Session struct {
	Origin        netip.Addr // written, not read
	Speech        netip.AddrPort
	Floor         netip.AddrPort // zero in a call without floor control
	PayloadType   uint8
	Codec         string // of the payload type; always AMR-WB when written
	OctetAligned  bool
	Queueing      bool
	KeyManagement string

	// Read, not written: the further payload types of the speech stream, and of those the AMR-WB and the octet-aligned ones.
	further, wideband, aligned payloadTypes
}

// payloadTypes is a set that can be compared.
type payloadTypes [4]uint64

func (p *payloadTypes) add(t uint64) { p[t/64] |= 1 << (t % 64) }

func (p *payloadTypes) has(t uint8) bool { return p[t/64]&(1<<(t%64)) != 0 }

// Offers reports whether a payload type is one of the speech stream's.
func (s *Session) Offers(payloadType uint8) bool {
	return payloadType == s.PayloadType || s.further.has(payloadType)
}

// IsAMRWB reports whether a payload type is AMR-WB. The first needs no a=rtpmap for that.
func (s *Session) IsAMRWB(payloadType uint8) bool {
	return payloadType == s.PayloadType && (s.Codec == AMRWB || s.Codec == "") || s.wideband.has(payloadType)
}

// Aligns reports whether a payload type has octet-aligned frames.
func (s *Session) Aligns(payloadType uint8) bool {
	return payloadType == s.PayloadType && s.OctetAligned || s.aligned.has(payloadType)
}

// String returns the description, with CRLF line ends.
func (s Session) String() string {
	audio := Media{
		Kind: Audio, Proto: "RTP/AVP", Addr: s.Speech, Title: "speech",
		Format: strconv.Itoa(int(s.PayloadType)), Encoding: AMRWB + "/16000", Options: []string{"mode-change-capability=2", "max-red=0"},
	}
	if s.OctetAligned {
		audio.Options = slices.Insert(audio.Options, 0, "octet-align=1")
	}
	d := Description{Version: 1, Origin: s.Origin, connection: s.Speech.Addr(), Media: []Media{audio}, KeyManagement: s.KeyManagement}
	if s.Floor.IsValid() {
		d.Media = append(d.Media, Media{Kind: Application, Proto: "udp", Addr: s.Floor, Format: "MCPTT"})
		// The fmtp line is mandatory, and its grammar needs a parameter. Off-network
		// only mc_queueing has an effect (TS 24.380 12.1.2.3, 14.6).
		if d.Media[1].Options = []string{Priority + "=99"}; s.Queueing {
			d.Media[1].Options = []string{Queueing}
		}
	}
	return string(d.Marshal())
}

// Parse reads the description of an off-network call.
func Parse(text string) (Session, error) {
	d, _ := Read(text)
	return d.Session()
}

// Session returns the speech stream and its floor control.
func (s *Description) Session() (Session, error) {
	audio := s.Stream(Audio)
	if audio == nil {
		return Session{}, errors.New("the SDP has no m=audio line with a port and a payload type")
	} else if audio.err != nil {
		return Session{}, fmt.Errorf("in the SDP, %w", audio.err)
	}
	payloadType, err := strconv.ParseUint(audio.Format, 10, 7)
	if err != nil {
		return Session{}, fmt.Errorf("in the SDP, m=audio has %.20q for a payload type", audio.Format)
	}
	aligned, _ := audio.Option("octet-align")
	session := Session{Speech: audio.Addr, PayloadType: uint8(payloadType), OctetAligned: aligned == "1", KeyManagement: s.KeyManagement}
	for _, format := range strings.Fields(audio.lines.first("m"))[3:] {
		if t, err := strconv.ParseUint(format, 10, 7); err == nil && t != payloadType {
			session.further.add(t)
			if (&Media{Encoding: audio.lines.attribute("rtpmap", format)}).Codec() == AMRWB {
				session.wideband.add(t)
			}
			if strings.Contains(strings.ToLower(audio.lines.attribute("fmtp", format)), "octet-align=1") {
				session.aligned.add(t)
			}
		}
	}
	if audio.Encoding != "" {
		session.Codec = audio.Codec()
	}
	if floor := s.Stream(Application); floor != nil && floor.err != nil {
		return session, fmt.Errorf("in the SDP, %w", floor.err)
	} else if floor != nil && strings.EqualFold(floor.Format, "MCPTT") {
		session.Floor, session.Queueing = floor.Addr, floor.Has(Queueing)
	}
	return session, nil
}
