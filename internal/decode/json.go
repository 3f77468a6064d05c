package decode

import (
	"strconv"
	"time"

	"example.com/mcptt/internal/capture"
	"example.com/mcptt/internal/field"
)

// appendJSON appends a message as one object. It is the inner loop of a large
// capture, where encoding/json would take several times as long.
func appendJSON(b []byte, d *capture.Datagram, m *field.Message) []byte {
	b = append(b, '{')
	if d != nil {
		b = strconv.AppendInt(append(b, `"frame":`...), int64(d.Frame), 10)
		b = d.Time.AppendFormat(append(b, `,"time":"`...), time.RFC3339Nano)
		b = d.Src.AppendTo(append(b, `","src":"`...))
		b = d.Dst.AppendTo(append(b, `","dst":"`...))
		b = strconv.AppendInt(append(b, `","ttl":`...), int64(d.TTL), 10)
		b = append(b, ',')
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
