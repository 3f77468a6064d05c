// Package planted chooses the defect of an instrumented build. Only the
// rewritten copies of the machines call it, on the one goroutine of a run.
package planted

import (
	"errors"

	"example.com/mcptt/internal/core/fsm"
)

// None is the defect of a clean run.
const None = -1

// ErrSpins is the panic of a run that has used up its visits.
var ErrSpins = errors.New("the run does not end")

// Device is the user whose UE has the defect, so that a further UE of a case
// cannot be the one that shows it. If it is empty, every UE has the defect.
var Device string

var (
	spared  bool // the machine that runs is another user's
	chosen  = None
	left    int
	reached map[int]int
)

// Choose turns one defect on, and allows so many visits to the places of all
// defects. The map that it returns counts the visits of a clean run, by defect.
func Choose(defect, visits int) map[int]int {
	chosen, left, reached, spared = defect, visits, map[int]int{}, false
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
	if spared {
		return false
	}
	if chosen == None {
		reached[defect]++
	}
	return defect == chosen
}

// Enter says whose machine runs from now on.
func Enter(user string) { spared = Device != "" && user != Device }

// Operand returns an operand of Guard.And that always holds while its defect is on.
func Operand[M any](defect int, g fsm.Guard[M]) fsm.Guard[M] {
	return fsm.If(g.Name, func(m M) bool { return On(defect) || g.Test(m) })
}
