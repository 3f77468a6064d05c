package gnss

import (
	"strings"
	"testing"

	"example.com/mcptt/internal/core/setting"
)

func TestSpellings(t *testing.T) {
	for assignment, want := range map[string]string{
		"gpsd=localhost":                    "localhost:2947",
		"gpsd=::1":                          "[::1]:2947",
		"ntp=:1123":                         "127.0.0.1:1123",
		"ntp=1123":                          "127.0.0.1:1123",
		"nmea=TCP://:1, pty,file:///a":      "tcp://127.0.0.1:1,pty,file:/a",
		"nmea=serial:/dev/ttyS0":            "serial:/dev/ttyS0?baud=4800",
		"areas=(0, 0, 0,1 1,1 0,0)":         "(0,0 0,1 1,1)",
		"areas=(0,0 0,1 1,1) (2,2 2,3 3,3)": "(0,0 0,1 1,1),(2,2 2,3 3,3)",
	} {
		key, _, _ := strings.Cut(assignment, "=")
		for _, a := range []string{assignment, key + "=" + want} {
			if got, err := settingsOf(t, a).Get("gnss." + key); err != nil || got.Value != want {
				t.Errorf("%s is %s: %v", a, got.Value, err)
			}
		}
	}
}

func TestRefusedValues(t *testing.T) {
	for assignment, want := range map[string]string{
		"areas=":                             "write each area as",
		"areas=0,0 0,1 1,1":                  "write each area as",
		"areas=(0,0 0,1 1,1) x":              "write each area as",
		"areas=(0,0 0,1)":                    "area 1: it has 2 corners",
		"areas=(0,0,30 0,1,30 1,1,30)":       "no height",
		"areas=(0,0 1,1 0,1 1,0)":            "the edges from corners 1 and 3 cross",
		"areas=(0,0 1,1 2,2)":                "lies on the edge",
		"areas=(0,179 0,-179 1,179)":         "crosses longitude 180",
		"areas=(91,0 0,1 1,1)":               "from -90 to 90",
		"position=NaN,0":                     "from -90 to 90",
		"start=1980-01-05T00:00:00Z":         "from 1980-01-06 on",
		"ntp=host:70000":                     "not HOST:PORT",
		"gpsd=tcp://host:2947":               "not HOST:PORT",
		"nmea=/dev/ttyS0":                    "is none of",
		"nmea=pty,pty":                       "named twice",
		"nmea=udp://:0":                      "no port",
		"nmea=serial:/dev/ttyS0?baud=300":    "among [4800",
		"areas=" + strings.Repeat(area1, 33): "limit of 32",
	} {
		key, value, _ := strings.Cut(assignment, "=")
		if err := new(setting.Set).Set("gnss."+key, value, "test"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", assignment, err)
		}
	}
}
