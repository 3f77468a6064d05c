package scenarios

import (
	"strings"
	"testing"
)

func TestThePreambleHasRowsOnlyWithDiscovery(t *testing.T) {
	for assignments, first := range map[string]string{"": "1", "discovery.group-id=7": "0+a.1", "discovery.group-id=0 discovery.user-info-id=5 discovery.solicit=group": "0+a.1"} {
		r := run(t, &Bench{Settings: settings(t, assignments)}, load(t, "7.1.8"))
		if r.Verdict != Pass || r.Remarks != nil || r.Steps[0].Step != first || r.Steps[0].Added != (assignments != "") {
			t.Errorf("%q: %s: %s %q, from step %s", assignments, r.Verdict, r.Reason, r.Remarks, r.Steps[0].Step)
		}
	}
}

func TestNoDiscoveryGivesNeitherPassNorFail(t *testing.T) {
	for _, c := range []struct{ settings, step, reason string }{
		{"", "{expect: Group Member Discovery Announcement, tp: 1}", "discovery is off"},
		{"", "{absent: Group Member Discovery Announcement, for: 2s, tp: 1}", "discovery is off"},
		{"discovery.group-id=1 discovery.device-info-id=2", "{expect: Group Member Discovery Announcement, tp: 1}", "no discovery message of the device"},
	} {
		parsed, err := Parse("x.yaml", []byte("case: x\nsteps-are: own\npurposes: {1: x}\nsteps: ["+c.step+"]"))
		if err != nil {
			t.Fatal(err)
		}
		if r := run(t, &Bench{Settings: settings(t, c.settings)}, parsed); r.Verdict != Inconclusive || !strings.Contains(r.Reason, c.reason) {
			t.Errorf("%s: %s: %s", c.step, r.Verdict, r.Reason)
		}
	}
}
