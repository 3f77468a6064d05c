package mcsip

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"example.com/mcptt/internal/wire/sdp"
)

// The options of a control stream (TS 24.380 clause 12.1.2).
const (
	Queueing        = "mc_queueing"
	Priority        = "mc_priority"
	Granted         = "mc_granted"
	ImplicitRequest = "mc_implicit_request"
)

// The kinds of media.
const (
	Audio       = "audio"
	Video       = "video"
	Application = "application"
)

// An SDP is an offer or an answer. Unlike that of an off-network call it keeps
// every media description, since an answer must mirror them.
type SDP struct {
	Origin  netip.Addr // written, not read
	Version uint64
	Media   []Media
}

// Media is one media description, with the one format that matters.
type Media struct {
	Kind, Proto string
	Addr        netip.AddrPort // its port is 0 in a rejected stream
	Title       string
	Format      string
	Encoding    string   // of rtpmap
	Options     []string // of fmtp
	// Fallback is a second format of an offer. It is written, not read.
	Fallback *Media
}

// Stream returns the first stream of a kind that is not rejected, or nil. Of
// applications, only floor and transmission control count. The SDP may be nil.
func (s *SDP) Stream(kind string) *Media {
	if s == nil {
		return nil
	}
	for i, m := range s.Media {
		isControl := slices.ContainsFunc(services, func(s Service) bool { return strings.EqualFold(m.Format, s.Control()) })
		if m.Kind == kind && m.Addr.Port() != 0 && (kind != Application || isControl) {
			return &s.Media[i]
		}
	}
	return nil
}

// Option returns the value of an fmtp parameter. The Media may be nil.
func (m *Media) Option(name string) (value string, present bool) {
	if m != nil {
		for _, option := range m.Options {
			if key, value, _ := strings.Cut(option, "="); strings.EqualFold(key, name) {
				return value, true
			}
		}
	}
	return "", false
}

// Has reports whether an fmtp parameter is there. The Media may be nil.
func (m *Media) Has(option string) bool {
	_, present := m.Option(option)
	return present
}

// Codec returns the name of the encoding, in capitals, or else a static payload type.
func (m *Media) Codec() string {
	if n, err := strconv.Atoi(m.Format); m.Encoding == "" && err == nil && n < 96 {
		return "payload type " + m.Format
	}
	name, _, _ := strings.Cut(m.Encoding, "/")
	return strings.ToUpper(name)
}

func (s *SDP) marshal() []byte {
	address := "IN IP4 " + s.Origin.String()
	if s.Origin.Is6() {
		address = "IN IP6 " + s.Origin.WithZone("").String()
	}
	b := fmt.Appendf(nil, "v=0\r\no=- 1 %d %s\r\ns=-\r\nc=%[2]s\r\nt=0 0\r\n", s.Version, address)
	for _, m := range s.Media {
		b = fmt.Appendf(b, "m=%s %d %s", m.Kind, m.Addr.Port(), m.Proto)
		for f := &m; f != nil; f = f.Fallback {
			b = fmt.Appendf(b, " %s", f.Format)
		}
		if b = append(b, "\r\n"...); m.Title != "" {
			b = fmt.Appendf(b, "i=%s\r\n", m.Title)
		}
		for f := &m; f != nil; f = f.Fallback {
			if f.Encoding != "" {
				b = fmt.Appendf(b, "a=rtpmap:%s %s\r\n", f.Format, f.Encoding)
			}
			if len(f.Options) > 0 {
				b = fmt.Appendf(b, "a=fmtp:%s %s\r\n", f.Format, strings.Join(f.Options, ";"))
			}
		}
		if m.Kind == Audio && m.Addr.Port() != 0 {
			b = append(b, "a=ptime:20\r\na=maxptime:240\r\n"...)
		}
	}
	return b
}

// A section holds the lines of the session or of one media description, by their letter.
type section map[string][]string

func (s section) first(letter string) string {
	if len(s[letter]) == 0 {
		return ""
	}
	return s[letter][0]
}

// attribute returns the value of an attribute such as rtpmap for a format.
func (s section) attribute(name, format string) string {
	for _, a := range s["a"] {
		if key, value, _ := strings.Cut(a, " "); strings.EqualFold(key, name+":"+format) {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

const maxMedia = 16

func parseSDP(body []byte) (*SDP, error) {
	sections := []section{{}}
	for line := range strings.Lines(string(body)) {
		line = strings.TrimSpace(line)
		letter, value, found := strings.Cut(line, "=")
		switch {
		case line == "":
			continue
		case !found || len(letter) != 1:
			return nil, fmt.Errorf("the line %.40q is not of the form x=value", line)
		case letter == "m" && len(sections) > maxMedia:
			return nil, fmt.Errorf("more than the limit of %d m= lines", maxMedia)
		case letter == "m":
			sections = append(sections, section{})
		}
		last := sections[len(sections)-1]
		last[letter] = append(last[letter], value)
	}
	origin := strings.Fields(sections[0].first("o"))
	if sections[0].first("v") != "0" || len(origin) != 6 {
		return nil, errors.New("it does not begin with v=0 and an o= line of six words")
	}
	s := &SDP{}
	s.Version, _ = strconv.ParseUint(origin[2], 10, 64) // only for a remark
	for _, lines := range sections[1:] {
		m, err := parseMedia(lines, sections[0])
		if err != nil {
			return nil, err
		}
		s.Media = append(s.Media, m)
	}
	return s, nil
}

func parseMedia(lines, session section) (Media, error) {
	words := strings.Fields(lines.first("m"))
	if len(words) < 4 {
		return Media{}, fmt.Errorf("m=%.40s lacks a port, a protocol or a format", lines.first("m"))
	}
	m := Media{Kind: words[0], Proto: words[2], Title: lines.first("i")}
	for _, format := range words[3:min(len(words), 3+128)] {
		other := Media{Encoding: lines.attribute("rtpmap", format)}
		if m.Format == "" || other.Codec() == sdp.AMRWB && m.Codec() != sdp.AMRWB {
			m.Format, m.Encoding = format, other.Encoding
		}
	}
	// Versions of TS 24.380 differ in the separator.
	m.Options = strings.FieldsFunc(lines.attribute("fmtp", m.Format), func(r rune) bool {
		return r == ';' || r == ' ' || r == ':' && m.Kind == Application
	})
	digits, _, _ := strings.Cut(words[1], "/")
	port, err := strconv.ParseUint(digits, 10, 16)
	if err != nil {
		return m, fmt.Errorf("m=%.20s has %.20q for a port", m.Kind, digits)
	} else if port == 0 {
		return m, nil
	}
	if lines["c"] == nil {
		lines = session
	}
	connection := strings.Fields(lines.first("c"))
	if len(connection) != 3 {
		return m, fmt.Errorf("m=%.20s has no c= line with an address", m.Kind)
	}
	addr, err := netip.ParseAddr(strings.Trim(connection[2], "[]"))
	if err != nil {
		return m, fmt.Errorf("the c= line has %.60q for an IP address", connection[2])
	}
	m.Addr = netip.AddrPortFrom(addr.Unmap(), uint16(port))
	return m, nil
}
