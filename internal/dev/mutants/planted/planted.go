// Package planted chooses the defect of an instrumented build. Only the
// rewritten copies of the machines call it, on the one goroutine of a run.
package planted

import "errors"

// None is the defect of a clean run.
const None = -1

// ErrSpins is the panic of a run that has used up its visits.
var ErrSpins = errors.New("the run does not end")

var (
	chosen  = None
	left    int
	reached map[int]int
)

// Choose turns one defect on, and allows so many visits to the places of all
// defects. The map that it returns counts the visits of a clean run, by defect.
func Choose(defect, visits int) map[int]int {
	chosen, left, reached = defect, visits, map[int]int{}
	return reached
}

// On reports whether a defect is the chosen one.
func On(defect int) bool {
	if reached == nil { // packages are being initialised
		return false
	}
	if left--; left < 0 {
		panic(ErrSpins)
	}
	if chosen == None {
		reached[defect]++
	}
	return defect == chosen
}
