package offnet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/mcptt/floorarb"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/offnet/internal/alert"
)

// errRefused is a user action for which a machine has no row.
var errRefused = errors.New("not possible or not allowed")

// Do carries out a user action. The error says why it is not possible now.
//
// An answer goes to the newest call that waits for one, and every other action
// on a call to the one in the foreground. A command that names a group means
// that group's calls alone.
func (u *UE) Do(c Command) error {
	switch c.Do {
	case adapter.PowerOn:
		return u.powerOn()
	case adapter.PowerOff:
		u.powerOff()
		return nil
	case adapter.Configure:
		return u.configure(c.Settings)
	case adapter.GNSS:
		return u.steerGNSS(c.Type)
	}
	g, err := u.group(c.Group)
	if err != nil {
		return err
	}
	if err = u.do(g, c); errors.Is(err, errRefused) {
		return fmt.Errorf("%w with %s", err, u.status(g, c.Group))
	}
	return err
}

func (u *UE) do(g *group, c Command) error {
	calls := u.calls(g, c.Group)
	if !u.profile.OffNetwork && slices.Contains([]string{adapter.StartCall, adapter.StartPrivateCall, adapter.RaiseAlert}, c.Do) {
		return errors.New("the user may not use off-network services (ue.allow-off-network)")
	}
	switch c.Do {
	case adapter.Register:
		return nil // off-network there is nobody to register with
	case adapter.StartCall:
		return g.startCall(cmp.Or(c.Type, "basic"))
	case adapter.StartPrivateCall:
		return u.startPrivateCall(c)
	case adapter.RaiseAlert:
		return g.needAlerts().user((*alert.Alert).Raise)
	case adapter.CancelAlert:
		return g.needAlerts().user((*alert.Alert).Cancel)
	case adapter.PTTRelease:
		// There is one button, and the foreground may have changed since it was pressed.
		for _, held := range calls {
			held.media.button((*floorarb.Participant).Release)
		}
		return nil
	case adapter.AcceptCall, adapter.RejectCall:
		if asking := find(calls, func(c *call) bool { return c.phase == waiting }); asking != nil {
			return asking.do(c)
		}
	}
	return calls[0].do(c)
}

// steerGNSS does to the UE's reference what a lab does at its GNSS simulator.
func (u *UE) steerGNSS(what string) (err error) {
	switch r := u.config.GNSS; what {
	case "outage", "signal":
		r.SetOutage(what == "outage")
	case "leave-area":
		_, err = r.LeaveArea()
	case "enter-area":
		_, err = r.ReturnToArea()
	default:
		err = adapter.ErrUnsupported
	}
	return err
}

// calls returns the calls that a command may mean, the one in the foreground
// first: the newest that goes on, or else the newest that waits, or else the
// group call.
func (u *UE) calls(g *group, named string) []*call {
	calls := []*call{&g.call}
	for _, b := range g.broadcasts {
		calls = append(calls, &b.call)
	}
	if named == "" {
		for _, p := range u.privateCalls {
			calls = append(calls, &p.call)
		}
	}
	slices.SortStableFunc(calls, func(a, b *call) int {
		if a.phase == absent && b.phase == absent {
			return 0
		}
		return cmp.Or(cmp.Compare(b.phase, a.phase), cmp.Compare(b.since, a.since))
	})
	return calls
}

// Status returns what the UE shows for a group, or with "" for the selected
// one. The call type and the floor are those of the call in the foreground.
func (u *UE) Status(group string) (Status, error) {
	g, err := u.group(group)
	if err != nil {
		return Status{}, err
	}
	return u.status(g, group), nil
}

func (u *UE) status(g *group, named string) Status {
	front, all := u.calls(g, named)[0], u.calls(g, "")
	s := Status{
		Call: short(g.machine.State()), Floor: front.media.floorState(),
		Broadcast: stateOf(all, floorarb.BroadcastCall, "B1"), PrivateCall: stateOf(all, floorarb.PrivateCall, "P0"),
		Alert: "E1", PeerAlert: "none", Members: u.members(),
	}
	if t := front.control.Type(); t != 0 {
		s.CallType = t.String()
	}
	if g.alerts != nil {
		if s.Alert = short(g.alerts.own.State()); len(g.alerts.others) > 0 {
			s.PeerAlert = "shown"
		}
	}
	return s
}

// stateOf returns the state of the foremost call of a kind.
func stateOf(calls []*call, kind floorarb.CallKind, none string) string {
	if c := find(calls, func(c *call) bool { return c.kind == kind }); c != nil {
		return short(c.control.State())
	}
	return none
}
