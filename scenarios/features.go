package scenarios

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/scenarios/internal/script"
)

const discovery = "discovery"

// features gives, for each, the words that betray it in the name of a message,
// a verb, a call type or a setting that a case needs to be true.
var features = map[string][]string{
	"private-calls":        {"private"},
	"manual-commencement":  {"manual", "ringing"},
	"broadcast":            {"broadcast"},
	"alerts":               {"alert"},
	"queueing":             {"queue", "withdraw"},
	"emergency":            {"emergency"},
	"imminent-peril":       {"imminent"},
	"user-acknowledgement": {"acknowledge"},
	"gnss":                 {"gnss"},
	discovery:              {"discovery"},
	"protection":           {"protect", "-key"},
	"on-network":           {"on-network"},
	"video":                {"video"},
}

var unsupportedKey = setting.Define("device.unsupported", "", setting.Type[[]string]{Parse: parseGaps, Format: func(all []string) string { return strings.Join(all, ",") }},
	"features, verbs and case patterns that the device lacks, with commas; their cases are not applicable")

func parseGaps(list string) (gaps []string, err error) {
	known := slices.Sorted(maps.Keys(features))
	for _, v := range adapter.Verbs {
		if v.Name != adapter.GNSS {
			known = append(known, v.Name)
		}
	}
	for gap := range strings.SplitSeq(list, ",") {
		gap = strings.TrimSpace(gap)
		name, unknown := text.Choose("feature", gap, known)
		switch {
		case gap == "":
		case unknown == nil:
			gaps = append(gaps, name)
		case strings.ContainsAny(gap, "*?[") || slices.ContainsFunc(Names(), func(name string) bool { return text.Matches(gap, name) }):
			gaps = append(gaps, gap)
		default:
			return nil, fmt.Errorf("it names no built-in case, and is an %w", unknown)
		}
	}
	return gaps, nil
}

// Uses returns the features and the verbs that a case asks of the device, with the bench's settings.
func (b *Bench) Uses(c *Case) ([]string, error) {
	s, err := b.newSession(c)
	if err != nil {
		return nil, err
	}
	return s.uses(), nil
}

// Lacks returns what makes a case not applicable: entries of device.unsupported,
// or "discovery" in real time without a port for it.
func (b *Bench) Lacks(c *Case) ([]string, error) {
	s, err := b.newSession(c)
	if err != nil {
		return nil, err
	}
	gaps, _ := s.lacks()
	return gaps, nil
}

// lacks returns what makes the case not applicable, and the reason for its verdict.
func (s *session) lacks() (gaps []string, reason string) {
	b := s.bench
	gaps = slices.Clone(unsupportedKey.Get(s.declared))
	noPort := b.Discovery == "" && (b.Interface != "" || b.SDR != "")
	if noPort && !slices.Contains(gaps, discovery) {
		gaps = append(gaps, discovery)
	}
	if len(gaps) == 0 {
		return nil, ""
	}
	used := s.uses()
	gaps = slices.DeleteFunc(gaps, func(gap string) bool { return !slices.Contains(used, gap) && !text.Matches(gap, s.script.Name) })
	if noPort && slices.Contains(gaps, discovery) {
		return gaps, "the case needs a port for group member discovery, and --discovery gives none"
	}
	return gaps, unsupportedKey.Name() + " names " + strings.Join(gaps, ", ")
}

func (s *session) uses() []string {
	u := usage{env: &script.Env{Settings: s.settings, Remembered: map[string]string{}}, words: []string{s.script.Network}}
	for _, e := range s.script.Needs {
		if e.Value == "true" {
			u.words = append(u.words, e.Key)
		}
	}
	if needed, _ := s.changes(); len(needed) > 0 {
		u.verbs = append(u.verbs, adapter.Configure)
	}
	u.walk(s.script.Steps)
	// An emergency alert is a feature apart from emergency calls.
	all := strings.ReplaceAll(strings.ToLower(strings.Join(u.words, "\n")), "emergency alert", "alert")
	var used []string
	for _, name := range slices.Sorted(maps.Keys(features)) {
		if slices.ContainsFunc(features[name], func(word string) bool { return strings.Contains(all, word) }) {
			used = append(used, name)
		}
	}
	slices.Sort(u.verbs)
	return append(used, slices.Compact(u.verbs)...)
}

// A usage gathers what the steps of a case name. It leaves out what the device may or must omit.
type usage struct {
	env          *script.Env
	words, verbs []string
}

func (u *usage) walk(steps []*script.Step) {
	for _, s := range steps {
		if s.Optional || s.IsSwitchedOff(u.env) {
			continue
		}
		switch a := s.Action.(type) {
		case *script.Block:
			u.walk(a.Steps)
		case *script.AnyOrder:
			u.walk(a.Steps)
		case *script.Either:
			u.walk(slices.Concat(a.Branches...))
		case *script.Send:
			u.message(a.Message)
		case *script.Expect:
			u.message(a.Message)
			u.walk(a.Then)
		case *script.Act:
			u.words = append(u.words, a.Name)
		case *script.GNSS:
			u.words = append(u.words, adapter.GNSS)
		case *script.User:
			c, _ := a.Command(u.env) // a value that only the run gives stays at its default
			if u.words = append(u.words, c.Do, c.Type, c.Mode); s.By == peer.UE {
				u.verbs = append(u.verbs, c.Do)
			}
		}
	}
}

func (u *usage) message(m script.Message) {
	u.words = append(u.words, m.Layout.Name)
	for _, f := range m.With {
		if f.Field.Name == "call-type" || f.Field.Name == "commencement-mode" {
			u.words = append(u.words, f.Written())
		}
	}
}
