// Package adapter is how the bench presses a device's buttons and reads its
// display: JSON lines to a program, prompts to a person, or direct calls.
package adapter

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/core/setting"
)

// ErrUnsupported is the answer to a verb that a device does not have.
var ErrUnsupported = errors.New("unsupported")

// A Command is one action of the user.
type Command struct {
	Do       string            `json:"do"`
	Type     string            `json:"type,omitempty"`    // of a call
	Group    string            `json:"group,omitempty"`   // by default the selected one
	To       string            `json:"to,omitempty"`      // the other user of a private call
	Mode     string            `json:"mode,omitempty"`    // its commencement mode
	Address  string            `json:"address,omitempty"` // that user's IP address, if the sender knows it
	Settings map[string]string `json:"settings,omitempty"`

	// Of Send: the message's name, and the fields that differ from the present call's.
	Message string            `json:"message,omitempty"`
	Fields  map[string]string `json:"fields,omitempty"`
}

// String returns the command as it is typed.
func (c Command) String() string {
	words := []string{c.Do}
	for _, a := range arguments {
		if value := *a.at(&c); value != "" {
			words = append(words, value)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(c.Settings)) {
		words = append(words, setting.Redact(key+"="+c.Settings[key]))
	}
	if c.Message != "" {
		words = append(words, c.Message)
	}
	for _, name := range slices.Sorted(maps.Keys(c.Fields)) {
		value := c.Fields[name]
		if quoted := strconv.Quote(value); quoted[1:len(quoted)-1] != value || strings.Contains(value, " ") {
			value = quoted
		}
		words = append(words, name+"="+value)
	}
	return strings.Join(words, " ")
}

// A Reply is a device's answer to a command.
type Reply struct {
	OK    bool   `json:"ok"`
	Error string `json:"error,omitempty"`
	Status
	// Denied is a person's "no" to the question of a Request.
	Denied bool `json:"-"`
	// Choice is set if a person gave no answer, but wants something of the run.
	Choice Choice `json:"-"`
}

// String returns the reply in a few words.
func (r Reply) String() string {
	switch {
	case r.Choice != "":
		return "the operator chose to " + string(r.Choice)
	case !r.OK:
		return "refused: " + r.Error
	case r.Denied:
		return "no"
	case r.Status != Status{}:
		return r.Status.String()
	}
	return "ok"
}

// A Handler is a UE's side of the protocol.
type Handler interface {
	Do(Command) error
	Status(group string) (Status, error)
}

// Answer carries out a command.
func Answer(h Handler, c Command) Reply {
	var r Reply
	var err error
	if c.Do == Query {
		r.Status, err = h.Status(c.Group)
	} else {
		err = h.Do(c)
	}
	if r.OK = err == nil; !r.OK {
		r.Error = err.Error()
	}
	return r
}

// A Request is a command with what a person needs to know beside it.
type Request struct {
	Command
	Step     string
	Awaited  string // what the bench listens for meanwhile
	Question string // of a status request, to be answered yes or no
	Expected Status // what a yes to it means

	Deadline string        // the time that is left for the action
	Within   time.Duration // the same, unrounded
	Notes    []string      // further lines of the prompt
	Missing  string        // a message that has not followed the action: is it to be awaited again?
	Paused   bool          // the same request again, now without a time limit
}

// A Device is the bench's side of the protocol. It belongs to a loop.
type Device interface {
	// Do passes on a request, and later has the loop call done. Only one
	// request may be open at a time.
	Do(r Request, done func(Reply))
	Close() error
}
