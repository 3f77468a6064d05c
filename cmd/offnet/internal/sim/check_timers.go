package sim

import (
	"strings"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

// The machines whose timers are checked.
const (
	callMachine = iota
	typeMachine
	floorMachine
	alertMachine
	machines
)

// A stateRule says which timers a state allows, and which it needs in order
// ever to be left. The rules are written apart from the machines, on purpose.
type stateRule struct {
	name    string
	machine int
	may     fsm.Timers
	needs   []fsm.Timers // one of each set
}

// rules holds, by machine, each state with the timers that must run ("|" stands
// between alternatives) and those that may. The first state is the initial one.
var rules = [machines][]*stateRule{
	callMachine: {
		rule("S1", "", ""), rule("S2", "TFG1 TFG3", ""), rule("S3", "TFG2 TFG6", ""), rule("S4", "TFG4", ""),
		rule("S5", "TFG4", ""), rule("S6", "TFG5", ""), rule("S7", "TFG1", ""),
	},
	typeMachine: {rule("T0", "", ""), rule("T1", "TFG13", ""), rule("T2", "", "TFG11 TFG12"), rule("T3", "TFG14", "")},
	floorMachine: {
		rule("Start-stop", "", ""),
		rule("O: silence", "T230", ""),
		rule("O: has no permission", "T203", ""),
		rule("O: pending request", "T201", "T203"),
		rule(hasPermission, "", "T206 T207"), // T206 starts with the first frame
		rule("O: pending granted", "T205|T233", ""),
		rule("O: queued", "T203", "T204 T233"),
	},
	alertMachine: {rule("E1", "", ""), rule("E2", "TFE2", "")},
}

var timerNamed = func() map[string]fsm.Timers {
	named := map[string]fsm.Timers{}
	for t := range timers.NumTimers {
		named[t.String()] = fsm.TimerSet(t)
	}
	return named
}()

func rule(state, needs, may string) *stateRule {
	set := func(names []string) (set fsm.Timers) {
		for _, name := range names {
			set |= timerNamed[name]
		}
		return set
	}
	r := &stateRule{name: state, may: set(strings.Fields(strings.ReplaceAll(needs, "|", " ") + " " + may))}
	for _, choice := range strings.Fields(needs) {
		r.needs = append(r.needs, set(strings.Split(choice, "|")))
	}
	return r
}

// ruleOf finds a state's rule by its name, and timersOf holds all of a machine's.
var ruleOf, timersOf = func() (byState map[string]*stateRule, all [machines]fsm.Timers) {
	byState = map[string]*stateRule{}
	for machine, states := range rules {
		for _, r := range states {
			r.machine, byState[r.name] = machine, r
			all[machine] |= r.may
		}
	}
	return byState, all
}()

func timerNames(set fsm.Timers) string {
	var names []string
	for t := range timers.NumTimers {
		if set&fsm.TimerSet(t) != 0 {
			names = append(names, t.String())
		}
	}
	return strings.Join(names, " or ")
}

// A tracedUE is a UE's states and timers, as its trace tells them.
type tracedUE struct {
	states       [machines]*stateRule
	running      fsm.Timers
	changed      bool
	loweredAfter int  // how many upgrades the group had seen when the UE last went down to basic
	listening    bool // for the first frame of a talk burst
}

func newTracedUE() (m tracedUE) {
	for machine, states := range rules {
		m.states[machine] = states[0]
	}
	return m
}

func (m *tracedUE) noteTimer(t *trace.Timer) {
	if t.What == trace.TimerStarted {
		m.running |= timerNamed[t.Name]
	} else {
		m.running &^= timerNamed[t.Name]
	}
}

func (m *tracedUE) noteState(t *trace.Transition) {
	if t.From == t.To {
		return
	}
	state := t.To
	if state[1] != ':' {
		state, _, _ = strings.Cut(state, ":")
	}
	if r := ruleOf[state]; r != nil {
		m.states[r.machine] = r
	}
}

// checkTimers runs between events, when every machine is at rest.
func (g *group) checkTimers() {
	for _, u := range g.changed {
		u.changed = false
		for machine, state := range u.states {
			if forbidden := u.running & timersOf[machine] &^ state.may; forbidden != 0 {
				g.violation("forbidden-timer", "%s: %s runs in %q", u.name, timerNames(forbidden), state.name)
			}
			for _, choice := range state.needs {
				if u.running&choice == 0 {
					g.violation("stuck", "%s is in %q without %s", u.name, state.name, timerNames(choice))
				}
			}
		}
	}
	g.changed = g.changed[:0]
}
