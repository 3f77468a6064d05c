package sdp

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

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

// direction returns the direction attribute, or the fallback if there is none.
func (s section) direction(fallback string) string {
	i := slices.IndexFunc(s["a"], func(a string) bool { return a == "sendrecv" || a == "sendonly" || a == "recvonly" || a == "inactive" })
	if i < 0 {
		return fallback
	}
	return strings.TrimPrefix(s["a"][i], "sendrecv")
}

const maxMedia = 16

var hostName = regexp.MustCompile(`^(?i)([a-z\d-]+\.)*[a-z][a-z\d-]*\.?$`)

// Read reads what it can, in any order of lines. The error is the first breach
// of the form, which a caller that needs only some streams may pass over.
func Read(text string) (*Description, error) {
	s, sections := &Description{}, []section{{}}
	var breach error
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		letter, value, found := strings.Cut(line, "=")
		if line != "" && (!found || len(letter) != 1) {
			if breach == nil {
				breach = fmt.Errorf("the line %.40q is not of the form x=value", line)
			}
			continue
		}
		if letter == "m" {
			if len(sections) > maxMedia {
				breach = cmp.Or(breach, fmt.Errorf("more than the limit of %d m= lines", maxMedia))
				break
			}
			sections = append(sections, section{})
		}
		last := sections[len(sections)-1]
		last[letter] = append(last[letter], value)
		if key, keyed := strings.CutPrefix(line, "a=key-mgmt:"); keyed {
			s.KeyManagement = key
		}
	}
	if origin := strings.Fields(sections[0].first("o")); sections[0].first("v") != "0" || len(origin) != 6 {
		breach = cmp.Or(breach, errors.New("it does not begin with v=0 and an o= line of six words"))
	} else {
		s.Version, _ = strconv.ParseUint(origin[2], 10, 64) // only for a remark
	}
	s.session = sections[0]
	for _, lines := range sections[1:] {
		m, err := parseMedia(lines, sections[0])
		if m.lines, m.err = lines, err; m.Host == "" {
			breach = cmp.Or(breach, err)
		}
		s.Media = append(s.Media, m)
	}
	return s, breach
}

func parseMedia(lines, session section) (Media, error) {
	words := strings.Fields(lines.first("m"))
	if len(words) < 4 {
		return Media{}, fmt.Errorf("m=%.40s lacks a port, a protocol or a format", lines.first("m"))
	}
	m := Media{Kind: words[0], Proto: words[2], Title: lines.first("i"), Direction: lines.direction(session.direction(""))}
	for _, format := range words[3:min(len(words), 3+128)] {
		// Versions of TS 24.380 differ in the separator.
		other := Media{Encoding: lines.attribute("rtpmap", format), Options: strings.FieldsFunc(lines.attribute("fmtp", format), func(r rune) bool {
			return r == ';' || r == ' ' || r == ':' && m.Kind == Application
		})}
		if m.Format == "" || other.Codec() == AMRWB && m.Codec() != AMRWB || other.IsPlainAMRWB() && !m.IsPlainAMRWB() {
			m.Format, m.Encoding, m.Options = format, other.Encoding, other.Options
		}
	}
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
	host, _, _ := strings.Cut(connection[2], "/")
	addr, err := netip.ParseAddr(strings.Trim(host, "[]"))
	if err != nil {
		if len(host) <= 255 && hostName.MatchString(host) { // RFC 8866 5.7
			m.Host, m.Addr = host, netip.AddrPortFrom(netip.Addr{}, uint16(port))
		}
		return m, fmt.Errorf("the c= line has %.60q for an IP address", host)
	}
	m.Addr = netip.AddrPortFrom(addr.Unmap().WithZone(""), uint16(port))
	return m, nil
}
