package gnss

import "time"

const (
	gpsEpoch = 315964800  // 1980-01-06, in Unix seconds
	ntpEpoch = 2208988800 // from 1900 to 1970, in seconds
	week     = 7 * 24 * 3600

	subframe   = time.Millisecond
	frame      = 10 * subframe
	frameCycle = 1024 * frame
)

// leapMonths are the months, as YYYYMM, at whose start GPS time gained a second on UTC.
var leapMonths = [...]int{
	198107, 198207, 198307, 198507, 198801, 199001, 199101, 199207, 199307,
	199407, 199601, 199707, 199901, 200601, 200901, 201207, 201507, 201701,
}

// leapSeconds is GPS time minus UTC, or leapsByTable.
type leapSeconds int

const leapsByTable leapSeconds = -1

func (l leapSeconds) at(utc time.Time) (n int) {
	if l != leapsByTable {
		return int(l)
	}
	for _, month := range leapMonths {
		if month <= utc.Year()*100+int(utc.Month()) {
			n++
		}
	}
	return n
}

// gpsTime returns the full week number, not the broadcast one modulo 1024, and the time of week.
func gpsTime(utc time.Time, leaps int) (int, time.Duration) {
	seconds := utc.Unix() - gpsEpoch + int64(leaps)
	return int(seconds / week), time.Duration(seconds%week)*time.Second + time.Duration(utc.Nanosecond())
}

// inCycle returns how far the cycle of 1024 direct frames has run (TS 36.331
// 5.10.14). The clause names no leap seconds, so none are counted.
func inCycle(utc time.Time, offset time.Duration) time.Duration {
	const wholeCycles = 256 // seconds; taken out first, so that no date overflows
	seconds := (utc.Unix() + ntpEpoch) % wholeCycles
	return (time.Duration(seconds)*time.Second + time.Duration(utc.Nanosecond()) - offset + frameCycle) % frameCycle
}

func frameOf(inCycle time.Duration) (dfn, sub int) {
	return int(inCycle / frame), int(inCycle % frame / subframe)
}

// FrameAt returns the direct frame number, 0 to 1023, and the subframe, 0 to 9,
// at a time of the loop.
func (r *Reference) FrameAt(elapsed time.Duration) (dfn, subframe int) {
	return frameOf(inCycle(r.TimeAt(elapsed), r.dfnOffset))
}

// NextPeriod returns the first loop time, from elapsed on, at which a sidelink
// period begins. Periods count from frame 0, so one that does not divide the
// 10.24 s cycle is cut short there. Without a period it returns elapsed.
func (r *Reference) NextPeriod(elapsed, period time.Duration) time.Duration {
	if period <= 0 {
		return elapsed
	}
	now := inCycle(r.TimeAt(elapsed), r.dfnOffset)
	next := (now + period - 1) / period * period
	return elapsed + min(next, frameCycle) - now
}
