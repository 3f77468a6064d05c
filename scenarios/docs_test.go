package scenarios

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func readPage(t *testing.T, name string) string {
	t.Helper()
	page, err := os.ReadFile("../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(page), "\r\n", "\n")
}

func TestExamplesOfTheManualPass(t *testing.T) {
	page := readPage(t, "writing-cases.md")
	examples := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(page, -1)
	if len(examples) < 10 {
		t.Fatalf("only %d examples", len(examples))
	}
	dir := t.TempDir()
	for _, example := range examples {
		source := example[1]
		switch {
		case strings.HasPrefix(source, "# mistakes.yaml"): // the page shows what validate says of it
			continue
		case strings.HasPrefix(source, "# shared.yaml"):
			if err := os.WriteFile(filepath.Join(dir, "shared.yaml"), []byte(source), 0o600); err != nil {
				t.Fatal(err)
			}
			continue
		case strings.HasPrefix(source, "- "): // steps that go on from the first example
			source = examples[0][1] + "  " + strings.ReplaceAll(source, "\n", "\n  ")
		}
		c, err := Parse(filepath.Join(dir, "example.yaml"), []byte(source))
		if err != nil {
			t.Errorf("%v\n%s", err, source)
		} else if r := run(t, &Bench{}, c); r.Verdict != Pass {
			t.Errorf("%s: %s\n%s", r.Verdict, r.Reason, source)
		}
	}
}

func TestManualListsEveryCaseWithItsNeeds(t *testing.T) {
	lines := strings.Split(readPage(t, "cases.md"), "\n")
	for _, c := range offNetworkCases(t) {
		rows := strings.Join(slices.DeleteFunc(slices.Clone(lines), func(l string) bool { return !strings.HasPrefix(l, "| "+c.Name+" |") }), "")
		wanted := []string{c.Name}
		for _, e := range c.script.Needs {
			if !strings.Contains(e.Key, ".allow-") {
				wanted = append(wanted, "`"+e.Key+"=")
			}
		}
		for _, words := range wanted {
			if !strings.Contains(rows, words) {
				t.Errorf("the rows of %s lack %s", c.Name, words)
			}
		}
	}
}
