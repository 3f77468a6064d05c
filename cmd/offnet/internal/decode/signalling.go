package decode

import (
	"fmt"
	"time"

	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/radio/layer2"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/pc5s"
)

// signalling shows a message of PC5 signalling, which names no MCPTT group or user.
func (d *Decoder) signalling(datagram *capture.Datagram) {
	if m := pc5s.Dissect(datagram.Payload); d.passesName(m.Name) && len(d.Groups)+len(d.Users) == 0 {
		d.show(datagram, &m)
	}
}

// followSignalling reads an SDR's frames beside the bearer, which takes only those of its groups.
func (d *Decoder) followSignalling(l *link.Link, frame *int) {
	var receiver layer2.Receiver
	l.Trace.Sink = func(e trace.Event) {
		if e.Frame == nil {
			return
		}
		receiver.Signalling = func(h layer2.Header, message []byte) {
			*frame++
			d.fail(d.Datagram(&capture.Datagram{Frame: *frame, Time: e.Time, At: time.Duration(e.At), NoTTL: true, Signalling: &h, Payload: message}))
			d.Flush()
		}
		receiver.Receive(e.Frame.Bytes)
	}
}

func source(d *capture.Datagram) string {
	if d.Signalling != nil {
		return fmt.Sprintf("0x%06X", d.Signalling.Src)
	}
	return d.Src.String()
}

func destination(d *capture.Datagram) string {
	if d.Signalling != nil { // the low octet is not in every version of the MAC header
		return fmt.Sprintf("0x%04Xxx", d.Signalling.Dst>>8)
	}
	return d.Dst.String()
}
