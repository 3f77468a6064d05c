package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/radio/motion"
)

func init() { commands = append(commands, gnssCommand) }

const (
	longestGNSS   = 366 * 24 * time.Hour
	longestMotion = 24 * time.Hour
	gnssActions   = "outage, signal, leave-area, enter-area, move:LAT,LON, step-ahead:TIME or step-back:TIME"
)

func gnssCommand(a *app) *cobra.Command {
	var at []string
	var duration string
	c := &cobra.Command{
		Use:   "gnss",
		Short: "Serve time and position to other equipment",
		Long: `Serve time and position as NMEA, SNTP or a track for gps-sdr-sim, until interrupted or
for --duration. A line shows the state each second. The time is the host's, a simulated
one (--start) or a real receiver's (--gpsd). Servers listen on loopback unless you name
a host.

With --motion and no other feed or receiver, write that file at once and end.`,
		Example: `  offnet gnss --nmea tcp://127.0.0.1:10110 --ntp 127.0.0.1:1123 --start 2020-09-17T23:40:00Z
  offnet gnss --nmea pty:/tmp/gps0 --at 30s=outage --at 40s=signal
  offnet gnss --motion leave.csv --at 10s=leave-area`,
		Args: cobra.NoArgs,
	}
	addGNSSFlags(c)
	c.Flags().StringArrayVar(&at, "at", nil, "at `TIME=ACTION` after the start do "+gnssActions+" (repeatable)")
	c.Flags().StringVar(&duration, "duration", "", "end after `TIME` (default: never, or 300s for a motion file alone)")
	c.RunE = func(c *cobra.Command, _ []string) error {
		var plan gnssPlan
		if err := cmp.Or(plan.parse(at, duration), a.applyGNSSFlags(c)); err != nil {
			return err
		}
		if feeds := a.realTimeGNSS(); len(feeds) == 1 && feeds[0].Key == "gnss.motion" {
			return a.writeMotion(c.Context(), feeds[0].Value, plan)
		}
		return a.withGNSS(c, false, func(s *gnss.Station) error { return a.serveGNSS(c.Context(), s, plan) })
	}
	return c
}

func (a *app) serveGNSS(interrupt context.Context, station *gnss.Station, plan gnssPlan) (err error) {
	l, err := loop.Real()
	if err != nil {
		return err
	}
	r := station.Attach(l, a.settings)
	// The reference stays attached, so that no feed shows the plan undone at the end.
	defer func() { err = errors.Join(err, l.Close()) }()
	ctx, fail := context.WithCancelCause(interrupt)
	defer fail(nil)
	if err := plan.schedule(l, r, fail); err != nil {
		return err
	}
	if !a.json {
		// A failure to write shows with the first line below it.
		_, _ = fmt.Fprintf(a.stdout, "%-24s  %-15s  %-10s  %-25s  %-7s  %s\n", "UTC", "GPS week:second", "frame.sub", "latitude,longitude,height", "state", "source")
	}
	var tick *loop.Timer
	tick = l.At(0, func() {
		status := r.Status()
		if err := a.printStatus(status); err != nil {
			fail(err)
		}
		tick.Reset(time.Second - time.Duration(r.Now().Nanosecond()))
	})
	if plan.duration > 0 {
		err = l.RunFor(ctx, plan.duration)
	} else {
		err = l.Run(ctx, nil)
	}
	if interrupt.Err() != nil {
		return nil // the usual way to end
	}
	return err
}

func (a *app) printStatus(s gnss.Status) error {
	if a.json {
		return writeJSON(a.stdout, s)
	}
	state := "in area"
	if !s.Fix {
		state = "no fix"
	} else if !s.InArea {
		state = "outside"
	}
	_, err := fmt.Fprintf(a.stdout, "%s  GPS %d:%06d  DFN %4d.%d  %.6f,%.6f,%.1f  %-7s  %s\n", s.Time.Format("2006-01-02T15:04:05.000Z"),
		s.Week, int(s.TimeOfWeek), s.DFN, s.Subframe, s.Latitude, s.Longitude, s.Height, state, s.Source)
	return err
}

func (a *app) writeMotion(ctx context.Context, path string, plan gnssPlan) error {
	if plan.duration = cmp.Or(plan.duration, motion.Usual); plan.duration > longestMotion {
		return fmt.Errorf("--duration: a motion file lasts at most %s", text.Duration(longestMotion))
	}
	for _, e := range plan.events {
		if !e.moves {
			return fmt.Errorf("--at %s: a motion file holds only moves", e.text)
		}
	}
	l := loop.Virtual()
	r := gnss.New(l, a.settings)
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	if err := plan.schedule(l, r, fail); err != nil {
		return err
	}
	file, err := motion.Create(path)
	if err != nil {
		return err
	}
	start := r.Status()
	for err == nil && file.Next() < plan.duration {
		if err = l.RunFor(ctx, file.Next()-l.Now()); err == nil {
			p := r.Position()
			err = file.Add(p.Latitude, p.Longitude, p.Height)
		}
	}
	if err = cmp.Or(err, file.Close()); err != nil {
		return err
	}
	command := file.Command(start.Time, start.LeapSeconds)
	if a.json {
		return writeJSON(a.stdout, struct {
			File    string `json:"file"`
			Command string `json:"command"`
		}{path, command})
	}
	_, err = fmt.Fprintln(a.stdout, text.Printable(command))
	return err
}
