package script

import (
	"slices"
	"strings"
)

// IsSwitchedOff reports whether a setting rules a step out, whatever comes before it.
func (s *Step) IsSwitchedOff(env *Env) bool {
	return slices.ContainsFunc(s.If, func(c Condition) bool {
		if !strings.Contains(string(c.Name), ".") {
			return false
		}
		holds, err := c.Holds(env)
		return err == nil && !holds
	})
}

// Written returns the field's value as the file has it, or "" for a list or a range.
func (f FieldExpr) Written() string { return f.node.Text }
