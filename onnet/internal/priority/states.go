// Package priority holds a client's emergency and imminent peril state variables
// (3GPP TS 24.379 annex G), each as a table.
//
// Each method takes one event of the selected group and returns the actions that
// follow, which are valid until the next call.
package priority

import (
	"maps"
	"strings"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/wire/mcsip"
)

// maxGroups bounds the groups whose condition is remembered.
const maxGroups = 256

type values [numVariables]fsm.State

var initial = values{none, capable, none, capable, noAlert}

// States holds the variables of one user in one service.
type States struct {
	machines [numVariables]fsm.Instance[*States]
	out      fsm.Output
	group    string
	now      values
	others   map[string]values

	// Of the event at hand.
	before                values
	withAlert, infoToCome bool
}

// New returns the variables, each with its first value.
func New(edits []fsm.Edit) *States {
	s := &States{now: initial, others: map[string]values{}}
	for v, t := range tables {
		s.machines[v] = t.Start(s, &s.out, edits)
	}
	return s
}

// Machines describes the transition tables.
func Machines() (all []fsm.Machine) {
	for _, t := range tables {
		all = append(all, t.Describe())
	}
	return all
}

// Select makes a group the one that later events are for.
func (s *States) Select(group string) {
	if len(s.others) == maxGroups {
		maps.DeleteFunc(s.others, func(_ string, v values) bool { return v[MEGC] == capable })
	}
	if len(s.others) < maxGroups {
		s.others[s.group] = s.now
	}
	next, known := s.others[group]
	if !known {
		next = initial
	}
	next[MEA] = s.now[MEA]
	s.group, s.now = group, next
}

// Value returns the name of a variable's value.
func (s *States) Value(v Variable) string {
	_, name, _ := strings.Cut(tables[v].State(s.now[v]), ": ")
	return name
}

// Emergency reports whether the group's calls are emergency calls.
func (s *States) Emergency() bool { return s.now[MEG] != none }

// ImminentPeril reports whether the group is in imminent peril.
func (s *States) ImminentPeril() bool { return s.now[MIG] != none }

// Indicate puts into an INVITE's body what the user has asked for.
func (s *States) Indicate(info *mcsip.Info) {
	switch {
	case s.now[MEGC] != capable:
		if info.Emergency, info.Alert = mcsip.True, mcsip.False; s.now[MEA] == alertPending {
			info.Alert = mcsip.True
		}
	case s.now[MIGC] != capable:
		info.ImminentPeril = mcsip.True
	}
}

// AskEmergency is the user asking for an emergency call.
func (s *States) AskEmergency(withAlert bool) []fsm.Action {
	s.withAlert = withAlert
	return s.handle(askEmergency)
}

// AskImminentPeril is the user asking for an imminent peril call.
func (s *States) AskImminentPeril() []fsm.Action { return s.handle(askPeril) }

// Answered is the final response to the client's INVITE.
func (s *States) Answered(status int, warning string) []fsm.Action {
	if s.infoToCome = strings.HasPrefix(warning, "149"); status/100 == 2 {
		return s.handle(accepted)
	}
	return s.handle(refused)
}

// Released is the end of the call.
func (s *States) Released() []fsm.Action { return s.handle(released) }

// Invited is an INVITE from the server.
func (s *States) Invited(info *mcsip.Info) []fsm.Action {
	s.stepIf(info.Emergency == mcsip.True, emergencyOn)
	s.stepIf(info.Emergency != mcsip.True && info.ImminentPeril == mcsip.True, perilOn)
	return s.out.Flush()
}

// Reinvited is a re-INVITE from the server. The user ID is the client's own.
func (s *States) Reinvited(info *mcsip.Info, userID string) []fsm.Action {
	s.stepIf(info.Emergency == mcsip.True, emergencyOn)
	s.stepIf(info.ImminentPeril == mcsip.True, perilOn)
	s.stepIf(info.Emergency == mcsip.False, emergencyOff)
	s.stepIf(info.Emergency == mcsip.False && info.Alert == mcsip.False && info.OriginatedBy == userID, ownAlertOff)
	s.stepIf(info.ImminentPeril == mcsip.False, perilOff)
	return s.out.Flush()
}

// Informed is an INFO in the call's dialog.
func (s *States) Informed(info *mcsip.Info) []fsm.Action {
	s.stepIf(s.now[MEGC] == granted && info.Alert == mcsip.True, infoAlertOn)
	s.stepIf(s.now[MEGC] == granted && info.Alert == mcsip.False, infoAlertOff)
	s.stepIf(info.ImminentPeril == mcsip.False && info.Emergency == mcsip.True, infoEmergency)
	return s.out.Flush()
}

func (s *States) handle(e fsm.Event) []fsm.Action {
	s.stepIf(true, e)
	return s.out.Flush()
}

func (s *States) stepIf(happened bool, e fsm.Event) {
	if !happened {
		return
	}
	s.before = s.now
	for v := range s.machines {
		m := &s.machines[v]
		m.In = s.now[v]
		m.Step(e)
		s.now[v] = m.In
	}
}
