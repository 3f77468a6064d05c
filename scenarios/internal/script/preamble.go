package script

import (
	"slices"
	"strings"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/yamlfile"
)

func (l *loader) readPreamble(n *yamlfile.Node) []*Step {
	if n == nil {
		return nil
	}
	steps := l.readSteps(n, scope{parent: "0+"})
	for _, s := range Rows(steps...) {
		if s.Action != nil && !strings.HasPrefix(s.Label, "0+") {
			l.fail(n.Errorf("step %s is in the preamble, so its label must begin with 0+", s.Label))
		}
	}
	// The other steps also run without it, so they cannot refer to it.
	clear(l.labels)
	clear(l.env.Remembered)
	return steps
}

// WithPreamble returns the case as it runs with some settings. The steps of the preamble
// whose conditions hold come first, and the others are no rows of the table at all.
func (c *Case) WithPreamble(settings *setting.Set) *Case {
	env, with := &Env{Settings: settings}, *c
	with.Steps = append(slices.DeleteFunc(slices.Clone(c.Preamble), func(s *Step) bool {
		return slices.ContainsFunc(s.If, func(condition Condition) bool {
			holds, err := condition.Holds(env)
			return err == nil && !holds // a remembered value is left to the runner
		})
	}), c.Steps...)
	return &with
}
