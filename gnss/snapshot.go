package gnss

import (
	"time"

	"example.com/mcptt/internal/core/setting"
)

// A snapshot gives the time and the place at any moment. The feeds work from a
// copy, so they never wait for the loop.
type snapshot struct {
	clock    clock
	epoch    time.Time // the host's time at loop time 0
	step     time.Duration
	track    track
	measured bool // the position is the receiver's, and not the track's
	outage   bool
}

func newSnapshot(epoch time.Time, settings *setting.Set, areas areas) snapshot {
	home := positionKey.Get(settings).within(areas)
	return snapshot{clock: clock{epoch: epoch, start: startKey.Get(settings)}, epoch: epoch, track: track{from: home, to: home}}
}

func (s *snapshot) positionAt(elapsed time.Duration) Position {
	if s.measured {
		return s.clock.receiver.position()
	}
	return s.track.at(elapsed)
}

// A fix is what a receiver would tell.
type fix struct {
	utc   time.Time
	valid bool
	Position
	speed, course float64 // m/s, and degrees from north
}

func (s *snapshot) fixAt(host time.Time) fix {
	elapsed := host.Sub(s.epoch)
	f := fix{utc: s.clock.at(host).Add(s.step), Position: s.positionAt(elapsed)}
	f.valid = !s.outage && (s.clock.receiver == nil || s.clock.receiver.locked())
	f.speed, f.course = s.track.velocity(elapsed)
	return f
}

// A Status is the state of a reference at one moment.
type Status struct {
	Time        time.Time `json:"time"`         // UTC
	Week        int       `json:"gps_week"`     // in full, not modulo 1024
	TimeOfWeek  float64   `json:"time_of_week"` // seconds
	LeapSeconds int       `json:"leap_seconds"` // GPS time minus UTC
	DFN         int       `json:"dfn"`
	Subframe    int       `json:"subframe"`
	Latitude    float64   `json:"latitude"`
	Longitude   float64   `json:"longitude"`
	Height      float64   `json:"height"`
	Fix         bool      `json:"fix"` // false in an outage, and while the receiver is lost
	InArea      bool      `json:"in_area"`
	Source      string    `json:"source"`
}

// Status returns the present state.
func (r *Reference) Status() Status {
	f := r.fixAt(r.epoch.Add(r.Elapsed()))
	s := Status{
		Time: f.utc, LeapSeconds: r.leaps.at(f.utc), Latitude: f.Latitude, Longitude: f.Longitude, Height: f.Height,
		Fix: f.valid, InArea: r.InArea(), Source: r.Source(),
	}
	week, timeOfWeek := gpsTime(f.utc, s.LeapSeconds)
	s.Week, s.TimeOfWeek = week, float64(timeOfWeek)/float64(time.Second)
	s.DFN, s.Subframe = frameOf(inCycle(f.utc, r.dfnOffset))
	return s
}
