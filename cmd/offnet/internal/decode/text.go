package decode

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/mcsip"
)

// detail lists the fields that only the verbose form shows.
var detail = []string{"sdp", "payload", "refresh-interval", "call-start-time", "last-call-type-change-time", "last-user-to-change-call-type", "reject-phrase"}

// mainOfSIP lists the fields that the line of a SIP message has.
var mainOfSIP = []string{"method", "request-uri", "from", "to"}

func title(m *field.Message) string { return text.Printable(cmp.Or(m.Name, m.Protocol+" message")) }

func malformed(m *field.Message) string { return "malformed at " + text.Printable(m.Err.Error()) }

// appendLine appends a message as one line.
func appendLine(b []byte, d *capture.Datagram, m *field.Message) []byte {
	const longest = 120
	if d != nil {
		b = fmt.Appendf(b, "%5d %9.3f  %-21s > %-21s ", d.Frame, d.At.Seconds(), source(d), destination(d))
	}
	b = append(b, title(m)...)
	for _, f := range m.Fields {
		if slices.Contains(detail, f.Name) || m.Protocol == mcsip.Protocol && !slices.Contains(mainOfSIP, f.Name) {
			continue
		}
		if b = append(append(b, ' ', ' '), f.Name...); f.Kind == field.Flag {
			continue
		}
		if len(f.Text) > longest {
			f.Text = f.Text[:longest] + "..."
		}
		b = append(append(b, '='), valueText(f)...)
	}
	if m.Err != nil {
		b = append(append(b, ' ', ' '), malformed(m)...)
	}
	return append(b, '\n')
}

// appendFields appends a message with a line for each field.
func appendFields(b []byte, d *capture.Datagram, m *field.Message) []byte {
	if d != nil {
		b = fmt.Appendf(b, "Frame %d  %s  %s > %s", d.Frame, d.Time.Format(time.RFC3339Nano), source(d), destination(d))
		if !d.NoTTL {
			b = fmt.Appendf(b, "  TTL %d", d.TTL)
		}
		b = append(b, '\n')
	}
	b = append(append(b, title(m)...), '\n')
	for _, f := range m.Fields {
		label := f.Title
		for _, line := range valueLines(f) {
			b, label = fmt.Appendf(b, "  %-34s %s\n", label, line), ""
		}
	}
	if m.Err != nil {
		b = fmt.Appendf(b, "  %s\n", malformed(m))
	}
	return append(b, '\n')
}

// valueText gives a location as text if it is a geo URI. The standard leaves its coding open.
func valueText(f field.Field) string {
	if f.Name == "user-location" && strings.HasPrefix(f.Text, "geo:") {
		return text.Printable(f.Text)
	}
	return f.Format(f.Value)
}

// valueLines breaks only an SDP into lines, and the caller indents those.
func valueLines(f field.Field) []string {
	if f.Name != "sdp" {
		return []string{valueText(f)}
	}
	var lines []string
	for line := range strings.Lines(f.Text) {
		lines = append(lines, text.Printable(strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r")))
	}
	return lines
}
