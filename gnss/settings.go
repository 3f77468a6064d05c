package gnss

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/setting"
)

const area1 = "(35.753056,139.689167 35.735278,139.689167 35.744167,139.709167)"

var (
	startKey = setting.Define("gnss.start", "auto", setting.Type[time.Time]{Parse: parseStart, Format: formatStart},
		"UTC at the start of a run; auto is the host clock, or a fixed day in virtual time")
	leapKey = setting.Define("gnss.leap-seconds", "auto", setting.Type[leapSeconds]{Parse: parseLeaps, Format: formatLeaps},
		"GPS time minus UTC; auto goes by the date, and is 18 from 2017 on")
	dfnOffsetKey = setting.Define("gnss.dfn-offset", "0s", setting.Duration(0, time.Millisecond),
		"offsetDFN, by which the direct frames begin later")
	positionKey = setting.Define("gnss.position", "auto", setting.Type[place]{Parse: parsePlace, Format: place.String},
		"latitude, longitude and height; auto is the centre of the first area")
	areasKey = setting.Define("gnss.areas", area1, setting.Type[areas]{Parse: parseAreas, Format: areas.String},
		"polygons in which a UE may send, or anywhere; the default, for area 1, is unconfirmed")
	speedKey   = setting.Define("gnss.speed", "15", number(0.1, 10_000), "speed of a move, in metres a second")
	headingKey = setting.Define("gnss.heading", "270", number(0, 360), "direction of a move out of the area, in degrees from north")
)

func number(least, most float64) setting.Type[float64] {
	return setting.Type[float64]{Parse: func(s string) (float64, error) { return parseNumber(s, least, most) }, Format: formatNumber}
}

func parseStart(s string) (time.Time, error) {
	if strings.EqualFold(s, "auto") {
		return time.Time{}, nil
	}
	t, err := time.Parse(time.RFC3339, strings.ToUpper(strings.Replace(s, " ", "T", 1)))
	if err != nil || t.Unix() < gpsEpoch {
		return t, fmt.Errorf("%q is neither auto nor a time from 1980-01-06 on, such as 2020-09-17T23:40:00Z", s)
	}
	return t.UTC(), nil
}

func formatStart(t time.Time) string {
	if t.IsZero() {
		return "auto"
	}
	return t.Format(time.RFC3339Nano)
}

func parseLeaps(s string) (leapSeconds, error) {
	if strings.EqualFold(s, "auto") {
		return leapsByTable, nil
	}
	n, err := setting.Number(0, 127).Parse(s)
	return leapSeconds(n), err
}

func formatLeaps(l leapSeconds) string {
	if l == leapsByTable {
		return "auto"
	}
	return strconv.Itoa(int(l))
}

// A place is a position, or a word that stands for one.
type place struct {
	word     string
	position Position
}

func parsePlace(s string) (place, error) {
	if word := strings.ToLower(s); word == "auto" {
		return place{word: word}, nil
	}
	p, err := ParsePosition(s)
	return place{position: p}, err
}

func (p place) String() string {
	if p.word != "" {
		return p.word
	}
	return p.position.String()
}

func (p place) within(s areas) Position {
	if p.word == "" {
		return p.position
	}
	if len(s) == 0 {
		s = areasKey.Get(nil)
	}
	return s[0].centre()
}
