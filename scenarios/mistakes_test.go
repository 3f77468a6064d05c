package scenarios

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/internal/bench/language"
	"example.com/mcptt/internal/core/yamlfile"
)

// In each file, the lines with a comment have one mistake each, whose message has those words. No other line has any.
func TestEveryMistakeIsReportedAndNothingThatFollowsFromOne(t *testing.T) {
	const checked = on + "- {check: {call: S1}, tp: 1}\n"
	for name, source := range map[string]string{
		"several": head + `needs: {timers.C201: 3} # did you mean "counters.C201"?
prefers: {group.queueing: maybe} # neither true nor false
` + checked + `- {use: originate} # block originate needs with: {type: ...}
- {user: press-ptt} # did you mean "ptt-press"?
- {expect: RTP, timeout: 2s} # "within" limits
- {send: Floor Taken, text: SS takes the floor, and talks} # put the value in quotes
- repeat: 3 # there are no loops
- {send: Floor Deny, expect: RTP} # a step has one verb
- power-on # a step is a verb with its value
- check:
    floor: O: silence # needs quotes
- {absent: RTP} # "for" is missing. How long`,
		"right elsewhere": head + checked + `- {expect: Floor Request, floor-priority: 0} # it goes under with
- {user: start-call, type: basic} # it goes under with
- {user: ptt-press, tp: 1} # it is a key of expect, absent
- {expect: INVITE} # network: on-network
- {expect: [RTP, Floor Taken]} # "any-order"
- {check: S3} # as in {call: S3}
- {use: originate, with: basic} # entries are needed`,
		"only the client's": "network: on-network\n" + head + "steps:\n- {expect: INVITE, tp: 1}\n- {send: REGISTER} # but not send it",
		"indentation":       head + on + "- use: take\n tp: 1 # indented like",
		"no dash":           head + on + "- use: take\n  use: let-go # it needs a dash",
		"two in a step": head + checked + `- send: Floor Deny
  with:
    reject-caus: 1 # did you mean "reject-cause"?
    ssrc: x # not a whole number
    floor-indicator: 12X # unknown value
  count: 0 # not a count`,
		"a value of a step that cannot be read": head + checked + `- {expect: Floor Reqest, remember: {a: ssrc}} # unknown message
- {expect: RTP, remembr: {b: ssrc}} # did you mean "remember"?
- {send: Floor Deny, with: {ssrc: $a, reject-cause: $b}}
- {send: Floor Deny, with: {ssrc: $c}} # unknown remembered value "c"`,
		"a label of such a step": head + checked + `- {step: a, expcet: RTP} # unknown kind of step
- {stpe: b, wait: 1s} # did you mean "step"?
- {expect: RTP, since: a, from: b}
- {expect: RTP, since: c} # unknown earlier step "c"`,
		"a position that is another's label": head + checked + "- {stpe: 2, wait: 1s} # stpe\n- {step: 4, wiat: 1s} # wiat\n- {step: 3, wait: 1s}\n- {step: 4, wait: 1s}",
		"a misspelt with":                    head + checked + "- {use: originate, wth: {type: basic}} # wth",
		"a misspelt network":                 head + "netwrk: on-network # netwrk\nsteps: [{expect: REGISTER, tp: 1}]",
		"an unknown block":                   head + on + "- {use: orginate, tp: 1} # unknown block\n- {send: GROUP CALL ACCEPT, with: {call-identifier: $id}}",
		"a misspelt tp":                      head + on + "- {check: {call: S1}, tp: 2} # unknown test purpose",
		"a misspelt key for all":             "case: t\nsteps-are: own\npurpose: {1: p} # did you mean \"purposes\"?\n" + checked,
		"a misspelt required key":            head + checked + "- {absent: RTP, fro: 1s} # unknown absent step key",
		"a missing file":                     head + "include: none.yaml # none.yaml\n" + on + "- {use: theirs, tp: 1}",
		"a purpose beside a mistake":         "case: t\nsteps-are: own\npurposes: {1: p} # no step checks\n" + on + "- {expect: RTCP} # unknown message",
		"a label twice":                      head + checked + "- {step: on, use: switch-on} # step on stands twice",
		"a block that is used twice":         head + "blocks: {b: [{expect: RTCP}]} # unknown message\n" + checked + "- {use: b}\n- {use: b}",
		"an undeclared parameter":            head + "blocks: {b: [{expect: RTP, with: {ssrc: $who}}]} # t.yaml:8 needs with: {who: ...}\n" + checked + "- {use: b}",
		"a declared parameter":               head + "blocks: {b: {parameters: {t: a time}, steps: [{wait: $t}]}}\n" + checked + "- {use: b} # t is a time\n- {use: b, with: {t: 1s}}",
		"a wrong value for a built-in":       head + checked + "- {use: terminate, with: {type: urgent}} # unknown value \"urgent\"",
		"within a built-in block":            head + "network: on-network\n" + checked + "- {use: in-call} # in block in-call: unknown message",
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Parse("t.yaml", []byte(source))
			mistakes, _ := errors.AsType[yamlfile.Mistakes](err)
			for i, line := range strings.Split(source, "\n") {
				if _, words, marked := strings.Cut(line, " # "); marked {
					if len(mistakes) == 0 || !strings.HasPrefix(mistakes[0].Error(), fmt.Sprintf("t.yaml:%d: ", i+1)) ||
						!strings.Contains(mistakes[0].Error(), words) || mistakes[0].Text() != strings.TrimSpace(line) {
						t.Fatalf("line %d should have %s:\n%v", i+1, words, err)
					}
					mistakes = mistakes[1:]
				}
			}
			if len(mistakes) > 0 {
				t.Errorf("too many:\n%v", mistakes)
			}
		})
	}
}

func TestMistakesAreCapped(t *testing.T) {
	_, err := Parse("t.yaml", []byte(head+on+strings.Repeat("- {user: sing}\n", 100)))
	if n := strings.Count(err.Error(), "unknown user action"); n != yamlfile.MaxMistakes || !strings.HasSuffix(err.Error(), "there may be more.") {
		t.Errorf("%d mistakes:\n%v", n, err)
	}
	if n := strings.Count(err.Error(), "valid: power-on, "); n != 1 {
		t.Errorf("the valid names stand %d times", n)
	}
}

func TestARememberedValueServesAsAParameter(t *testing.T) {
	c, err := Parse("t.yaml", []byte(head+on+"- {send: GROUP CALL ANNOUNCEMENT, remember: {type: call-type}}\n- {use: leave}\n- {use: originate, tp: 1}"))
	if err != nil {
		t.Fatal(err)
	}
	if r := run(t, &Bench{}, c); r.Verdict != Pass {
		t.Error(r.Reason)
	}
}

func TestBuiltInBlocksAreDescribed(t *testing.T) {
	l, err := Language()
	if err != nil || len(l.Blocks) == 0 {
		t.Fatal(err)
	}
	for _, b := range l.Blocks {
		if b.About == "" || b.From == "" || b.To == "" {
			t.Errorf("%s lacks about, starts or ends", b.Name)
		}
		known := slices.Concat(language.Names(b.Parameters), b.Remembers, []string{"now"})
		for _, name := range regexp.MustCompile(`\$([\w.-]+)`).FindAllStringSubmatch(b.Steps, -1) {
			if !strings.Contains(name[1], ".") && !slices.Contains(known, name[1]) {
				t.Errorf("%s does not declare the parameter %s", b.Name, name[1])
			}
		}
	}
}
