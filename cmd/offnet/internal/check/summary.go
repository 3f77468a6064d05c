package check

import (
	"slices"
	"time"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/offnet/monp"
)

// The limits of the summary. What lies beyond them is still judged.
const (
	maxSummaries = 1000
	maxUsers     = 64 // of one call
	maxChanges   = 64
)

// An Outcome is what a whole capture came to.
type Outcome struct {
	Packets, Violations, Remarks int
	LeftOut                      int    // packets that could not be read, as the caller tells
	Unread                       int    // protected packets that did not open
	Lacking                      string // the key of the first of them
	Deciphered                   bool   // the capture does not show the protection that the settings ask for
	Duration                     time.Duration
	OnNetwork                    bool // some packets are of on-network calls
	Calls                        []*Call
	FurtherCalls                 int // that have no summary
}

// Verdict returns fail for a violation. Nothing judged is no pass, and
// neither is a capture with packets that could not be read.
func (o *Outcome) Verdict() trace.Verdict {
	switch {
	case o.Violations > 0:
		return trace.Fail
	case o.Packets == 0 || o.LeftOut+o.Unread > 0 || o.Deciphered:
		return trace.Inconclusive
	}
	return trace.Pass
}

// A Kind is a kind of call.
type Kind string

// The kinds of call.
const (
	GroupCall     Kind = "group"
	BroadcastCall Kind = "broadcast"
	PrivateCall   Kind = "private"
	Alert         Kind = "alert"
	Unannounced   Kind = "unannounced" // floor control without call control
)

// A Call is the summary of one call.
type Call struct {
	Kind       Kind         `json:"call"`
	ID         *uint16      `json:"call_identifier,omitempty"`
	Group      string       `json:"group,omitempty"`
	Originator string       `json:"originator,omitempty"`
	Users      []string     `json:"users,omitempty"`
	FirstFrame int          `json:"first_frame"`
	LastFrame  int          `json:"last_frame"`
	Start      time.Time    `json:"start"`
	End        time.Time    `json:"end"`
	Types      []TypeChange `json:"types,omitempty"` // the first is the one that it began with
	Talkers    []*Talker    `json:"talkers,omitempty"`
	Access     Access       `json:"access,omitzero"`
}

// A TypeChange is a call's type from some frame on.
type TypeChange struct {
	Frame int       `json:"frame"`
	Time  time.Time `json:"time"`
	Type  string    `json:"type"`
	By    string    `json:"by,omitempty"`
}

// A Talker is the talk bursts of one user.
type Talker struct {
	User   string        `json:"user"`
	Bursts int           `json:"bursts"`
	Time   trace.Seconds `json:"time"`
}

// Access is the times from a first Floor Request to having the floor.
type Access struct {
	Count int           `json:"count"`
	Least trace.Seconds `json:"min"`
	Mean  trace.Seconds `json:"mean"`
	Most  trace.Seconds `json:"max"`
	sum   trace.Seconds
}

func seconds(d time.Duration) trace.Seconds { return trace.Seconds(d) }

func (o *Outcome) add(kind Kind, p *dissect.Packet) *Call {
	k := &Call{Kind: kind, FirstFrame: p.Frame, Start: p.Time}
	if k.touch(p); len(o.Calls) < maxSummaries {
		o.Calls = append(o.Calls, k)
	} else {
		o.FurtherCalls++
	}
	return k
}

// absorb gives a call the summary of what came before its first announcement.
func (o *Outcome) absorb(k *call, early *Call) {
	if i := slices.Index(o.Calls, k.Call); i >= 0 {
		o.Calls = slices.Delete(o.Calls, i, i+1)
	} else {
		o.FurtherCalls--
	}
	early.Kind, early.ID, early.Group, early.Originator, early.Types = k.Kind, k.ID, k.Group, k.Originator, k.Types
	early.addUser(k.Originator)
	k.Call = early
}

func (k *Call) touch(p *dissect.Packet) { k.LastFrame, k.End = p.Frame, p.Time }

// addUser reports whether the user is on the list now.
func (k *Call) addUser(user string) bool {
	if slices.Contains(k.Users, user) {
		return true
	}
	if user == "" || len(k.Users) == maxUsers {
		return false
	}
	k.Users = append(k.Users, user)
	return true
}

func (k *Call) addChange(p *dissect.Packet, t monp.CallType, by string) {
	if len(k.Types) < maxChanges {
		k.Types = append(k.Types, TypeChange{p.Frame, p.Time, t.String(), by})
	}
}

func (k *Call) addBurst(user string) *Talker {
	i := slices.IndexFunc(k.Talkers, func(t *Talker) bool { return t.User == user })
	if i < 0 && len(k.Talkers) >= maxUsers {
		i, user = maxUsers, "others"
	}
	if i < 0 || i == len(k.Talkers) {
		i, k.Talkers = len(k.Talkers), append(k.Talkers, &Talker{User: user})
	}
	k.Talkers[i].Bursts++
	return k.Talkers[i]
}

func (k *Call) addAccess(d time.Duration) {
	a, took := &k.Access, seconds(d)
	if a.Count++; a.Count == 1 {
		a.Least = took
	}
	a.sum += took
	a.Least, a.Mean, a.Most = min(a.Least, took), a.sum/trace.Seconds(a.Count), max(a.Most, took)
}
