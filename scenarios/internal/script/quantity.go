package script

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
)

// Limits of a step.
const (
	maxCount = 10_000
	maxTime  = 48 * time.Hour
)

// A Quantity is a time or a count, as a sum of products of literals, timers,
// counters and $settings: "T201*C201 + 100ms". The empty one is not given.
type Quantity string

var (
	// A hyphen within a $name is no minus, so a minus stands between spaces.
	termSign   = regexp.MustCompile(`\+|\s-\s`)
	factorSign = regexp.MustCompile(`[*/]`)
)

// An amount is a number with its power of time: 0 for a count, 1 for nanoseconds.
type amount struct {
	value float64
	power int
}

// IsNamed reports whether the quantity names a timer or a setting, so that the
// device times it, and not the bench.
func (q Quantity) IsNamed() bool { return nameStart.MatchString(string(q)) }

var nameStart = regexp.MustCompile(`(^|[-+*/])\s*[A-Za-z$]`)

// Time evaluates a time. A quantity that is not given yields the fallback.
func (q Quantity) Time(env *Env, fallback time.Duration) (time.Duration, error) {
	if q == "" {
		return fallback, nil
	}
	a, err := q.eval(env)
	switch {
	case err != nil:
		return 0, err
	case a.power == 0 && a.value != 0:
		return 0, fmt.Errorf("%q has no unit; write a time such as 150ms or 2s, or a timer's name", q)
	case a.power > 1 || a.power < 0 || !(a.value >= 0 && a.value <= float64(maxTime)):
		return 0, fmt.Errorf("%q is not a time from 0 to %v hours", q, maxTime.Hours())
	}
	return time.Duration(math.Round(a.value)), nil
}

// Count evaluates a count, rounded up. A quantity that is not given yields 1.
func (q Quantity) Count(env *Env) (int, error) {
	if q == "" {
		return 1, nil
	}
	a, err := q.eval(env)
	if err == nil && (a.power != 0 || !(a.value > 0 && a.value <= maxCount)) {
		err = fmt.Errorf("%q is not a count from 1 to %d", q, maxCount)
	}
	return int(math.Ceil(a.value)), err
}

// A Comparison sets two times, or two counts, against each other: "TFG1 > TFG3".
type Comparison string

var comparison = regexp.MustCompile(`^([^<>=]+)([<>])(=?)([^<>=]+)$`)

// Holds evaluates the comparison.
func (c Comparison) Holds(env *Env) (bool, error) {
	parts := comparison.FindStringSubmatch(string(c))
	if parts == nil {
		return false, fmt.Errorf("%q is not two times or counts with <, <=, > or >= between them", c)
	}
	left, errLeft := Quantity(parts[1]).eval(env)
	right, errRight := Quantity(parts[4]).eval(env)
	switch err := cmp.Or(errLeft, errRight); {
	case err != nil:
		return false, err
	case left.power != right.power:
		return false, fmt.Errorf("%q compares a time with a number without a unit", c)
	case left.value == right.value:
		return parts[3] == "=", nil
	}
	return left.value < right.value == (parts[2] == "<"), nil
}

func (q Quantity) eval(env *Env) (amount, error) {
	var sum amount
	signs := termSign.FindAllString(string(q), -1)
	for i, term := range termSign.Split(string(q), -1) {
		a, err := product(term, env)
		if err != nil {
			return a, err
		}
		if i > 0 && a.power != sum.power {
			return a, fmt.Errorf("%q adds a time and a number without a unit", q)
		}
		if i > 0 && signs[i-1] != "+" {
			a.value = -a.value
		}
		sum = amount{sum.value + a.value, a.power}
	}
	return sum, nil
}

func product(term string, env *Env) (amount, error) {
	result := amount{value: 1}
	signs := factorSign.FindAllString(term, -1)
	for i, s := range factorSign.Split(term, -1) {
		a, err := factor(strings.TrimSpace(s), env)
		if err != nil {
			return a, err
		}
		if i > 0 && signs[i-1] == "/" {
			result = amount{result.value / a.value, result.power - a.power}
		} else {
			result = amount{result.value * a.value, result.power + a.power}
		}
	}
	return result, nil
}

func factor(s string, env *Env) (amount, error) {
	var err error
	if strings.HasPrefix(s, "$") {
		s, err = env.lookup(s[1:])
	} else if s != "" && unicode.IsLetter(rune(s[0])) {
		s, err = timerOrCounter(s, env)
	}
	if err != nil {
		return amount{}, err
	}
	if n, err := strconv.ParseFloat(s, 64); err == nil {
		return amount{value: n}, nil
	}
	d, err := text.ParseDuration(s)
	return amount{float64(d), 1}, err
}

func timerOrCounter(name string, env *Env) (string, error) {
	sections := []string{"timers", "counters"}
	for _, section := range sections {
		if key := section + "." + name; setting.Knows(key) {
			entry, err := env.Settings.Get(key)
			return timers.InForce(entry), err
		}
	}
	var names []string
	for _, entry := range env.Settings.All() {
		if section, short, _ := strings.Cut(entry.Key, "."); slices.Contains(sections, section) {
			names = append(names, short)
		}
	}
	return "", text.Unknown("timer or counter", name, names)
}
