package fsm

import (
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

// A Driver joins one machine to a loop. It runs the machine's timers, traces
// its transitions, and hands the other actions to the machine's owner.
type Driver struct {
	Loop     *loop.Loop
	Trace    *trace.Source
	Instance string                      // which group or peer the machine is for
	Expire   func(timers.Timer) []Action // the machine's
	Perform  func(*Action)               // the owner's; it must not step this machine

	timers [timers.NumTimers]*loop.Timer
	last   *RowInfo
}

// Run carries out actions in their order.
func (d *Driver) Run(actions []Action) {
	for i := range actions {
		switch a := &actions[i]; a.Kind {
		case Took:
			if a.Row != d.last || a.From != a.To || !d.Trace.Brief {
				d.last = a.Row
				d.traceRow(a)
			}
		case StartTimer:
			t := d.timer(a.Timer)
			if !d.Trace.Brief || !t.Running() {
				d.traceTimer(a.Timer, trace.TimerStarted, trace.Seconds(a.For))
			}
			t.Reset(a.For)
		case StopTimer:
			d.timer(a.Timer).Stop()
			d.traceTimer(a.Timer, trace.TimerStopped, 0)
		default:
			d.Perform(a)
		}
	}
}

// Stop stops every timer, for a machine that is thrown away.
func (d *Driver) Stop() {
	for t, timer := range d.timers {
		if timer != nil && timer.Running() {
			d.Run([]Action{{Kind: StopTimer, Timer: timers.Timer(t)}})
		}
	}
}

func (d *Driver) timer(t timers.Timer) *loop.Timer {
	if d.timers[t] == nil {
		d.timers[t] = d.Loop.NewTimer(func() {
			d.traceTimer(t, trace.TimerExpired, 0)
			d.Run(d.Expire(t))
		})
	}
	return d.timers[t]
}

func (d *Driver) traceTimer(t timers.Timer, what string, length trace.Seconds) {
	if d.Trace.On() {
		d.Trace.Emit(trace.Event{Timer: &trace.Timer{Name: t.String(), Instance: d.Instance, What: what, For: length}})
	}
}

func (d *Driver) traceRow(a *Action) {
	if !d.Trace.On() {
		return
	}
	r := a.Row
	d.Trace.Emit(trace.Event{State: &trace.Transition{
		Machine: r.names.Machine, Instance: d.Instance,
		From: r.names.State(a.From), To: r.names.State(a.To),
		On: r.On, Guard: r.Guard, Clause: r.Clause, Row: r.Number,
	}})
}
