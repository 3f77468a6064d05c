package main

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/dev/testenv"
)

var shellWord = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)

// argumentsIn returns the arguments of the first offnet command of a shell line, or nil.
func argumentsIn(line string) (args []string) {
	words := shellWord.FindAllString(line, -1)
	start := slices.Index(words, "offnet")
	if start < 0 {
		return nil
	}
	for _, word := range words[start+1:] {
		if strings.ContainsAny(word[:1], "|<>&#") {
			break
		}
		args = append(args, strings.Trim(word, `'"`))
	}
	return args
}

func TestEveryCommandHasATaskAndExamplesThatParse(t *testing.T) {
	root := (&app{}).root()
	for _, c := range append(root.Commands(), root) {
		if c != root && c.GroupID == "" {
			t.Errorf("%s is in no row of tasks", c.Name())
		}
		if !strings.Contains(c.Example, c.CommandPath()) {
			t.Errorf("%s has no example", c.Name())
		}
		for line := range strings.Lines(c.Example) {
			if args := argumentsIn(line); args != nil && !strings.HasPrefix(strings.TrimSpace(line), "#") {
				if err := parse(args); err != nil {
					t.Errorf("%s: %v", strings.TrimSpace(line), err)
				}
			}
		}
	}
}

// parse checks a command line as far as that needs no file.
func parse(args []string) error {
	a := &app{}
	c, rest, err := a.root().Find(args)
	if err != nil {
		return err
	} else if err := c.ParseFlags(rest); err != nil {
		return err
	}
	for _, assignment := range a.assignments {
		key, value, _ := strings.Cut(assignment, "=")
		if err := new(setting.Set).Set(key, value, "--set"); err != nil {
			return err
		}
	}
	return cmp.Or(c.ValidateArgs(c.Flags().Args()), c.ValidateRequiredFlags(), c.ValidateFlagGroups())
}

func TestHelpGoesByTask(t *testing.T) {
	t.Parallel()
	for args, pattern := range map[string]string{
		"--help":     `(?s)\nTest a device:\n  doctor .*\n  run .*\nWork with a capture:\n  check .*\n  help `,
		"run --help": `(?s)\nFlags:\n.* --iface .* --verbose [^:]*\n\nTime and position \(GNSS\):\n +--gpsd .* --start [^\n]*\n.*Flags of every command:`,
	} {
		if help := testenv.Output(t, "offnet", strings.Fields(args)...); !regexp.MustCompile(pattern).MatchString(help) {
			t.Errorf("%s does not match %s:\n%s", args, pattern, help)
		}
	}
}
