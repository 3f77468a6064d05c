package capture

import (
	"bytes"
	"regexp"
	"strconv"

	"example.com/mcptt/internal/wire/mcsip"
)

// Messages are framed here by their blank line and Content-Length alone.
// mcsip.Frame needs to know where one starts, and gives up the rest of the
// stream at a malformed header, as an endpoint may.

var (
	sipVersion = []byte("SIP/2.0")
	blankLine  = []byte("\r\n\r\n")
	// sipHead is a start line and all its headers.
	sipHead = regexp.MustCompile(`(?:SIP/2\.0 [1-6]\d\d[^\r\n]*|([A-Z]{3,16}) \S+ SIP/2\.0)\r\n(?:[\w.!%*+'~-]+[ \t]*:[^\r\n]*\r\n(?:[ \t][^\r\n]*\r\n)*)+\r\n$`)
	// The value of a header may stand on the next line.
	sipMethod = regexp.MustCompile(`\n(?i:CSeq)[ \t]*:\s*\d+\s+(\w+)`)
	sipLength = regexp.MustCompile(`\n(?i:Content-Length|l)[ \t]*:\s*(\d+)`)
)

// A search is how far a piece has been looked through, so that more data does not begin it anew.
type search struct {
	from       int // no message starts before this
	scanned    int // and no blank line lies between it and this
	start, end int // of a message whose body is awaited
	tooLong    bool
}

// takeMessages passes on the whole messages in the piece at i.
func (s *stream) takeMessages(i int, use func([]byte)) {
	for i >= 0 {
		p := &s.pieces[i]
		// Elsewhere, a CRLF may be the end of a message that is yet to come.
		atBoundary := i > 0 && s.pieces[i-1].end == p.start
		if keepAlive := len(p.data) - len(bytes.TrimLeft(p.data, "\r\n")); atBoundary && keepAlive > 0 {
			i = s.cut(i, 0, keepAlive)
			continue
		}
		q := &p.search
		q.advance(p.data, atBoundary)
		if s.isSIP = s.isSIP || q.end > 0 || q.tooLong; q.end == 0 || q.end > len(p.data) {
			return
		}
		tooLong := q.tooLong
		use(p.data[q.start:q.end:q.end])
		if rest := s.cut(i, q.start, q.end); tooLong {
			s.pieces[i].search.tooLong, i = true, rest
		} else {
			i = rest
		}
	}
}

// advance looks for the next head of a message.
func (q *search) advance(data []byte, atBoundary bool) {
	for q.end == 0 {
		at := bytes.Index(data[q.scanned:], blankLine)
		if at < 0 {
			q.scanned = max(q.from, len(data)-len(blankLine)+1)
			return
		}
		body := q.scanned + at + len(blankLine)
		start := q.from
		if !atBoundary || start > 0 || !mcsip.IsSIP(data) {
			if at = findHead(data[q.from:body]); at < 0 {
				q.from, q.scanned = body, body
				continue
			}
			start += at
		}
		length := 0
		if m := sipLength.FindSubmatch(data[start:body]); m != nil {
			length, _ = strconv.Atoi(string(m[1])) // too many digits give the greatest number
		}
		if q.from, q.scanned = body, body; length > mcsip.MaxSize-(body-start) {
			q.tooLong = true
		} else {
			q.start, q.end = start, body+length
		}
	}
}

// findHead returns where a message starts in text that ends with a blank line, or -1.
// What stands before it may be the rest of any body, so CSeq has to bear the start line out.
func findHead(text []byte) int {
	if !bytes.Contains(text, sipVersion) {
		return -1
	}
	head := sipHead.FindSubmatchIndex(text)
	if head == nil {
		return -1
	}
	cseq := sipMethod.FindSubmatch(text[head[0]:])
	if isResponse := head[2] < 0; isResponse && cseq == nil {
		return -1 // a message/sipfrag
	} else if isResponse || cseq == nil {
		return head[0]
	}
	switch method := text[head[2]:head[3]]; {
	case bytes.HasSuffix(method, cseq[1]):
		return head[3] - len(cseq[1])
	case bytes.HasSuffix(cseq[1], method):
		return -1 // its first letters are missing
	}
	return head[0]
}
