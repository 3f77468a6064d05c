package walk

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/runner"
)

// A walk ends with the first of these limits.
const (
	maxMoves    = 25 // without the checks
	maxDuration = 15 * time.Second
	maxRefusals = 8
)

// A Generator makes walks. It remembers what they took, and prefers what they did not.
type Generator struct {
	settings    *setting.Set
	times       runner.Times
	unsupported []string
	random      *rand.Rand

	refused map[*option]bool
	tries   map[choice]*outcome
	visits  map[string]int // by state
	pairs   map[[2]rowID]bool
}

// A choice is a move in a state.
type choice struct {
	state string
	move  *move
}

// An outcome is what came of a choice when it was last made.
type outcome struct {
	count, refusals int
	row             rowID // the first that it took
	state           string
	duration        time.Duration
}

type rowID struct {
	machine string
	number  int
}

func idOf(r trace.Transition) rowID { return rowID{r.Machine, r.Row} }

// NewGenerator returns a generator for a device with the declared settings. Its walks
// have none of the unsupported features and verbs. Transit is the channel's one-way delay.
func NewGenerator(declared *setting.Set, unsupported []string, transit time.Duration, seed uint64) (*Generator, error) {
	g := &Generator{
		settings: new(setting.Set), times: runner.TimesOf(declared, transit), unsupported: slices.Clone(unsupported), random: rand.New(rand.NewPCG(seed, 0)),
		refused: map[*option]bool{}, tries: map[choice]*outcome{}, visits: map[string]int{}, pairs: map[[2]rowID]bool{},
	}
	entries := []setting.Entry{{Key: "channel.delay", Value: "0"}, {Key: "ss.repeats", Value: "false"}, {Key: "ss.speech", Value: "false"}}
	for _, e := range declared.All() {
		// Keys change no state, and would only slow the model.
		section, name, _ := strings.Cut(e.Key, ".")
		if e.Origin != setting.OriginDefault && slices.Contains([]string{"ue", "group", "timers", "counters", "ss"}, section) &&
			!strings.Contains(name, "gmk") && !slices.Contains([]string{"variants", "repeats", "speech"}, name) {
			entries = append(entries, e)
		}
	}
	for _, e := range entries {
		if err := g.settings.Set(e.Key, e.Value, "walk"); err != nil {
			return nil, err
		}
	}
	return g, nil
}

// Forgo finds out which of a walk's settings the device refuses, and leaves those out of
// further walks. It returns their keys.
func (g *Generator) Forgo(w *Walk, refuses func(*Walk) (bool, error)) (keys []string, err error) {
	for _, o := range w.options {
		alone := &Walk{theme: themes[0], options: []*option{o}, moves: []*move{idleProbe}, limit: never}
		if _, err := g.build(alone, nil); err != nil {
			return nil, err
		}
		if g.refused[o], err = refuses(alone); err != nil {
			return nil, err
		} else if g.refused[o] {
			keys = append(keys, o.settings[0].key)
		}
	}
	if len(keys) == len(w.options) && len(keys) > 2 {
		g.unsupported = append(g.unsupported, adapter.Configure)
	}
	return keys, nil
}

func (g *Generator) supports(uses ...feature.Name) bool {
	return !slices.ContainsFunc(uses, func(name feature.Name) bool { return slices.Contains(g.unsupported, string(name)) })
}

// pick draws an item by its weight. It returns false if none has any.
func pick[T any](random *rand.Rand, items []T, weight func(T) float64) (picked T, ok bool) {
	var sum float64
	for _, item := range items {
		if w := weight(item); w > 0 {
			if sum += w; random.Float64()*sum < w {
				picked, ok = item, true
			}
		}
	}
	return picked, ok
}

// Next returns a new walk. If a limit is given, the walk takes about that long at most.
func (g *Generator) Next(limit time.Duration) (*Walk, error) {
	w := &Walk{limit: cmp.Or(limit, never)}
	w.theme, _ = pick(g.random, themes, func(t *theme) float64 {
		if !g.supports(t.feature) {
			return 0
		}
		return t.weight
	})
	for _, o := range w.theme.options {
		if g.random.Float64() < o.chance && !g.refused[o] && g.supports(adapter.Configure) && g.supports(feature.OfWords[o.settings[0].key]...) {
			w.options = append(w.options, o)
		}
	}
	m, err := g.start(w)
	var last [2]*move
	for made, refusals := 0, 0; err == nil && made < maxMoves && refusals < maxRefusals && m.now() < min(maxDuration, w.limit) && !m.over; {
		state := m.state()
		mv, ok := pick(g.random, moves, func(mv *move) float64 {
			if last[0] == pause && (mv == nextTimer || mv == nextRepeat) {
				return 10 * g.weigh(m, choice{state, mv}) // shows whether the move since has restarted the timer
			}
			return g.weigh(m, choice{state, mv})
		})
		if !ok {
			break
		}
		if g.try(m, w, choice{state, mv}) {
			made, last = made+1, [2]*move{last[1], mv}
			m.check(w, nothingElse, talksOn, display)
		} else {
			refusals++
			m, err = g.replay(w)
		}
	}
	if err != nil {
		return nil, err
	}
	m.check(w, nothingElse) // for what had to stop with the last move
	for err == nil && len(w.moves) > 0 && !m.last().givesVerdict() {
		w.moves = w.moves[:len(w.moves)-1]
		m, err = g.replay(w)
	}
	if err != nil || len(w.moves) == 0 {
		return nil, cmp.Or(err, errors.New("the declared timers are too short for a walk: no step fits between them, beside bench.tolerance and bench.margin"))
	}
	return w.finish(m), nil
}

// check makes those of the checks that are possible now.
func (m *model) check(w *Walk, checks ...*move) {
	for _, mv := range checks {
		if !m.over && mv.when(m) {
			m.play(w, mv)
			w.moves = append(w.moves, mv)
		}
	}
}

// try makes a move, notes what came of it, and reports whether the walk has it now.
func (g *Generator) try(m *model, w *Walk, c choice) bool {
	o, start, rows := g.tries[c], m.now(), len(m.taken)
	if o == nil {
		o = &outcome{}
		g.tries[c] = o
	}
	if m.play(w, c.move); m.refusal != "" {
		o.refusals++
		return false
	}
	w.moves = append(w.moves, c.move)
	o.count++
	o.row, o.state, o.duration = rowID{}, m.state(), m.now()-start
	g.visits[o.state]++
	if len(m.taken) > rows {
		o.row = idOf(m.taken[rows])
	}
	for i := max(rows, 1); i < len(m.taken); i++ {
		g.pairs[[2]rowID{m.rowBefore(i), idOf(m.taken[i])}] = true
	}
	return true
}

func (m *model) rowBefore(i int) rowID {
	if i == 0 {
		return rowID{}
	}
	return idOf(m.taken[i-1])
}

// weigh prefers a move that is new in this state, that takes a new pair of rows, or that
// leads where walks have seldom been. A wait counts against the time that it costs.
func (g *Generator) weigh(m *model, c choice) float64 {
	mv := c.move
	weight := mv.weight * m.theme.families[mv.family]
	if weight == 0 || !g.supports(mv.uses...) || !mv.when(m) {
		return 0
	}
	o := g.tries[c]
	if o == nil {
		return weight
	}
	weight *= math.Pow(float64(1+o.count)/float64(1+o.count+3*o.refusals), 2)
	switch {
	case o.count == 0:
		return weight
	case o.row == rowID{} && mv.family != waits:
		weight /= 3 // the UE discards it
	case !g.pairs[[2]rowID{m.rowBefore(len(m.taken)), o.row}]:
		weight *= 2
	}
	rarity := math.Sqrt(float64(1+g.visits[c.state]) / float64(1+g.visits[o.state]))
	return weight * min(max(rarity, 0.5), 4) / math.Sqrt(math.Sqrt(float64(1+o.count))) / max(1, o.duration.Seconds()/2)
}

// state tells apart the situations in which a move can have another outcome.
func (m *model) state() string {
	var names []string
	for _, t := range m.timers {
		names = append(names, t.name)
	}
	slices.Sort(names)
	s := m.status
	return fmt.Sprint(s.Call, s.CallType, s.Floor, s.Broadcast, s.PrivateCall, s.Alert, names, m.held, m.arbitrator, m.candidate, len(m.queue))
}
