package gnss

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// timeout is how long a report of the receiver stays good.
	timeout = 3 * time.Second
	// finerWait is how long after a fix TOFF or PPS is awaited, before TPV gives the time.
	finerWait = 1500 * time.Millisecond
	// leastStep is the least change of the time that is told. The sentences of a receiver jitter by less.
	leastStep = time.Second
	// rollOver is the period of the week number that GPS sends.
	rollOver = 1024 * 7 * 24 * time.Hour
	// maxDevices bounds what a gpsd can have us keep.
	maxDevices = 16
	// toffWindow is the number of sentence times from which the least delayed is taken.
	toffWindow = 8
)

// A report is one of gpsd's JSON objects, with the keys that matter here.
type report struct {
	Class  string `json:"class"`
	Device string `json:"device"`

	Devices []struct{} `json:"devices"` // DEVICES: the receivers that gpsd has

	Mode      int      `json:"mode"` // TPV: 2 or 3 with a fix
	Time      string   `json:"time"`
	Latitude  *float64 `json:"lat"`
	Longitude *float64 `json:"lon"`
	Height    *float64 `json:"altHAE"`

	RealSec   int64 `json:"real_sec"` // TOFF and PPS: the receiver's time
	RealNsec  int64 `json:"real_nsec"`
	ClockSec  int64 `json:"clock_sec"` // and that of gpsd's host at that moment
	ClockNsec int64 `json:"clock_nsec"`
}

// The classes that give the time. A later one is finer, and takes over.
var methods = []string{"TPV", "TOFF", "PPS"}

const coarse = "TPV (coarse)"

// A receiver is what is known of a real one. Its time is kept against the
// host's monotonic clock, on which it runs on when the reports stop.
type receiver struct {
	address string
	epoch   time.Time

	mu             sync.Mutex
	device         string      // the one that is followed: the first with a fix
	others         []string    // that have a fix too
	origin         time.Time   // the UTC at epoch
	recent         []time.Time // origins by TOFF or TPV
	method         string      // the class that gave origin
	place          Position
	trouble        error // with the connection
	bare           bool  // gpsd has no device
	news           []string
	rolledOver     string    // the warning, while it holds
	found, fixed   time.Time // when the first and the last report of the present fix came
	offered, timed time.Time // when a time last came, and when one was last used
}

// take notes a report that came at now. From a gpsd on another host only the
// time of arrival counts, since its clock is not ours.
func (r *receiver) take(m report, now time.Time, sameHost bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch m.Class {
	case "DEVICES":
		r.bare = len(m.Devices) == 0
	case "DEVICE":
		r.bare = false
	case "TPV":
		r.bare = false
		r.takeFix(m, now)
	case "TOFF", "PPS":
		since := now.Sub(r.epoch)
		if sameHost {
			since -= now.Sub(time.Unix(m.ClockSec, m.ClockNsec))
		}
		// Without a fix, a receiver's pulses and times run free.
		if r.follows(m) && fresh(r.fixed, now) && m.ClockSec != 0 {
			r.takeTime(m.Class, time.Unix(m.RealSec, m.RealNsec).UTC().Add(-since), now)
		}
	}
}

// follows reports whether a report is of the receiver in use. A pulse that is wired
// to the host has a device of its own, which gpsd numbers by the receiver's time.
func (r *receiver) follows(m report) bool {
	return m.Device == r.device || m.Class == "PPS" && strings.HasPrefix(m.Device, "/dev/pps") && r.others == nil
}

func (r *receiver) takeFix(m report, now time.Time) {
	if m.Mode < 2 || m.Latitude == nil || m.Longitude == nil {
		return
	}
	p := Position{*m.Latitude, *m.Longitude, *cmp.Or(m.Height, &r.place.Height)}
	switch {
	case !p.onEarth():
		return
	case m.Device == r.device:
	case r.fixed.IsZero():
		r.device = m.Device
	case !fresh(r.fixed, now) && !slices.Contains(r.others, m.Device):
		// A receiver that is plugged in again may get another name.
		r.tell("gpsd now has the receiver %s; it is followed in place of %s", shortName(m.Device), shortName(r.device))
		r.device, r.recent = m.Device, nil
	default:
		if !slices.Contains(r.others, m.Device) && len(r.others) < maxDevices {
			r.others = append(r.others, m.Device)
			r.tell("gpsd has several receivers: %s is followed, and %s is not", shortName(r.device), shortName(m.Device))
		}
		return
	}
	// The TOFF of a second comes before its TPV, so the first is missed for lack of a fix.
	first := !fresh(r.fixed, now)
	if r.place, r.fixed = p, now; first {
		r.found = now
	}
	if utc, err := time.Parse(time.RFC3339Nano, m.Time); err == nil && now.Sub(r.found) > finerWait {
		r.takeTime(m.Class, utc.UTC().Add(-now.Sub(r.epoch)), now)
	}
}

func shortName(device string) string { return fmt.Sprintf("%.80q", device) }

func (r *receiver) takeTime(class string, origin, now time.Time) {
	if origin.Before(time.Unix(gpsEpoch, 0)) || origin.Year() > 9999 {
		return
	}
	if r.offered = now; slices.Index(methods, class) < slices.Index(methods, r.method) && fresh(r.timed, now) {
		return
	}
	if class == "PPS" || class != r.method || r.origin.Sub(origin) > time.Second*3/4 { // no delay, but a step back
		r.recent = nil
	}
	r.recent = append(r.recent[max(0, len(r.recent)+1-toffWindow):], origin)
	origin = slices.MaxFunc(r.recent, time.Time.Compare)
	step, first := origin.Sub(r.origin), r.timed.IsZero()
	r.origin, r.method, r.timed = origin, class, now
	if !first && step.Abs() <= leastStep {
		return
	}
	if !first {
		r.tell("the GNSS time has stepped %s by %s", direction(step, "ahead", "back"), step.Abs().Round(time.Millisecond))
	}
	// Up to a day besides, as the host's clock need not be set well.
	off := origin.Sub(r.epoch)
	if periods := off.Round(rollOver); periods != 0 && (off-periods).Abs() < 24*time.Hour {
		r.rolledOver = fmt.Sprintf("the receiver's time is %d weeks %s the host's clock: a GPS week roll-over; check the receiver's firmware, and the host's date",
			1024*(periods.Abs()/rollOver), direction(off, "ahead of", "behind"))
		r.tell("%s", r.rolledOver)
	} else {
		r.rolledOver = ""
	}
}

func direction(d time.Duration, positive, negative string) string {
	if d < 0 {
		return negative
	}
	return positive
}

// tell keeps a line until takeNews, but no flood of them.
func (r *receiver) tell(format string, args ...any) {
	if len(r.news) < 2*maxDevices {
		r.news = append(r.news, fmt.Sprintf(format, args...))
	}
}

func (r *receiver) takeNews() (news []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	news, r.news = r.news, nil
	return news
}

// doubt returns what is still amiss with the time, or "".
func (r *receiver) doubt() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.rolledOver
}

func fresh(then, now time.Time) bool { return !then.IsZero() && now.Sub(then) <= timeout }

// check returns the class that gives the time, or else why there is none.
func (r *receiver) check(now time.Time) (string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case fresh(r.fixed, now) && fresh(r.offered, now) && r.method == "TPV":
		return coarse, nil
	case fresh(r.fixed, now) && fresh(r.offered, now):
		return r.method, nil
	case r.trouble != nil:
		return "", r.trouble
	case r.bare:
		return "", errors.New("it has no receiver; name the device when you start gpsd")
	case fresh(r.fixed, now):
		return "", errors.New("it reports a fix, but no time")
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
	r.mu.Lock()
	defer r.mu.Unlock()
	source := "gpsd at " + r.address
	if r.others != nil {
		source += ", receiver " + shortName(r.device)
	}
	return source + ", " + cmp.Or(method, "lost")
}
