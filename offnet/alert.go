package offnet

import (
	"fmt"
	"slices"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/offnet/internal/alert"
	"example.com/mcptt/offnet/monp"
)

// maxAlerts is how many other users a UE lists as in emergency in one group.
// A new alert is never refused: the user who was heard longest ago gives way.
const maxAlerts = 100

// alerts joins the emergency alert machine of one group to the UE.
type alerts struct {
	group  *group
	own    *userAlert
	others []*userAlert // the last heard at the end
}

type userAlert struct {
	*alert.Alert
	driver fsm.Driver
}

func (g *group) needAlerts() *alerts {
	if g.alerts == nil {
		u := g.ue
		g.alerts = &alerts{group: g}
		g.alerts.own = g.alerts.drive(alert.New(alert.Config{Profile: u.profile, Group: g.group, Location: u.location, Edits: u.config.Edits}, u.profile.UserID), g.group.ID)
	}
	return g.alerts
}

func (s *alerts) drive(machine *alert.Alert, instance string) *userAlert {
	u := s.group.ue
	a := &userAlert{machine, fsm.Driver{Loop: u.config.Loop, Trace: u.trace, Instance: instance, Perform: s.group.perform}}
	a.driver.Expire = func(t timers.Timer) []fsm.Action {
		s.others, a.In = without(s.others, a), s.own.In
		return a.Expire(t)
	}
	return a
}

func (s *alerts) user(event func(*alert.Alert) ([]fsm.Action, bool)) error {
	actions, taken := event(s.own.Alert)
	if s.own.driver.Run(actions); !taken {
		return errRefused
	}
	return nil
}

func (s *alerts) receive(m *monp.Message) {
	a := find(s.others, func(a *userAlert) bool { return a.User() == m.OriginatingUser })
	if a == nil {
		a = s.drive(s.own.Of(m.OriginatingUser), s.group.group.ID+" alert of "+m.OriginatingUser)
	}
	a.In = s.own.In
	a.driver.Run(a.Receive(m))
	if s.others = without(s.others, a); a.Listed() {
		s.others = append(s.others, a)
	}
	if len(s.others) > maxAlerts {
		oldest := s.others[0]
		oldest.driver.Stop()
		s.group.tell(Notice{Event: "alert-ended", User: oldest.User(), Detail: "the list is full"})
		s.others = slices.Delete(s.others, 0, 1)
	}
}

func (s *alerts) close() {
	s.own.driver.Stop()
	for _, a := range s.others {
		a.driver.Stop()
	}
}

// inEmergency reports whether the user's alert is raised in any group.
func (g *group) inEmergency() bool { return g.alerts != nil && g.alerts.own.Raised() }

// inEmergency serves private calls, which have no group: an alert in any counts.
func (u *UE) inEmergency() bool { return slices.ContainsFunc(u.groups, (*group).inEmergency) }

// location returns the value of User location. Clause 15.2.12 gives it no
// coding, so it is left out unless the user asks for ours, a geo URI (RFC 5870).
func (u *UE) location() string {
	if !u.profile.SendLocation {
		return ""
	}
	p := u.config.GNSS.Position()
	return fmt.Sprintf("geo:%.6f,%.6f,%.0f", p.Latitude, p.Longitude, p.Height)
}
