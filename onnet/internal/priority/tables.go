package priority

import "example.com/mcptt/internal/core/fsm"

// A Variable is one of the state variables. MCVideo has the same ones, with a
// V after the M.
type Variable uint8

// The variables. MEA is the user's, and the others a group's.
const (
	MEG Variable = iota
	MEGC
	MIG
	MIGC
	MEA
	numVariables
)

// The values of MEG and MIG. Value 3, cancel-pending, is never entered, as this
// client does not cancel.
const (
	none fsm.State = 1 << iota
	inProgress
	_
	confirmPending
)

// The values of MEGC and MIGC.
const (
	capable fsm.State = 1 << iota
	requested
	granted
)

// The values of MEA.
const (
	noAlert fsm.State = 1 << iota
	alertPending
	alertInitiated
)

const (
	askEmergency fsm.Event = iota
	askPeril
	accepted
	refused
	released
	emergencyOn
	emergencyOff
	perilOn
	perilOff
	ownAlertOff
	infoAlertOn
	infoAlertOff
	infoEmergency
)

var events = []string{
	"user asks for an emergency call", "user asks for an imminent peril call", "2xx", "4xx to 6xx", "call released",
	"emergency-ind true", "emergency-ind false", "imminentperil-ind true", "imminentperil-ind false", "the user's alert is cancelled",
	"INFO with alert-ind true", "INFO with alert-ind false", "INFO turns the peril into an emergency",
}

// Guards see the values from before the event, so the order of the tables does not matter.
var (
	on = fsm.On[*States]

	always       fsm.Guard[*States]
	ownEmergency = fsm.If("MEGC 2 or 3", func(s *States) bool { return s.before[MEGC] != capable })
	ownPeril     = fsm.If("MIGC 2 or 3", func(s *States) bool { return s.before[MIGC] != capable })
	noEmergency  = fsm.If("no emergency", func(s *States) bool { return s.before[MEG] == none && s.before[MEGC] == capable })
	stillAsking  = fsm.If("MEGC 2", func(s *States) bool { return s.before[MEGC] == requested })
	withAlert    = fsm.If("with an alert", func(s *States) bool { return s.withAlert })
	noInfoToCome = fsm.If("no warning 149", func(s *States) bool { return !s.infoToCome })
)

func newTable(name string, values []string, rows ...fsm.Row[*States]) *fsm.Table[*States] {
	return fsm.New(fsm.Table[*States]{Names: fsm.Names{Machine: name, States: values, Events: events}, Rows: rows})
}

// The clauses are MCPTT's. TS 24.281 numbers those of 6.2.8.1 alike.
const (
	askingEmergency = "TS 24.379 6.2.8.1.1"
	acceptance      = "TS 24.379 6.2.8.1.4"
	refusal         = "TS 24.379 6.2.8.1.5"
	askingPeril     = "TS 24.379 6.2.8.1.9"
	information     = "TS 24.379 6.2.8.1.13"
	release         = "TS 24.379 6.2.8.1.17"
	receiving       = "TS 24.379 10.1.1.2.1.6"
)

var tables = [numVariables]*fsm.Table[*States]{
	MEG: newTable("MEG", []string{"MEG 1: no-emergency", "MEG 2: in-progress", "MEG 3: cancel-pending", "MEG 4: confirm-pending"},
		on(none, askEmergency, always, nil, confirmPending, askingEmergency),
		on(confirmPending, accepted, ownEmergency, nil, inProgress, acceptance),
		on(confirmPending, refused, always, nil, none, refusal),
		on(confirmPending, released, always, nil, none, release),
		on(none, infoEmergency, ownPeril, nil, inProgress, information),
		on(none|confirmPending, emergencyOn, always, nil, inProgress, receiving),
		on(inProgress|confirmPending, emergencyOff, always, nil, none, receiving),
	),
	MEGC: newTable("MEGC", []string{"MEGC 1: emergency-gc-capable", "MEGC 2: emergency-call-requested", "MEGC 3: emergency-call-granted"},
		on(capable, askEmergency, always, nil, requested, askingEmergency),
		on(requested, accepted, always, nil, granted, acceptance),
		on(requested|granted, refused, always, nil, capable, refusal),
		on(requested, released, always, nil, capable, release),
		on(granted, emergencyOff, always, nil, capable, receiving),
	),
	MIG: newTable("MIG", []string{"MIG 1: no-imminent-peril", "MIG 2: in-progress", "MIG 3: cancel-pending", "MIG 4: confirm-pending"},
		on(none, askPeril, noEmergency, nil, confirmPending, askingPeril),
		on(inProgress|confirmPending, accepted, ownEmergency, nil, none, acceptance),
		on(confirmPending, accepted, noInfoToCome, nil, inProgress, acceptance),
		on(inProgress|confirmPending, refused, ownPeril, nil, none, refusal),
		on(confirmPending, released, always, nil, none, release),
		on(inProgress|confirmPending, infoEmergency, ownPeril, nil, none, information),
		on(inProgress|confirmPending, emergencyOn, always, nil, none, receiving),
		on(none|confirmPending, perilOn, always, nil, inProgress, receiving),
		on(inProgress|confirmPending, perilOff, always, nil, none, receiving),
	),
	MIGC: newTable("MIGC", []string{"MIGC 1: imminent-peril-gc-capable", "MIGC 2: imminent-peril-call-requested", "MIGC 3: imminent-peril-call-granted"},
		on(capable, askPeril, noEmergency, nil, requested, askingPeril),
		on(requested|granted, accepted, ownEmergency, nil, capable, acceptance),
		on(requested, accepted, noInfoToCome, nil, granted, acceptance),
		on(requested|granted, refused, always, nil, capable, refusal),
		on(requested, released, always, nil, capable, release),
		on(granted, released, always, nil, capable, ""),
		on(requested|granted, infoEmergency, always, nil, capable, information),
		on(requested|granted, emergencyOn, always, nil, capable, receiving),
		on(requested|granted, perilOff, always, nil, capable, receiving),
	),
	MEA: newTable("MEA", []string{"MEA 1: no-alert", "MEA 2: emergency-alert-confirm-pending", "MEA 3: emergency-alert-initiated"},
		on(noAlert, askEmergency, withAlert, nil, alertPending, askingEmergency),
		on(alertPending, accepted, ownEmergency.And(noInfoToCome), nil, alertInitiated, acceptance),
		on(alertPending, refused, ownEmergency, nil, noAlert, refusal),
		on(alertPending, released, stillAsking, nil, noAlert, release),
		on(alertPending, infoAlertOn, always, nil, alertInitiated, information),
		on(alertPending, infoAlertOff, always, nil, noAlert, information),
		on(alertPending|alertInitiated, ownAlertOff, always, nil, noAlert, receiving),
	),
}
