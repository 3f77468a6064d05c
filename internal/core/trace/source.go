package trace

import (
	"fmt"
	"time"
)

// A Clock gives the monotonic time of the run, and the UTC at any such time.
type Clock interface {
	Elapsed() time.Duration
	TimeAt(elapsed time.Duration) time.Time
}

// A Source stamps one party's events and hands them to a sink.
type Source struct {
	Party string
	Clock Clock
	Sink  func(Event) // nil turns the trace off
	// Brief leaves out a row that a machine takes again and again, and the
	// restarts of running timers: what each RTP packet causes.
	Brief bool
}

// On reports whether events are wanted, so that hot paths need not build them.
func (s *Source) On() bool { return s.Sink != nil }

// As returns the same source for another party.
func (s *Source) As(party string) *Source {
	as := *s
	as.Party = party
	return &as
}

// Emit records an event that happens now.
func (s *Source) Emit(e Event) {
	if s.On() {
		s.EmitAt(s.Clock.Elapsed(), e)
	}
}

// EmitAt records an event that happened at the given time.
func (s *Source) EmitAt(at time.Duration, e Event) {
	if s.On() {
		e.At, e.Time, e.Party = Seconds(at), s.Clock.TimeAt(at), s.Party
		s.Sink(e)
	}
}

// Logf records a line of text.
func (s *Source) Logf(format string, args ...any) {
	if s.On() {
		s.Emit(Event{Log: &Log{fmt.Sprintf(format, args...)}})
	}
}

// Tee returns a sink that feeds all the given ones, or nil if there is none.
func Tee(sinks ...func(Event)) func(Event) {
	if len(sinks) == 0 {
		return nil
	}
	return func(e Event) {
		for _, sink := range sinks {
			sink(e)
		}
	}
}
