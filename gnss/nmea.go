package gnss

import (
	"fmt"
	"math"
	"time"
)

const knotsPerMetreASecond = 3600.0 / 1852

// burst returns the NMEA 0183 sentences of one second. The satellites are made up.
func (f fix) burst() (b []byte) {
	clock, date := f.utc.Format("150405.00"), f.utc.Format("020106")
	if f.valid {
		place := angle(f.Latitude, 2, "NS") + "," + angle(f.Longitude, 3, "EW")
		b = sentence(b, "GPRMC,%s,A,%s,%.1f,%.1f,%s,,,A", clock, place, f.speed*knotsPerMetreASecond, math.Mod(math.Round(f.course*10), 3600)/10, date)
		// With a geoid separation of 0, the height is both above the sea and above the ellipsoid.
		b = sentence(b, "GPGGA,%s,%s,1,08,1.0,%.1f,M,0.0,M,,", clock, place, f.Height)
		b = sentence(b, "GPGSA,A,3,01,03,08,11,14,17,22,28,,,,,1.8,1.0,1.5")
		b = sentence(b, "GPGSV,2,1,08,01,70,040,45,03,55,130,44,08,40,220,43,11,35,310,42")
		b = sentence(b, "GPGSV,2,2,08,14,25,080,41,17,20,170,40,22,15,260,39,28,60,350,44")
	} else {
		b = sentence(b, "GPRMC,%s,V,,,,,,,%s,,,N", clock, date)
		b = sentence(b, "GPGGA,%s,,,,,0,00,,,M,,M,,", clock)
		b = sentence(b, "GPGSA,A,1,,,,,,,,,,,,,,,")
		b = sentence(b, "GPGSV,1,1,00")
	}
	return sentence(b, "GPZDA,%s,%s,00,00", clock, f.utc.Format("02,01,2006"))
}

func sentence(b []byte, format string, args ...any) []byte {
	body := fmt.Appendf(nil, format, args...)
	var sum byte
	for _, c := range body {
		sum ^= c
	}
	return fmt.Appendf(b, "$%s*%02X\r\n", body, sum)
}

// angle writes degrees and minutes. It rounds first, so that no minute is 60.
func angle(degrees float64, digits int, hemispheres string) string {
	const minute = 100_000
	n, side := int(math.Round(math.Abs(degrees)*60*minute)), hemispheres[0]
	if degrees < 0 {
		side = hemispheres[1]
	}
	return fmt.Sprintf("%0*d%02d.%05d,%c", digits, n/minute/60, n/minute%60, n%minute, side)
}

// A nmeaWriter takes each burst, and never makes its caller wait.
type nmeaWriter func(burst []byte)

func (s *Station) feedNMEA(targets []target) error {
	for _, t := range targets {
		out, name, err := t.open(s)
		if err != nil {
			return err
		}
		s.outlets = append(s.outlets, out)
		s.logf("NMEA on %s", name)
	}
	if s.outlets != nil {
		s.workers.Go(s.sendBursts)
	}
	return nil
}

// sendBursts sends a burst as each second of the reference begins.
func (s *Station) sendBursts() {
	// Clients set their clocks by a burst's arrival, so none is better than a late one.
	const latest = 500 * time.Millisecond
	var last time.Time
	for {
		host := time.Now()
		f := s.fixAt(host)
		second := f.utc.Truncate(time.Second)
		late := f.utc.Sub(second)
		if !second.Equal(last) && !last.IsZero() && late < latest {
			f = s.fixAt(host.Add(-late))
			f.utc = second
			burst := f.burst()
			for _, out := range s.outlets {
				out(burst)
			}
		}
		last = second
		select {
		case <-s.ctx.Done():
			return
		case <-time.After(time.Until(host.Add(time.Second - late))):
		case <-s.changed:
			// A step moves the next second. The one that it lands in has begun already.
			if now := s.fixAt(host).utc; now.Sub(second.Add(late)).Abs() > time.Millisecond {
				last = time.Time{}
			}
		}
	}
}
