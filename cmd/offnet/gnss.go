package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/loop"
	"example.com/mcptt/internal/setting"
	"example.com/mcptt/internal/text"
)

func init() { commands = append(commands, gnssCommand) }

const (
	longestGNSS   = 366 * 24 * time.Hour
	longestMotion = 24 * time.Hour
	usualMotion   = 300 * time.Second // all that the default build of gps-sdr-sim reads
	gnssActions   = "outage, signal, leave-area, enter-area, move:LAT,LON, step-ahead:D or step-back:D"
)

func gnssCommand(a *app) *cobra.Command {
	var at []string
	var duration string
	c := &cobra.Command{
		Use:   "gnss",
		Short: "Serve time and position to other equipment",
		Long: `Run the GNSS reference by itself, until it is interrupted or --duration is over.
It shows its state each second. The time is the host's, a simulated one (--start)
or a real receiver's (--gpsd). Servers listen on loopback unless a host is named.

With --motion and no other feed or receiver, it writes that file at once and ends.`,
		Example: `  offnet gnss --nmea tcp://127.0.0.1:10110 --ntp 127.0.0.1:1123 --start 2020-09-17T23:40:00Z
  offnet gnss --nmea pty:/tmp/gps0 --at 30s=outage --at 40s=signal
  offnet gnss --motion leave.csv --at 10s=leave-area`,
		Args: cobra.NoArgs,
	}
	addGNSSFlags(c)
	c.Flags().StringArrayVar(&at, "at", nil, "at `TIME=ACTION` after the start do "+gnssActions+" (repeatable)")
	c.Flags().StringVar(&duration, "duration", "", "end after `D` (default: never, or 300s for a motion file alone)")
	c.RunE = func(c *cobra.Command, _ []string) error {
		var plan gnssPlan
		if err := cmp.Or(plan.parse(at, duration), a.applyGNSSFlags(c)); err != nil {
			return err
		}
		if path, alone := motionAlone(a.settings); alone {
			return a.writeMotion(c.Context(), path, plan)
		}
		return a.withGNSS(c, false, func(s *gnss.Station) error { return a.serveGNSS(c.Context(), s, plan) })
	}
	return c
}

// A gnssPlan is what --at and --duration ask for.
type gnssPlan struct {
	events   []gnssEvent
	duration time.Duration // 0 for no end
}

type gnssEvent struct {
	text  string
	at    time.Duration
	moves bool
	do    func(*gnss.Reference) error
}

func (p *gnssPlan) parse(events []string, duration string) (err error) {
	if duration != "" {
		if p.duration, err = setting.Duration(100*time.Millisecond, longestGNSS).Parse(duration); err != nil {
			return fmt.Errorf("--duration: %w", err)
		}
	}
	for _, s := range events {
		e, err := parseGNSSEvent(s)
		if err != nil {
			return fmt.Errorf("--at %s: %w", s, err)
		}
		p.events = append(p.events, e)
	}
	return nil
}

// parseGNSSEvent takes the words of the gnss step of a case file.
func parseGNSSEvent(s string) (e gnssEvent, err error) {
	when, action, found := strings.Cut(s, "=")
	if !found {
		return e, errors.New("TIME=ACTION is needed, as in 30s=outage")
	}
	e.text = s
	if e.at, err = setting.Duration(0, longestGNSS).Parse(when); err != nil {
		return e, err
	}
	switch verb, value, _ := strings.Cut(action, ":"); {
	case action == "outage", action == "signal":
		e.do = func(r *gnss.Reference) error { r.SetOutage(action == "outage"); return nil }
	case action == "leave-area":
		e.moves, e.do = true, func(r *gnss.Reference) error { _, err := r.LeaveArea(); return err }
	case action == "enter-area":
		e.moves, e.do = true, func(r *gnss.Reference) error { _, err := r.ReturnToArea(); return err }
	case verb == "move":
		var to gnss.Position
		to, err = gnss.ParsePosition(value)
		e.moves, e.do = true, func(r *gnss.Reference) error { r.MoveTo(to); return nil }
	case verb == "step-ahead", verb == "step-back":
		var by time.Duration
		if by, err = setting.Duration(0, 20*longestGNSS).Parse(value); verb == "step-back" {
			by = -by
		}
		e.do = func(r *gnss.Reference) error { r.Step(by); return nil }
	default:
		err = fmt.Errorf("%q is none of %s", action, gnssActions)
	}
	return e, err
}

// schedule sets the events on the loop. One that cannot be done calls fail.
func (p gnssPlan) schedule(l *loop.Loop, r *gnss.Reference, fail func(error)) error {
	for _, e := range p.events {
		if p.duration > 0 && e.at >= p.duration {
			return fmt.Errorf("--at %s: that is not within the --duration of %s", e.text, text.Duration(p.duration))
		}
		l.At(e.at, func() {
			if err := e.do(r); err != nil {
				fail(fmt.Errorf("--at %s: %w", e.text, err))
			}
		})
	}
	return nil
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

// motionAlone returns the motion file, and whether nothing else needs real time.
func motionAlone(settings *setting.Set) (string, bool) {
	const key = "gnss.motion"
	rest := settings.Clone()
	motion, err := rest.Get(key)
	return motion.Value, cmp.Or(err, rest.Set(key, "", "")) == nil && gnss.NeedsStation(settings) && !gnss.NeedsStation(rest)
}

func (a *app) writeMotion(ctx context.Context, path string, plan gnssPlan) error {
	if plan.duration = cmp.Or(plan.duration, usualMotion); plan.duration > longestMotion {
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
	command, err := r.WriteMotion(ctx, path, plan.duration)
	if err != nil {
		return err
	}
	if a.json {
		return writeJSON(a.stdout, struct {
			File    string `json:"file"`
			Command string `json:"command"`
		}{path, command})
	}
	_, err = fmt.Fprintln(a.stdout, text.Printable(command))
	return err
}
