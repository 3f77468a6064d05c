// Package gnss is the bench's reference for time and position. Every timestamp
// in a message comes from it.
package gnss

import (
	"time"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
)

// virtualStart is where virtual time begins, so that a run repeats to the byte.
// It lies on the day of the orbit files of TS 36.508 clause 4.11.
var virtualStart = time.Date(2020, time.September, 17, 23, 40, 0, 0, time.UTC)

// A Reference gives the UTC and the position of the parties on one loop, and is
// used on that loop alone. Protocol timers do not use it: they run on the
// loop's monotonic clock.
type Reference struct {
	loop    *loop.Loop
	station *Station // may be nil
	snapshot
	inside bool // of the track's end, which spares InArea the geometry
	// The last step, so that an event from before it keeps its time.
	steppedAt, stepBefore time.Duration

	areas          areas
	home           Position
	speed, heading float64
	leaps          leapSeconds
	dfnOffset      time.Duration
}

// New returns the reference that the settings, which may be nil, describe. It
// starts no goroutine and opens nothing: feeds and a receiver need a Station.
func New(l *loop.Loop, settings *setting.Set) *Reference {
	r := &Reference{
		loop: l, areas: areasKey.Get(settings), speed: speedKey.Get(settings), heading: headingKey.Get(settings),
		leaps: leapKey.Get(settings), dfnOffset: dfnOffsetKey.Get(settings),
	}
	r.snapshot = newSnapshot(time.Now().Add(-l.Now()), settings, r.areas)
	if r.clock.start.IsZero() && l.IsVirtual() {
		r.clock.start = virtualStart
	}
	r.home = r.track.to
	r.inside = r.areas.contain(r.home)
	return r
}

// Now returns the UTC.
func (r *Reference) Now() time.Time { return r.TimeAt(r.Elapsed()) }

// Elapsed returns the loop's monotonic time.
func (r *Reference) Elapsed() time.Duration { return r.loop.Now() }

// TimeAt returns the UTC at a time of the loop.
func (r *Reference) TimeAt(elapsed time.Duration) time.Time {
	step := r.step
	if elapsed < r.steppedAt {
		step = r.stepBefore
	}
	return r.clock.at(r.epoch.Add(elapsed)).Add(step)
}

// Source says in words where the time comes from.
func (r *Reference) Source() string { return r.clock.String() }

// Position returns where the parties are, whether or not they can tell.
func (r *Reference) Position() Position { return r.positionAt(r.Elapsed()) }

// InArea reports whether the parties have a fix, and by it are inside one of
// their geographical areas. Only then may a UE out of coverage send.
func (r *Reference) InArea() bool {
	switch {
	case r.outage:
		return false
	case r.measured:
		return r.clock.receiver.locked() && r.areas.contain(r.Position())
	case r.track.lasts > 0 && r.track.moving(r.Elapsed()):
		return r.areas.contain(r.Position())
	}
	return r.inside
}

// SetOutage takes the signal away, or gives it back. UTC runs on meanwhile.
func (r *Reference) SetOutage(on bool) {
	r.outage = on
	r.publish()
}

// Step makes the UTC jump by d, which may be negative.
func (r *Reference) Step(d time.Duration) {
	r.steppedAt, r.stepBefore = r.Elapsed(), r.step
	r.step += d
	r.publish()
}
