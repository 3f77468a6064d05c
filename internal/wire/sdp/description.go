// Package sdp reads and writes session descriptions (RFC 8866). pion/sdp cannot
// serve: it refuses the standard's own "m=application PORT udp MCPTT".
package sdp

import (
	"cmp"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
)

// The options of a control stream (TS 24.380 clause 12.1.2).
const (
	Queueing        = "mc_queueing"
	Priority        = "mc_priority"
	Granted         = "mc_granted"
	ImplicitRequest = "mc_implicit_request"
)

// AMRWB is the name of the mandatory codec.
const AMRWB = "AMR-WB"

// The kinds of media.
const (
	Audio       = "audio"
	Video       = "video"
	Application = "application"
)

// A Description is an offer or an answer. It keeps every media description,
// since an answer must mirror them.
type Description struct {
	Version       uint64
	Media         []Media
	KeyManagement string // the value of a=key-mgmt, which carries a key for SRTP (RFC 4567)
	// Written, not read.
	Origin, connection netip.Addr
	MaxPTime           int
	// Read, not written.
	session section
}

// Media is one media description, with the one format that matters.
type Media struct {
	Kind, Proto string
	Addr        netip.AddrPort // its port is 0 in a rejected stream
	Host        string         // read, not written: the c= line has this name, and Addr only the port
	Title       string
	Direction   string // sendonly, recvonly or inactive; empty for both ways
	Format      string
	Encoding    string   // of rtpmap
	Options     []string // of fmtp
	// Fallback is a second format of an offer. It is written, not read.
	Fallback *Media

	lines section
	err   error // why Addr could not be read
}

// Stream returns the first stream of a kind that is not rejected, or nil. Of
// applications, only floor and transmission control count. The description may be nil.
func (s *Description) Stream(kind string) *Media {
	if s == nil {
		return nil
	}
	for i, m := range s.Media {
		isControl := strings.EqualFold(m.Format, "MCPTT") || strings.EqualFold(m.Format, "MCVideo")
		if m.Kind == kind && (m.Addr.Port() != 0 || m.err != nil) && (kind != Application || isControl) {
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

// Resolved gives a stream the address that its Host stands for.
func (m *Media) Resolved(addr netip.Addr) {
	m.Addr, m.err = netip.AddrPortFrom(addr, m.Addr.Port()), nil
}

// IsPlainAMRWB reports whether the format is AMR-WB with no CRC, robust sorting
// or interleaving, each of which changes the payload (RFC 4867 8.1).
func (m *Media) IsPlainAMRWB() bool {
	crc, _ := m.Option("crc")
	sorting, _ := m.Option("robust-sorting")
	return m.Codec() == AMRWB && crc != "1" && sorting != "1" && !m.Has("interleaving")
}

// Codec returns the name of the encoding, in capitals, or else a static payload type.
func (m *Media) Codec() string {
	if n, err := strconv.Atoi(m.Format); m.Encoding == "" && err == nil && n < 96 {
		return "payload type " + m.Format
	}
	name, _, _ := strings.Cut(m.Encoding, "/")
	return strings.ToUpper(name)
}

func address(a netip.Addr) string {
	switch {
	case a.Is6():
		return "IN IP6 " + a.WithZone("").String()
	case a.IsMulticast():
		return "IN IP4 " + a.String() + "/255"
	}
	return "IN IP4 " + a.String()
}

// Marshal returns the description, with CRLF line ends.
func (s *Description) Marshal() []byte {
	b := fmt.Appendf(nil, "v=0\r\no=- 1 %d %s\r\ns=-\r\nc=%s\r\nt=0 0\r\n", s.Version, address(s.Origin), address(cmp.Or(s.connection, s.Origin)))
	if s.KeyManagement != "" {
		b = fmt.Appendf(b, "a=key-mgmt:%s\r\n", s.KeyManagement)
	}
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
		if m.Direction != "" {
			b = fmt.Appendf(b, "a=%s\r\n", m.Direction)
		}
		if m.Kind == Audio && m.Addr.Port() != 0 {
			if b = append(b, "a=ptime:20\r\n"...); s.MaxPTime > 0 {
				b = fmt.Appendf(b, "a=maxptime:%d\r\n", s.MaxPTime)
			}
		}
	}
	return b
}

// Kinds returns the kind of each media description. The SDP may be nil.
func (s *Description) Kinds() (kinds []string) {
	if s != nil {
		for _, m := range s.Media {
			kinds = append(kinds, m.Kind)
		}
	}
	return kinds
}
