package gnss

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/core/setting"
)

const (
	area1 = "(35.753056,139.689167 35.735278,139.689167 35.744167,139.709167)"
	none  = "none"
)

var (
	startKey = setting.Define("gnss.start", "auto", setting.Type[time.Time]{Parse: parseStart, Format: formatStart},
		"UTC at the start of a run; auto is the host clock, or a fixed day in virtual time")
	gpsdKey = setting.Define("gnss.gpsd", none, endpoint("2947"), "HOST:PORT of the gpsd whose receiver gives the time")
	leapKey = setting.Define("gnss.leap-seconds", "auto", setting.Type[leapSeconds]{Parse: parseLeaps, Format: formatLeaps},
		"GPS time minus UTC; auto goes by the date, and is 18 from 2017 on")
	dfnOffsetKey = setting.Define("gnss.dfn-offset", "0s", setting.Duration(0, time.Millisecond),
		"offsetDFN, by which the direct frames begin later")
	positionKey = setting.Define("gnss.position", "auto", setting.Type[place]{Parse: parsePlace, Format: place.String},
		"latitude, longitude and height; auto is the centre of the first area, and receiver is what gnss.gpsd reports")
	areasKey = setting.Define("gnss.areas", area1, setting.Type[areas]{Parse: parseAreas, Format: areas.String},
		"polygons in which a UE may send, or anywhere; the default, for area 1, is unconfirmed")
	speedKey   = setting.Define("gnss.speed", "15", number(0.1, 10_000), "speed of a move, in metres a second")
	headingKey = setting.Define("gnss.heading", "270", number(0, 360), "direction of a move out of the area, in degrees from north")
	nmeaKey    = setting.Define("gnss.nmea", none, setting.Type[[]target]{Parse: parseTargets, Format: formatTargets},
		"where NMEA 0183 goes: "+targetForms)
	ntpKey    = setting.Define("gnss.ntp", none, endpoint("123"), "HOST:PORT on which to serve SNTP")
	motionKey = setting.Define("gnss.motion", none, optional(func(path string) (string, error) { return path, nil }),
		"file that takes the track, for gps-sdr-sim")
)

func number(least, most float64) setting.Type[float64] {
	return setting.Type[float64]{Parse: func(s string) (float64, error) { return parseNumber(s, least, most) }, Format: formatNumber}
}

// optional is a text, which is empty for none.
func optional(parse func(string) (string, error)) setting.Type[string] {
	return setting.Type[string]{
		Parse: func(s string) (string, error) {
			if s == "" || strings.EqualFold(s, none) {
				return "", nil
			}
			return parse(s)
		},
		Format: func(s string) string { return cmp.Or(s, none) },
	}
}

func endpoint(defaultPort string) setting.Type[string] {
	return optional(func(s string) (string, error) { return parseEndpoint(s, defaultPort) })
}

var hostName = regexp.MustCompile(`^[\w.-]+$`)

// parseEndpoint reads HOST:PORT, HOST or PORT. Without a host it is loopback,
// since the time may be simulated.
func parseEndpoint(s, defaultPort string) (string, error) {
	host, port, err := net.SplitHostPort(s)
	if err != nil {
		if host, port = strings.Trim(s, "[]"), defaultPort; strings.Trim(s, "0123456789") == "" {
			host, port = "", s
		}
	}
	host = cmp.Or(host, "127.0.0.1")
	_, notIP := netip.ParseAddr(host)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil || notIP != nil && !hostName.MatchString(host) {
		return "", fmt.Errorf("%q is not HOST:PORT, such as 127.0.0.1:%s", s, defaultPort)
	}
	return net.JoinHostPort(host, port), nil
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

const fromReceiver = "receiver"

// A place is a position, or a word that stands for one.
type place struct {
	word     string
	position Position
}

func parsePlace(s string) (place, error) {
	if word := strings.ToLower(s); word == "auto" || word == fromReceiver {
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
