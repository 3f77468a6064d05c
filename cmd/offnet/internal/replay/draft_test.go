package replay

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/scenarios"
)

// record runs a case, and returns a capture of the packets that keep takes, and the run's settings.
func record(t *testing.T, c *scenarios.Case, keep func(trace.Event) bool) (path string, settings *setting.Set, ueSends bool) {
	path, settings = filepath.Join(t.TempDir(), "run.pcapng"), &setting.Set{}
	file := must(os.Create(path))
	w := must(capture.NewWriter(file, "test"))
	must((&scenarios.Bench{Seed: 1, Trace: func(e trace.Event) {
		if e.Begin != nil {
			for _, s := range e.Begin.Settings {
				if s.Value == setting.Hidden {
					s.Value = testenv.CaseKeys[s.Key]
				}
				if s.Origin != setting.OriginDefault {
					must(0, settings.Set(s.Key, s.Value, "test"))
				}
			}
		}
		if e.Packet == nil || keep(e) {
			must(0, w.Record(e))
			ueSends = ueSends || e.Packet != nil && !e.Packet.Discovery && e.Party == peer.UE
		}
	}}).Run(t.Context(), c))
	must(0, w.Flush())
	must(0, file.Close())
	return path, settings, ueSends
}

// unfinished holds the cases whose draft needs a hand.
var unfinished = []string{
	"7.1.3",                    // the user leaves while the UE probes, which the inferred steps lack
	"x-queue-hand-over",        // a third user talks, and SS-UE1 plays only one
	"x-floor-stranger",         // a third user sends floor control
	"x-private-emergency-time", // an emergency runs out between the steps
	"x-private-roles",          // a repeat of the RELEASE is taken for a second action of the user
	"x-probe-answer",           // SS-UE1 announces values that are not those of its call
	"x-refused-key",            // a draft sends no offer with a key
	"x-type-timers",            // an emergency runs out between the steps
	"x-type-unchanged",         // SS-UE1 announces values that are not those of its call
}

func TestDraftsOfEveryCasePassWithItsSettings(t *testing.T) {
	for _, name := range scenarios.Names() {
		c := must(scenarios.Load(name))
		if c.Network != "off-network" {
			continue
		}
		path, settings, ueSends := record(t, c, func(trace.Event) bool { return true })
		if !ueSends {
			continue
		}
		plan := planOf(t, path, Options{})
		if keys := must(secure.Load(settings)); keys.Groups != nil {
			plan = must(NewPlan(plan.Options, must(dissect.ReadParticipants(open(t, path), keys.Keys))))
		}
		source := must(must(plan.Draft(open(t, path), userA)).YAML(name, path))
		result := must((&scenarios.Bench{Seed: 1, Settings: settings}).Run(t.Context(), must(scenarios.Parse("draft.yaml", source))))
		if passes := result.Verdict == trace.Pass; passes == slices.Contains(unfinished, name) {
			t.Errorf("the draft of %s: %s: %s", name, result.Verdict, result.Reason)
		}
	}
}

func TestDraftNeedsCallControl(t *testing.T) {
	path, _, _ := record(t, must(scenarios.Load("7.1.8")), func(e trace.Event) bool { return e.Packet.Dst.Port() != 8809 })
	if _, err := planOf(t, path, Options{}).Draft(open(t, path), userA); err == nil || !strings.Contains(err.Error(), "before any call control") {
		t.Errorf("got %v", err)
	}
}
