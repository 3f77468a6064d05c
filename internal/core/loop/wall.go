package loop

import "time"

// stepLimit is the least change of the host's wall clock that counts as a step.
const stepLimit = 200 * time.Microsecond

// TimeOf returns the loop time of a recent time on the host's wall clock, such as
// the kernel's stamp on a packet. The two clocks run alike, so one offset serves
// until the wall clock is stepped, and stamps keep their order and spacing.
func TimeOf(l *Loop, wall time.Time) time.Duration {
	r := l.real
	now, least, most := r.readWall()
	if r.wallStart.Before(least.Add(-stepLimit)) || r.wallStart.After(most) {
		// A thread that is held up between the clocks blurs a reading, so the best
		// of several stands. It errs to the late side: an answer must never seem
		// older than its question.
		r.wallStart = least
		for range 8 {
			if _, least, _ = r.readWall(); least.After(r.wallStart) {
				r.wallStart = least
			}
		}
	}
	return min(wall.Sub(r.wallStart), now)
}

// readWall returns the loop time, and bounds on the wall time at which it was 0.
func (r *realClock) readWall() (now time.Duration, least, most time.Time) {
	before := time.Since(r.start)
	wall := time.Now().Round(0)
	now = time.Since(r.start)
	return now, wall.Add(-now), wall.Add(-before)
}
