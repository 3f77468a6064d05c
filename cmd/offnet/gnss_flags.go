package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
)

var leadInKey = setting.Define("gnss.lead-in", "0s", setting.Duration(0, time.Hour),
	"how long the feeds run before the first case, for equipment to connect and get its fix")

// gnssFlags each stand for the setting gnss.NAME.
var gnssFlags = []struct {
	name, usage string
	realTime    bool
}{
	{"start", "simulate the UTC from `TIME` on, such as 2020-09-17T23:40:00Z", false},
	{"position", "set the position to `LAT,LON[,HEIGHT]` (default: the centre of area 1)", false},
	{"gpsd", "take the time from the receiver of the gpsd at `HOST:PORT`", true},
	{"nmea", "feed NMEA 0183 to `URL`: tcp://HOST:PORT, udp://HOST:PORT, pty[:LINK], serial:DEVICE[?baud=N] or file:PATH (repeatable)", true},
	{"ntp", "serve SNTP on `HOST:PORT`", true},
	{"motion", "write the track to `FILE` for gps-sdr-sim, and show its command line", true},
}

func addGNSSFlags(c *cobra.Command) {
	for _, f := range gnssFlags {
		c.Flags().StringArray(f.name, nil, f.usage)
		c.Flags().Lookup(f.name).Annotations = map[string][]string{flagHeading: {"Time and position (GNSS):"}}
	}
}

func (a *app) applyGNSSFlags(c *cobra.Command) error {
	for _, f := range gnssFlags {
		values, err := c.Flags().GetStringArray(f.name)
		if err != nil {
			return err
		} else if len(values) == 0 {
			continue
		}
		value := values[len(values)-1]
		if f.name == "nmea" {
			value = strings.Join(values, ",")
		}
		if err := a.settings.Set("gnss."+f.name, value, "--"+f.name); err != nil {
			return fmt.Errorf("--%s: %w", f.name, err)
		}
	}
	return nil
}

// withGNSS puts the flags of addGNSSFlags into the settings, and runs body with
// the station that they describe. In virtual time that is nil, which serves too.
func (a *app) withGNSS(c *cobra.Command, virtual bool, body func(*gnss.Station) error) error {
	if err := a.applyGNSSFlags(c); err != nil {
		return err
	}
	if err := checkPosition(a.settings); err != nil && virtual {
		return err // the built-in UE would fail every case
	} else if err != nil {
		a.logGNSS(err.Error())
	}
	if virtual {
		for _, f := range gnssFlags {
			if f.realTime && c.Flags().Changed(f.name) {
				return fmt.Errorf("--%s needs a run in real time: add --iface NAME or --sdr URL", f.name)
			}
		}
		if a.realTimeGNSS() != nil {
			a.logGNSS("the feeds and the receiver of the settings are not used in virtual time")
		}
		return body(nil)
	}
	ctx := c.Context()
	station, err := gnss.Open(ctx, a.settings, a.logGNSS)
	if err != nil && ctx.Err() != nil {
		return exitInconclusive
	} else if err != nil {
		return err
	}
	if c.Name() == "run" && a.realTimeGNSS() != nil {
		a.leadIn(ctx)
	}
	err = body(station)
	return outranking(station.Close(), err)
}

// realTimeGNSS returns the settings that name a feed or a receiver.
func (a *app) realTimeGNSS() (named []setting.Entry) {
	for _, f := range gnssFlags {
		if e, err := a.settings.Get("gnss." + f.name); err == nil && f.realTime && e.Value != "none" {
			named = append(named, e)
		}
	}
	return named
}

func checkPosition(settings *setting.Set) error {
	r := gnss.New(loop.Virtual(), settings)
	if r.InArea() {
		return nil
	}
	p, cure := r.Position(), "set the areas around it, or gnss.areas=anywhere"
	swapped, trial := gnss.Position{Latitude: p.Longitude, Longitude: p.Latitude, Height: p.Height}, settings.Clone()
	if trial.Set("gnss.position", swapped.String(), "") == nil && gnss.New(loop.Virtual(), trial).InArea() {
		cure = "the latitude comes first: did you mean " + swapped.String() + "?"
	}
	return fmt.Errorf("%s is outside gnss.areas, where a UE does not send; %s", p, cure)
}

func (a *app) leadIn(ctx context.Context) {
	if d := leadInKey.Get(a.settings); d > 0 {
		a.logGNSS("lead-in of " + text.Duration(d))
		select {
		case <-ctx.Done():
		case <-time.After(d):
		}
	}
}

func (a *app) logGNSS(line string) { fmt.Fprintln(a.stderr, "GNSS: "+text.Printable(line)) }
