// Package alert holds the emergency alert machine of one group (TS 24.379 12.2).
//
// It does no I/O. Each method takes one event and returns the actions that
// follow, which are valid until the next call.
package alert

import (
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/offnet/monp"
)

const (
	e1 fsm.State = 1 << iota
	e2

	stay = fsm.Stay
)

const (
	userRaises fsm.Event = iota
	userCancels
	alerted
	cancelled
)

var (
	tfe1, tfe2 = fsm.Expiry(timers.TFE1), fsm.Expiry(timers.TFE2)

	on = fsm.On[*Alert]

	always    fsm.Guard[*Alert]
	mayRaise  = fsm.If("allowed", func(a *Alert) bool { return a.config.Profile.Alert.Start && a.config.Group.AllowAlert })
	mayCancel = fsm.If("allowed", func(a *Alert) bool { return a.config.Profile.Alert.Cancel })
	listed    = fsm.If("user listed", (*Alert).Listed)
)

var table = fsm.New(fsm.Table[*Alert]{
	Names: fsm.Names{
		Machine: "emergency alert",
		Clause:  "TS 24.379 12.2.3.",
		States:  []string{"E1: not in emergency state", "E2: emergency state"},
		Events:  []string{"user raises alert", "user cancels alert", "ALERT", "ALERT CANCEL"},
	},
	Rows: []fsm.Row[*Alert]{
		on(e1, userRaises, mayRaise, sendAlert, e2, "1"),
		on(e2, tfe2, always, sendAlert, stay, "2"),
		on(e1|e2, alerted, listed.Not("user not listed"), list, stay, "3"),
		on(e1|e2, alerted, listed, refresh, stay, "4"),
		on(e2, userCancels, mayCancel, sendCancel, e1, "5"),
		on(e1|e2, cancelled, listed, acknowledgeCancel, stay, "6"),
		on(e1|e2, tfe1, always, lapse, stay, "7"),
	},
})

// Config is what the machine knows of its UE and group.
type Config struct {
	Profile  *profile.Profile
	Group    *profile.Group
	Location func() string // the value of User location, or "" for none
	Edits    []fsm.Edit
}

// An Alert is the machine as it concerns one user. Every listed user has a
// TFE1, so each has an Alert; the state that counts is that of the user's own.
type Alert struct {
	fsm.Instance[*Alert]
	config   Config
	out      fsm.Output
	user     string
	location string // the last that the user sent

	in *monp.Message // the input at hand
}

// New returns the machine for a user, in E1.
func New(config Config, user string) *Alert {
	a := &Alert{config: config, out: fsm.Output{Params: config.Profile.Params}, user: user}
	a.Instance = table.Start(a, &a.out, config.Edits)
	return a
}

// Of returns the machine for another user, who is not yet listed.
func (a *Alert) Of(user string) *Alert { return New(a.config, user) }

// Machine describes the transition table.
func Machine() fsm.Machine { return table.Describe() }

// Raised reports whether the UE's own user is in the emergency state.
func (a *Alert) Raised() bool { return a.In == e2 }

// User returns the user whom this Alert concerns.
func (a *Alert) User() string { return a.user }

// Listed reports whether that user is listed as in emergency.
func (a *Alert) Listed() bool { return a.out.Running(timers.TFE1) }

// Raise is the user raising an alert. It reports whether the machine took that.
func (a *Alert) Raise() ([]fsm.Action, bool) { return a.Try(userRaises) }

// Cancel is the user cancelling the alert. It reports whether the machine took that.
func (a *Alert) Cancel() ([]fsm.Action, bool) { return a.Try(userCancels) }

// Receive is the arrival of a message about this user. An ACK changes nothing:
// an alert repeats until it is cancelled.
func (a *Alert) Receive(m *monp.Message) []fsm.Action {
	switch a.in = m; m.Type {
	case monp.GroupEmergencyAlert:
		return a.Handle(alerted)
	case monp.GroupEmergencyAlertCancel:
		return a.Handle(cancelled)
	}
	return nil
}

func sendAlert(a *Alert) {
	m := a.message(monp.GroupEmergencyAlert)
	m.Organization, m.Location = a.config.Profile.Organization, a.config.Location()
	a.out.Send(m)
	a.out.Start(timers.TFE2)
}

func sendCancel(a *Alert) {
	a.out.Send(a.message(monp.GroupEmergencyAlertCancel))
	a.out.Stop(timers.TFE2)
}

func list(a *Alert) {
	a.location = a.in.Location
	detail := a.in.Organization
	if a.location != "" {
		detail += " at " + a.location
	}
	a.tell("alert", detail)
	a.out.Send(a.message(monp.GroupEmergencyAlertAck))
	a.out.Start(timers.TFE1)
}

func refresh(a *Alert) {
	if a.in.Location != "" && a.in.Location != a.location {
		a.location = a.in.Location
		a.tell("alert-moved", a.location)
	}
	a.out.Start(timers.TFE1)
}

func acknowledgeCancel(a *Alert) {
	a.out.Stop(timers.TFE1)
	a.tell("alert-ended", "cancelled")
	a.out.Send(a.message(monp.GroupEmergencyAlertCancelAck))
}

func lapse(a *Alert) { a.tell("alert-ended", "no longer heard") }

func (a *Alert) message(t monp.Type) *monp.Message {
	return &monp.Message{Type: t, GroupID: a.config.Group.ID, OriginatingUser: a.user, SendingUser: a.config.Profile.UserID}
}

func (a *Alert) tell(event, detail string) {
	a.out.Tell(trace.Notice{Event: event, User: a.user, Detail: detail})
}
