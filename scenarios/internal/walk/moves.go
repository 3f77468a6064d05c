package walk

import (
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/feature"
)

// A move is one thing that a walk does: an action of the user, a message, a wait or a check.
// What the UE must do in return is not written here. It comes from the machines.
type move struct {
	family family
	weight float64        // among the moves of its family
	uses   []feature.Name // and its verb, which device.unsupported may name as well
	when   condition
	do     func(*model)
}

type condition func(*model) bool

// A family is the moves that one machine is for.
type family uint8

const (
	waits family = iota
	checks
	groupCall
	groupType
	broadcastCall
	privateCall
	privateType
	alerts
	floor
)

var moves = slices.Concat([]*move{nextTimer, pause, nextRepeat}, groupMoves(), typeMoves(), broadcastMoves, alertMoves(), privateMoves(), floorMoves())

func in(states ...string) condition { return func(m *model) bool { return m.in(states...) } }

func running(timers ...string) condition { return func(m *model) bool { return m.runs(timers...) } }

func not(c condition) condition { return func(m *model) bool { return !c(m) } }

func all(conditions ...condition) condition {
	return func(m *model) bool {
		return !slices.ContainsFunc(conditions, func(c condition) bool { return !c(m) })
	}
}

// featuresOf returns the given features, and those that the values of a message or an action stand for.
func featuresOf(values []string, given ...feature.Name) []feature.Name {
	for _, value := range values {
		given = append(slices.Clip(given), feature.OfWords[value]...)
	}
	return given
}

// userMove is an action with its arguments, keys and values in turn.
func userMove(f family, weight float64, when condition, verb string, with ...string) *move {
	needed := adapter.Verbs[slices.IndexFunc(adapter.Verbs, func(v adapter.Verb) bool { return v.Name == verb })].Feature
	hasRoom := func(m *model) bool { return m.room()-max(m.lastSend+m.times.Settle-m.now(), 0) > m.times.Margin }
	return &move{f, weight, featuresOf(with, needed, feature.Name(verb)), all(when, hasRoom), func(m *model) { m.user(verb, with...) }}
}

// otherID stands for a call identifier that is not the one that the UE has drawn.
const otherID = "4660"

func ueDrewID(m *model) bool { return m.ueDrewID }

// sendMove is a message of SS-UE1 with its fields. It can be made once the values that it names are known.
func sendMove(f family, weight float64, when condition, message, about string, with ...string) *move {
	possible := func(m *model) bool {
		for _, p := range remembered {
			if m.sources[p.key] == nil && slices.ContainsFunc(with, func(value string) bool { return value == "$"+p.key || strings.HasPrefix(value, "$"+p.key+" ") }) {
				return false
			}
		}
		if m.ueDrewID && (slices.Contains(with, "$id + 1") || slices.Contains(with, "$id - 1")) {
			return false
		}
		return m.room() > 0 || m.isInBurst()
	}
	return &move{f, weight, featuresOf(with, layoutOf(message).Features...), all(when, possible), func(m *model) { m.send(message, about, with...) }}
}

// then returns the move with more to do after it.
func (mv *move) then(more func(*model)) *move {
	do := mv.do
	mv.do = func(m *model) {
		if do(m); m.refusal == "" {
			more(m)
		}
	}
	return mv
}

// after returns the move with something to do first.
func (mv *move) after(first func(*model)) *move {
	do := mv.do
	mv.do = func(m *model) { first(m); do(m) }
	return mv
}

// afresh is for a move that begins a call, which SS-UE1 must not take for its last.
func (mv *move) afresh() *move { return mv.after((*model).leave) }

var (
	nothingElse = &move{family: checks,
		when: func(m *model) bool { return m.mayWatch(m.times.Settle) },
		do:   func(m *model) { m.watch(m.times.Settle) }}
	talksOn = &move{family: checks,
		when: func(m *model) bool {
			return m.in(hasPermission) && hasFloor(m) && !m.speechOpen && !m.portsInFlux() && m.last().verb == verbNothingElse
		},
		do: (*model).talksOn}
	display = &move{family: checks, when: (*model).mayShow, do: (*model).show}

	nextTimer = &move{waits, 3, nil, (*model).mayCross, (*model).cross}
	pause     = &move{waits, 0.6, nil,
		func(m *model) bool { return m.pauseLength() > 0 && m.mayWatch(m.pauseLength()) },
		func(m *model) { m.watch(m.pauseLength()) }}
	nextRepeat = &move{waits, 1, nil, func(m *model) bool { return m.nextPeriodic() != nil }, (*model).awaitPeriodic}
)
