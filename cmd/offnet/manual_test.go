//go:build linux

package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/mcptt/internal/dev/testenv"
)

// The manual shows commands in blocks fenced as sh, and commands with their
// output in blocks fenced as console. Those of a page run in order, in one
// shell, in a folder that has only examples/, where
//   - a sh block that begins with a comment "# Needs ..." is left out;
//   - a block under "<!-- Compared in TestName -->" is left to that test;
//   - a yaml block that begins with a comment "# NAME.yaml" becomes that file, and
//     any other must be steps of a case or load as settings;
//   - a command that ends in "# exit status N" must end so, and any other with 0;
//   - a line that begins with make or go must stand in a script of .ci/ instead.

var (
	caseKey      = regexp.MustCompile(`(?m)^(- |steps:)`) // the tests of scenarios run such a block
	fileComment  = regexp.MustCompile(`\A# ([\w-]+\.yaml)\n`)
	exitComment  = regexp.MustCompile(`\s+#.*exit status (\d)$`)
	shownCommand = regexp.MustCompile("(?m)(?:^|[`' ])offnet ([a-z]+)((?: +[^ `'\n|>#]+)*)")
	linkTarget   = regexp.MustCompile(`\]\(([^)#]*)(#[^)]*)?\)`)
)

func manualPages() map[string]string {
	pages := map[string]string{}
	for _, path := range slices.Concat(must(filepath.Glob("../../docs/*.md")), must(filepath.Glob("../../docs/*/*.md")), []string{"../../README.md"}) {
		pages[path] = strings.ReplaceAll(string(must(os.ReadFile(path))), "\\\n", "")
	}
	return pages
}

func TestManualsCommandsRun(t *testing.T) {
	t.Parallel()
	runManual(t, false)
}

func TestSlowManualsCommandsRunWithGNURadio(t *testing.T) { runManual(t, true) }

func runManual(t *testing.T, withGNURadio bool) {
	for path, page := range manualPages() {
		script, samples := scriptOf(t, page)
		if script == "" || strings.Contains(script, "gnuradio") != withGNURadio {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			run := func(t *testing.T) { runPage(t, script, samples) }
			if withGNURadio {
				testenv.AloneInNamespace(t, run)
			} else {
				testenv.InNamespace(t, run)
			}
		})
	}
}

// scriptOf returns the commands of a page. The output of sample N goes to the file $OUTPUTS/N.
func scriptOf(t *testing.T, page string) (script string, samples []sample) {
	ci := string(must(os.ReadFile("../../.ci/run"))) + string(must(os.ReadFile("../../.ci/release")))
	withStatus := func(line string) string { return exitComment.ReplaceAllString(line, ` && exit 9 || [ $$? = $1 ]`) }
	for _, b := range blocksOf(page) {
		switch file := fileComment.FindStringSubmatch(b.text); {
		case b.comparedIn != "":
		case b.language == "yaml" && file != nil:
			script += fmt.Sprintf("cat >%s <<'END'\n%sEND\n", file[1], b.text)
		case b.language == "yaml" && !caseKey.MatchString(b.text):
			script += fmt.Sprintf("cat >\"$OUTPUTS/settings\" <<'END'\n%sEND\noffnet config --config \"$OUTPUTS/settings\" >/dev/null\n", b.text)
		case b.language == "console":
			for _, s := range b.samples() {
				script += fmt.Sprintf("{ %s\n} >\"$OUTPUTS/%d\" 2>&1\n", withStatus(s.command), len(samples))
				samples = append(samples, s)
			}
		case b.language == "sh" && !strings.HasPrefix(strings.TrimSpace(b.text), "# Needs "):
			for line := range strings.Lines(b.text) {
				line = strings.TrimSpace(line)
				if bare, _, _ := strings.Cut(line, "  #"); !strings.HasPrefix(line, "make ") && !strings.HasPrefix(line, "go ") {
					script += withStatus(line) + "\n"
				} else if !strings.Contains(ci, strings.TrimSpace(bare)) {
					t.Errorf("no script of .ci/ runs %s", bare)
				}
			}
		}
	}
	return script, samples
}

var peerProgram = regexp.MustCompile(`\b(tshark|gpsd|gpspipe|chronyd|sipp|ffmpeg|sox|espeak-ng|python3|ip)\b`)

func runPage(t *testing.T, text string, samples []sample) {
	testenv.Need(t, peerProgram.FindAllString(text, -1)...)
	if strings.Contains(text, "gnuradio") {
		testenv.Need(t, "gnuradio-config-info")
	}
	dir, outputs := t.TempDir(), t.TempDir()
	if err := os.Symlink(must(filepath.Abs("../../examples")), filepath.Join(dir, "examples")); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 4*time.Minute)
	defer cancel()
	log := must(os.Create(filepath.Join(t.TempDir(), "log")))
	cmd := exec.CommandContext(ctx, "sh", "-ev", writeIn(t, outputs, "script", text))
	cmd.Env = append(os.Environ(), "OUTPUTS="+outputs)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = dir, log, log, &syscall.SysProcAttr{Setpgid: true}
	err := cmd.Run()
	if cmd.Process != nil {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // whatever the page left in the background
	}
	if output := must(os.ReadFile(log.Name())); err != nil {
		t.Errorf("%v\n%s", err, output[max(0, len(output)-4000):])
	}
	for i, s := range samples {
		output, err := os.ReadFile(filepath.Join(outputs, strconv.Itoa(i)))
		if err != nil {
			t.Fatalf("%s did not run", s.command)
		}
		s.compare(t, string(output))
	}
}

// This also covers commands within sentences, and those that need equipment.
func TestManualNamesOnlyFlagsThatExist(t *testing.T) {
	for path, page := range manualPages() {
		for _, shown := range shownCommand.FindAllStringSubmatch(page, -1) {
			c, _, err := (&app{}).root().Find([]string{shown[1]})
			if err != nil {
				continue // a sentence about offnet
			}
			c.InitDefaultHelpFlag()
			for _, word := range strings.Fields(shown[2]) {
				name, isFlag := strings.CutPrefix(strings.TrimRight(word, ".,;:)"), "--")
				if name, _, _ = strings.Cut(name, "="); isFlag && c.Flag(name) == nil {
					t.Errorf("%s: offnet %s has no --%s", path, shown[1], name)
				}
			}
		}
	}
}

var (
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchors = regexp.MustCompile(`[^\w -]`)
)

func anchorsOf(page string) (anchors []string) {
	for _, h := range heading.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1) {
		anchors = append(anchors, "#"+strings.ReplaceAll(strings.ToLower(notInAnchors.ReplaceAllString(h[1], "")), " ", "-"))
	}
	return anchors
}

func TestManualsLinksLeadSomewhere(t *testing.T) {
	pages := manualPages()
	for path, page := range pages {
		for _, link := range linkTarget.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1) {
			target := filepath.Join(filepath.Dir(path), cmp.Or(link[1], filepath.Base(path)))
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", path, err)
			} else if link[2] != "" && !slices.Contains(anchorsOf(pages[target]), link[2]) {
				t.Errorf("%s: %s has no heading %s", path, target, link[2])
			}
		}
		if name := strings.TrimPrefix(path, "../../"); name != "README.md" && !strings.Contains(pages["../../README.md"], "("+name+")") {
			t.Errorf("the README does not link %s", name)
		}
	}
}
