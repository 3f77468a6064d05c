package adapter

import (
	"fmt"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/text"
)

// Status is what a device shows. What it cannot show is empty.
type Status struct {
	Call        string `json:"call,omitempty"`
	CallType    string `json:"call_type,omitempty"`
	Floor       string `json:"floor,omitempty"`
	Broadcast   string `json:"broadcast,omitempty"`
	PrivateCall string `json:"private_call,omitempty"`
	Alert       string `json:"alert,omitempty"`
	PeerAlert   string `json:"peer_alert,omitempty"`
	Members     string `json:"members,omitempty"` // the User Info IDs that discovery has found; no case checks it
	Talker      string `json:"talker,omitempty"`  // who has the floor; no case checks it
	Queue       string `json:"queue,omitempty"`   // who waits for it, the next first; likewise

	// Of an on-network client.
	Session      string `json:"session,omitempty"`
	Indication   string `json:"indication,omitempty"` // the latest of floor or transmission control
	Transmission string `json:"transmission,omitempty"`
	MEG          string `json:"meg,omitempty"`
	MEGC         string `json:"megc,omitempty"`
	MIG          string `json:"mig,omitempty"`
	MIGC         string `json:"migc,omitempty"`
	MEA          string `json:"mea,omitempty"`
}

// A StatusKey describes one key of a Status.
type StatusKey struct {
	Name   string
	Values []Shown
	at     func(*Status) *string
}

// Shown is a value of a status key.
type Shown struct {
	Value string
	Looks string // to a person at the handset
}

// StatusKeys lists the keys.
var StatusKeys = []*StatusKey{
	{"call", []Shown{
		{"S1", "no group call"},
		{"S2", "a group call being set up"},
		{"S3", "an ongoing group call"},
		{"S4", "an incoming group call that waits for an answer"},
		{"S5", "an incoming group call that waits for an answer"},
		{"S6", "no group call"},
		{"S7", "no group call"},
	}, func(s *Status) *string { return &s.Call }},
	{"call_type", []Shown{
		{"basic", "a normal call"},
		{"emergency", "an emergency call"},
		{"imminent-peril", "an imminent peril call"},
		{"broadcast", "a broadcast call"},
		{"private", "a private call that is no emergency"},
		{"emergency-private", "an emergency private call"},
	}, func(s *Status) *string { return &s.CallType }},
	{"floor", []Shown{
		{"Start-stop", "no floor control"},
		{"O: silence", "an idle floor"},
		{"O: has no permission", "that another user has the floor"},
		{"O: pending request", "a floor request under way"},
		{"O: has permission", "permission to talk"},
		{"O: pending granted", "that the floor goes to another user"},
		{"O: queued", "a queued floor request"},
		{"U: has no permission", "no permission to talk"},
		{"U: pending Request", "a floor request under way"},
		{"U: has permission", "permission to talk"},
		{"U: pending Release", "no permission to talk"},
		{"U: queued", "a queued floor request"},
		{"Releasing", "no floor control"},
	}, func(s *Status) *string { return &s.Floor }},
	{"broadcast", []Shown{
		{"B1", "no broadcast call"},
		{"B2", "an ongoing broadcast call"},
		{"B3", "an incoming broadcast call that waits for an answer"},
		{"B4", "no broadcast call"},
	}, func(s *Status) *string { return &s.Broadcast }},
	{"private_call", []Shown{
		{"P0", "no private call"},
		{"P1", "no private call"},
		{"P2", "an outgoing private call being set up"},
		{"P3", "a private call being released"},
		{"P4", "an ongoing private call"},
		{"P5", "an incoming private call"},
	}, func(s *Status) *string { return &s.PrivateCall }},
	{"alert", []Shown{
		{"E1", "no emergency alert of its own user"},
		{"E2", "its own user's emergency alert"},
	}, func(s *Status) *string { return &s.Alert }},
	{"peer_alert", []Shown{
		{"none", "no emergency alert of another user"},
		{"shown", "another user's emergency alert"},
	}, func(s *Status) *string { return &s.PeerAlert }},
	{"session", []Shown{
		{"none", "no call"},
		{"calling", "a call being set up"},
		{"ringing", "an incoming call that waits for an answer"},
		{"established", "an established call"},
		{"releasing", "a call being released"},
		{"refused", "that the call just asked for is not allowed"},
	}, func(s *Status) *string { return &s.Session }},
	{"indication", []Shown{
		{"none", "nothing about the floor"},
		{"idle", "an idle floor"},
		{"taken", "that another user has the floor"},
		{"granted", "that the floor is granted"},
		{"denied", "that the floor is denied"},
		{"queued", "that the floor request is queued"},
		{"revoked", "that the floor is revoked"},
		{"timeout", "that the server does not answer"},
	}, func(s *Status) *string { return &s.Indication }},
	{"transmission", []Shown{
		{"Start-stop", "no transmission control"},
		{"U: has no permission to transmit", "no permission to transmit"},
		{"U: pending request to transmit", "a transmission request under way"},
		{"U: has permission to transmit", "permission to transmit"},
		{"U: pending end of transmission", "no permission to transmit"},
		{"U: queued transmission", "a queued transmission request"},
		{"Call releasing", "no transmission control"},
	}, func(s *Status) *string { return &s.Transmission }},
	{"meg", []Shown{
		{"no-emergency", "no emergency in the group"},
		{"in-progress", "an emergency in the group"},
		{"cancel-pending", "that the group's emergency is being cancelled"},
		{"confirm-pending", "that the group's emergency awaits confirmation"},
	}, func(s *Status) *string { return &s.MEG }},
	{"megc", []Shown{
		{"emergency-gc-capable", "no emergency call of its own user"},
		{"emergency-call-requested", "that its user has asked for an emergency call"},
		{"emergency-call-granted", "that its user's emergency call is granted"},
	}, func(s *Status) *string { return &s.MEGC }},
	{"mig", []Shown{
		{"no-imminent-peril", "no imminent peril in the group"},
		{"in-progress", "an imminent peril in the group"},
		{"cancel-pending", "that the group's imminent peril is being cancelled"},
		{"confirm-pending", "that the group's imminent peril awaits confirmation"},
	}, func(s *Status) *string { return &s.MIG }},
	{"migc", []Shown{
		{"imminent-peril-gc-capable", "no imminent peril call of its own user"},
		{"imminent-peril-call-requested", "that its user has asked for an imminent peril call"},
		{"imminent-peril-call-granted", "that its user's imminent peril call is granted"},
	}, func(s *Status) *string { return &s.MIGC }},
	{"mea", []Shown{
		{"no-alert", "no emergency alert of its own user"},
		{"emergency-alert-confirm-pending", "that its user's alert awaits confirmation"},
		{"emergency-alert-initiated", "its own user's emergency alert"},
		{"emergency-alert-cancel-pending", "that its user's alert is being cancelled"},
	}, func(s *Status) *string { return &s.MEA }},
}

// Get returns the key's value as the device wrote it.
func (k *StatusKey) Get(s Status) string { return *k.at(&s) }

// Set sets the key's value.
func (k *StatusKey) Set(s *Status, value string) { *k.at(s) = value }

// Parse returns the value that s spells. A state may come with its full name,
// as in "S3: part of ongoing call", and a floor state without its letter.
func (k *StatusKey) Parse(s string) (Shown, error) {
	short, _, _ := strings.Cut(s, ":")
	for _, v := range k.Values {
		_, name, _ := strings.Cut(v.Value, ":")
		if text.Fold(v.Value) == text.Fold(short) || name != "" && text.Fold(name) == text.Fold(s) {
			return v, nil
		}
	}
	shown, err := text.Find("value of "+k.Name, s, k.Values, func(v Shown) string { return v.Value })
	if err == nil {
		return shown, nil
	}
	// No guess: the state whose code is spelled most like a word is hardly the one meant.
	valid := make([]string, len(k.Values))
	for i, v := range k.Values {
		valid[i] = v.Value
	}
	return shown, fmt.Errorf("unknown value of %s %.80q (valid: %s)", k.Name, s, strings.Join(valid, ", "))
}

// String returns the keys that have a value. It is safe to print.
func (s Status) String() string {
	var parts []string
	for _, k := range StatusKeys {
		if value := k.Get(s); value != "" {
			parts = append(parts, k.Name+" "+text.Printable(value))
		}
	}
	for _, more := range [][2]string{{"talker", s.Talker}, {"queue", s.Queue}, {"members", s.Members}} {
		if more[1] != "" {
			parts = append(parts, more[0]+" "+text.Printable(more[1]))
		}
	}
	return strings.Join(parts, ", ")
}

// IsAtRest reports whether the status shows no call and no alert.
func (s Status) IsAtRest() bool {
	return !slices.ContainsFunc(StatusKeys, func(k *StatusKey) bool {
		shown, err := k.Parse(k.Get(s))
		return err == nil && shown.Value != "S1" && !slices.Contains(atRest, shown.Value)
	})
}
