package check

import (
	"bytes"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/scenarios"
)

// A played case is its capture, and who sent each frame.
type played struct {
	frames
	verdict  trace.Verdict
	senders  []string
	settings []string // all that are not at their default
	declared []string // of the devices
	keys     []string
	stimuli  []trace.Event // what the UE heard, and what its user did
	end      time.Duration
}

func play(t *testing.T, name, withFault string, variants ...string) (p played) {
	t.Helper()
	var file bytes.Buffer
	w := must(capture.NewWriter(&file, "test"))
	settings := &setting.Set{}
	if variants != nil {
		must(0, settings.Set(fault.VariantsKey.Name(), strings.Join(variants, ","), "test"))
	}
	bench := scenarios.Bench{Settings: settings, Seed: 1, Fault: withFault, Trace: func(e trace.Event) {
		if e.Packet != nil && e.Party != peer.UE || e.User != nil && e.Party == peer.UE && e.User.Reply == "" {
			p.stimuli = append(p.stimuli, e)
		}
		p.end = time.Duration(e.At)
		if must(0, w.Record(e)); e.Packet != nil {
			p.senders = append(p.senders, e.Party)
		} else if e.Begin != nil {
			for _, s := range e.Begin.Settings {
				if s.Value == setting.Hidden {
					s.Value = testenv.CaseKeys[s.Key]
				}
				if strings.Contains(s.Key, "gmk") {
					p.keys = append(p.keys, s.Key+"="+s.Value)
				}
				if s.Origin != setting.OriginDefault {
					p.settings = append(p.settings, s.Key+"="+s.Value)
				}
				if section, _, _ := strings.Cut(s.Key, "."); slices.Contains([]string{"timers", "counters", "group", "ue", "ss"}, section) {
					p.declared = append(p.declared, s.Key+"="+s.Value)
				}
			}
		}
	}}
	p.verdict = must(bench.Run(t.Context(), builtIn()[name])).Verdict
	must(0, w.Flush())
	p.frames = read(file.Bytes())
	return p
}

func violations(f frames, declared ...string) []trace.Finding {
	findings, _ := judge(f, declared...)
	return slices.DeleteFunc(findings, func(f trace.Finding) bool { return f.Severity != trace.Violation })
}

// ofUE returns the violations of the UE, with all its settings declared.
func (p played) ofUE() []trace.Finding {
	return slices.DeleteFunc(violations(p.frames, p.declared...), func(v trace.Finding) bool { return p.senders[v.Frame-1] == "SS-UE1" })
}

var builtIn = sync.OnceValue(func() map[string]*scenarios.Case {
	cases := map[string]*scenarios.Case{}
	for _, name := range scenarios.Names() {
		cases[name] = must(scenarios.Load(name))
	}
	return cases
})

func isOffNetwork(name string) bool { return builtIn()[name].Network == "off-network" }

// onPurpose holds the rules that SS-UE1 breaks in a case, to see how the UE takes it.
var onPurpose = map[string][]*Rule{
	"x-protected-packets":  {protected},
	"x-floor-arbitrator":   {identity},
	"x-malformed":          {malformed, missingField},
	"x-announcements":      {spacing},
	"x-call-type":          {callType},
	"x-pre-emption":        {floorIndicator},
	"x-private-refusals":   {sessionDesc},
	"x-floor-stranger":     {permission},
	"x-probe-answer":       {callType, callValues},
	"x-private-forgetting": {sessionDesc},
	"x-private-roles":      {sessionDesc},
	"x-private-settings":   {sessionDesc},
}

// otherTimers holds the rule that SS-UE1 breaks if it is taken to have the UE's timers.
var otherTimers = map[string]*Rule{"x-broadcast-limits": duration, "x-floor-rival": repeatSpacing, "x-private-roles": repeatSpacing}

// isOfSS reports whether a finding is that SS-UE1 breaks one of the rules.
func (p played) isOfSS(f trace.Finding, rules ...*Rule) bool {
	return p.senders[f.Frame-1] == "SS-UE1" && slices.ContainsFunc(rules, func(r *Rule) bool { return r != nil && r.Name == f.Rule })
}

func TestPassingCasesCheckClean(t *testing.T) {
	for _, name := range scenarios.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := play(t, name, "")
			found, rules := violations(p.frames, p.keys...), onPurpose[name]
			if p.verdict != trace.Pass || rules != nil && len(found) == 0 {
				t.Errorf("verdict %s, and %d violations", p.verdict, len(found))
			}
			for _, f := range append(found, p.ofUE()...) {
				if !p.isOfSS(f, rules...) {
					t.Error(Describe(&f))
				}
			}
		})
	}
}

func TestEveryVariantChecksClean(t *testing.T) {
	names := slices.DeleteFunc(scenarios.Names(), func(name string) bool { return !isOffNetwork(name) })
	for _, v := range fault.Variants() {
		t.Run(v.Name, func(t *testing.T) {
			t.Parallel()
			for _, name := range names {
				p := play(t, name, "", v.Name)
				for _, f := range append(violations(p.frames), violations(p.frames, p.declared...)...) {
					if !p.isOfSS(f, onPurpose[name]...) && !p.isOfSS(f, otherTimers[name]) {
						t.Error(name, Describe(&f))
					}
				}
			}
		})
	}
}

func TestImperfectCapturesCheckClean(t *testing.T) {
	captures := map[string]frames{"7.1.8-pass": sample("7.1.8-pass.pcap"), "announcements": sample("announcements.pcap")}
	for _, name := range scenarios.Names() {
		if isOffNetwork(name) && onPurpose[name] == nil {
			captures[name] = play(t, name, "").frames
		}
	}
	for name, whole := range captures {
		try := func(what string, frame int, f frames) {
			for _, v := range violations(f) {
				t.Errorf("%s %s %d: %s", name, what, frame, Describe(&v))
			}
		}
		var doubled frames
		for i, d := range whole {
			doubled = append(doubled, d, d)
			doubled[len(doubled)-1].At += time.Microsecond
			if d.Dst.Port() == 31000 && i > 0 && whole[i-1].Dst == d.Dst {
				continue // within a talk burst one packet is like the next
			}
			try("from frame", d.Frame, whole[i:])
			try("up to frame", d.Frame, whole[:i])
			try("without frame", d.Frame, slices.Delete(slices.Clone(whole), i, i+1))
		}
		try("with each frame twice", 0, doubled)
		for _, port := range []int{8809, 31000, 31010} {
			try("without port", port, slices.DeleteFunc(slices.Clone(whole), func(d capture.Datagram) bool { return int(d.Dst.Port()) == port }))
			try("with only port", port, slices.DeleteFunc(slices.Clone(whole), func(d capture.Datagram) bool { return int(d.Dst.Port()) != port }))
		}
	}
}
