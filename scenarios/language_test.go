package scenarios

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"
)

const (
	head = "case: t\nsteps-are: own\npurposes: {1: purpose}\n"
	on   = "steps:\n- {step: on, use: switch-on}\n"
	// The UE in a call of the SS's; in its own call, holding the floor; probing.
	joined  = on + "- {step: a, send: GROUP CALL ANNOUNCEMENT, remember: {id: call-identifier}}\n- {step: b, expect: GROUP CALL ACCEPT}\n"
	probing = on + "- {step: call, user: start-call}\n"
	talking = probing + "- {step: a, any-order: [{expect: Floor Granted}, {expect: GROUP CALL ANNOUNCEMENT}]}\n"
	asking  = joined + "- {step: press, user: ptt-press}\n"
)

func TestSteps(t *testing.T) {
	for name, c := range map[string]struct {
		source string
		want   string // the verdict, and what its reason begins with
	}{
		"repeats":      {asking + "- {expect: Floor Request, count: C201, every: T201}\n- {expect: Floor Taken, after: T201, tp: 1}", "pass"},
		"too few":      {asking + "- {step: x, expect: Floor Request, count: C201 + 1, every: T201, tp: 1}", "fail step x: Floor Request: count: wanted 4, seen 3"},
		"too many":     {asking + "- {step: x, expect: Floor Request, count: 2, every: T201, tp: 1}", "fail step x: Floor Request: count: wanted 2, seen more"},
		"at least":     {asking + "- {expect: Floor Request, at-least: 2, tp: 1}", "pass"},
		"spacing":      {asking + "- {step: x, expect: Floor Request, count: 3, every: 100ms, tp: 1}", "fail step x: Floor Request: spacing: wanted 100ms (tolerance 40ms), seen 40ms"},
		"since":        {asking + "- {expect: Floor Request}\n- {expect: Floor Taken, since: press, after: T201*C201, tp: 1}", "pass"},
		"too early":    {asking + "- {step: x, expect: Floor Taken, not-before: 1s, tp: 1}", "fail step x: Floor Taken: time: wanted not before 1s"},
		"too late":     {asking + "- {step: x, expect: Floor Taken, within: 50ms, tp: 1}", "fail step x: no Floor Taken from the UE within 85ms; it sent Floor Request"},
		"late, queued": {asking + "- {wait: 1s}\n- {step: x, expect: Floor Taken, since: press, within: 50ms, tp: 1}", "fail step x: Floor Taken: time: wanted within 50ms"},
		"order counts": {asking + "- {expect: Floor Taken}\n- {step: x, expect: Floor Request, tp: 1}", "fail step x: no Floor Request from the UE within 5s; one came out of order"},
		"what came before the stimulus answers nothing": {
			asking + "- {wait: 1s}\n- {user: queue-position}\n- {step: x, expect: Floor Taken, tp: 1}", "fail step x: no Floor Taken",
		},

		"from an earlier step":   {asking + "- {expect: Floor Taken}\n- {user: queue-position}\n- {expect: Floor Request, from: press, tp: 1}", "pass"},
		"but not from before it": {asking + "- {expect: Floor Taken}\n- {step: q, user: queue-position}\n- {step: x, expect: Floor Request, from: q, tp: 1}", "fail step x"},
		"needless action":        {asking + "- {wait: 1s}\n- {user: accept-call, unless: Floor Request}\n- {check: {call: S3}, tp: 1}", "pass"},
		"needed action":          {joined + "- {step: x, user: accept-call, unless: Floor Request}\n- {check: {call: S3}, tp: 1}", "inconclusive step x"},
		"nothing to remember":    {joined + "- {expect: Floor Deny, optional: true, remember: {who: user-id}}\n- {if: {who: absent}, check: {call: S3}, tp: 1}", "pass"},

		"absent":            {joined + "- {absent: Floor Request, for: 1s, tp: 1}", "pass"},
		"not absent":        {asking + "- {step: x, absent: Floor Taken, for: 1s, tp: 1}", "fail step x: the UE sent Floor Taken, 121ms into the step"},
		"absent by value":   {asking + "- {absent: Floor Taken, with: {user-id: $ss.id}, for: 1s, tp: 1}", "pass"},
		"absent until":      {joined + "- {step: x, absent: RTP, for: 1s, until: y, tp: 1}\n- {user: ptt-press}\n- {step: y, wait: 1s}", "fail step x: the UE sent RTP"},
		"watch has ended":   {joined + "- {absent: RTP, for: 1s, until: y, tp: 1}\n- {step: y, wait: 1s}\n- {user: ptt-press}\n- {wait: 1s}", "pass"},
		"absent since":      {asking + "- {wait: 1s}\n- {user: ptt-release}\n- {step: x, absent: Floor Taken, since: press, for: 1s, tp: 1}", "fail step x: the UE sent Floor Taken, 879ms before"},
		"ceases":            {probing + "- {expect: GROUP CALL PROBE}\n- {user: release-call}\n- {ceases: GROUP CALL PROBE, for: TFG1, tp: 1}", "pass"},
		"does not cease":    {talking + "- {user: queue-position}\n- {step: x, ceases: RTP, for: 1s, tp: 1}", "fail step x: the UE sent RTP"},
		"periodic ones too": {probing + "- {step: x, absent: GROUP CALL ANNOUNCEMENT, for: 1s, tp: 1}", "fail step x"},

		"any order":        {talking + "- {user: ptt-release}\n- {expect: Floor Release, tp: 1}", "pass"},
		"any order, short": {probing + "- {step: x, tp: 1, any-order: [{expect: Floor Granted}, {expect: Floor Deny}]}", "fail step x.2: no Floor Deny"},
		"optional":         {asking + "- {expect: Floor Deny, optional: true, then: [{ss: leave}]}\n- {expect: Floor Request, within: 5ms, tp: 1}", "pass"},
		"optional, come":   {asking + "- {step: x, expect: Floor Request, optional: true, then: [{check: {call: S1}, tp: 1}]}", "fail step x.1: status: call: wanted S1, seen S3"},
		"only optional":    {joined + "- {expect: Floor Deny, optional: true, tp: 1}", "inconclusive every step of a test purpose was skipped"},
		"either":           {asking + "- {tp: 1, either: [[{expect: Floor Deny}, {check: {call: S1}}], [{expect: Floor Request}, {check: {call: S3}}]]}", "pass"},
		"neither":          {joined + "- {step: x, tp: 1, either: [[{expect: Floor Deny}], [{expect: RTP}]]}", "fail step x.1.1: none of Floor Deny, RTP"},
		"if":               {joined + "- {if: {ss.speech: no}, check: {call: S1}, tp: 1}\n- {if: {id: {not: 0}}, check: {call: S3}, tp: 1}", "pass"},

		"remembered": {joined + `- {send: GROUP CALL ANNOUNCEMENT, with: {call-identifier: $id - 1, call-start-time: $now - 5}}
- {send: GROUP CALL PROBE}
- {expect: GROUP CALL ANNOUNCEMENT, with: {call-identifier: {min: $id - 1, max: $id - 1}, probe-response: present, call-type: {not: [emergency, 4]}}, tp: 1}`, "pass"},
		"a losing call aside": {joined + `- {send: GROUP CALL ANNOUNCEMENT, with: {call-identifier: $id + 1}, aside: true}
- {send: GROUP CALL PROBE}
- {expect: GROUP CALL ANNOUNCEMENT, with: {call-identifier: $id}, tp: 1}`, "pass"},
		"the SS changes the call type": {joined + `- {send: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency}}
- {use: deny, tp: 1}
- {send: GROUP CALL EMERGENCY END, count: CFG11, every: TFG11}
- {use: deny, tp: 1}
- {use: leave}`, "pass"},
		"the UE changes it, beside its periodic announcements": {"needs: {group.refresh-interval: 100ms}\n" + joined + `- {wait: 2s}
- {user: upgrade-call, with: {type: imminent-peril}}
- {expect: GROUP CALL ANNOUNCEMENT, with: {call-type: imminent-peril}, tp: 1}
- {user: downgrade-call}
- {expect: GROUP CALL IMMINENT PERIL END, count: CFG12, every: TFG12, tp: 1}`, "pass"},
		"raw and unknown octets": {on + `- {raw: 02 ff, to: monp}
- {raw: "", to: floor}
- {send: GROUP CALL ANNOUNCEMENT, with: {unknown: [9f, 21 01 00]}}
- {expect: GROUP CALL ACCEPT, with: {unknown: absent}, tp: 1}`, "pass"},
		"a field left out": {on + "- {send: GROUP CALL ANNOUNCEMENT, with: {Confirm mode indication: absent}}\n- {absent: GROUP CALL ACCEPT, for: 1s, tp: 1}", "pass"},
		"a further UE": {"parties: {C: {ue.id: 'sip:c@x'}}\n" + asking + `- {expect: Floor Taken}
- {user: ptt-press, by: C}
- {expect: Floor Request, by: C}
- {expect: Floor Queue Position Info, with: {queued-user-id: 'sip:c@x', queue-position: 1}, tp: 1}
- {check: {floor: queued}, by: C}`, "pass"},
		"own block": {"blocks: {is: [{check: {call: $state}}]}\n" + joined + "- {step: x, use: is, with: {state: S6}, tp: 1}", "fail step x.1: status: call: wanted S6"},

		"an unanswered probe is repeated": {probing + "- {wait: 100ms}\n- {send: GROUP CALL PROBE}\n- {expect: GROUP CALL ANNOUNCEMENT}\n- {expect: GROUP CALL ANNOUNCEMENT, with: {probe-response: present}, tp: 1}", "pass"},
		"unless it is sent aside":         {probing + "- {wait: 100ms}\n- {send: GROUP CALL PROBE, aside: true}\n- {absent: GROUP CALL ANNOUNCEMENT, with: {probe-response: present}, for: 1s, tp: 1}", "pass"},
		"in time":                         {joined + "- {user: ptt-press, since: a, within: 1s}\n- {expect: Floor Request, tp: 1}", "pass"},
		"not in time":                     {joined + "- {wait: 2s}\n- {step: x, user: ptt-press, since: a, within: 1s}\n- {expect: Floor Request, tp: 1}", "inconclusive step x: ptt-press took until 2.002s"},
		"looked too late":                 {joined + "- {wait: 2s}\n- {step: x, check: {call: S1}, since: a, lasts: 1s, tp: 1}", "inconclusive step x: not observed: the answer took until"},
		"shown":                           {joined + "- {step: x, if-shown: {call: S1}, tp: 1}", "fail step x: status: call: wanted S1"},
		"not shown":                       {on + "- {if-shown: {call_type: basic}, tp: 1}", "inconclusive every step of a test purpose was skipped"},
		"assumed":                         {on + "- {assume: [TFG1 > TFG3, C201 <= 3, 2*T201 < 81ms]}\n- {check: {call: S1}, tp: 1}", "pass"},
		"wrongly assumed":                 {on + "- {step: x, assume: C201 > 3}\n- {check: {call: S1}, tp: 1}", "inconclusive step x: the steps work only with C201 > 3"},
		"a time step": {joined + `- {gnss: step-ahead, time: 3600s}
- {gnss: step-back, time: 600s}
- {user: upgrade-call}
- {expect: GROUP CALL ANNOUNCEMENT, with: {call-type: emergency, last-call-type-change-time: {min: 1600389000, max: 1600389010}}, tp: 1}`, "pass"},
		"no address to call": {on + "- {step: x, send: PRIVATE CALL SETUP REQUEST}\n- {expect: PRIVATE CALL ACCEPT, tp: 1}", "inconclusive step x: the UE's address is not known yet"},
		"raw octets to the UE": {on + `- {use: find-ue}
- {raw: 08 00, to: private}
- {use: private-terminate, tp: 1}`, "pass"},

		"refused action":      {on + "- {step: x, user: accept-call}\n- {check: {call: S1}, tp: 1}", "inconclusive step x: accept-call was refused"},
		"optional action":     {on + "- {user: accept-call, optional: true}\n- {check: {call: S1}, tp: 1}", "pass"},
		"not observed":        {on + "- {step: x, check: {call_type: basic}, tp: 1}", `inconclusive step x: not observed: the device does not show "call_type"`},
		"fail outranks":       {on + "- {check: {call_type: basic}, tp: 1}\n- {step: x, check: {call: S3}, tp: 1}", "fail step x"},
		"no purpose, no fail": {on + "- {check: {call: S1}, tp: 1}\n- {step: x, expect: RTP}", "inconclusive step x: no RTP"},
	} {
		t.Run(name, func(t *testing.T) {
			parsed, err := Parse("t.yaml", []byte(head+c.source))
			if err != nil {
				t.Fatal(err)
			}
			if r := run(t, &Bench{}, parsed); !strings.HasPrefix(string(r.Verdict)+" "+r.Reason, c.want) {
				t.Errorf("\n got %s %s\nwant %s", r.Verdict, r.Reason, c.want)
			}
		})
	}
}

func TestCaseThatChecksNothingDoesNotPass(t *testing.T) {
	c, err := Parse("t.yaml", []byte("case: t\nsteps-are: own\n"+joined))
	if err != nil {
		t.Fatal(err)
	}
	if r := run(t, &Bench{}, c); r.Verdict != Inconclusive {
		t.Errorf("%s: %s", r.Verdict, r.Reason)
	}
}

func TestMistakesInACaseFile(t *testing.T) {
	for step, want := range map[string]string{
		"{expect: GROUP CALL ACEPT}":                                `unknown message "GROUP CALL ACEPT"; did you mean "GROUP CALL ACCEPT"?`,
		"{expect: Floor Request, with: {floor-indicater: 0}}":       `did you mean "floor-indicator"?`,
		"{send: GROUP CALL ACCEPT, with: {call-type: emergancy}}":   `call-type: unknown value "emergancy"; did you mean "emergency"?`,
		"{send: GROUP CALL ACCEPT, with: {call-identifier: 65536}}": "above the largest value, 65535",
		"{send: GROUP CALL ACCEPT, with: {group-id: absent}}":       "GROUP CALL ACCEPT cannot do without group-id",
		"{expect: Floor Request, with: {floor-indicator: 00010X}}":  "is not 16 bits",
		"{expect: Floor Request, with: {user-id: $ue.ids}}":         `did you mean "ue.id"?`,
		"{expect: Floor Request, with: {ssrc: $n}}":                 `unknown remembered value "n"`,
		"{expect: Floor Request, tp: 2}":                            `unknown test purpose "2"`,
		"{expect: Floor Request, by: C}":                            `unknown party "C"`,
		"{expect: Floor Request, count: 3}":                         `"every" is missing`,
		"{expect: Floor Request, wth: {}}":                          `did you mean "with"?`,
		"{expcet: Floor Request}":                                   `unknown kind of step "expcet"; did you mean "expect"?`,
		"{send: Floor Request, tp: 1}":                              `unknown send step key "tp"`,
		"{send: RTP, with: {marker: 1}}":                            `unknown field of RTP "marker"`,
		"{wait: TGF5}":                                              `unknown timer or counter "TGF5"; did you mean`,
		"{wait: TFG7}":                                              "the standard has TFG1 to TFG6 and TFG11 to TFG14",
		"{wait: 30}":                                                `"30" has no unit`,
		"{wait: 1s - TFG5}":                                         "is not a time from 0",
		"{user: ptt-pres}":                                          `did you mean "ptt-press"?`,
		"{user: start-call, with: {type: urgent}}":                  `unknown type "urgent"`,
		"{check: {call: S9}}":                                       `unknown value of call "S9"`,
		"{absent: RTP, for: 1s, until: 9}":                          `unknown step "9"`,
		"{absent: RTP, for: 1s, since: 9}":                          `unknown earlier step "9"`,
		"{raw: xyz, to: monp}":                                      "not octets in hexadecimal",
		"{assume: TFG1}":                                            "is not two times or counts",
		"{assume: TFG1 > C201}":                                     "compares a time with a number",
		"{gnss: step-ahead}":                                        `"time" is missing`,
		"{gnss: outage, time: 1s}":                                  "only step-ahead and step-back",
		"{user: ptt-press, since: 1}":                               `"within" is missing`,
		"{use: denny}":                                              `did you mean "deny"?`,
		"{if: {ss.speech: maybe}, ss: leave}":                       "neither true nor false",
		"{step: 1, ss: leave}":                                      "step 1 stands twice",
		"{ss: leave":                                                "",
	} {
		_, err := Parse("t.yaml", []byte(head+"steps:\n- {check: {call: S1}, tp: 1}\n- "+step+"\n"))
		if err == nil || !strings.HasPrefix(err.Error(), "t.yaml:6: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\n got %v\nwant t.yaml:6: ...%s", step, err, want)
		}
	}
	for source, want := range map[string]string{
		"":                                      `t.yaml:1: "case" is missing`,
		"format: 2\nnovelty: 1":                 "t.yaml:1: the case file has format \"2\"",
		head + on:                               "t.yaml:3: no step checks this test purpose",
		"case: ../x\nsteps-are: own\n" + on:     "t.yaml:1: the name",
		head + "needs: {timers.TFG5: 2}\n" + on: `t.yaml:4: timers.TFG5: "2" has no unit`,
		head + "blocks: {a: [{use: a}]}\nsteps: [{use: a}]": "nested deeper than the limit",
		head + "steps: " + strings.Repeat("[", 100_000):     "nested deeper than the limit",
	} {
		if _, err := Parse("t.yaml", []byte(source)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q:\n got %v\nwant %s", source, err, want)
		}
	}
}

func TestCaseFileAsPeopleSaveIt(t *testing.T) {
	clean := load(t, "7.1.8").Text
	wide := []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(clean)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	respelt := strings.NewReplacer("GROUP CALL ACCEPT", "Group Call Accept", "call-type", "Call_Type", "TFG5", "tfg5", "150ms", "0.15 s", "expect:", "Expect:")
	for name, data := range map[string][]byte{
		"mark and CRLF": []byte("\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n")), "UTF-16": wide, "unmarked UTF-16": wide[2:], "respelt": []byte(respelt.Replace(clean)),
	} {
		c, err := Parse(name, data)
		if err != nil {
			t.Fatal(err)
		}
		if r := run(t, &Bench{Fault: "peril-bit-d"}, c); !strings.HasPrefix(r.Reason, "step 19") {
			t.Errorf("%s: %s", name, r.Reason)
		}
	}
}

func TestIncludeIsRelativeToTheCaseFile(t *testing.T) {
	dir := t.TempDir()
	for name, source := range map[string]string{
		"ours.yaml": "blocks: {idle: [{check: {call: S1}}]}",
		"t.yaml":    head + "include: ours.yaml\n" + on + "- {use: idle, tp: 1}",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(source), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if r := run(t, &Bench{}, load(t, filepath.Join(dir, "t.yaml"))); r.Verdict != Pass {
		t.Error(r.Reason)
	}
}
