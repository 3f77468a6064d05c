// Package sdp reads and writes the session description of an off-network call:
// one speech stream and one floor control entity (TS 24.379 10.2.1.1.2).
//
// It reads lines in any order and skips what it does not need. pion/sdp cannot
// serve: it refuses the standard's own "m=application PORT udp MCPTT".
package sdp

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// A Session is what a call needs of its SDP.
type Session struct {
	Origin       netip.Addr // written, not read
	Speech       netip.AddrPort
	Floor        netip.AddrPort // zero in a call without floor control
	PayloadType  uint8
	Codec        string // of the payload type; always AMR-WB when written
	OctetAligned bool
	Queueing     bool
	Keyed        bool // read, not written: it carries a key for SRTP (RFC 4567)
}

// AMRWB is the name of the mandatory codec.
const AMRWB = "AMR-WB"

// String returns the description, with CRLF line ends.
func (s Session) String() string {
	connection := address(s.Speech.Addr())
	if a := s.Speech.Addr(); a.Is4() && a.IsMulticast() {
		connection += "/255"
	}
	codecOptions := "mode-change-capability=2;max-red=0"
	if s.OctetAligned {
		codecOptions = "octet-align=1;" + codecOptions
	}
	lines := []string{
		"v=0",
		"o=- 1 1 " + address(s.Origin),
		"s=-",
		"c=" + connection,
		"t=0 0",
		fmt.Sprintf("m=audio %d RTP/AVP %d", s.Speech.Port(), s.PayloadType),
		"i=speech",
		fmt.Sprintf("a=rtpmap:%d %s/16000", s.PayloadType, AMRWB),
		fmt.Sprintf("a=fmtp:%d %s", s.PayloadType, codecOptions),
		"a=ptime:20",
	}
	if s.Floor.IsValid() {
		lines = append(lines, fmt.Sprintf("m=application %d udp MCPTT", s.Floor.Port()))
		if s.Queueing {
			lines = append(lines, "a=fmtp:MCPTT mc_queueing")
		}
	}
	return strings.Join(lines, "\r\n") + "\r\n"
}

func address(a netip.Addr) string {
	if a.Is4() {
		return "IN IP4 " + a.String()
	}
	return "IN IP6 " + a.WithZone("").String()
}

// A section is the session level, or one media description.
type section struct {
	media      []string // the words of the m= line
	connection string
	attributes []string
}

// Parse reads a description.
func Parse(text string) (Session, error) {
	sections := split(text)
	audio := slices.IndexFunc(sections, func(s section) bool { return len(s.media) >= 4 && s.media[0] == "audio" })
	if audio < 0 {
		return Session{}, errors.New("the SDP has no m=audio line with a port and a payload type")
	}
	var s Session
	var err error
	if s.Speech, err = sections[audio].destination(sections[0]); err != nil {
		return Session{}, err
	}
	if err := s.readCodec(sections[audio]); err != nil {
		return Session{}, err
	}
	s.Keyed = slices.ContainsFunc(slices.Concat(sections[0].attributes, sections[audio].attributes), func(a string) bool {
		return strings.HasPrefix(a, "key-mgmt:")
	})
	for _, app := range sections {
		if len(app.media) >= 4 && app.media[0] == "application" && app.media[1] != "0" && strings.EqualFold(app.media[3], "MCPTT") {
			s.Queueing = slices.Contains(app.options(app.media[3]), "mc_queueing")
			s.Floor, err = app.destination(sections[0])
			break
		}
	}
	return s, err
}

func split(text string) []section {
	sections := make([]section, 1)
	for line := range strings.Lines(text) {
		kind, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		switch last := &sections[len(sections)-1]; kind {
		case "m":
			sections = append(sections, section{media: strings.Fields(value)})
		case "c":
			last.connection = value
		case "a":
			last.attributes = append(last.attributes, value)
		}
	}
	return sections
}

func (s section) destination(session section) (netip.AddrPort, error) {
	if s.connection == "" {
		s.connection = session.connection
	}
	words := strings.Fields(s.connection)
	if len(words) != 3 {
		return netip.AddrPort{}, fmt.Errorf("the SDP has no c= line with an address for m=%s", s.media[0])
	}
	host, _, _ := strings.Cut(words[2], "/")
	addr, err := netip.ParseAddr(host)
	if err != nil {
		return netip.AddrPort{}, fmt.Errorf("the SDP's c= line has %.60q for an IP address", host)
	}
	digits, _, _ := strings.Cut(s.media[1], "/")
	port, err := strconv.ParseUint(digits, 10, 16)
	if err != nil || port == 0 {
		return netip.AddrPort{}, fmt.Errorf("the SDP's m=%s line has %.20q for a port", s.media[0], digits)
	}
	return netip.AddrPortFrom(addr.WithZone(""), uint16(port)), nil
}

// readCodec takes the AMR-WB payload type, or else the first one.
func (s *Session) readCodec(audio section) error {
	codecs := map[string]string{}
	for _, a := range audio.attributes {
		if rest, ok := strings.CutPrefix(a, "rtpmap:"); ok {
			format, encoding, _ := strings.Cut(rest, " ")
			codecs[format], _, _ = strings.Cut(strings.ToUpper(strings.TrimSpace(encoding)), "/")
		}
	}
	formats := audio.media[3:]
	format := formats[max(0, slices.IndexFunc(formats, func(f string) bool { return codecs[f] == AMRWB }))]
	n, err := strconv.ParseUint(format, 10, 7)
	if err != nil {
		return fmt.Errorf("the SDP's m=audio line has %.20q for a payload type", format)
	}
	s.PayloadType, s.Codec = uint8(n), codecs[format]
	s.OctetAligned = slices.Contains(audio.options(format), "octet-align=1")
	return nil
}

// options returns the fmtp parameters of a format, in lower case. Versions of
// TS 24.380 differ in the separator.
func (s section) options(format string) []string {
	for _, a := range s.attributes {
		if rest, ok := strings.CutPrefix(strings.ToLower(a), strings.ToLower("fmtp:"+format+" ")); ok {
			return strings.FieldsFunc(rest, func(r rune) bool { return r == ';' || r == ':' || r == ' ' })
		}
	}
	return nil
}
