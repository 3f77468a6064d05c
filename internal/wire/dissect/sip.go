package dissect

import (
	"bytes"

	"example.com/mcptt/internal/wire/mcsip"
)

// isSIP also knows a datagram that begins with CRLFs, or whose start line is
// flawed but has the version.
func isSIP(payload []byte) bool {
	const longestLine = 1 << 10
	text := bytes.TrimLeft(payload, "\r\n")
	if len(text) == 0 || text[0] < 'A' || text[0] > 'z' {
		return false
	}
	line, _, _ := bytes.Cut(text[:min(len(text), longestLine)], []byte("\n"))
	return mcsip.IsSIP(text) || bytes.HasPrefix(line, []byte("SIP/2.0 ")) || bytes.HasSuffix(line, []byte(" SIP/2.0\r"))
}

func (s *Demux) takeSIP(p *Packet) {
	s.one[0] = mcsip.Dissect(bytes.TrimLeft(p.Payload, "\r\n"))
	p.Kind, p.Messages, p.Media = SIP, s.one[:], nil
	// The SDP is the body or a part of it, and its reader skips every other line.
	if at := bytes.Index(p.Payload, []byte("\nv=0")); at >= 0 {
		if media := s.learn(string(p.Payload[at+1:]), ""); media != nil {
			media.onNetwork = true
		}
	}
}
