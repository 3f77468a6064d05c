package field

import (
	"encoding/json"
	"slices"
	"strconv"
)

// JSON returns the fields as an object in wire order. Numbers and times are
// numbers, a flag is true, the rest is text as in a case file, and a field that
// can stand several times is an array.
func (m *Message) JSON() json.RawMessage {
	b := []byte{'{'}
	for i, f := range m.Fields {
		if slices.ContainsFunc(m.Fields[:i], func(earlier Field) bool { return earlier.Desc == f.Desc }) {
			continue
		}
		if i > 0 {
			b = append(b, ',')
		}
		b = append(strconv.AppendQuote(b, f.Name), ':')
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

func (f Field) appendJSON(b []byte) []byte {
	switch f.Kind {
	case Number, Time:
		return strconv.AppendUint(b, f.Num, 10)
	case Flag:
		return append(b, "true"...)
	}
	quoted, _ := json.Marshal(f.Literal(f.Value)) // a string always encodes
	return append(b, quoted...)
}
