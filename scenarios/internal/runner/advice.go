package runner

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios/internal/script"
)

// advice names a mistake in the set-up that would explain a failure. The
// verdict stands, since a faulty device looks the same on the wire.
func (r *Run) advice(at *row, o outcome) string {
	if r.devices[peer.UE].Kind == BuiltIn || at == nil {
		return ""
	}
	var all []string
	if adviser, ok := r.peer.(peer.Adviser); ok {
		all = append(all, adviser.Advise(peer.Failure{Message: at.Message, Mismatches: o.mismatches, Status: r.shown}))
	}
	if e, awaits := at.script.Action.(*script.Expect); awaits {
		switch {
		case o.mismatches == nil:
			all = append(all, cmp.Or(r.undeclared(e.Within), r.whatCameBefore(at)))
		case slices.Contains([]string{"time", "spacing", "count"}, o.mismatches[0].Field):
			all = append(all, r.undeclared(e.NotBefore, e.Within, e.Every, e.Count))
		}
	}
	return strings.Join(slices.DeleteFunc(all, func(s string) bool { return s == "" }), ". ")
}

// whatCameBefore looks, back to the UE's last message, for a cause of its silence.
func (r *Run) whatCameBefore(at *row) (advice string) {
	for _, before := range slices.Backward(r.rows[:slices.Index(r.rows, at)]) {
		if before.Verdict == trace.Skipped {
			continue
		}
		switch a := before.script.Action.(type) {
		case *script.Expect:
			return advice
		case *script.Wait:
			if declared := r.declared(parameters(a.For)); declared != nil {
				return "Step " + before.Step.Step + " waited for " + strings.Join(declared, ", ") + "; if the device has a longer time, declare that with --set"
			}
		case *script.User:
			if r.devices[peer.UE].Kind == Person && r.awaitedAfter(before) == at.Message {
				advice = "The time counts from the answer to the prompt, so act on the handset before you press Enter"
			}
		}
	}
	return advice
}

// undeclared names those timers and counters of a step that are at their defaults.
func (r *Run) undeclared(quantities ...script.Quantity) string {
	keys := slices.DeleteFunc(parameters(quantities...), func(key string) bool {
		e, err := r.Env.Settings.Get(key)
		return err != nil || e.Origin != setting.OriginDefault
	})
	if len(keys) == 0 {
		return ""
	}
	return "The bench assumed the default " + strings.Join(r.declared(keys), ", ") + "; if the device has another, declare that with --set, and on a busy host raise " + toleranceKey.Name()
}

// declared returns settings as KEY=VALUE.
func (r *Run) declared(keys []string) (all []string) {
	for _, key := range keys {
		if e, err := r.Env.Settings.Get(key); err == nil {
			all = append(all, e.Key+"="+e.Value)
		}
	}
	return all
}

var parameterName = regexp.MustCompile(`\b[TC][A-Z]*\d+\b`)

// parameters returns the settings of the timers and counters that quantities name.
func parameters(quantities ...script.Quantity) (keys []string) {
	for _, q := range quantities {
		for _, name := range parameterName.FindAllString(strings.ToUpper(string(q)), -1) {
			key := "timers." + name
			if name[0] == 'C' {
				key = "counters." + name
			}
			if !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	return keys
}
