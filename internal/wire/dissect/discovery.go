package dissect

import (
	"time"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/pc5/discovery"
)

// TraceDiscovery records a discovery message as sent by the source's party.
func TraceDiscovery(source *trace.Source, at time.Duration, message []byte) {
	if source.On() {
		messages := traced([]field.Message{discovery.Dissect(message)})
		source.EmitAt(at, trace.Event{Packet: &trace.Packet{Discovery: true, NoTTL: true, Bytes: message, Messages: messages}})
	}
}

// TapDiscovery returns a port that traces what passes p, which may be nil.
func TapDiscovery(p discovery.Port, source *trace.Source) discovery.Port {
	if p == nil || !source.On() {
		return p
	}
	return &discoveryTap{p, source}
}

type discoveryTap struct {
	discovery.Port
	source *trace.Source
}

func (t *discoveryTap) Send(message []byte) error {
	err := t.Port.Send(message)
	if err == nil {
		TraceDiscovery(t.source, t.source.Clock.Elapsed(), message)
	}
	return err
}

func (t *discoveryTap) Listen(receive func([]byte, time.Duration)) func() {
	return t.Port.Listen(func(message []byte, at time.Duration) {
		TraceDiscovery(t.source.As("other"), at, message)
		receive(message, at)
	})
}
