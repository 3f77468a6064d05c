package decode

import (
	"net/netip"
	"strconv"
	"time"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/capture"
)

// jsonFormat is the inner loop of a large capture, where encoding/json would take
// several times as long. It keeps the text of what many messages have in common.
type jsonFormat struct {
	minute     int64
	minuteText []byte // up to the seconds
	src, dst   endText
}

// An endText is the last address and port that was written.
type endText struct {
	end  netip.AddrPort
	text []byte
}

func (e *endText) append(b []byte, end netip.AddrPort) []byte {
	if end != e.end {
		e.end, e.text = end, end.AppendTo(e.text[:0])
	}
	return append(b, e.text...)
}

// appendTime appends a time of UTC as time.RFC3339Nano does.
func (j *jsonFormat) appendTime(b []byte, t time.Time) []byte {
	if minute := t.Unix() / 60; minute != j.minute || j.minuteText == nil {
		j.minute, j.minuteText = minute, t.AppendFormat(j.minuteText[:0], "2006-01-02T15:04:")
	}
	second := byte(t.Unix() % 60)
	b = append(append(b, j.minuteText...), '0'+second/10, '0'+second%10)
	b = append(b, '.')
	for fraction := uint32(t.Nanosecond()); fraction != 0; fraction = fraction % 1e6 * 1e3 {
		three := fraction / 1e6
		b = append(b, byte('0'+three/100), byte('0'+three/10%10), byte('0'+three%10))
	}
	for b[len(b)-1] == '0' {
		b = b[:len(b)-1]
	}
	if b[len(b)-1] == '.' {
		b = b[:len(b)-1]
	}
	return append(b, 'Z')
}

// append appends a message as one object.
func (j *jsonFormat) append(b []byte, d *capture.Datagram, m *field.Message) []byte {
	b = append(b, '{')
	if d != nil {
		b = strconv.AppendInt(append(b, `"frame":`...), int64(d.Frame), 10)
		b = j.appendTime(append(b, `,"time":"`...), d.Time.UTC())
		if d.Signalling != nil {
			b = append(b, `","src":"`+source(d)+`","dst":"`+destination(d)...)
		} else {
			b = j.src.append(append(b, `","src":"`...), d.Src)
			b = j.dst.append(append(b, `","dst":"`...), d.Dst)
		}
		if b = append(b, '"', ','); !d.NoTTL {
			b = append(strconv.AppendInt(append(b, `"ttl":`...), int64(d.TTL), 10), ',')
		}
	}
	b = field.AppendJSONString(append(b, `"protocol":`...), m.Protocol)
	b = field.AppendJSONString(append(b, `,"message":`...), m.Name)
	b = m.AppendJSON(append(b, `,"fields":`...))
	if m.Err != nil {
		b = field.AppendJSONString(append(b, `,"error":`...), m.Err.Error())
		b = strconv.AppendInt(append(b, `,"offset":`...), int64(m.Err.Offset), 10)
	}
	return append(b, '}', '\n')
}
