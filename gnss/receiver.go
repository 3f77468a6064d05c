package gnss

import (
	"cmp"
	"errors"
	"slices"
	"sync"
	"time"
)

const (
	// patience is how long a report of the receiver stays good.
	timeout = 3 * time.Second
	// toffWindow is the number of sentence times from which the least delayed is taken.
	toffWindow = 8
)

// A report is one of gpsd's JSON objects, with the keys that matter here.
type report struct {
	Class string `json:"class"`

	Devices []struct{} `json:"devices"` // DEVICES: the receivers that gpsd has

	Mode      int      `json:"mode"` // TPV: 2 or 3 with a fix
	Latitude  *float64 `json:"lat"`
	Longitude *float64 `json:"lon"`
	Height    *float64 `json:"altHAE"`

	RealSec   int64 `json:"real_sec"` // TOFF and PPS: the receiver's time
	RealNsec  int64 `json:"real_nsec"`
	ClockSec  int64 `json:"clock_sec"` // and that of gpsd's host at that moment
	ClockNsec int64 `json:"clock_nsec"`
}

// A receiver is what is known of a real one. Its time is kept against the
// host's monotonic clock, on which it runs on when the reports stop.
type receiver struct {
	address string
	epoch   time.Time

	mu      sync.Mutex
	origin  time.Time   // the UTC at epoch
	recent  []time.Time // origins by TOFF
	method  string      // the class that gave origin
	place   Position
	trouble error // with the connection
	bare    bool  // gpsd has no device
	// When the last good report of each kind came.
	fixed, pulsed, timed time.Time
}

// take notes a report that came at now. From a gpsd on another host only the
// time of arrival counts, since its clock is not ours.
func (r *receiver) take(m report, now time.Time, sameHost bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch m.Class {
	case "DEVICES":
		r.bare = len(m.Devices) == 0
	case "DEVICE", "TPV":
		r.bare = false
	}
	if m.Class == "TPV" && m.Mode >= 2 && m.Latitude != nil && m.Longitude != nil {
		if p := (Position{*m.Latitude, *m.Longitude, *cmp.Or(m.Height, &r.place.Height)}); p.onEarth() {
			r.place, r.fixed = p, now
		}
	}
	pulse := m.Class == "PPS"
	// Without a fix, a receiver's pulses and times run free.
	if !pulse && m.Class != "TOFF" || !fresh(r.fixed, now) {
		return
	}
	since := now.Sub(r.epoch)
	if sameHost {
		since -= now.Sub(time.Unix(m.ClockSec, m.ClockNsec))
	}
	origin := time.Unix(m.RealSec, m.RealNsec).UTC().Add(-since)
	switch {
	case origin.Before(time.Unix(gpsEpoch, 0)) || origin.Year() > 9999 || m.ClockSec == 0:
		return
	case pulse:
		r.pulsed, r.recent = now, nil
	case fresh(r.pulsed, now):
		return
	default:
		if r.origin.Sub(origin) > time.Second*3/4 {
			r.recent = nil // no delay, but a step back
		}
		r.recent = append(r.recent[max(0, len(r.recent)+1-toffWindow):], origin)
		origin = slices.MaxFunc(r.recent, time.Time.Compare)
	}
	r.origin, r.method, r.timed = origin, m.Class, now
}

func fresh(then, now time.Time) bool { return !then.IsZero() && now.Sub(then) <= timeout }

// check returns the class that gives the time, or else why there is none.
func (r *receiver) check(now time.Time) (string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case fresh(r.fixed, now) && fresh(r.timed, now):
		return r.method, nil
	case r.trouble != nil:
		return "", r.trouble
	case r.bare:
		return "", errors.New("it has no receiver; name the device when you start gpsd")
	case fresh(r.fixed, now):
		return "", errors.New("it reports a fix, but neither PPS nor TOFF")
	}
	return "", errors.New("it reports no fix; check the antenna")
}

func (r *receiver) setTrouble(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.trouble = err
}

func (r *receiver) locked() bool {
	_, err := r.check(time.Now())
	return err == nil
}

func (r *receiver) at(host time.Time) time.Time {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.origin.Add(host.Sub(r.epoch))
}

func (r *receiver) position() Position {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.place
}

func (r *receiver) String() string {
	method, _ := r.check(time.Now())
	return "gpsd at " + r.address + ", " + cmp.Or(method, "lost")
}
