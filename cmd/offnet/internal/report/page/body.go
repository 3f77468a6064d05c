package page

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/dissect"
)

// What is shown of one packet.
const (
	maxFields = 200
	maxOctets = 1 << 16
)

// A body is a packet's content. Equal packets share one, as most repeat.
type body struct {
	Bytes    []byte        `json:"bytes"`
	Messages []messageView `json:"messages"`
}

type messageView struct {
	Title  string      `json:"title"`
	Error  string      `json:"error,omitempty"`
	Fields []fieldView `json:"fields"`
}

type fieldView struct {
	Name   string `json:"name"`
	Value  string `json:"value"`
	Offset int    `json:"offset,omitempty"`
	Size   int    `json:"size,omitempty"` // 0 if its place is not known
}

type bodyKey struct {
	port uint16
	sum  [sha256.Size]byte
}

type bodies struct {
	all     []body
	numbers map[bodyKey]int
}

// add returns the number of a packet's body, and how many bytes it added.
func (s *bodies) add(p *trace.Packet) (number, size int) {
	key := bodyKey{p.Dst.Port(), sha256.Sum256(p.Octets())}
	if number = s.numbers[key]; number != 0 && len(p.Bytes) > 0 {
		return number, 0
	}
	b := body{Bytes: slices.Clone(p.Octets()[:min(len(p.Octets()), maxOctets)])}
	dissected := dissectAgain(p)
	for i, m := range p.Messages[:min(len(p.Messages), maxNames)] {
		view := messageView{Title: clean(Title(m)), Error: clean(m.Error)}
		if dissected != nil {
			view.Fields = placedFields(dissected[i].Fields)
		} else {
			view.Fields = storedFields(m.Fields)
		}
		if more := len(view.Fields) - maxFields; more > 0 {
			view.Fields = slices.Concat(view.Fields[:maxFields], []fieldView{{Name: "…", Value: fmt.Sprint(more, " more")}})
		}
		size += len(view.Title) + len(view.Error)
		for _, f := range view.Fields {
			const overhead = 48
			size += overhead + len(f.Name) + len(f.Value)
		}
		b.Messages = append(b.Messages, view)
	}
	s.all = append(s.all, b)
	s.numbers[key] = len(s.all)
	return len(s.all), size + len(b.Bytes)
}

// dissectAgain finds the places of a packet's fields, which a trace does not
// store. It returns nil unless it reads the same messages as the trace's.
func dissectAgain(p *trace.Packet) []field.Message {
	if p.TCP {
		return nil
	}
	dissected := dissect.Datagram(p.Dst.Port(), p.Octets())
	if !slices.EqualFunc(dissected, p.Messages, func(d field.Message, m trace.Message) bool {
		return d.Protocol == m.Protocol && d.Name == m.Name
	}) {
		return nil
	}
	return dissected
}

var telling = []string{"method", "session-type", "emergency-ind", "alert-ind", "imminentperil-ind", "warning", "floor-indicator", "transmission-indicator"}

// Gist returns the fields that tell a packet from others of its name: codes,
// bit maps and flags, or of SIP a chosen few.
func Gist(p *trace.Packet) string {
	var words []string
	dissected := dissectAgain(p)
	if dissected == nil && len(p.Messages) == 1 {
		for _, f := range storedFields(p.Messages[0].Fields) {
			if slices.Contains(telling, f.Name) && (f.Name != "method" || f.Value != p.Messages[0].Name) {
				words = append(words, strings.TrimPrefix(f.Name+" "+f.Value, "method "))
			}
		}
	}
	for _, m := range dissected {
		for _, f := range m.Fields {
			switch f.Kind {
			case field.Enum, field.Bits:
				words = append(words, f.Format(f.Value))
			case field.Flag:
				words = append(words, f.Name)
			}
		}
	}
	return strings.Join(words, ", ")
}

func placedFields(fields []field.Field) (views []fieldView) {
	for _, f := range fields {
		value := clip(f.Format(f.Value))
		if f.Kind == field.Text {
			value = cleanLines(f.Text)
		}
		views = append(views, fieldView{f.Name, value, f.Offset, f.Size})
	}
	return views
}

// storedFields reads a JSON object in its order, as far as it is one.
func storedFields(object json.RawMessage) (views []fieldView) {
	d := json.NewDecoder(bytes.NewReader(object))
	if open, _ := d.Token(); open != json.Delim('{') {
		return nil
	}
	for d.More() {
		var raw json.RawMessage
		name, err := d.Token()
		if err != nil || d.Decode(&raw) != nil {
			break
		}
		var values []json.RawMessage
		if json.Unmarshal(raw, &values) != nil {
			values = []json.RawMessage{raw}
		}
		for _, raw := range values {
			var value string
			if json.Unmarshal(raw, &value) != nil {
				value = string(raw)
			}
			views = append(views, fieldView{Name: clean(fmt.Sprint(name)), Value: cleanLines(value)})
		}
	}
	return views
}

// cleanLines breaks text where it has line ends, and still shows which they are.
func cleanLines(s string) string {
	var lines []string
	for line := range strings.Lines(clip(s)) {
		lines = append(lines, text.Printable(line))
	}
	return strings.Join(lines, "\n")
}
