package adapter

import (
	"strings"

	"example.com/mcptt/internal/text"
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
	return text.Find("value of "+k.Name, s, k.Values, func(v Shown) string { return v.Value })
}

// String returns the keys that have a value. It is safe to print.
func (s Status) String() string {
	var parts []string
	for _, k := range StatusKeys {
		if value := k.Get(s); value != "" {
			parts = append(parts, k.Name+" "+text.Printable(value))
		}
	}
	return strings.Join(parts, ", ")
}
