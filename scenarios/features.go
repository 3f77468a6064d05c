package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/scenarios/internal/script"
)

const discovery = string(feature.Discovery)

var unsupportedKey = setting.Define("device.unsupported", "", setting.Type[[]string]{Parse: parseGaps, Format: func(all []string) string { return strings.Join(all, ",") }},
	"features, verbs and case patterns that the device lacks, with commas; their cases are not applicable")

func parseGaps(list string) (gaps []string, err error) {
	var known []string
	for _, name := range feature.All {
		known = append(known, string(name))
	}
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
	u := usage{env: &script.Env{Settings: s.settings, Remembered: map[string]string{}}}
	if s.script.Network != script.OffNetwork {
		u.add(feature.OnNetwork)
	}
	for _, e := range s.script.Needs {
		if e.Value == "true" {
			u.add(feature.OfWords[e.Key]...)
		}
	}
	if needed, _ := s.changes(); len(needed) > 0 {
		u.verbs = append(u.verbs, adapter.Configure)
	}
	u.walk(s.script.Steps)
	var used []string
	for _, name := range feature.All {
		if slices.Contains(u.features, name) {
			used = append(used, string(name))
		}
	}
	slices.Sort(u.verbs)
	return append(used, slices.Compact(u.verbs)...)
}

// A usage gathers what the steps of a case name. It leaves out what the device may or must omit.
type usage struct {
	env      *script.Env
	features []feature.Name
	verbs    []string
}

func (u *usage) add(features ...feature.Name) { u.features = append(u.features, features...) }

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
			u.add(a.Feature)
		case *script.GNSS:
			u.add(feature.GNSS)
		case *script.User:
			c, _ := a.Command(u.env) // a value that only the run gives stays at its default
			u.add(a.Verb.Feature)
			if u.add(slices.Concat(feature.OfWords[c.Type], feature.OfWords[c.Mode])...); s.By == peer.UE {
				u.verbs = append(u.verbs, c.Do)
			}
		}
	}
}

func (u *usage) message(m script.Message) {
	u.add(m.Layout.Features...)
	for _, f := range m.With {
		if f.Field.Name == "call-type" || f.Field.Name == "commencement-mode" {
			if v, err := f.Field.Parse(f.Written()); err == nil {
				u.add(feature.OfWords[f.Field.Literal(v)]...)
			}
		}
	}
}
