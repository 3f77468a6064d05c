package gnss

import (
	"errors"
	"math"
	"time"
)

// clearance is how far past the edge, in metres, a move out of the areas goes.
const clearance = 50

// A track is a straight move at one speed, with rest before and after it.
type track struct {
	from, to     Position
	start, lasts time.Duration
}

func (t track) moving(at time.Duration) bool { return at >= t.start && at-t.start < t.lasts }

func (t track) at(at time.Duration) Position {
	switch {
	case t.moving(at):
		return t.from.plus(t.from.to(t.to), float64(at-t.start)/float64(t.lasts))
	case at < t.start:
		return t.from
	}
	return t.to
}

// velocity returns the speed over ground in m/s, and the course in degrees from north.
func (t track) velocity(at time.Duration) (speed, course float64) {
	if !t.moving(at) {
		return 0, 0
	}
	way := t.from.metresTo(t.to)
	return math.Hypot(way.north, way.east) / t.lasts.Seconds(), math.Mod(math.Atan2(way.east, way.north)*radian+360, 360)
}

// after returns a time by which a share of the track is behind.
func (t track) after(share float64) time.Duration {
	if share == 0 {
		return 0
	}
	return time.Duration(share*float64(t.lasts)).Round(time.Millisecond) + 2*time.Millisecond
}

// MoveTo starts a straight move at the set speed, and returns how long it takes.
func (r *Reference) MoveTo(p Position) time.Duration {
	from := r.Position()
	way := from.metresTo(p)
	seconds := math.Hypot(math.Hypot(way.north, way.east), way.up) / r.speed
	r.track = track{from, p, r.Elapsed(), time.Duration(seconds * float64(time.Second))}
	r.inside, r.measured = r.areas.contain(p), false
	r.publish()
	return r.track.lasts
}

// LeaveArea starts a move on the set heading that ends outside every area, as
// in scenario 2 of TS 36.508 clause 4.11. It returns how long it takes to cross the edge.
func (r *Reference) LeaveArea() (time.Duration, error) {
	from := r.Position()
	metre := from.metreTowards(r.heading)
	edge, next, found := r.areas.stretch(from, metre, false)
	if !found {
		return 0, errors.New("there is no area to leave: gnss.areas is anywhere")
	}
	way := min(edge+clearance, (edge+next)/2)
	to := from.plus(metre, way)
	if !to.onEarth() {
		return 0, errors.New("the way out of the area passes a pole or longitude 180: set another gnss.heading")
	}
	r.MoveTo(to)
	return r.track.after(edge / way), nil
}

// ReturnToArea starts a move back to the set position. It returns how long it
// takes to be inside an area again.
func (r *Reference) ReturnToArea() (time.Duration, error) {
	if !r.areas.contain(r.home) {
		return 0, errors.New("there is no area to return to: gnss.position is outside gnss.areas")
	}
	from := r.Position()
	edge, _, found := r.areas.stretch(from, from.to(r.home), true)
	if !found {
		edge = 1 // the position is on the edge
	}
	r.MoveTo(r.home)
	return r.track.after(edge), nil
}
