package field

import (
	"encoding/hex"
	"encoding/json"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"
)

// JSON returns the fields as an object in wire order. Numbers and times are
// numbers, a flag is true, the rest is text as in a case file, and a field that
// can stand several times is an array.
func (m *Message) JSON() json.RawMessage { return m.AppendJSON(nil) }

// AppendJSON appends what JSON returns. It is written by hand because it is
// most of the work of decoding a large capture.
func (m *Message) AppendJSON(b []byte) []byte {
	b = append(b, '{')
	for i := range m.Fields {
		f := &m.Fields[i]
		if m.standsBefore(i) {
			continue
		}
		if i > 0 {
			b = append(b, ',')
		}
		b = append(append(append(b, '"'), f.Name...), '"', ':')
		if !f.Many {
			b = f.appendJSON(b)
			continue
		}
		separator := byte('[')
		for _, same := range m.Fields[i:] {
			if same.Desc == f.Desc {
				b, separator = same.appendJSON(append(b, separator)), ','
			}
		}
		b = append(b, ']')
	}
	return append(b, '}')
}

func (m *Message) standsBefore(i int) bool {
	for earlier := i - 1; earlier >= 0; earlier-- {
		if m.Fields[earlier].Desc == m.Fields[i].Desc {
			return true
		}
	}
	return false
}

func (f *Field) appendJSON(b []byte) []byte {
	switch f.Kind {
	case Number, Time:
		return strconv.AppendUint(b, f.Num, 10)
	case Flag:
		return append(b, "true"...)
	case Hex, Bits:
		return append(appendHex(append(b, `"0x`...), f.Num, f.Width/4, "0123456789ABCDEF"), '"')
	case Octets:
		return append(hex.AppendEncode(append(b, '"'), []byte(f.Text)), '"')
	}
	return AppendJSONString(b, f.Literal(f.Value))
}

func appendHex(b []byte, n uint64, digits int, alphabet string) []byte {
	for i := digits - 1; i >= 0; i-- {
		b = append(b, alphabet[n>>(4*i)&15])
	}
	return b
}

// plainInJSON marks the octets that need no escape.
var plainInJSON = func() (plain [256]bool) {
	for c := ' '; c <= '~'; c++ {
		plain[c] = c != '"' && c != '\\' && c != '<' && c != '>' && c != '&'
	}
	return plain
}()

// AppendJSONString appends s as a JSON string. Beyond what encoding/json does,
// it escapes every control and formatting character, as JSON reaches terminals too.
func AppendJSONString(b []byte, s string) []byte {
	b = append(b, '"')
	for {
		plain := 0
		for plain < len(s) && plainInJSON[s[plain]] {
			plain++
		}
		if b, s = append(b, s[:plain]...), s[plain:]; s == "" {
			return append(b, '"')
		}
		r, size := utf8.DecodeRuneInString(s)
		b, s = appendJSONRune(b, r), s[size:]
	}
}

func appendJSONRune(b []byte, r rune) []byte {
	switch {
	case r == '"', r == '\\':
		return append(b, '\\', byte(r))
	case r == '\n':
		return append(b, `\n`...)
	case r == '\r':
		return append(b, `\r`...)
	case r == '\t':
		return append(b, `\t`...)
	case r >= utf8.RuneSelf && r != utf8.RuneError && strconv.IsGraphic(r):
		return utf8.AppendRune(b, r)
	}
	for _, unit := range utf16.AppendRune(nil, r) {
		b = appendHex(append(b, `\u`...), uint64(unit), 4, "0123456789abcdef")
	}
	return b
}
