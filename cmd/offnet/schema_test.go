//go:build linux

package main

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/scenarios"
)

// The schemas are judged by a validator that we did not write, on YAML as an editor reads it.

func compiledSchema(kind string) func() *jsonschema.Schema {
	return sync.OnceValue(func() *jsonschema.Schema {
		var out bytes.Buffer
		if err := (&app{args: []string{"schema", kind, "--json"}, stdout: &out}).root().Execute(); err != nil {
			panic(err)
		}
		compiler := jsonschema.NewCompiler() // which also holds it against the metaschema of its draft
		if err := compiler.AddResource("schema.json", must(jsonschema.UnmarshalJSON(&out))); err != nil {
			panic(err)
		}
		return compiler.MustCompile("schema.json")
	})
}

var caseSchema, settingsSchema = compiledSchema("case"), compiledSchema("settings")

func conforms(schema *jsonschema.Schema, source string) error {
	converted, err := yaml.YAMLToJSON([]byte(source))
	if err != nil {
		return err
	}
	return schema.Validate(must(jsonschema.UnmarshalJSON(bytes.NewReader(converted))))
}

func acceptsFiles(t *testing.T, schema *jsonschema.Schema, patterns ...string) {
	for _, pattern := range patterns {
		paths := must(filepath.Glob(pattern))
		if paths == nil {
			t.Errorf("no file is %s", pattern)
		}
		for _, path := range paths {
			if err := conforms(schema, string(must(os.ReadFile(path)))); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}

func TestSchemaAcceptsEveryCaseAndExample(t *testing.T) {
	t.Parallel()
	acceptsFiles(t, caseSchema(), "../../scenarios/cases/*.yaml", "../../scenarios/blocks/*.yaml", "testdata/formats/*/case*.yaml")
	page := string(must(os.ReadFile("../../docs/writing-cases.md")))
	for _, example := range regexp.MustCompile("(?s)```yaml\r?\n(.*?)```").FindAllStringSubmatch(page, -1) {
		source := example[1]
		if strings.HasPrefix(source, "- ") {
			source = "case: t\nsteps-are: own\nsteps:\n" + source
		}
		if err := conforms(caseSchema(), source); (err != nil) != strings.HasPrefix(source, "# mistakes.yaml") {
			t.Errorf("%v\n%s", err, source)
		}
	}
}

func TestSchemaAndLoaderRefuseTheSameMistakes(t *testing.T) {
	t.Parallel()
	const head = "case: t\nsteps-are: own\nsteps:\n- {user: power-on}\n"
	if err := conforms(caseSchema(), head); err != nil {
		t.Fatal(err)
	}
	for _, rest := range []string{
		"- {use: originate}", "- {use: originate, with: {kind: basic}}", "- {use: orginate, with: {type: basic}}",
		"- {user: press-ptt}", "- {user: status}", "- {user: start-call, with: {type: urgent}}", "- {user: ptt-press, with: {type: basic}}",
		"- {expect: Floor Request, timeout: 2s}", "- {expect: Floor Reqest}", "- {expect: Floor Request, within: 2}",
		"- {expect: Floor Request, with: {call-type: basic}}", "- {expect: Floor Request, remember: {id: call-identifier}}",
		"- {expect: Floor Request, with: {floor-indicator: 00010X}}", "- {expect: Floor Request, with: {floor-priority: {least: 1}}}",
		"- {send: GROUP CALL ACCEPT, with: {call-type: emergancy}}", "- {send: GROUP CALL ACCEPT, with: {call-identifier: 65536}}",
		"- {send: Floor Taken, text: SS takes the floor, and talks}", "- {send: Floor Request, every: 1s}", "- {send: Floor Request, tp: 1}",
		"- {send: RTP, with: {marker: 1}}", "- {send: INVITE}", "- {send: Floor Request, expect: Floor Deny}", "- {send: Floor Request, repeat: 3}",
		"- {repeat: 3}", "- {text: nothing}", "- power-on", "- {ss: dance}", "- {gnss: eclipse}", "- {raw: 00, to: sip}", "- {raw: 00}",
		"- {absent: RTP}", "- {absent: [RTP, RTCP], for: 1s}", "- {check: {call: S9}}", "- {check: {cal: S1}}", "- check:\n    floor: O: silence",
		"- {if: {group.queuing: true}, ss: leave}", "- {if: {group.queueing: maybe}, ss: leave}", "- {either: [[{expect: RTP}]]}",
		"- {expect: RTP, then: [{user: sing}]}", "- {from-release: 12, ss: leave}",
		"- {expect: GROUP CALL PROBE}\nnetwork: on-network", "network: satellite", "format: 2", "preamble: [{user: sing}]",
		"needs: {timers.TFG5: 2}", "parties: {C: {ue: {name: C}}}", "purposes: {first: text}", "stepz: []",
		"- {use: mine}\nblocks: {mine: {steps: [{user: sing}]}}",
	} {
		if conforms(caseSchema(), head+rest) == nil {
			t.Errorf("the schema accepts %s", rest)
		}
		if _, err := scenarios.Parse("t.yaml", []byte(head+rest)); err == nil {
			t.Errorf("the loader accepts %s", rest)
		}
	}
}

func TestSettingsSchema(t *testing.T) {
	t.Parallel()
	acceptsFiles(t, settingsSchema(), "../../examples/*.yaml", "../../examples/config/*.yaml", "testdata/formats/*/settings*.yaml")
	for _, e := range new(setting.Set).All() {
		section, short, _ := strings.Cut(e.Key, ".")
		value := strings.TrimSpace(string(must(yaml.Marshal(e.Value))))
		for _, source := range []string{e.Key + ": " + value, section + ":\n  " + short + ": " + value} {
			if err := conforms(settingsSchema(), source); err != nil {
				t.Errorf("%s: %v", source, err)
			}
		}
	}
	for _, source := range []string{"timers.TFG55: 1s", "timers: {TFG5: 2}", "timer: {TFG5: 2s}", "group: {queueing: maybe}", "group.floor-port: 70000", "ss.answer-mode: never"} {
		if conforms(settingsSchema(), source) == nil {
			t.Errorf("the schema accepts %s", source)
		}
	}
}
