package mcsip

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"

	"example.com/mcptt/internal/wire/sdp"
)

const (
	sdpType  = "application/sdp"
	boundary = "mc-boundary"
	maxParts = 16
)

type part struct {
	mediaType string
	body      []byte
}

// marshalBody returns the one body, or a multipart with the SDP first (TS 24.379 6.5).
func (c *Content) marshalBody() part {
	var parts []part
	if c.SDP != nil {
		parts = append(parts, part{sdpType, c.SDP.Marshal()})
	}
	if c.Info.Service != "" {
		parts = append(parts, part{c.Info.Service.infoType(), c.Info.marshal()})
	}
	switch len(parts) {
	case 0:
		return part{}
	case 1:
		return parts[0]
	}
	var b []byte
	for _, p := range parts {
		b = fmt.Appendf(b, "--%s\r\nContent-Type: %s\r\n\r\n%s\r\n", boundary, p.mediaType, p.body)
	}
	return part{"multipart/mixed;boundary=" + boundary, fmt.Appendf(b, "--%s--\r\n", boundary)}
}

func (m *Message) readBody(contentType string, body []byte) error {
	if len(bytes.TrimSpace(body)) == 0 {
		return nil
	}
	mediaType, params, err := parseType(contentType)
	if err != nil {
		return err
	}
	parts := []part{{mediaType, body}}
	if mediaType == "multipart/mixed" {
		if parts, err = splitParts(body, params["boundary"]); err != nil {
			return fmt.Errorf("multipart body: %w", err)
		}
	}
	for _, p := range parts {
		m.Bodies = append(m.Bodies, p.mediaType)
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

func splitParts(body []byte, boundary string) (parts []part, err error) {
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
		var p part
		if p.mediaType, _, err = parseType(next.Header.Get("Content-Type")); err != nil {
			return nil, err
		}
		if p.body, err = io.ReadAll(next); err != nil {
			return nil, err
		}
		parts = append(parts, p)
	}
	return nil, fmt.Errorf("more than the limit of %d parts", maxParts)
}

func (m *Message) readPart(p part) (err error) {
	if p.mediaType == sdpType && m.SDP == nil {
		if m.SDP, err = sdp.Read(string(p.body)); err != nil {
			m.SDP = nil
			return fmt.Errorf("SDP: %w", err)
		}
	}
	for _, s := range services {
		if p.mediaType == s.infoType() && m.Info.Service == "" {
			if m.Info, err = parseInfo(s, p.body); err != nil {
				return fmt.Errorf("%s-info: %w", s, err)
			}
		}
	}
	return nil
}
