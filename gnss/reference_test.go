package gnss

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/dev/testenv"
)

type fataler interface{ Fatal(...any) }

func must(t fataler, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

// settingsOf takes KEY=VALUE, with the keys of the section gnss.
func settingsOf(t fataler, assignments ...string) *setting.Set {
	s := &setting.Set{}
	for _, a := range assignments {
		key, value, _ := strings.Cut(a, "=")
		must(t, s.Set("gnss."+key, value, "test"))
	}
	return s
}

func TestTimeScales(t *testing.T) {
	for _, c := range []struct {
		utc, offset         string
		dfn, subframe, week int
		timeOfWeek          time.Duration
	}{
		{"2020-09-17T23:40:00Z", "0s", 832, 0, 2123, 430818 * time.Second},
		{"2026-06-15T12:34:56.789Z", "0s", 526, 9, 2423, 131714789 * time.Millisecond},
		{"2026-01-01T00:00:00Z", "0s", 512, 0, 2399, 345618 * time.Second},
		{"2026-01-01T00:00:00Z", "0.5ms", 511, 9, 2399, 345618 * time.Second},
		{"2019-04-06T23:59:42Z", "0s", 248, 0, 2048, 0}, // the second rollover
	} {
		r := New(loop.Virtual(), settingsOf(t, "start="+c.utc, "dfn-offset="+c.offset))
		dfn, subframe := r.FrameAt(0)
		week, timeOfWeek := gpsTime(r.Now(), leapsByTable.at(r.Now()))
		if dfn != c.dfn || subframe != c.subframe || week != c.week || timeOfWeek != c.timeOfWeek {
			t.Errorf("%v: DFN %d.%d, week %d and %v", c, dfn, subframe, week, timeOfWeek)
		}
	}
}

func TestNextPeriod(t *testing.T) {
	hostLoop, err := loop.Real()
	must(t, err)
	defer func() { must(t, hostLoop.Close()) }()
	rapid.Check(t, func(t *rapid.T) {
		l := rapid.SampledFrom([]*loop.Loop{loop.Virtual(), hostLoop}).Draw(t, "loop")
		r := New(l, nil)
		period := rapid.SampledFrom([]int{40, 70, 320}).Draw(t, "period")
		length := time.Duration(period) * time.Millisecond
		from := time.Duration(rapid.Int64Range(0, int64(time.Minute)).Draw(t, "from"))
		next := r.NextPeriod(from, length)
		dfn, subframe := r.FrameAt(next)
		_, before := r.FrameAt(next - 1)
		if next < from || next >= from+length || (dfn*10+subframe)%period != 0 || before != 9 || r.NextPeriod(next, length) != next {
			t.Fatalf("the period after %v begins at %v, in %d.%d", from, next, dfn, subframe)
		}
	})
}

func TestStepLeavesTimersAndThePastAlone(t *testing.T) {
	l := loop.Virtual()
	r := New(l, nil)
	l.After(time.Second, func() { r.Step(-time.Hour) })
	must(t, l.RunFor(t.Context(), 3*time.Second))
	if r.Elapsed() != 3*time.Second || r.Now().Sub(virtualStart) != 3*time.Second-time.Hour || !r.TimeAt(0).Equal(virtualStart) {
		t.Errorf("%v after %v, from %v", r.Now(), r.Elapsed(), r.TimeAt(0))
	}
}

func TestOutage(t *testing.T) {
	r := New(loop.Virtual(), nil)
	if want := (Position{35.744167, 139.695834, 30}); r.Position() != want || !r.InArea() {
		t.Fatalf("at %v, in the area: %v", r.Position(), r.InArea())
	}
	for _, on := range []bool{true, false} {
		if r.SetOutage(on); r.InArea() == on {
			t.Errorf("outage and in the area are both %v", on)
		}
	}
}

func TestLeaveAndReturnTellWhenTheEdgeIsCrossed(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		l := loop.Virtual()
		r := New(l, settingsOf(t,
			"heading="+formatNumber(float64(rapid.IntRange(0, 360).Draw(t, "heading"))),
			"areas="+rapid.SampledFrom([]string{
				area1,
				"(0,0 0,1 1,1 1,0),(0,1 0,2 1,2 1,1)", // side by side
				"(-3,-3 -3,0 0,0 0,-1 -2.5,-1 -2.5,-2 0,-2 0,-3 -3,-3)", // a U, with its mean outside
			}).Draw(t, "areas")))
		for _, move := range []func() (time.Duration, error){r.LeaveArea, r.ReturnToArea} {
			was := r.InArea()
			d, err := move()
			must(t, err)
			for _, c := range []struct {
				wait time.Duration
				want bool
			}{{d - 5*time.Millisecond, was}, {5 * time.Millisecond, !was}, {1000 * time.Hour, !was}} {
				if must(t, l.RunFor(ctx, c.wait)); r.InArea() != c.want {
					t.Fatalf("at %v, %v on a move of %v: in the area is not %v", r.Position(), c.wait, d, c.want)
				}
			}
		}
	})
}

func TestDefaultWayOut(t *testing.T) {
	r := New(loop.Virtual(), nil)
	d, err := r.LeaveArea()
	// 0.006667 degrees of longitude are 603 m there.
	if speed, course := r.track.velocity(0); err != nil || math.Abs(d.Seconds()-40.2) > 0.05 || math.Abs(speed-15) > 1e-6 || math.Abs(course-270) > 1e-6 {
		t.Errorf("out after %v at %v m/s on %v: %v", d, speed, course, err)
	}
}

func TestMovesThatCannotBe(t *testing.T) {
	if _, err := New(loop.Virtual(), settingsOf(t, "areas=anywhere")).LeaveArea(); err == nil {
		t.Error("left anywhere")
	}
	if _, err := New(loop.Virtual(), settingsOf(t, "areas=(0,-180 1,-180 0,-179)")).LeaveArea(); err == nil {
		t.Error("passed longitude 180")
	}
	if _, err := New(loop.Virtual(), settingsOf(t, "position=0,0")).ReturnToArea(); err == nil {
		t.Error("returned to no area")
	}
}

func TestEdgeIsInside(t *testing.T) {
	for position, want := range map[string]bool{
		"35.753056,139.689167": true, "35.74,139.689167": true, "35.74,139.689166": false,
		"35.744167,139.709167": true, "35.744167,139.709168": false, "35.744167,139.6": false,
	} {
		if New(loop.Virtual(), settingsOf(t, "position="+position)).InArea() != want {
			t.Errorf("%s: in the area is not %v", position, want)
		}
	}
}

func BenchmarkNew(b *testing.B) {
	l := loop.Virtual()
	for b.Loop() {
		New(l, nil)
	}
}

func BenchmarkInArea(b *testing.B) {
	r := New(loop.Virtual(), nil)
	for b.Loop() {
		r.InArea()
	}
}

func TestLeapSecondsAgreeWithTzdata(t *testing.T) {
	list, err := os.ReadFile("/usr/share/zoneinfo/leap-seconds.list")
	if err != nil {
		testenv.Skip(t, "tzdata is not installed")
	}
	checked := 0
	for line := range strings.Lines(string(list)) {
		var since1900 int64
		var taiAhead int
		if _, err := fmt.Sscan(line, &since1900, &taiAhead); err != nil || taiAhead <= 19 {
			continue
		}
		leap := time.Unix(since1900-ntpEpoch, 0).UTC()
		if checked++; leapsByTable.at(leap) != taiAhead-19 || leapsByTable.at(leap.Add(-1)) != taiAhead-20 {
			t.Errorf("%d leap seconds at %v", leapsByTable.at(leap), leap)
		}
	}
	if checked < len(leapMonths) {
		t.Errorf("the list has only %d", checked)
	}
}
