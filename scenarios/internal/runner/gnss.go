package runner

import (
	"errors"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

var gnssProcedures = map[string]string{
	script.Outage:    "GNSS: the signal is lost",
	script.Signal:    "GNSS: the signal is back",
	script.LeaveArea: "GNSS: the UE moves out of its area",
	script.EnterArea: "GNSS: the UE moves back into its area",
	script.StepAhead: "GNSS: the time jumps ahead by ",
	script.StepBack:  "GNSS: the time jumps back by ",
}

// gnssEvent ends when the event is complete and the device has had time to notice.
func (r *Run) gnssEvent(s *script.Step, a *script.GNSS) bool {
	if !r.ready() {
		return false
	}
	at := r.current
	r.begin(at, r.Loop.Now())
	r.stimulus = at.start
	if r.devices[peer.UE].Kind != BuiltIn && !r.GNSS.Feeding() && !r.passOn(s, a) {
		return false
	}
	lasts, err := r.cause(a)
	if err != nil {
		return r.cannot(err)
	}
	if !r.sleepUntil(r.Loop.Now() + lasts + r.timing.fix) {
		return false
	}
	r.finish(at, outcome{verdict: trace.None, observed: "waited " + text.Measured(lasts+r.timing.fix)}, r.Loop.Now())
	return true
}

// passOn asks the adapter for the event, since no feed takes it to the device.
func (r *Run) passOn(s *script.Step, a *script.GNSS) bool {
	const unfed = "the device does not follow the bench's GNSS; feed it with --nmea"
	if a.Step != "" {
		return r.cannot(errors.New(unfed))
	}
	c := adapter.Command{Do: adapter.GNSS, Type: a.Event}
	reply, ok := r.ask(peer.UE, adapter.Request{Command: c, Step: s.Label})
	return ok && (reply.OK || r.cannot(errors.New(refusal(c, reply)+", and "+unfed)))
}

func (r *Run) cause(a *script.GNSS) (lasts time.Duration, err error) {
	switch a.Event {
	case script.LeaveArea:
		return r.GNSS.LeaveArea()
	case script.EnterArea:
		return r.GNSS.ReturnToArea()
	case script.Outage, script.Signal:
		r.GNSS.SetOutage(a.Event == script.Outage)
		return 0, nil
	}
	step, err := a.Step.Time(r.Env, 0)
	if a.Event == script.StepBack {
		step = -step
	}
	r.GNSS.Step(step)
	return 0, err
}
