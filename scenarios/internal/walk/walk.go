// Package walk generates cases from the machines' tables. A walk is a series of
// moves. Played against the built-in UE, it gives a case file, whose steps demand
// of a device what the text demands, and leave open what the text leaves open.
package walk

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
)

// A Walk is moves, and the case that they give.
type Walk struct {
	theme              *theme
	options            []*option
	moves              []*move
	limit, longestWait time.Duration
	brief              bool // it judges little on the way to its last step

	states     []string       // before each move
	lastStatus adapter.Status // before the last one
	steps      []*step
	needs      []pair
	taken      []trace.Transition
}

// Rows returns the rows that a correct UE takes in it, in their order.
func (w *Walk) Rows() []trace.Transition { return w.taken }

// Text returns the case file.
func (w *Walk) Text(name, source string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "format: 1\ncase: %s\ntitle: Off-network / Generated / %s\nsource: %s\nsteps-are: own\n\n", name, w.theme.name, scalar(source))
	b.WriteString("purposes:\n  1: The UE follows the procedures that the steps cite\n\nneeds:\n")
	for _, p := range w.needs {
		fmt.Fprintf(&b, "  %s: %s\n", p.key, scalar(p.value))
	}
	b.WriteString("\n# A comment gives the states of a correct UE after the step.\nsteps:\n")
	labels := make(map[*step]string, len(w.steps))
	for i, s := range w.steps {
		labels[s] = number(i + 1)
		b.WriteString(s.line(labels))
	}
	return b.String()
}

// stepAt returns the step of a label in a result, or nil.
func (w *Walk) stepAt(label string) *step {
	for i, s := range w.steps {
		if first, _, _ := strings.Cut(label, "."); first == number(i+1) {
			return s
		}
	}
	return nil
}

// start returns a model with the walk's settings, before its first move.
func (g *Generator) start(w *Walk) (*model, error) {
	settings := g.settings.Clone()
	for _, o := range w.options {
		for _, p := range o.settings {
			if err := settings.Set(p.key, p.value, "walk"); err != nil {
				return nil, err
			}
		}
	}
	w.states = nil
	return newModel(settings, g.times, w)
}

// play makes the next move of a walk.
func (m *model) play(w *Walk, mv *move) {
	m.move, w.states = len(w.states), append(w.states, m.state())
	w.lastStatus = m.status
	w.lastStatus.Alert, w.lastStatus.PeerAlert, w.lastStatus.CallType = "", "", ""
	mv.do(m)
}

// replay plays a walk's moves, but for those that are no longer possible. It
// returns nil if the model refuses one.
func (g *Generator) replay(w *Walk) (*model, error) {
	m, err := g.start(w)
	if err != nil {
		return nil, err
	}
	given := w.moves
	w.moves = nil
	for _, mv := range given {
		if m.over || !mv.when(m) {
			continue
		}
		if m.play(w, mv); m.refusal != "" {
			return nil, nil
		}
		w.moves = append(w.moves, mv)
	}
	return m, nil
}

// finish takes the case from the model that has played the walk.
func (w *Walk) finish(m *model) *Walk {
	w.steps, w.taken, w.needs = m.steps, m.taken, nil
	if w.brief {
		w.dropMessages()
	}
	w.joinWatches()
	// The times in figures hold only for these, so the case names them for whoever runs it.
	keys := []string{"ss.repeats", "ss.speech", "ue.acknowledge", "group.queueing"}
	for _, o := range w.options {
		for _, p := range o.settings {
			keys = append(keys, p.key)
		}
	}
	for _, name := range m.started {
		keys = append(keys, settingsOf(name)...)
	}
	for _, t := range themes {
		for _, o := range t.options {
			e, _ := m.settings.Get(o.settings[0].key) // the key exists
			if usual, _ := new(setting.Set).Get(e.Key); e.Value != usual.Value && !strings.HasPrefix(e.Key, "timers.") {
				keys = append(keys, e.Key)
			}
		}
	}
	slices.Sort(keys)
	for _, key := range slices.Compact(keys) {
		e, _ := m.settings.Get(key) // the keys exist
		w.needs = append(w.needs, pair{key, e.Value})
	}
	return w
}

// settingsOf returns the keys that decide when a timer runs out, and how often.
func settingsOf(timer string) []string {
	switch timer {
	case "TFG2":
		return []string{"group.refresh-interval"}
	case "TFG6":
		return []string{"group.max-duration"}
	case "TFG13":
		return []string{"group.emergency-cancel"}
	case "TFG14":
		return []string{"group.imminent-peril-cancel"}
	case "T230":
		return nil // no walk comes near it
	}
	if _, repeats := retransmissions[timer]; repeats || timer == "TFG11" || timer == "TFG12" {
		return []string{"timers." + timer, "counters.C" + timer[1:]}
	}
	return []string{"timers." + timer}
}
