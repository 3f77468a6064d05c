package gnss

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/setting"
)

var (
	startKey = setting.Define("gnss.start", "auto", setting.Type[time.Time]{Parse: parseStart, Format: formatStart},
		"UTC at the start of a run; auto is the host clock, or a fixed day in virtual time")
	positionKey = setting.Define("gnss.position", "35.744167,139.695834,30", setting.Type[Position]{Parse: parsePosition, Format: Position.String},
		"latitude, longitude and height; the default, for the centre of area 1, is unconfirmed")
)

func parseStart(s string) (time.Time, error) {
	if strings.EqualFold(s, "auto") {
		return time.Time{}, nil
	}
	t, err := time.Parse(time.RFC3339, strings.ToUpper(strings.Replace(s, " ", "T", 1)))
	if err != nil || t.Year() < 1980 {
		return t, fmt.Errorf("%q is neither auto nor a time from 1980 on, such as 2020-09-17T23:40:00Z", s)
	}
	return t.UTC(), nil
}

func formatStart(t time.Time) string {
	if t.IsZero() {
		return "auto"
	}
	return t.Format(time.RFC3339Nano)
}

func parsePosition(s string) (Position, error) {
	const defaultHeight = 30
	numbers, limits := [3]float64{2: defaultHeight}, [3]float64{90, 180, 100_000}
	parts := strings.Split(s, ",")
	if len(parts) < 2 || len(parts) > 3 {
		return Position{}, fmt.Errorf("%q is not LATITUDE,LONGITUDE or LATITUDE,LONGITUDE,HEIGHT", s)
	}
	for i, part := range parts {
		n, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || math.IsNaN(n) || math.Abs(n) > limits[i] {
			return Position{}, fmt.Errorf("%q is not a number from -%v to %v", part, limits[i], limits[i])
		}
		numbers[i] = n
	}
	return Position{numbers[0], numbers[1], numbers[2]}, nil
}

// String returns "latitude,longitude,height".
func (p Position) String() string {
	format := func(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }
	return format(p.Latitude) + "," + format(p.Longitude) + "," + format(p.Height)
}
