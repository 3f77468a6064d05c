package runner

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

// DeviceKind says who answers for a device.
type DeviceKind uint8

// The kinds of device.
const (
	BuiltIn DeviceKind = iota
	Program
	Person
)

// A Device is a UE that the runner can command.
type Device struct {
	adapter.Device
	Kind DeviceKind
	// Attended is true of a person who can be asked more than the case's own prompts.
	Attended bool
	// Configure holds the settings that it needs for the case, and Restore the
	// values that those had.
	Configure, Restore map[string]string
}

// A request is a command that a device has yet to answer.
type request struct {
	row        *row          // of a user step
	effectSeen bool          // its effect was seen on the wire
	effect     time.Duration // and when
}

// command sends a request, once the one before is answered, and does not wait.
func (r *Run) command(party string, req adapter.Request, open *request, done func(adapter.Reply)) bool {
	if !r.confirmed() {
		return false
	}
	device, source := r.devices[party], r.Trace.As(party)
	limit, key := r.timing.adapter, adapterKey
	if device.Kind == Person {
		limit, key = r.timing.operator, operatorKey
	}
	timeout := r.Loop.After(limit, func() {
		var advice string
		if device.Kind == Program && r.lastReply == 0 {
			advice = ". The adapter has answered nothing yet: it must write one line of JSON with the request's id, and flush it"
		}
		r.Lost(fmt.Errorf("no reply to %q within %s (%s)%s", req.Do, text.Duration(limit), key.Name(), advice))
	})
	r.pending = open
	source.Emit(trace.Event{User: &trace.UserAction{Command: req.String()}})
	var answered func(adapter.Reply)
	answered = func(reply adapter.Reply) {
		timeout.Stop()
		if reply.Choice == adapter.Wait && req.Missing == "" {
			req.Paused = true
			device.Do(req, answered)
			return
		}
		r.pending, r.lastReply = nil, r.Loop.Now()
		source.Emit(trace.Event{User: &trace.UserAction{Command: req.String(), Reply: reply.String()}})
		if party == peer.UE {
			r.noteContact(req.Command, reply.Status)
		}
		if reply.Choice != "" && reply.Choice != adapter.Wait {
			r.obey(reply.Choice, cmp.Or(open.row, r.current))
			return
		}
		done(reply)
	}
	device.Do(req, answered)
	return true
}

// confirmed waits until no request is open.
func (r *Run) confirmed() bool { return r.await(func() bool { return r.pending == nil }) }

// ready waits until a device can be used. A command takes another way to it
// than a message, and must not overtake that.
func (r *Run) ready() bool {
	settled := r.lastSend + r.timing.settle
	return r.confirmed() && (r.Loop.Now() >= settled || r.sleepUntil(settled))
}

// ask sends a request and waits for the reply.
func (r *Run) ask(party string, req adapter.Request) (reply adapter.Reply, ok bool) {
	ok = r.command(party, req, &request{}, func(got adapter.Reply) { reply = got }) && r.confirmed()
	return reply, ok
}

func refusal(c adapter.Command, reply adapter.Reply) string {
	return fmt.Sprintf("%s was refused: %.200s", c.Do, text.Printable(cmp.Or(reply.Error, "no reason given")))
}

func (r *Run) user(s *script.Step, a *script.User) bool {
	c, err := a.Command(r.Env)
	if err != nil {
		return r.cannot(err)
	}
	within, err := a.Within.Time(r.Env, 0)
	if err != nil {
		return r.cannot(err)
	}
	if !r.ready() {
		return false
	}
	if a.Unless != "" && slices.ContainsFunc(r.arrivals, func(m *arrival) bool { return !m.taken && m.From == s.By && m.Name == a.Unless }) {
		r.skip([]*script.Step{s})
		return true
	}
	at, since := r.current, cmp.Or(r.times[a.Since], r.last).early
	r.begin(at, r.Loop.Now())
	r.stimulus, r.last = at.start, at.stepTimes
	if s.By == peer.UE {
		r.peer.UserActs(&c)
	}
	open := &request{row: at}
	req := adapter.Request{Command: c, Step: s.Label, Awaited: r.awaitedAfter(at)}
	if r.action = nil; a.Within != "" {
		req.Within = since + within - r.Loop.Now()
		req.Deadline = timeLeft(req.Within)
	}
	if r.devices[s.By].Attended {
		if req.Notes = r.warnOfNext(at); a.Within == "" {
			r.action = &action{at, c}
		}
	}
	return r.command(s.By, req, open, func(reply adapter.Reply) {
		at.late = r.Loop.Now()
		late := r.pastDeadline(at, cmp.Or(open.effect, at.late))
		switch took := cmp.Or(open.effect, at.late) - since; {
		case at.Verdict != "": // the run has ended meanwhile
		case a.Within != "" && took > within:
			r.stop(at, outcome{verdict: trace.Inconclusive, reason: fmt.Sprintf(
				"%s took until %s, and the case needs it within %s = %s", c.Do, text.Measured(took), a.Within, text.Measured(within))})
		case late != nil:
			r.stop(at, *late)
		case reply.OK:
			r.settle(at, outcome{verdict: trace.None}, at.late)
		case s.Optional, a.Unless != "" && open.effectSeen: // the message came while the command was on its way
			r.settle(at, outcome{verdict: trace.Skipped, observed: refusal(c, reply)}, at.late)
		default:
			r.stop(at, outcome{verdict: trace.Inconclusive, reason: refusal(c, reply)})
		}
	})
}

func (r *Run) awaitedAfter(at *row) string {
	if next := slices.Index(r.rows, at) + 1; next < len(r.rows) && r.rows[next].Direction == "-->" {
		return r.rows[next].Message
	}
	return ""
}

// responds asks a program for anything, since the silence of a device that hangs
// must neither pass nor fail it.
func (r *Run) responds() bool {
	if r.devices[peer.UE].Kind != Program {
		return r.confirmed()
	}
	reply, ok := r.ask(peer.UE, adapter.Request{Command: adapter.Command{Do: adapter.Query}})
	r.shown = reply.Status
	return ok
}

// prepare is the preamble: the UE is configured for the case, and switched off.
func (r *Run) prepare() bool {
	if settings := r.devices[peer.UE].Configure; len(settings) > 0 {
		req := r.configuring(settings)
		c := req.Command
		reply, ok := r.ask(peer.UE, req)
		if r.changed = !ok || reply.OK; !ok { // without an answer, it may have been done
			return false
		}
		if !reply.OK {
			return r.stop(nil, outcome{verdict: trace.Inconclusive, lost: true, reason: fmt.Sprintf(
				"%s; the case needs%s: configure the device so, and declare that with --set", refusal(c, reply), c.String()[len(c.Do):])})
		}
	}
	off := adapter.Command{Do: adapter.PowerOff}
	reply, ok := r.ask(peer.UE, adapter.Request{Command: off})
	if ok && !reply.OK {
		r.Remark("in the preamble, " + refusal(off, reply))
	}
	return ok
}

// conclude ends the watches whose last step was on a branch not taken.
func (r *Run) conclude() {
	if r.current = nil; r.responds() {
		for len(r.watches) > 0 {
			r.endWatch(r.watches[0])
		}
		r.remarkUnawaited()
	}
}

// restore gives the device its declared settings back, also after a failure,
// because the next case counts on them.
func (r *Run) restore() {
	settings, halt := r.devices[peer.UE].Restore, r.halt
	if len(settings) == 0 || halt != nil && halt.lost {
		return
	}
	r.halt, r.watches, r.current, r.restoring = nil, nil, nil, true
	req := r.configuring(settings)
	reply, ok := r.ask(peer.UE, req)
	if r.changed = !ok || !reply.OK; r.changed {
		r.Remark("the device did not take back its declared settings: " + req.String())
	}
	r.halt = halt
}
