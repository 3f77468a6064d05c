package runner

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

// An action is a person's, which may have been confirmed before it was done.
type action struct {
	row     *row
	command adapter.Command
}

// obey ends the run as the person chose. Unless that is to quit, the device still gets its settings back.
func (r *Run) obey(c adapter.Choice, at *row) {
	reasons := map[adapter.Choice]string{adapter.Repeat: "the operator started the case again", adapter.Skip: "the operator skipped the case", adapter.Quit: "the operator quit"}
	r.stopped = trace.Stop(c)
	r.stop(at, outcome{verdict: trace.Inconclusive, reason: reasons[c], lost: c == adapter.Quit})
}

// waitsAgain asks a person what to do when nothing has followed their action, and
// reports whether to wait once more. The wire is served meanwhile: if they act
// only now, the run goes on at once, and the question stands for the confirmation.
func (r *Run) waitsAgain(all []*expectation, found func() bool) bool {
	a, i := r.action, slices.IndexFunc(all, func(e *expectation) bool { return !e.step.Optional })
	if a == nil || i < 0 || r.last != a.row.stepTimes || r.pending != nil {
		return false
	}
	e, open, again := all[i], &request{}, false
	req := adapter.Request{Command: a.command, Step: e.step.Label, Missing: e.layout.Name}
	asked := r.command(peer.UE, req, open, func(reply adapter.Reply) {
		if again = reply.Choice == adapter.Wait; again {
			a.row.late = r.Loop.Now()
			r.Remark("step " + e.step.Label + ": the operator waited again, so the time counts from that answer")
		} else if open.effectSeen {
			r.stop(nil, e.row.missed(fmt.Sprintf("step %s: %s came after its time limit, although the operator had acted", e.step.Label, e.layout.Name)))
		}
	})
	return asked && r.await(func() bool { return found() || r.pending == nil }) && again
}

// timeLeft is a deadline as a prompt states it.
func timeLeft(d time.Duration) string {
	if d >= 2*time.Second {
		return text.Duration(d.Round(time.Second))
	}
	return text.Duration(max(d, 0).Round(100 * time.Millisecond))
}

// warnOfNext says so if the user's next action has a deadline.
func (r *Run) warnOfNext(at *row) []string {
	for _, next := range r.rows[slices.Index(r.rows, at)+1:] {
		if u, acts := next.script.Action.(*script.User); acts && next.script.By == peer.UE {
			if within, err := u.Within.Time(r.Env, 0); err == nil && u.Within != "" {
				return []string{fmt.Sprintf("Be ready: step %s (%s) may follow, and allows at most %s.", next.Step.Step, next.Procedure, timeLeft(within))}
			}
			break
		}
	}
	return nil
}

// configuring is the request for settings, with what each one means.
func (r *Run) configuring(settings map[string]string) adapter.Request {
	req := adapter.Request{Command: adapter.Command{Do: adapter.Configure, Settings: settings}}
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if e, err := r.Env.Settings.Get(key); err == nil {
			req.Notes = append(req.Notes, key+": "+e.About)
		}
	}
	return req
}
