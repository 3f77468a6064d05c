// Package runner carries out the steps of a case and gives the verdicts. It
// knows no protocol: a peer.Peer speaks that.
//
// The steps are straight code that drives the loop while it waits, so the wire
// is served also while a device is slow to answer.
package runner

import (
	"context"
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

// Config is what a run needs from the start.
type Config struct {
	Case  *script.Case
	Env   *script.Env
	Loop  *loop.Loop
	GNSS  *gnss.Reference
	Trace *trace.Source
	// Countdown, if set, hears each second of a long wait, and of its end with 0.
	Countdown func(step string, left time.Duration)
}

// A Run is one run of one case.
type Run struct {
	Config
	timing  timing
	release int // the device's
	ctx     context.Context
	peer    peer.Peer
	devices map[string]Device

	table
	inbox
	contact
	watches []*watch
	pending *request // the one that a device has yet to answer
	// stimulus is when the bench last acted. What came before answers nothing.
	stimulus   time.Duration
	lateAnswer string        // why the peer's answer to the last accepted message was late
	prepared   time.Duration // when the first step began
	accounted  time.Duration // when the last "nothing-else" step ended
	lastSend   time.Duration
	lastReply  time.Duration
	sending    bool           // the last step was a send
	shown      adapter.Status // when the device was last asked whether it lives
	halt       *outcome
	unbound    *script.Step // the outermost step under way that does not bind the device
	remarks    []string
	action     *action // the last, if it may be waited for again
	stopped    trace.Stop
	restoring  bool // the verdict stands, whatever happens now
	changed    bool // the device may have other settings than the declared ones
}

// New returns a run that can already listen to its peer and device.
func New(config Config) *Run {
	r := &Run{Config: config, timing: timingFrom(config.Env.Settings), release: declaredRelease(config.Env.Settings), lastSend: -time.Hour}
	r.table = newTable(config.Case, config.Trace)
	return r
}

// Tolerance returns the fixed part of the tolerance for times.
func (r *Run) Tolerance() time.Duration { return r.timing.tolerance }

// Play runs the case to its end or its first failure, and closes the peer.
// Devices are by party.
func (r *Run) Play(ctx context.Context, p peer.Peer, devices map[string]Device) trace.Result {
	r.ctx, r.peer, r.devices = ctx, p, devices
	if distant, ok := p.(peer.Delayed); ok {
		r.timing.allowFor(distant.Transit())
	}
	start := r.Loop.Now()
	if r.prepare() {
		if r.prepared = r.Loop.Now(); r.steps(r.Case.Steps) {
			r.conclude()
		}
	}
	duration := r.Loop.Now() - start
	r.restore()
	if err := p.Close(); err != nil {
		r.Remark(err.Error())
	}
	result := r.result()
	result.Duration, result.Lateness = trace.Seconds(duration), trace.Seconds(loop.Lateness(r.Loop))
	return result
}

// Every step function reports whether the run goes on.
func (r *Run) steps(steps []*script.Step) bool {
	for i, s := range steps {
		if !r.step(s, steps[i+1:]) {
			return false
		}
	}
	return true
}

func (r *Run) step(s *script.Step, following []*script.Step) bool {
	rows := script.Rows(s)
	r.current = r.rowOf[rows[0]]
	for _, c := range s.If {
		if holds, err := c.Holds(r.Env); err != nil {
			return r.cannot(err)
		} else if !holds {
			r.skip(rows)
			return r.passed(s)
		}
	}
	if r.unbound == nil && !r.binds(s) {
		r.unbound = s
		defer func() { r.unbound = nil }()
	}
	ok, wasSending := false, r.sending
	r.sending = false
	switch a := s.Action.(type) {
	case *script.Block:
		r.sending = wasSending
		ok = r.steps(a.Steps)
	case *script.User:
		ok = r.user(s, a)
	case *script.Send:
		ok = r.mayAct(wasSending) && r.send(a)
	case *script.Raw:
		ok = r.mayAct(wasSending) && r.sent(r.peer.SendRaw(a.Channel, a.Payload))
	case *script.Act:
		ok = r.mayAct(wasSending) && r.act(a)
	case *script.Expect:
		ok = r.expect(s, following)
	case *script.AnyOrder:
		ok = r.anyOrder(a.Steps)
	case *script.Either:
		ok = r.either(a.Branches)
	case *script.Absent:
		ok = r.absent(s, a)
	case *script.Wait:
		ok = r.wait(s, a)
	case *script.GNSS:
		ok = r.gnssEvent(s, a)
	case *script.Assume:
		ok = r.assume(a)
	case *script.Check:
		ok = r.check(s, a)
	}
	return (ok || r.resumesAfter(s)) && r.passed(s)
}

// passed notes that the run is past a step, and ends the watches that end with it.
func (r *Run) passed(s *script.Step) bool {
	if _, marked := r.times[s.Label]; !marked {
		first := r.times[script.Rows(s)[0].Label]
		r.times[s.Label] = &stepTimes{start: first.start, early: r.last.early, late: r.last.late}
	}
	return r.endWatches(s)
}

// mayAct waits until the peer may act: the last user action is confirmed, or
// its effect was seen. Of several sends in a row, the first is the stimulus.
func (r *Run) mayAct(wasSending bool) bool {
	if !r.await(func() bool { return r.pending == nil || r.pending.effectSeen }) {
		return false
	}
	r.begin(r.current, r.Loop.Now())
	if r.sending = true; !wasSending {
		r.stimulus = r.Loop.Now()
	}
	if taken := r.lastTakenAt(); taken > 0 && taken == r.last.late {
		r.lateAnswer = r.lateness(taken, r.timing.tolerance)
	}
	return true
}

func (r *Run) send(a *script.Send) bool {
	count, err := a.Count.Count(r.Env)
	if err != nil {
		return r.cannot(err)
	}
	every, err := a.Every.Time(r.Env, 0)
	if err != nil {
		return r.cannot(err)
	}
	given, err := a.Given(r.Env)
	start := r.Loop.Now()
	for i := 0; i < count && err == nil; i++ {
		if i > 0 && !r.sleepUntil(start+time.Duration(i)*every) {
			return false
		}
		// A repeat is the same message, timestamps and all.
		if given, err = r.peer.Send(a.Layout.Name, given, a.Aside); err == nil {
			a.Keep(r.Env, given)
		}
	}
	return r.sent(err)
}

// act ends when the peer has done it, which may take several messages.
func (r *Run) act(a *script.Act) bool {
	err := r.peer.Act(a.Name)
	if p, takesTime := r.peer.(peer.Procedural); takesTime && p.Busy() {
		if !r.await(func() bool { return !p.Busy() }) {
			return false
		}
		r.stimulus = r.Loop.Now()
	}
	return r.sent(err)
}

func (r *Run) sent(err error) bool {
	if err != nil {
		return r.cannot(err)
	}
	r.lastSend = r.Loop.Now()
	if late := r.pastDeadline(r.current, r.lastSend); late != nil {
		return r.stop(r.current, *late)
	}
	r.finish(r.current, outcome{verdict: trace.None}, r.lastSend)
	return true
}

func (r *Run) assume(a *script.Assume) bool {
	r.begin(r.current, r.Loop.Now())
	for _, c := range a.Comparisons {
		if holds, err := c.Holds(r.Env); err != nil {
			return r.cannot(err)
		} else if !holds {
			return r.cannot(fmt.Errorf("the steps work only with %s: configure the device so, and declare that with --set", c))
		}
	}
	r.settle(r.current, outcome{verdict: trace.None}, r.Loop.Now())
	return true
}

// await runs the loop until done, and reports whether the run goes on.
func (r *Run) await(done func() bool) bool {
	err := r.Loop.Run(r.ctx, func() bool {
		r.checkWatches()
		return r.halt != nil || done()
	})
	if err != nil {
		r.lose(trace.StopInterrupt, fmt.Errorf("interrupted (%w)", err))
	}
	return r.halt == nil
}

// awaitUntil is await with a deadline, after which done may still be false.
func (r *Run) awaitUntil(deadline time.Duration, done func() bool) bool {
	over := false
	defer r.Loop.At(deadline, func() { over = true }).Stop()
	defer r.countDown(deadline)()
	return r.await(func() bool { return done() || over })
}

func (r *Run) sleepUntil(at time.Duration) bool {
	return r.awaitUntil(at, func() bool { return false })
}

// countDown tells of a long wait, from its second second on, until stopped.
func (r *Run) countDown(deadline time.Duration) (stop func()) {
	if r.Countdown == nil || r.Loop.IsVirtual() || r.current == nil || deadline-r.Loop.Now() < 3*time.Second {
		return func() {}
	}
	step, told := r.current.Step.Step, false
	var tick *loop.Timer
	tick = r.Loop.After(time.Second, func() {
		if left := (deadline - r.Loop.Now()).Round(time.Second); left > 0 {
			told = true
			r.Countdown(step, left)
			tick.Reset(time.Second)
		}
	})
	return func() {
		if tick.Stop(); told {
			r.Countdown(step, 0)
		}
	}
}

// stop ends the run at a row, which is nil outside the steps. The first cause stands.
func (r *Run) stop(at *row, o outcome) bool {
	if r.halt != nil {
		return false
	}
	if o = r.allowForRelease(at, o); o.waived {
		r.Remark("step " + at.Step.Step + ": " + o.observed)
	}
	if r.halt = &o; at != nil && at.Verdict == "" {
		r.halt.at = at
		r.finish(at, o, r.Loop.Now())
	}
	return false
}

// cannot ends the run because the bench cannot carry out the step.
func (r *Run) cannot(err error) bool {
	return r.stop(r.current, outcome{verdict: trace.Inconclusive, reason: err.Error()})
}

// Lost ends the run because the device, or the user's patience, is gone.
func (r *Run) Lost(err error) { r.lose(trace.StopLost, err) }

func (r *Run) lose(why trace.Stop, err error) {
	if r.halt == nil && !r.restoring {
		r.stopped = why
	}
	at := r.current
	if r.pending != nil && r.pending.row != nil {
		at = r.pending.row
	}
	r.stop(at, outcome{verdict: trace.Inconclusive, reason: err.Error(), lost: true})
}

// Remark implements peer.Listener.
func (r *Run) Remark(text string) {
	const most = 20
	if len(r.remarks) < most && !slices.Contains(r.remarks, text) {
		r.remarks = append(r.remarks, text)
		r.Trace.Logf("remark: %s", text)
	}
}
