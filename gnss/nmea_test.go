package gnss

import (
	"math"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"
)

var newYear = time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)

func TestBurst(t *testing.T) {
	const want = `$GPRMC,000000.00,A,3544.65002,N,13941.75004,E,0.0,0.0,010126,,,A*55
$GPGGA,000000.00,3544.65002,N,13941.75004,E,1,08,1.0,30.0,M,0.0,M,,*69
$GPGSA,A,3,01,03,08,11,14,17,22,28,,,,,1.8,1.0,1.5*3D
$GPGSV,2,1,08,01,70,040,45,03,55,130,44,08,40,220,43,11,35,310,42*79
$GPGSV,2,2,08,14,25,080,41,17,20,170,40,22,15,260,39,28,60,350,44*78
$GPZDA,000000.00,01,01,2026,00,00*60
`
	got := fix{utc: newYear, valid: true, Position: Position{35.744167, 139.695834, 30}}.burst()
	if string(got) != strings.ReplaceAll(want, "\n", "\r\n") {
		t.Errorf("got\n%s", got)
	}
	got = fix{utc: newYear, valid: true, Position: Position{-0.99999999999, -7.5, 0}, speed: 15, course: 359.99}.burst()
	if !strings.Contains(string(got), ",A,0100.00000,S,00730.00000,W,29.2,0.0,") {
		t.Errorf("got\n%s", got)
	}
}

func TestEveryBurstIsWellFormed(t *testing.T) {
	commas := map[string]int{"$GPRMC": 12, "$GPGGA": 14, "$GPGSA": 17, "$GPZDA": 6}
	rapid.Check(t, func(t *rapid.T) {
		number := func(least, most float64) float64 { return rapid.Float64Range(least, most).Draw(t, "number") }
		f := fix{
			utc: newYear, valid: rapid.Bool().Draw(t, "valid"), speed: number(0, 10_000), course: number(0, 360),
			Position: Position{number(-90, 90), number(-180, 180), number(-mostHeight, mostHeight)},
		}
		burst := string(f.burst())
		if len(burst) > baudRates[0]/10 {
			t.Fatalf("%d characters do not fit a second", len(burst))
		}
		for line := range strings.Lines(burst) {
			if want, fixed := commas[line[:6]]; len(line) > 82 || fixed && strings.Count(line, ",") != want {
				t.Fatalf("%q", line)
			}
		}
		if longitude := strings.Split(burst, ",")[5]; f.valid {
			n, err := strconv.ParseFloat(longitude, 64)
			if minutes := math.Mod(n, 100); err != nil || minutes >= 60 || math.Abs(math.Floor(n/100)+minutes/60-math.Abs(f.Longitude)) > 1e-7 {
				t.Fatalf("%v is written as %s", f.Longitude, longitude)
			}
		}
	})
}

func TestBurstsBeginEachSecondOfTheReference(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, err := Open(t.Context(), settingsOf(t, "start=2026-01-01T00:00:00.75Z"), nil)
		must(t, err)
		began := time.Now()
		var got []string
		s.outlets = []nmeaWriter{func(b []byte) { got = append(got, time.Since(began).String()+" "+string(b[7:18])) }}
		s.workers.Go(s.sendBursts)
		change := func(after time.Duration, outage bool, step time.Duration) {
			time.Sleep(after)
			s.mu.Lock()
			defer s.mu.Unlock()
			scene := s.idle
			scene.outage, scene.step = outage, step
			s.show(scene)
		}
		change(1500*time.Millisecond, true, 0)
		change(time.Second, false, time.Minute-100*time.Millisecond)
		change(time.Second, false, 0)
		time.Sleep(time.Second)
		must(t, s.Close())
		const want = "250ms 000001.00,A|1.25s 000002.00,A|2.25s 000003.00,V|3.35s 000104.00,A|4.25s 000005.00,A"
		if strings.Join(got, "|") != want {
			t.Errorf("got %q", got)
		}
	})
}
