//go:build linux

package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/mcptt/internal/dev/testenv"
)

// The manual shows commands in blocks fenced as sh. Those of a page run in
// order, in one shell, in a folder that has only examples/, where
//   - a block that begins with a comment "# Needs ..." is left out;
//   - a line that ends in "# exit status N" must end so, and any other with 0;
//   - a line that begins with make or go must stand in a script of .ci/ instead.

var (
	shellBlock   = regexp.MustCompile("(?ms)^ *```sh\n(.*?)^ *```$")
	anyBlock     = regexp.MustCompile("(?ms)^ *```.*?^ *```$")
	looseCommand = regexp.MustCompile(`(?m)^ {4,}(\$ )?(offnet|make|go) [a-z-]+( .*)?$`)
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
	ci := string(must(os.ReadFile("../../.ci/run"))) + string(must(os.ReadFile("../../.ci/release")))
	for path, page := range manualPages() {
		if strings.Contains(strings.Join(shellBlock.FindAllString(page, -1), ""), "gnuradio") != withGNURadio {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			if loose := looseCommand.FindString(anyBlock.ReplaceAllString(page, "")); loose != "" {
				t.Fatalf("not in a block fenced as sh: %s", loose)
			}
			var script []string
			for _, block := range shellBlock.FindAllStringSubmatch(page, -1) {
				if strings.HasPrefix(strings.TrimSpace(block[1]), "# Needs ") {
					continue
				}
				for line := range strings.Lines(block[1]) {
					line = strings.TrimSpace(line)
					if bare, _, _ := strings.Cut(line, "  #"); !strings.HasPrefix(line, "make ") && !strings.HasPrefix(line, "go ") {
						script = append(script, exitComment.ReplaceAllString(line, ` && exit 9 || [ $$? = $1 ]`))
					} else if !strings.Contains(ci, strings.TrimSpace(bare)) {
						t.Errorf("no script of .ci/ runs %s", bare)
					}
				}
			}
			run := func(t *testing.T) { runPage(t, script) }
			if withGNURadio {
				testenv.AloneInNamespace(t, run)
			} else if script != nil {
				testenv.InNamespace(t, run)
			}
		})
	}
}

var peerProgram = regexp.MustCompile(`\b(tshark|gpsd|gpspipe|chronyd|sipp|ffmpeg|sox|espeak-ng|python3|ip)\b`)

func runPage(t *testing.T, script []string) {
	text := strings.Join(script, "\n")
	testenv.Need(t, peerProgram.FindAllString(text, -1)...)
	if strings.Contains(text, "gnuradio") {
		testenv.Need(t, "gnuradio-config-info")
	}
	dir := t.TempDir()
	if err := os.Symlink(must(filepath.Abs("../../examples")), filepath.Join(dir, "examples")); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 4*time.Minute)
	defer cancel()
	log := must(os.Create(filepath.Join(t.TempDir(), "log")))
	cmd := exec.CommandContext(ctx, "sh", "-exc", text)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = dir, log, log, &syscall.SysProcAttr{Setpgid: true}
	err := cmd.Run()
	if cmd.Process != nil {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // whatever the page left in the background
	}
	if output := must(os.ReadFile(log.Name())); err != nil {
		t.Errorf("%v\n%s", err, output[max(0, len(output)-4000):])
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

func TestManualsLinksLeadSomewhere(t *testing.T) {
	pages := manualPages()
	for path, page := range pages {
		for _, link := range linkTarget.FindAllStringSubmatch(anyBlock.ReplaceAllString(page, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
		if name := strings.TrimPrefix(path, "../../"); name != "README.md" && !strings.Contains(pages["../../README.md"], "("+name+")") {
			t.Errorf("the README does not link %s", name)
		}
	}
}
