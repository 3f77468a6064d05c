package gnss

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Position is a place in WGS 84, in degrees and metres.
type Position struct{ Latitude, Longitude, Height float64 }

// defaultHeight is that of the scenarios of TS 36.508 clause 4.11.
const defaultHeight = 30

const mostHeight = 100_000

// ParsePosition reads "latitude,longitude" or "latitude,longitude,height".
func ParsePosition(s string) (Position, error) {
	numbers, limits := [3]float64{2: defaultHeight}, [3]float64{90, 180, mostHeight}
	names := [3]string{"the latitude, which comes first", "the longitude", "the height"}
	parts := strings.Split(s, ",")
	if len(parts) < 2 || len(parts) > 3 {
		return Position{}, fmt.Errorf("%q is not LATITUDE,LONGITUDE or LATITUDE,LONGITUDE,HEIGHT", s)
	}
	for i, part := range parts {
		var err error
		if numbers[i], err = parseNumber(part, -limits[i], limits[i]); err != nil {
			return Position{}, fmt.Errorf("%s: %w", names[i], err)
		}
	}
	return Position{numbers[0], numbers[1], numbers[2]}, nil
}

// String returns "latitude,longitude,height".
func (p Position) String() string {
	return formatNumber(p.Latitude) + "," + formatNumber(p.Longitude) + "," + formatNumber(p.Height)
}

func parseNumber(s string, least, most float64) (float64, error) {
	n, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	if err != nil || math.IsNaN(n) || n < least || n > most {
		return 0, fmt.Errorf("%q is not a number from %v to %v", s, least, most)
	}
	return n, nil
}

func formatNumber(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

// A vector is the difference of two positions.
type vector struct{ north, east, up float64 }

func (p Position) to(q Position) vector {
	return vector{q.Latitude - p.Latitude, q.Longitude - p.Longitude, q.Height - p.Height}
}

func (p Position) plus(v vector, times float64) Position {
	return Position{p.Latitude + v.north*times, p.Longitude + v.east*times, p.Height + v.up*times}
}

func (v vector) cross(w vector) float64 { return v.east*w.north - v.north*w.east }

const radian = 180 / math.Pi

// metresPerDegree returns the scale of the WGS 84 ellipsoid at a latitude.
func metresPerDegree(latitude float64) (north, east float64) {
	const semiMajor, eccentricitySquared = 6378137, 6.69437999014e-3
	sin, cos := math.Sincos(latitude / radian)
	w := math.Sqrt(1 - eccentricitySquared*sin*sin)
	return semiMajor * (1 - eccentricitySquared) / (w * w * w) / radian, semiMajor * cos / w / radian
}

// metresTo returns the way to q in metres, on a plane that touches half way.
func (p Position) metresTo(q Position) vector {
	v := p.to(q)
	north, east := metresPerDegree((p.Latitude + q.Latitude) / 2)
	return vector{v.north * north, v.east * east, v.up}
}

// metreTowards returns one metre on a heading, which is in degrees from north.
func (p Position) metreTowards(heading float64) vector {
	north, east := metresPerDegree(p.Latitude)
	sin, cos := math.Sincos(heading / radian)
	return vector{north: cos / north, east: sin / east}
}

func (p Position) onEarth() bool {
	return math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180 && math.Abs(p.Height) <= mostHeight
}
