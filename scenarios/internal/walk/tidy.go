package walk

import (
	"cmp"
	"slices"

	"example.com/mcptt/internal/core/text"
)

// Fewer steps for the same moves.

// dropMessages leaves out each awaited message that neither SS-UE1 nor a later step needs,
// and for which the bench need not wait before it acts. The next watch then allows it.
func (w *Walk) dropMessages() {
	named := map[*step]bool{}
	for i, s := range slices.Backward(w.steps) {
		last := i == len(w.steps)-1
		if last || s.verb != verbExpect || s.needed || named[s] || s.subject != rtp && w.steps[i+1].verb != verbExpect {
			for _, other := range s.references() {
				named[other] = true
			}
			continue
		}
		w.steps = slices.Delete(w.steps, i, i+1)
		if next := slices.IndexFunc(w.steps[i:], isWatch); next >= 0 {
			w.steps[i+next].allow(s.subject)
		}
	}
}

func isWatch(s *step) bool { return s.verb == verbNothingElse }

func (s *step) allow(messages ...string) {
	s.except = slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.except, messages))))
}

// joinWatches makes one watch of two in a row, if it allows no more than they did, or only passes time.
func (w *Walk) joinWatches() {
	for i := len(w.steps) - 1; i > 0; i-- {
		first, second := w.steps[i-1], w.steps[i]
		if !isWatch(first) || !isWatch(second) || !slices.Equal(first.except, second.except) && (!w.brief || i == len(w.steps)-1) ||
			slices.ContainsFunc(w.steps[i:], func(s *step) bool { return s.from == first }) {
			continue
		}
		second.length += first.length
		second.subject, second.comment = text.Duration(second.length), cmp.Or(second.comment, first.comment)
		second.clauses = slices.Concat(first.clauses, second.clauses)
		second.allow(first.except...)
		w.steps = slices.Delete(w.steps, i-1, i)
	}
}
