// Package gnss is the bench's reference for time and position. Every timestamp
// in a message comes from it.
package gnss

import (
	"time"

	"example.com/mcptt/internal/loop"
	"example.com/mcptt/internal/setting"
)

// virtualStart is where virtual time begins, so that a run repeats to the byte.
// It lies on the day of the orbit files of TS 36.508 clause 4.11.
var virtualStart = time.Date(2020, time.September, 17, 23, 40, 0, 0, time.UTC)

// A Reference gives the UTC and the position of the parties on one loop.
// Protocol timers do not use it: they run on the loop's monotonic clock.
type Reference struct {
	loop     *loop.Loop
	start    time.Time // at loop time 0; zero for the host's clock
	position Position
}

// New returns the reference that the settings, which may be nil, describe.
func New(l *loop.Loop, settings *setting.Set) *Reference {
	r := &Reference{loop: l, start: startKey.Get(settings), position: positionKey.Get(settings)}
	if r.start.IsZero() && l.IsVirtual() {
		r.start = virtualStart
	}
	return r
}

// Now returns the UTC.
func (r *Reference) Now() time.Time { return r.TimeAt(r.Elapsed()) }

// Elapsed returns the loop's monotonic time.
func (r *Reference) Elapsed() time.Duration { return r.loop.Now() }

// TimeAt returns the UTC at a time of the loop.
func (r *Reference) TimeAt(elapsed time.Duration) time.Time {
	if r.start.IsZero() {
		return time.Now().Add(elapsed - r.Elapsed()).UTC()
	}
	return r.start.Add(elapsed)
}

// Source says in words where the time comes from.
func (r *Reference) Source() string {
	if r.start.IsZero() {
		return "host clock"
	}
	return "simulated, from " + r.start.Format(time.RFC3339)
}

// Position returns where the parties are.
func (r *Reference) Position() Position { return r.position }

// A Position is a place in WGS 84, in degrees and metres.
type Position struct{ Latitude, Longitude, Height float64 }
