package gnss

import "time"

// A clock turns the host's monotonic time into UTC.
type clock struct {
	epoch    time.Time // a reading of the host's clocks
	start    time.Time // the simulated UTC at epoch, or zero
	receiver *receiver // or nil
}

func (c clock) at(host time.Time) time.Time {
	if c.receiver != nil {
		return c.receiver.at(host)
	}
	since := host.Sub(c.epoch)
	if !c.start.IsZero() {
		return c.start.Add(since)
	}
	// The host's two clocks part when its UTC is set. Rounding that keeps the
	// jitter of reading them out, so one instant always lies in one subframe.
	now := time.Now()
	set := now.Round(0).Sub(c.epoch) - now.Sub(c.epoch)
	return c.epoch.UTC().Add(since + set.Round(time.Millisecond))
}

func (c clock) String() string {
	if c.receiver != nil {
		return c.receiver.String()
	}
	if !c.start.IsZero() {
		return "simulated, from " + c.start.Format(time.RFC3339)
	}
	return "host clock"
}
