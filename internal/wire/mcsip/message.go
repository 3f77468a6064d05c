// Package mcsip reads and writes what the mission critical services put into
// SIP (TS 24.379, TS 24.281): feature tags, session timers, SDP and info bodies.
// SIP itself is parsed by sipgo.
package mcsip

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
)

// Protocol is the name of this protocol in traces and reports.
const Protocol = "SIP"

// MaxSize is the size of the longest message.
const MaxSize = 65535

// ReInvite is the name of an INVITE within a dialog.
const ReInvite = "re-INVITE"

// A Message is a request or a response, as far as it could be read.
type Message struct {
	// Name is the method, or the status code with its usual phrase. It is
	// empty if not even the first line could be read.
	Name   string
	Status int    // 0 in a request
	Phrase string // the response's own

	Method, RequestURI       string // the method also of a response
	From, FromTag, To, ToTag string
	CallID, Branch           string
	CSeq                     uint32
	MaxForwards              string
	Proxied                  bool // a request has more than one Via
	RecordRoute              []string

	Content
	Parts []Part // the bodies, as they came

	// SIP is nil if the message is too broken to belong to a transaction.
	SIP sip.Message
	Err *field.Error
}

var phrases = map[int]string{
	100: "Trying", 180: "Ringing", 183: "Session Progress", 200: "OK", 400: "Bad Request", 403: "Forbidden", 404: "Not Found",
	405: "Method Not Allowed", 408: "Request Timeout", 420: "Bad Extension", 422: "Session Interval Too Small",
	480: "Temporarily Unavailable", 481: "Call/Transaction Does Not Exist",
	486: "Busy Here", 487: "Request Terminated", 488: "Not Acceptable Here", 489: "Bad Event", 500: "Server Internal Error", 603: "Decline",
}

// Phrase returns the usual reason phrase of a status code.
func Phrase(status int) string { return cmp.Or(phrases[status], "response") }

// ResponseName returns the name of a response, whatever its own phrase is.
func ResponseName(status int) string { return strconv.Itoa(status) + " " + Phrase(status) }

// Refusal returns a response in its sender's words, with its Warning.
func (m *Message) Refusal() string {
	words := strings.TrimSpace(fmt.Sprintf("%d %.80s", m.Status, m.Phrase))
	if m.Warning != "" {
		words += fmt.Sprintf(` with the Warning "%.200s"`, m.Warning)
	}
	return text.Printable(words)
}

var startLine = regexp.MustCompile(`^(?:SIP/2\.0 ([1-6]\d\d)\b|([A-Z]{3,16}) (?i:sips?|tel|urn):)`)

// IsSIP reports whether data begins as a SIP message does.
func IsSIP(data []byte) bool {
	return len(data) > 0 && data[0] >= 'A' && data[0] <= 'Z' && startLine.Match(data[:min(len(data), 32)])
}

var parser = newParser()

var viaSpace = regexp.MustCompile(`[ \t]*([/:;=])[ \t]*|([ \t])[ \t]*`)

// newParser returns sipgo's parser, but for the white space that RFC 3261 25.1
// allows within a Via, where sipgo would lose the port and the branch.
func newParser() *sip.Parser {
	parsers := maps.Clone(sip.DefaultHeadersParser())
	parseVia := parsers["via"]
	parsers["via"] = func(name []byte, value string) (sip.Header, error) {
		first, _, _ := strings.Cut(value, ",")
		tight := viaSpace.ReplaceAllString(strings.TrimSpace(first), "$1$2")
		// The length must stay, as sipgo finds the next value by its offset.
		return parseVia(name, strings.Repeat(" ", len(first)-len(tight))+tight+value[len(first):])
	}
	parsers["v"] = parsers["via"]
	return sip.NewParser(sip.WithHeadersParsers(parsers))
}

// parse shields the bench from a panic of the parser on a peer's octets.
func parse(data []byte, stream bool) (m sip.Message, size int, err error) {
	defer func() {
		if recover() != nil {
			m, size, err = nil, 0, errors.New("a header cannot be parsed")
		}
	}()
	return parser.Parse(data, stream)
}

// Frame returns the size of the first message of a TCP stream, or 0 while that
// is incomplete. Where its end cannot be found, all the data is taken for it.
// The caller drops the CRLFs that may stand between messages.
func Frame(stream []byte) int {
	m, size, err := parse(stream[:min(len(stream), MaxSize)], true)
	switch {
	case err == nil:
		return size
	case len(stream) >= MaxSize:
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return 0
	case errors.Is(err, sip.ErrParseReadBodyIncomplete) && m.ContentLength() != nil:
		return 0
	}
	return len(stream)
}

// Parse reads one message. What is wrong with it is in Err.
func Parse(data []byte, tcp bool) *Message {
	m := &Message{}
	parsed, size, err := parse(data, tcp)
	if parts := startLine.FindSubmatch(data); parts != nil {
		m.Name = string(parts[2])
		if m.Status, _ = strconv.Atoi(string(parts[1])); m.Status != 0 { // a request has no status
			m.Name = ResponseName(m.Status)
		}
	}
	if parsed != nil && m.Name != "" {
		if headErr := m.readHead(parsed); headErr == nil {
			m.SIP = parsed
		} else if err == nil {
			m.Err = field.Errorf(0, "%v", headErr)
		}
	}
	switch {
	case err != nil:
		m.Err = field.Errorf(size, "%.200s", explain(err, parsed, data))
	case m.Name == "":
		m.Err = field.Errorf(0, "%.40q begins no SIP request or response", data)
	case m.Err == nil:
		if err := cmp.Or(m.readHeaders(parsed), checkRequest(parsed)); err != nil {
			m.Err = field.Errorf(0, "%v", err)
		} else if err := m.readBody(header(parsed, "Content-Type"), parsed.Body()); err != nil {
			m.Err = field.Errorf(size-len(parsed.Body()), "%.200s", err)
		}
	}
	if m.Err != nil {
		m.Err.Reason = text.Printable(m.Err.Reason) // the parsers quote the peer
	}
	return m
}

func explain(err error, m sip.Message, data []byte) string {
	switch {
	case errors.Is(err, sip.ErrMessageTooLarge), len(data) >= MaxSize:
		return fmt.Sprintf("the message is longer than the limit of %d octets", MaxSize)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, sip.ErrParseLineNoCRLF):
		return "the header lines do not end in CRLF, with an empty line after the last"
	case !errors.Is(err, sip.ErrParseReadBodyIncomplete):
		return err.Error()
	case m.ContentLength() == nil:
		return "Content-Length is missing, which TCP needs"
	}
	_, body, _ := bytes.Cut(data, []byte("\r\n\r\n"))
	return fmt.Sprintf("Content-Length is %d, but the body has %d octets", *m.ContentLength(), len(body))
}

// readHead reads what ties a message to its transaction and dialog.
func (m *Message) readHead(parsed sip.Message) error {
	for _, name := range []string{"Via", "From", "To", "Call-ID", "CSeq"} {
		if parsed.GetHeaders(name) == nil {
			return errors.New("the " + name + " header is missing")
		}
	}
	from, to := parsed.From(), parsed.To()
	m.From, m.FromTag, m.To, m.ToTag = from.Address.String(), param(from.Params, "tag"), to.Address.String(), param(to.Params, "tag")
	m.CallID, m.Branch = parsed.CallID().Value(), param(parsed.Via().Params, "branch")
	m.CSeq, m.Method = parsed.CSeq().SeqNo, strings.TrimSpace(string(parsed.CSeq().MethodName))
	m.MaxForwards, m.RecordRoute = header(parsed, "Max-Forwards"), split(header(parsed, "Record-Route"), ',')
	if response, ok := parsed.(*sip.Response); ok {
		m.Phrase = response.Reason
	}
	if request, ok := parsed.(*sip.Request); ok {
		m.Proxied = len(parsed.GetHeaders("Via")) > 1
		if m.Method != m.Name {
			return fmt.Errorf("CSeq has the method %.20q", m.Method)
		}
		if m.RequestURI = request.Recipient.String(); request.IsInvite() && m.ToTag != "" {
			m.Name = ReInvite
		}
	}
	return nil
}

func checkRequest(m sip.Message) error {
	request, ok := m.(*sip.Request)
	switch {
	case !ok:
	case !strings.EqualFold(request.SipVersion, "SIP/2.0"):
		return fmt.Errorf("the version is %.20q", request.SipVersion)
	case param(m.From().Params, "tag") == "":
		return errors.New("the From header has no tag")
	}
	return nil
}

func param(params sip.HeaderParams, name string) string {
	for _, p := range params {
		if strings.EqualFold(strings.TrimSpace(p.K), name) {
			return strings.TrimSpace(p.V)
		}
	}
	return ""
}
