package main

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// An outcome is what a test makes of a defect. A greater one is a better catch.
type outcome int

const (
	survives     outcome = iota
	inconclusive         // no case fails, but one does not pass
	crashes              // the machines panic or spin
	fails
)

// A test tries the defect of a number.
type test func(defect int) (outcome, error)

// excusesFile lists the defects that no test of a device may catch.
//
//go:embed survivors.txt
var excusesFile string

// parseExcuses returns the reasons by the key of their defects. A reason is a
// line at the margin, and its defects are the indented lines below it.
func parseExcuses(text string) map[string]string {
	excuses, reason := map[string]string{}, ""
	for line := range strings.Lines(text) {
		switch trimmed := strings.TrimSpace(line); {
		case trimmed == "" || line[0] == '#':
		case line[0] == '\t':
			excuses[trimmed] = reason
		default:
			reason = trimmed
		}
	}
	return excuses
}

// measure tests every defect, and writes the survivors and the shares. It is an
// error that a survivor has no excuse, or an excuse no survivor.
func measure(w io.Writer, defects []defect, excuses map[string]string, try test) error {
	var count [fails + 1]int
	unused, unexcused := maps.Clone(excuses), 0
	for i, d := range defects {
		result, err := try(i)
		if err != nil {
			return fmt.Errorf("%s:%d: %w", d.File, d.Line, err)
		}
		if count[result]++; result != survives {
			continue
		}
		reason, excused := excuses[d.key()]
		if delete(unused, d.key()); !excused {
			reason = "MISSED"
			unexcused++
		}
		fmt.Fprintf(w, "%s:%d: %s\n\t%s\n", d.File, d.Line, d.key(), reason)
	}
	share := shareOf(w, len(defects))
	share("planted", len(defects))
	share("caught", len(defects)-count[survives])
	share("  by a fail", count[fails])
	share("  by a panic or an endless run", count[crashes])
	share("  only as inconclusive", count[inconclusive])
	share("survive with a reason", count[survives]-unexcused)
	share("survive without one", unexcused)

	var errs []error
	if unexcused > 0 {
		errs = append(errs, fmt.Errorf("%d defects are MISSED: extend a case, or give the reason in survivors.txt", unexcused))
	}
	for _, key := range slices.Sorted(maps.Keys(unused)) {
		errs = append(errs, fmt.Errorf("survivors.txt lists what is caught or gone: %s", key))
	}
	return errors.Join(errs...)
}

// shareOf begins a table, and returns what writes its lines.
func shareOf(w io.Writer, total int) func(what string, n int) {
	fmt.Fprintln(w)
	return func(what string, n int) {
		fmt.Fprintf(w, "%4d  %5.1f %%  %s\n", n, 100*float64(n)/float64(total), what)
	}
}
