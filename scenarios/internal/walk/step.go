package walk

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
)

// The verbs of the case language that a walk uses.
const (
	verbUse, verbUser, verbSend, verbSS = "use", "user", "send", "ss"
	verbExpect, verbAbsent, verbShown   = "expect", "absent", "if-shown"
	verbNothingElse                     = "nothing-else"
)

// A pair is a key and its value, as YAML.
type pair struct{ key, value string }

// pairs takes keys and values in turn.
func pairs(list ...string) (all []pair) {
	for p := range slices.Chunk(list, 2) {
		all = append(all, pair{p[0], p[1]})
	}
	return all
}

// A step is one line of the case file. It points to other steps, since their
// labels change when the case is shortened.
type step struct {
	verb, subject  string
	with, remember []pair
	keys           []pair // further ones
	since, from    *step
	before         []deadline
	except         []string
	length         time.Duration // of a watch
	copies         int           // of an awaited message, if more than one
	every          string
	text           string
	clauses        []string
	release        int
	comment        string

	move   int           // that made it
	at     time.Duration // of its event, in the model
	values field.Values  // of its message, in the model
	// needed is set if SS-UE1 or a later step counts on it.
	needed bool
}

// A deadline is a time after a step.
type deadline struct {
	since *step
	time  time.Duration
}

func (s *step) givesVerdict() bool {
	return !slices.Contains([]string{verbUse, verbUser, verbSend, verbSS}, s.verb)
}

// mustPrecede makes the step inconclusive if it comes later than a time of the model.
func (s *step) mustPrecede(at time.Duration, since *step) {
	d := deadline{since, (at - since.at).Truncate(time.Millisecond)}
	if i := slices.IndexFunc(s.before, func(other deadline) bool { return other.since == since }); i >= 0 {
		s.before[i].time = min(s.before[i].time, d.time)
	} else {
		s.before = append(s.before, d)
	}
}

// references returns the steps that this one names.
func (s *step) references() []*step {
	all := []*step{s.since, s.from}
	for _, d := range s.before {
		all = append(all, d.since)
	}
	return all
}

func (s *step) line(labels map[*step]string) string {
	all := []pair{{"step", labels[s]}, {s.verb, s.subject}}
	add := func(key, value string) {
		if !slices.Contains([]string{"", "{}", "[]", "0"}, value) {
			all = append(all, pair{key, value})
		}
	}
	add("with", mapping(s.with))
	add("remember", mapping(s.remember))
	add("from", labels[s.from])
	add("since", labels[s.since])
	all = append(all, s.keys...)
	add("at-least", strconv.Itoa(s.copies))
	add("every", s.every)
	add("except", list(s.except...))
	var before []pair
	for _, d := range s.before {
		before = append(before, pair{labels[d.since], text.Duration(d.time)})
	}
	add("before", mapping(before))
	add("text", scalar(s.text))
	if s.givesVerdict() {
		add("tp", "1")
		add("clause", scalar(cite(s.clauses)))
		add("from-release", strconv.Itoa(s.release))
	}
	if s.comment != "" {
		return fmt.Sprintf("  - %s  # %s\n", mapping(all), s.comment)
	}
	return "  - " + mapping(all) + "\n"
}

func mapping(all []pair) string {
	texts := make([]string, len(all))
	for i, p := range all {
		texts[i] = p.key + ": " + p.value
	}
	return "{" + strings.Join(texts, ", ") + "}"
}

func list(items ...string) string { return "[" + strings.Join(items, ", ") + "]" }

// scalar quotes what YAML would not read as one text between braces.
func scalar(s string) string {
	if strings.ContainsAny(s, `:,#{}[]"'*&!|>%@\`) {
		return strconv.Quote(s)
	}
	return s
}

// cite joins clauses, and names a specification only where it changes.
func cite(clauses []string) string {
	const specLength = len("TS 24.379 ")
	var cited []string
	for i, c := range clauses {
		switch {
		case slices.Contains(clauses[:i], c):
		case i > 0 && clauses[i-1][:specLength] == c[:specLength]:
			cited = append(cited, c[specLength:])
		default:
			cited = append(cited, c)
		}
	}
	return strings.Join(cited, ", ")
}
