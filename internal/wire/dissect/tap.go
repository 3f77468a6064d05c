package dissect

import (
	"net/netip"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/pc5"
)

// Tap returns a bearer that traces what b sends as the source's, and what it
// receives under the sender's address.
func Tap(b pc5.Bearer, source *trace.Source) pc5.Bearer {
	if !source.On() {
		return b
	}
	return &tap{b, source}
}

type tap struct {
	pc5.Bearer
	source *trace.Source
}

func (t *tap) Send(dst netip.AddrPort, payload []byte) error {
	return Send(t.Bearer, t.source, dst, payload)
}

func (t *tap) SendWithPriority(dst netip.AddrPort, payload []byte, priority pc5.Priority) error {
	return SendWithPriority(t.Bearer, t.source, dst, payload, priority)
}

func (t *tap) Listen(dst netip.AddrPort, receive func(pc5.Packet)) (func(), error) {
	return t.Bearer.Listen(dst, func(p pc5.Packet) {
		Trace(t.source.As(p.Src.String()), p, Datagram(p.Dst.Port(), p.Payload))
		receive(p)
	})
}

// Send sends a datagram and then traces it.
func Send(b pc5.Bearer, source *trace.Source, dst netip.AddrPort, payload []byte) error {
	return SendWithPriority(b, source, dst, payload, 0)
}

// SendWithPriority is Send with a per-packet priority.
func SendWithPriority(b pc5.Bearer, source *trace.Source, dst netip.AddrPort, payload []byte, priority pc5.Priority) error {
	p := pc5.Packet{Src: b.Source(), Dst: dst, TTL: pc5.TTL, Priority: priority, Payload: payload, At: source.Clock.Elapsed()}
	if err := pc5.SendWithPriority(b, dst, payload, priority); err != nil {
		return err
	}
	if source.On() {
		Trace(source, p, Datagram(dst.Port(), payload))
	}
	return nil
}
