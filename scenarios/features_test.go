package scenarios

import (
	"strings"
	"testing"

	"example.com/mcptt/internal/core/feature"
	"example.com/mcptt/internal/core/setting"
)

func TestFeaturesComeFromWhatAStepMeansAndNotFromItsSpelling(t *testing.T) {
	for step, want := range map[string]string{
		"{send: GROUP CALL ANNOUNCEMENT, with: {call-type: 3}}":              "emergency",
		"{send: GROUP CALL ANNOUNCEMENT, with: {call-type: Imminent Peril}}": "imminent-peril",
		"{send: GROUP EMERGENCY ALERT}":                                      "alerts",
		"{expect: PRIVATE CALL RINGING}":                                     "manual-commencement private-calls",
		"{ss: send-forged}":                                                  "protection",
		"{user: withdraw-request}":                                           "queueing withdraw-request",
		"{send: GROUP CALL ACCEPT, remember: {private: call-type}}\n- {send: GROUP CALL ACCEPT, with: {call-type: $private}}": "",
	} {
		c, err := Parse("t.yaml", []byte("case: t\nsteps-are: own\nsteps:\n- "+step))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := new(Bench).Uses(c); err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s: %q, want %q; %v", step, got, want, err)
		}
	}
	for name := range feature.OfWords {
		if strings.Contains(name, ".") && !setting.Knows(name) {
			t.Errorf("%s is no setting", name)
		}
	}
}
