package mcsip

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"slices"
	"strings"

	"example.com/mcptt/internal/wire/sdp"
)

const (
	sdpType  = "application/sdp"
	boundary = "mc-boundary"
	maxParts = 16
)

// A Part is one body of a message.
type Part struct {
	Type string
	Body []byte
}

// Part returns the first body of a media type. Its Type is empty if there is none.
func (m *Message) Part(mediaType string) Part {
	if i := slices.IndexFunc(m.Parts, func(p Part) bool { return p.Type == mediaType }); i >= 0 {
		return m.Parts[i]
	}
	return Part{}
}

// IsProtected reports whether the message shows that its sender encrypts or
// signs XML (TS 24.379 6.6), or hands over the key for that (7.2.1).
func (m *Message) IsProtected() bool {
	return m.Info.Encrypted || slices.ContainsFunc(m.Parts, func(p Part) bool {
		return p.Type == "application/mikey" || strings.HasSuffix(p.Type, "-signed+xml")
	})
}

// marshalBody returns the one body, or a multipart with the SDP first (TS 24.379 6.5).
func (c *Content) marshalBody() Part {
	var parts []Part
	if c.SDP != nil {
		parts = append(parts, Part{sdpType, c.SDP.Marshal()})
	}
	if c.Info.Service != "" {
		parts = append(parts, Part{c.Info.Service.infoType(), c.Info.marshal()})
	}
	if c.Document.Type != "" {
		parts = append(parts, c.Document)
	}
	switch len(parts) {
	case 0:
		return Part{}
	case 1:
		return parts[0]
	}
	var b []byte
	for _, p := range parts {
		b = fmt.Appendf(b, "--%s\r\nContent-Type: %s\r\n\r\n%s\r\n", boundary, p.Type, p.Body)
	}
	return Part{"multipart/mixed;boundary=" + boundary, fmt.Appendf(b, "--%s--\r\n", boundary)}
}

func (m *Message) readBody(contentType string, body []byte) error {
	if len(bytes.TrimSpace(body)) == 0 {
		return nil
	}
	mediaType, params, err := parseType(contentType)
	if err != nil {
		return err
	}
	parts := []Part{{mediaType, body}}
	if mediaType == "multipart/mixed" {
		if parts, err = splitParts(body, params["boundary"]); err != nil {
			return fmt.Errorf("multipart body: %w", err)
		}
	}
	m.Parts = parts
	for _, p := range parts {
		err = cmp.Or(err, m.readPart(p))
	}
	return err
}

func parseType(contentType string) (string, map[string]string, error) {
	if contentType == "" {
		return "", nil, errors.New("a body has no Content-Type")
	}
	mediaType, params, err := mime.ParseMediaType(contentType)
	if err != nil {
		err = fmt.Errorf("Content-Type %.80q: %w", contentType, err)
	}
	return mediaType, params, err
}

func splitParts(body []byte, boundary string) (parts []Part, err error) {
	if boundary == "" {
		return nil, errors.New("its Content-Type names no boundary")
	}
	if !bytes.Contains(body, []byte("--"+boundary+"--")) {
		return nil, fmt.Errorf("the closing delimiter --%.70s-- is missing", boundary)
	}
	reader := multipart.NewReader(bytes.NewReader(body), boundary)
	for len(parts) <= maxParts {
		next, err := reader.NextPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a body that breaks off
			return parts, nil
		} else if err != nil {
			return nil, err
		}
		var p Part
		if p.Type, _, err = parseType(next.Header.Get("Content-Type")); err != nil {
			return nil, err
		}
		if p.Body, err = io.ReadAll(next); err != nil {
			return nil, err
		}
		parts = append(parts, p)
	}
	return nil, fmt.Errorf("more than the limit of %d parts", maxParts)
}

func (m *Message) readPart(p Part) (err error) {
	if p.Type == sdpType && m.SDP == nil {
		if m.SDP, err = sdp.Read(string(p.Body)); err != nil {
			m.SDP = nil
			return fmt.Errorf("SDP: %w", err)
		}
	}
	for _, s := range services {
		if p.Type == s.infoType() && m.Info.Service == "" {
			if m.Info, err = parseInfo(s, p.Body); err != nil {
				return fmt.Errorf("%s-info: %w", s, err)
			}
		}
	}
	return nil
}
