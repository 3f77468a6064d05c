package sim

import (
	"slices"
	"strings"

	"example.com/mcptt/internal/trace"
)

// A timerRule says which timers a state allows, and which it needs in order
// ever to be left. It is written apart from the machines, on purpose.
type timerRule struct {
	may   []string
	needs [][]string // one of each list
}

// rule takes the timers that must run, with "|" between alternatives, and those that may.
func rule(needs, may string) timerRule {
	r := timerRule{may: strings.Fields(strings.ReplaceAll(needs, "|", " ") + " " + may)}
	for _, choice := range strings.Fields(needs) {
		r.needs = append(r.needs, strings.Split(choice, "|"))
	}
	return r
}

// A ruledMachine is the rules of one machine, by state.
type ruledMachine struct {
	initial string
	timers  []string
	rules   map[string]timerRule
}

var ruled = [...]ruledMachine{
	{"S1", strings.Fields("TFG1 TFG2 TFG3 TFG4 TFG5 TFG6"), map[string]timerRule{
		"S1": rule("", ""), "S2": rule("TFG1 TFG3", ""), "S3": rule("TFG2 TFG6", ""), "S4": rule("TFG4", ""),
		"S5": rule("TFG4", ""), "S6": rule("TFG5", ""), "S7": rule("TFG1", ""),
	}},
	{"T0", strings.Fields("TFG11 TFG12 TFG13 TFG14"), map[string]timerRule{
		"T0": rule("", ""), "T1": rule("TFG13", ""), "T2": rule("", "TFG11 TFG12"), "T3": rule("TFG14", ""),
	}},
	{"Start-stop", strings.Fields("T201 T203 T204 T205 T206 T207 T230 T233"), map[string]timerRule{
		"Start-stop":           rule("", ""),
		"O: silence":           rule("T230", ""),
		"O: has no permission": rule("T203", ""),
		"O: pending request":   rule("T201", "T203"),
		hasPermission:          rule("", "T206 T207"), // T206 starts with the first frame
		"O: pending granted":   rule("T205|T233", ""),
		"O: queued":            rule("T203", "T204 T233"),
	}},
	{"E1", strings.Fields("TFE2"), map[string]timerRule{"E1": rule("", ""), "E2": rule("TFE2", "")}},
}

// A mirror is a UE's states and timers, as its trace tells them.
type mirror struct {
	states    [len(ruled)]string // empty for the initial one
	running   []string
	changed   bool
	inCall    bool
	listening bool // for the first frame of a talk burst
}

func (m *mirror) noteTimer(t *trace.Timer) {
	if i := slices.Index(m.running, t.Name); i >= 0 {
		m.running = slices.Delete(m.running, i, i+1)
	}
	if t.What == trace.TimerStarted {
		m.running = append(m.running, t.Name)
	}
}

func (m *mirror) noteState(t *trace.Transition) {
	if t.From == t.To {
		return
	}
	state := t.To
	if state[1] != ':' {
		state, _, _ = strings.Cut(state, ":")
	}
	for i := range ruled {
		if _, ok := ruled[i].rules[state]; ok {
			m.states[i] = state
		}
	}
	m.inCall = m.states[0] == "S3"
}

// checkTimers runs between events, when every machine is at rest.
func (g *group) checkTimers() {
	for _, u := range g.changed {
		u.changed = false
		for i := range ruled {
			u.checkMachine(&ruled[i], u.states[i])
		}
	}
	g.changed = g.changed[:0]
}

func (u *user) checkMachine(m *ruledMachine, state string) {
	if state == "" {
		state = m.initial
	}
	r := m.rules[state]
	for _, timer := range u.running {
		if slices.Contains(m.timers, timer) && !slices.Contains(r.may, timer) {
			u.g.violation("forbidden-timer", "%s: %s runs in %q", u.name, timer, state)
		}
	}
	for _, choice := range r.needs {
		if !slices.ContainsFunc(choice, func(timer string) bool { return slices.Contains(u.running, timer) }) {
			u.g.violation("stuck", "%s is in %q without %s", u.name, state, strings.Join(choice, " or "))
		}
	}
}
