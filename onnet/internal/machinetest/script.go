// Package machinetest plays scripts to the client's machines, for their tests.
package machinetest

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

// A Subject is a machine under test.
type Subject struct {
	// Do takes an event by its name in a script.
	Do     func(event string) []fsm.Action
	Expire func(timers.Timer) []fsm.Action
	State  func() string
}

// Play runs each script on a new subject, in virtual time, and fails the test if
// a row of the machines is never taken.
//
// A line is "EVENT > EFFECTS > STATE". The event "wait" lasts until the next timer
// expires. An effect is a notice, speech or hush, close, or a message as Packet reads it.
func Play(t *testing.T, machines []fsm.Machine, scripts map[string]string, start func(script string) Subject) {
	var coverage fsm.Coverage
	for name, script := range scripts {
		t.Run(name, func(t *testing.T) { play(t, script, start(name), &coverage) })
	}
	for _, m := range machines {
		for _, row := range coverage.Missed(m) {
			t.Errorf("%s: row %d (%v, %s, %s) was never taken", m.Name, row.Number, row.From, row.On, row.Guard)
		}
	}
}

func play(t *testing.T, script string, s Subject, coverage *fsm.Coverage) {
	var effects []string
	var expired bool
	l := loop.Virtual()
	driver := fsm.Driver{
		Loop: l, Trace: &trace.Source{Clock: clock{}, Sink: coverage.Record},
		Expire:  func(timer timers.Timer) []fsm.Action { expired = true; return s.Expire(timer) },
		Perform: func(a *fsm.Action) { effects = append(effects, describe(t, a)) },
	}
	for line := range strings.Lines(strings.TrimSpace(script)) {
		event, _, _ := strings.Cut(strings.TrimSpace(line), " >")
		if effects, expired = nil, false; event != "wait" {
			driver.Run(s.Do(event))
		} else if l.Run(t.Context(), func() bool { return expired }) != nil {
			effects = []string{"no timer"}
		}
		got := fmt.Sprintf("%s > %s > %s", event, strings.Join(effects, ", "), s.State())
		if want := strings.Join(strings.Fields(line), " "); strings.Join(strings.Fields(got), " ") != want {
			t.Fatalf("\n got %s\nwant %s", got, want)
		}
	}
}

func describe(t *testing.T, a *fsm.Action) string {
	switch a.Kind {
	case fsm.Tell:
		return a.Notice.Event
	case fsm.Send:
		b, err := a.Message.MarshalBinary()
		if err != nil {
			t.Fatal(err)
		}
		return strings.TrimSpace(fmt.Sprintf("%s %x %x", b[8:12], b[:1], b[12:]))
	}
	return map[fsm.Kind]string{fsm.StartSpeech: "speech", fsm.StopSpeech: "hush", fsm.CloseMedia: "close"}[a.Kind]
}

// Packet returns the RTCP APP packet for "NAME FIRST-OCTET FIELDS", the form in
// which scripts write messages.
func Packet(t *testing.T, message string) []byte {
	var name string
	var first, fields []byte
	if n, _ := fmt.Sscanf(message, "%s %x %x", &name, &first, &fields); n < 2 || len(name) != 4 {
		t.Fatalf("%q is no event", message)
	}
	return append(append([]byte{first[0], 204, 0, byte(2 + len(fields)/4), 1, 1, 1, 1}, name...), fields...)
}

// clock stamps nothing, as coverage needs no times.
type clock struct{}

func (clock) Elapsed() time.Duration         { return 0 }
func (clock) TimeAt(time.Duration) time.Time { return time.Time{} }
