package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
)

// What users stored with a release must open, whole, in every later one. Each
// folder of testdata/formats holds one version's samples, and is never edited.
func TestStoredFormatsStillOpen(t *testing.T) {
	versions, err := filepath.Glob("testdata/formats/[0-9]*")
	if err != nil || len(versions) == 0 {
		t.Fatal("no samples: ", err)
	}
	for _, dir := range versions {
		settings, stored := filepath.Join(dir, "settings.yaml"), filepath.Join(dir, "trace.jsonl")
		events := readWhole(t, stored)
		then := events[len(events)-1].End

		var now trace.Result
		if err := json.Unmarshal([]byte(testenv.Output(t, "offnet", "run", filepath.Join(dir, "case.yaml"), "--config", settings, "--json")), &now); err != nil {
			t.Fatal(err)
		}
		if got, want := verdicts(&now), verdicts(then); got != want {
			t.Errorf("%s: the case gives\n%s\nand gave\n%s", dir, got, want)
		}

		inForce := testenv.Output(t, "offnet", "config", "--config", settings, "--json")
		for _, s := range events[0].Begin.Settings {
			want := `{"key":"` + s.Key + `",`
			if strings.HasPrefix(s.Origin, "settings.yaml") {
				want += `"value":"` + s.Value + `",`
			}
			if !strings.Contains(inForce, want) {
				t.Errorf("%s: the settings lack %s", dir, want)
			}
		}

		page := filepath.Join(t.TempDir(), "page.html")
		testenv.Output(t, "offnet", "report", stored, "--out", page)
		if html, err := os.ReadFile(page); err != nil || !bytes.Contains(html, []byte(then.Title)) {
			t.Errorf("%s: the report lacks the title: %v", dir, err)
		}
	}
}

func verdicts(r *trace.Result) string {
	all := string(r.Verdict)
	for _, s := range r.Steps {
		all += ", " + s.Step + " " + string(s.Verdict)
	}
	return all
}

// readWhole fails if reading a line loses anything of it.
func readWhole(t *testing.T, path string) (events []trace.Event) {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(content) {
		var e trace.Event
		var stored, kept any
		if json.Unmarshal(line, &e) != nil || json.Unmarshal(line, &stored) != nil {
			t.Fatalf("cannot read %s", line)
		}
		if again, err := json.Marshal(e); err != nil || json.Unmarshal(again, &kept) != nil || !holds(kept, stored) {
			t.Fatalf("%sbecame\n%s", line, again)
		}
		events = append(events, e)
	}
	return events
}

// holds reports whether a JSON value has all that another has; keys may be added.
func holds(whole, part any) bool {
	switch part := part.(type) {
	case map[string]any:
		object, _ := whole.(map[string]any)
		for key, value := range part {
			if !holds(object[key], value) {
				return false
			}
		}
		return true
	case []any:
		list, _ := whole.([]any)
		for i, value := range part {
			if len(list) != len(part) || !holds(list[i], value) {
				return false
			}
		}
		return true
	}
	return reflect.DeepEqual(whole, part)
}

// storedSample copies a folder of samples. Its function runs offnet, with DIR for that copy, and returns the copy.
func storedSample(t *testing.T, folder string) func(command string, wanted ...string) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "formats", folder))); err != nil {
		t.Fatal(err)
	}
	return func(command string, wanted ...string) string {
		t.Helper()
		args := strings.Fields(command)
		for i := range args {
			args[i] = strings.ReplaceAll(args[i], "DIR", dir)
		}
		output := testenv.Output(t, "offnet", args...)
		for _, words := range wanted {
			if !strings.Contains(output, words) {
				t.Errorf("offnet %s lacks %s:\n%s", command, words, output)
			}
		}
		return dir
	}
}

func TestStoredKeysStillOpenTheirCapture(t *testing.T) {
	t.Parallel()
	offnet := storedSample(t, "keys")
	offnet("decode DIR/private-call.pcapng --config DIR/settings.yaml", "reject-cause=7")
	offnet("run 7.1.8 --config DIR/kms-init.xml --config DIR/user-1-keyprov.xml --config DIR/user-1-gktp.xml -v", "Case 7.1.8: PASS")
	offnet("run 7.2.2 --config DIR/settings.yaml", "Case 7.2.2: PASS")
}

func TestLearntSettingsAndDescribedBlocksStillOpen(t *testing.T) {
	t.Parallel()
	storedSample(t, "learnt")("config --config DIR/settings.yaml --json",
		`"ue.id","value":"sip:alice@lab.example"`, `"group.address","value":"239.1.2.3"`, `"timers.TFG3","value":"120ms"`, `"counters.C201","value":"5"`)
	storedSample(t, "blocks")("run DIR/case.yaml", "Case described-blocks: PASS")
	storedSample(t, "walk")("run DIR/case.yaml", ": PASS")
}

func TestAStoredFolderKeepsItsAttempts(t *testing.T) {
	t.Parallel()
	traces, err := filepath.Glob("testdata/formats/folder-attempts/*.jsonl")
	if err != nil || len(traces) != 4 {
		t.Fatal(traces, err)
	}
	for _, path := range traces {
		readWhole(t, path)
	}
	offnet := storedSample(t, "folder-attempts")
	index, err := os.ReadFile(filepath.Join(offnet("report DIR"), "index.html"))
	for _, words := range []string{"7.1.10~attempt-1.html", "1 pass", "1 not applicable", "Handset"} {
		if !bytes.Contains(index, []byte(words)) {
			t.Errorf("the index lacks %s: %v", words, err)
		}
	}
	offnet("run 7.1.10 7.1.4 --resume --out DIR --set device.name=Handset --set device.firmware=1.2", "1 of the results are from earlier runs", "2 pass")
}
