package mcsip

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/sdp"
)

// A described is one field of a message, as case files and reports name it.
type described struct {
	*field.Desc
	get func(*Message) []field.Value
	set func(*Content, []field.Value) // nil if the sender decides it alone
}

// Malformed says what is wrong with a message. It is a field so that a step
// can want it absent.
var Malformed = &field.Desc{Name: "malformed", Title: "Malformed", Kind: field.Text}

var fields = describe()

func describe() []described {
	all := []described{
		fixed("method", "CSeq method", func(m *Message) string { return m.Method }),
		fixed("request-uri", "Request-URI", func(m *Message) string { return m.RequestURI }),
		fixed("branch", "Via branch", func(m *Message) string { return m.Branch }),
		fixed("from", "From", func(m *Message) string { return m.From }),
		fixed("from-tag", "From tag", func(m *Message) string { return m.FromTag }),
		fixed("to", "To", func(m *Message) string { return m.To }),
		fixed("to-tag", "To tag", func(m *Message) string { return m.ToTag }),
		fixed("call-id", "Call-ID", func(m *Message) string { return m.CallID }),
		{Desc: &field.Desc{Name: "cseq", Title: "CSeq", Width: 32}, get: func(m *Message) []field.Value { return when(m.SIP != nil, field.OneNum(m.CSeq)) }},
		fixed("max-forwards", "Max-Forwards", func(m *Message) string { return m.MaxForwards }),
		derived("record-route", "Record-Route", func(m *Message) []string { return m.RecordRoute }),
		derived("path", "Path", func(m *Message) []string { return m.Path }),
		plain("contact", "Contact", func(c *Content) *string { return &c.Contact }),
		list("feature-tags", "Contact feature tag", func(c *Content) *[]string { return &c.Tags }),
		list("accept-contact", "Accept-Contact", func(c *Content) *[]string { return &c.AcceptContact }),
		list("require", "Require", func(c *Content) *[]string { return &c.Require }),
		flag("require-timer", "Require has timer", func(m *Message) bool { return Contains(m.Require, Timer) }),
		flag("reliable", "Sent reliably", (*Message).IsReliable),
		list("supported", "Supported", func(c *Content) *[]string { return &c.Supported }),
		number("session-expires", "Session-Expires", func(c *Content) *uint32 { return &c.SessionExpires }),
		plain("refresher", "Session-Expires refresher", func(c *Content) *string { return &c.Refresher }),
		number("rseq", "RSeq", func(c *Content) *uint32 { return &c.RSeq }),
		plain("warning", "Warning", func(c *Content) *string { return &c.Warning }),
	}
	for _, h := range textHeaders {
		all = append(all, plain(strings.ToLower(h.name), h.name, h.at))
	}
	all = append(all,
		derived("bodies", "Body", mediaTypes),
		derived("media", "SDP media", func(m *Message) []string { return m.SDP.Kinds() }),
		ofStream("audio-title", "SDP audio i= line", sdp.Audio, func(m *sdp.Media) string { return m.Title }),
		ofStream("audio-codec", "SDP audio codec", sdp.Audio, (*sdp.Media).Codec),
		ofStream("audio-address", "SDP audio address", sdp.Audio, address),
		ofStream("video-title", "SDP video i= line", sdp.Video, func(m *sdp.Media) string { return m.Title }),
		ofStream("video-address", "SDP video address", sdp.Video, address),
		ofStream("control", "SDP control format", sdp.Application, func(m *sdp.Media) string { return m.Format }),
		ofStream("control-address", "SDP control address", sdp.Application, address),
		ofStream("control-fmtp", "SDP control fmtp", sdp.Application, func(m *sdp.Media) string { return strings.Join(m.Options, ";") }),
		option(sdp.Queueing), option(sdp.Granted), option(sdp.ImplicitRequest),
	)
	for _, e := range infoElements {
		all = append(all, e.describe()...)
	}
	return all
}

func mediaTypes(m *Message) (types []string) {
	for _, p := range m.Parts {
		types = append(types, p.Type)
	}
	return types
}

func address(m *sdp.Media) string {
	if m.Host != "" {
		return fmt.Sprintf("%s:%d", m.Host, m.Addr.Port())
	}
	return m.Addr.String()
}

// IsReliable reports whether a provisional response asks for a PRACK.
func (m *Message) IsReliable() bool { return m.RSeq != 0 && Contains(m.Require, Reliable) }

func when(present bool, values []field.Value) []field.Value {
	if present {
		return values
	}
	return nil
}

// Texts returns the values of a field that holds these texts.
func Texts(texts ...string) (values []field.Value) {
	for _, s := range texts {
		if s != "" {
			values = append(values, field.Value{Text: s})
		}
	}
	return values
}

func first(values []field.Value) field.Value {
	if len(values) == 0 {
		return field.Value{}
	}
	return values[0]
}

func fixed(name, title string, get func(*Message) string) described {
	return described{Desc: &field.Desc{Name: name, Title: title, Kind: field.Text}, get: func(m *Message) []field.Value { return Texts(get(m)) }}
}

func plain(name, title string, at func(*Content) *string) described {
	d := fixed(name, title, func(m *Message) string { return *at(&m.Content) })
	d.set = func(c *Content, values []field.Value) { *at(c) = first(values).Text }
	return d
}

func derived(name, title string, get func(*Message) []string) described {
	return described{Desc: &field.Desc{Name: name, Title: title, Kind: field.Text, Many: true}, get: func(m *Message) []field.Value { return Texts(get(m)...) }}
}

func list(name, title string, at func(*Content) *[]string) described {
	d := derived(name, title, func(m *Message) []string { return *at(&m.Content) })
	d.set = func(c *Content, values []field.Value) {
		*at(c) = nil
		for _, v := range values {
			*at(c) = append(*at(c), v.Text)
		}
	}
	return d
}

func number(name, title string, at func(*Content) *uint32) described {
	return described{
		&field.Desc{Name: name, Title: title, Width: 32},
		func(m *Message) []field.Value { return when(*at(&m.Content) != 0, field.OneNum(*at(&m.Content))) },
		func(c *Content, values []field.Value) { *at(c) = uint32(min(first(values).Num, math.MaxUint32)) },
	}
}

func flag(name, title string, holds func(*Message) bool) described {
	return described{Desc: &field.Desc{Name: name, Title: title, Kind: field.Flag}, get: func(m *Message) []field.Value { return when(holds(m), field.OneNum(1)) }}
}

func ofStream(name, title, kind string, get func(*sdp.Media) string) described {
	return fixed(name, title, func(m *Message) string {
		if stream := m.SDP.Stream(kind); stream != nil {
			return get(stream)
		}
		return ""
	})
}

func option(name string) described {
	d := flag(strings.ReplaceAll(name, "_", "-"), name, func(m *Message) bool { return m.SDP.Stream(sdp.Application).Has(name) })
	d.set = func(c *Content, values []field.Value) {
		if control := c.SDP.Stream(sdp.Application); control != nil {
			if control.Options = slices.DeleteFunc(control.Options, func(o string) bool { return o == name }); len(values) > 0 {
				control.Options = append(control.Options, name)
			}
		}
	}
	return d
}

// describe returns the element's field, or one for each service if its name depends on that.
func (e infoElement) describe() (all []described) {
	at := func(c *Content) *string { return e.at(&c.Info) }
	if e.name[0] != '-' {
		return []described{plain(e.name, e.name, at)}
	}
	for _, s := range services {
		d := plain(e.nameIn(s), e.nameIn(s), at)
		get := d.get
		d.get = func(m *Message) []field.Value { return when(m.Info.Service == s, get(m)) }
		all = append(all, d)
	}
	return all
}

// Dissect returns one message, of a datagram or of a TCP stream, with its fields by name.
func Dissect(data []byte) field.Message { return Parse(data, false).Dissected() }

// Dissected returns the message's fields by name. They have no offsets.
func (m *Message) Dissected() field.Message {
	dissected := field.Message{Protocol: Protocol, Name: m.Name, Err: m.Err}
	for _, d := range fields {
		for _, v := range d.get(m) {
			dissected.Fields = append(dissected.Fields, field.Field{Desc: d.Desc, Value: v})
		}
	}
	return dissected
}

// Set changes the fields that are given. One with no value is left out.
func (c *Content) Set(given field.Values) {
	for _, d := range fields {
		if values, ok := given[d.Name]; ok && d.set != nil {
			d.set(c, values)
		}
	}
}

// Layout describes a message that is awaited, or else one that is sent, which
// has only the fields that Content.Set can change.
func Layout(name, clause string, sent bool) *field.Layout {
	l := &field.Layout{Protocol: Protocol, Name: name, Clause: clause}
	if !sent {
		l.Fields = append(l.Fields, Malformed)
	}
	for _, d := range fields {
		if !sent || d.set != nil {
			l.Fields = append(l.Fields, d.Desc)
		}
	}
	return l
}
