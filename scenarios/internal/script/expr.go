package script

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
)

// An Env gives values to the names in a case file.
type Env struct {
	Settings   *setting.Set
	Remembered map[string]string
	Now        func() time.Time
}

const rememberedValue = "remembered value"

// lookup resolves what follows a "$": now, a setting or a remembered value.
func (e *Env) lookup(name string) (string, error) {
	if name == "now" {
		return strconv.FormatInt(e.Now().Unix(), 10), nil
	}
	if strings.Contains(name, ".") {
		entry, err := e.Settings.Get(name)
		return entry.Value, err
	}
	if value, ok := e.Remembered[name]; ok {
		return value, nil
	}
	return "", text.Unknown(rememberedValue, name, append(slices.Sorted(maps.Keys(e.Remembered)), "now"))
}

// An Expr is one value: a literal, $name, or $name plus or minus a number.
// "$$" stands for a dollar sign at the start of a literal.
type Expr string

var reference = regexp.MustCompile(`^\$([\w.-]+?)(?:(?:\s*(\+)|\s+(-))\s*(\w+))?$`)

// Eval returns the value as a literal.
func (x Expr) Eval(env *Env) (string, error) {
	s := string(x)
	if !strings.HasPrefix(s, "$") {
		return s, nil
	} else if strings.HasPrefix(s, "$$") {
		return s[1:], nil
	}
	parts := reference.FindStringSubmatch(s)
	if parts == nil {
		return "", fmt.Errorf("%q is not $name, $name + N or $name - N", s)
	}
	value, err := env.lookup(parts[1])
	if err != nil || parts[4] == "" {
		return value, err
	}
	a, errA := text.ParseUint(value)
	b, errB := text.ParseUint(parts[4])
	switch {
	case errA != nil || errB != nil:
		return "", errors.Join(errA, errB)
	case parts[2] == "+":
		return strconv.FormatUint(a+b, 10), nil
	case b > a:
		return "", fmt.Errorf("%s is below 0, since $%s is %d", s, parts[1], a)
	}
	return strconv.FormatUint(a-b, 10), nil
}

// A Condition holds when a name has one of some values.
type Condition struct {
	Name  Expr
	OneOf []string
	Not   bool
}

// Holds evaluates the condition.
func (c Condition) Holds(env *Env) (bool, error) {
	value, err := c.Name.Eval(env)
	return slices.ContainsFunc(c.OneOf, func(s string) bool { return text.Fold(s) == text.Fold(value) }) != c.Not, err
}
