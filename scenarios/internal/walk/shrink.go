package walk

import (
	"slices"
	"time"
)

const (
	shortEnough = 14 // steps, for a reader; the first is a block of two
	// So many new walks are tried. One that fails is shrunk in turn, and counts for more.
	maxSearches, searchCost = 6000, 100
)

// A Test runs a walk against the device. It returns the label of the step that failed, or "".
type Test func(*Walk) (failed string, err error)

type shrinker struct {
	*Generator
	test Test
	best *Walk
	// widely also tries the candidates that end in another state. Most of those pass.
	widely   bool
	searches int
	// tried holds the cases that were run, since a run in real time takes seconds.
	tried map[string]bool
}

// Cut returns the walk without what follows a step.
func (g *Generator) Cut(w *Walk, label string) (*Walk, error) {
	last := w.stepAt(label)
	if last == nil || last == w.steps[0] {
		return w, nil
	}
	cut := new(w.with(w.moves[:last.move+1]))
	if built, err := g.build(cut, last); built || err != nil {
		return cut, err
	}
	return w, nil
}

// build gives a walk its case, which ends with the last step that is like the given one, if any.
// It reports whether the walk's last move has such a step.
func (g *Generator) build(w *Walk, like *step) (bool, error) {
	m, err := g.replay(w)
	if m == nil {
		return false, err
	}
	for i, s := range slices.Backward(m.steps) {
		if s.move == len(w.moves)-1 && (like == nil || s.verb == like.verb && (s.subject == like.subject || s.verb != verbExpect)) {
			m.steps = m.steps[:i+1]
			return slices.ContainsFunc(w.finish(m).steps, (*step).givesVerdict), nil
		}
	}
	return false, nil
}

// Shrink returns the shortest walk that it finds to fail like a cut one. With an error of
// the test, it is the shortest so far.
func (g *Generator) Shrink(w *Walk, test Test) (*Walk, error) {
	s := &shrinker{Generator: g, test: test, best: w, tried: map[string]bool{w.Text("", ""): true}}
	err := s.removeMoves()
	// What is still long may be stuck in a roundabout way to its defect, so other ways are tried.
	shortest := s.best
	for s.widely = true; err == nil && len(shortest.steps) > shortEnough && s.searches < maxSearches; {
		if err = s.removeMoves(); s.best.size() < shortest.size() {
			shortest = s.best
		} else if err == nil {
			err = s.search(shortest)
		}
	}
	return shortest, err
}

// search tries new short walks until one fails, made mostly of the moves of a given one.
func (s *shrinker) search(like *Walk) error {
	pool := slices.DeleteFunc(slices.Concat(like.moves, []*move{nextTimer, pause, nextRepeat}), func(mv *move) bool { return mv.family == checks })
	for ; s.searches < maxSearches; s.searches++ {
		others := []float64{0.02, 0.5}[s.searches%2] // the weight of moves that it does not have
		w := like.with(like.moves[:s.random.IntN(len(like.moves))*(s.searches/2%2)])
		w.brief = true
		m, err := s.replay(&w)
		for err == nil && m != nil && len(m.steps) < shortEnough+3 && !m.over {
			state := m.state()
			mv, ok := pick(s.random, moves, func(mv *move) float64 {
				if slices.Contains(pool, mv) && mv.when(m) {
					return 1
				}
				return s.weigh(m, choice{state, mv}) * others
			})
			if !ok {
				break
			}
			if m.play(&w, mv); m.refusal != "" {
				m, err = s.replay(&w)
				break
			}
			w.moves = append(w.moves, mv)
		}
		if m == nil {
			return err
		}
		m.check(&w, display, nothingElse, nothingElse, talksOn)
		if failed, err := s.try(w.finish(m)); err != nil {
			return err
		} else if failed != nil {
			s.best, s.searches = failed, s.searches+searchCost
			break
		}
	}
	return nil
}

// removeMoves shortens the walk until no candidate fails.
func (s *shrinker) removeMoves() error {
	for shorter := true; shorter; {
		shorter = false
		for _, candidates := range []func(*Walk) []Walk{withoutChecks, withoutLoops, withoutRuns, withOtherEnds, s.withShortcuts, withoutOptions} {
			for again := true; again; shorter = shorter || again {
				var err error
				if again, err = s.tryAll(candidates(s.best)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// size orders walks by their steps, and then by their settings.
func (w *Walk) size() int { return 100*len(w.steps) + len(w.options) }

// cost is its size, and a step more for each second that it takes.
func (w *Walk) cost() int { return w.size() + int(w.steps[len(w.steps)-1].at/(10*time.Millisecond)) }

// endsLike reports whether two walks make their last move in the same state of the call and the floor.
func (w *Walk) endsLike(other *Walk) bool { return w.lastStatus == other.lastStatus }

// tryAll runs the candidates that the model accepts, the smallest first, until one fails.
func (s *shrinker) tryAll(candidates []Walk) (bool, error) {
	var smaller []*Walk
	for i := range candidates {
		c := &candidates[i]
		like := s.best.steps[len(s.best.steps)-1]
		if len(c.moves) > 0 && c.moves[len(c.moves)-1] != s.best.moves[len(s.best.moves)-1] {
			like = nil
		}
		if built, err := s.build(c, like); err != nil {
			return false, err
		} else if built && c.size() < s.best.size() && (s.widely || c.endsLike(s.best)) {
			smaller = append(smaller, c)
		}
	}
	slices.SortStableFunc(smaller, func(a, b *Walk) int { return a.cost() - b.cost() })
	for _, c := range smaller {
		if failed, err := s.try(c); err != nil {
			return false, err
		} else if failed != nil && failed.size() < s.best.size() {
			s.best = failed
			return true, nil
		}
	}
	return false, nil
}

// try runs a candidate that is new. If that fails, it returns it up to the failed step.
func (s *shrinker) try(c *Walk) (*Walk, error) {
	text := c.Text("", "")
	if s.tried[text] || !slices.ContainsFunc(c.steps, (*step).givesVerdict) {
		return nil, nil
	}
	s.tried[text] = true
	label, err := s.test(c)
	if label == "" || err != nil {
		return nil, err
	}
	return s.Cut(c, label)
}

func (w *Walk) with(moves ...[]*move) Walk {
	return Walk{theme: w.theme, options: w.options, moves: slices.Concat(moves...), limit: w.limit, longestWait: w.longestWait, brief: w.brief}
}

// withoutChecks keeps only the checks among the last few moves.
func withoutChecks(w *Walk) (all []Walk) {
	for _, kept := range []int{1, 2, 4, 8} {
		if from := len(w.moves) - kept; from >= 0 {
			c := w.with(slices.DeleteFunc(slices.Clone(w.moves[:from]), func(mv *move) bool { return mv.family == checks }), w.moves[from:])
			all = append(all, c)
			c.brief = true
			all = append(all, c)
		}
	}
	return all
}

// withoutLoops leaves out the moves between two visits to one state.
func withoutLoops(w *Walk) (all []Walk) {
	for i, state := range w.states {
		for j := i + 2; j < len(w.states); j++ {
			if w.states[j] == state {
				all = append(all, w.with(w.moves[:i], w.moves[j:]))
			}
		}
	}
	return all
}

// withoutRuns leaves out a few moves in a row, or all from the start.
func withoutRuns(w *Walk) (all []Walk) {
	for i := range len(w.moves) - 1 {
		for j := i + 1; j < len(w.moves) && (i == 0 || j <= i+4); j++ {
			all = append(all, w.with(w.moves[:i], w.moves[j:]))
		}
	}
	return all
}

// withOtherEnds stops early, and looks for the defect in one of the usual ways. It is for a walk that is still long.
func withOtherEnds(w *Walk) (all []Walk) {
	for i := 1; i < len(w.moves) && len(w.steps) > shortEnough; i++ {
		for _, end := range [][]*move{{display}, {nothingElse, pause}, {nextTimer}, {nextTimer, display}, {nextTimer, nothingElse, pause}, {nextRepeat}} {
			all = append(all, w.with(w.moves[:i], end))
		}
	}
	return all
}

// withShortcuts puts one move in the place of several, where the walks so far show that it leads to the same state.
func (g *Generator) withShortcuts(w *Walk) (all []Walk) {
	for i, from := range w.states {
		for _, mv := range moves {
			if o := g.tries[choice{from, mv}]; o != nil && o.state != from {
				for j := i + 1; j < len(w.states); j++ {
					if w.states[j] == o.state {
						all = append(all, w.with(w.moves[:i], []*move{mv}, w.moves[j:]))
					}
				}
			}
		}
	}
	return all
}

func withoutOptions(w *Walk) (all []Walk) {
	for i := range w.options {
		c := w.with(w.moves)
		c.options = slices.Delete(slices.Clone(w.options), i, i+1)
		all = append(all, c)
	}
	none := w.with(w.moves)
	none.options = nil
	return append(all, none)
}
