package main

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
)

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
