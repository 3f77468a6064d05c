//go:build linux

package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A block is a fenced part of a page.
type block struct {
	language, text string
	comparedIn     string // the test that a comment before it names
}

var fenced = regexp.MustCompile("(?ms)(?:^<!-- Compared in (\\w+) -->\n)?^ *```([a-z]*)\n(.*?)^ *```$")

func blocksOf(page string) (blocks []block) {
	for _, m := range fenced.FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, block{comparedIn: m[1], language: m[2], text: m[3]})
	}
	return blocks
}

// A sample is a command, and what the manual shows of its output.
type sample struct{ command, output string }

// samples splits a console block at its prompts. Lines before the first have no command.
func (b block) samples() (all []sample) {
	for line := range strings.Lines(b.text) {
		if command, ok := strings.CutPrefix(line, "$ "); ok {
			all = append(all, sample{command: strings.TrimSpace(command)})
			continue
		} else if all == nil {
			all = []sample{{}}
		}
		all[len(all)-1].output += line
	}
	return all
}

var (
	// The build and today's date can show in any output.
	variesAlways = regexp.MustCompile(`offnet \d+\.\d+\.\d+.*|\b20(2[1-9]|[3-9]\d)-\d\d-\d\d([T ][\d:.]+Z?)?`)
	// Seeds, measured times and frame numbers differ between runs in real time, and so do the blanks before them.
	variesInRealTime = regexp.MustCompile(`seed \d+| +\d+\.\d{3}\b|\b\d+\.\d+(µs|ms|s)\b|\.\d{3}Z|DFN +[\d.]+`)
	inRealTime       = regexp.MustCompile(`--(iface|sdr|sip|nmea)\b`)
	lineEnds         = regexp.MustCompile(`(?m)[ \t]+$`)
)

// matches reports whether the sample shows the output. A line of three dots
// stands for any lines, and three dots within a line for any part of it.
func (s sample) matches(output string) bool {
	plain := func(text string) string {
		text = variesAlways.ReplaceAllString(lineEnds.ReplaceAllString(text, ""), "#")
		if inRealTime.MatchString(s.command) {
			text = variesInRealTime.ReplaceAllString(text, "#")
		}
		return strings.Trim(text, "\n") + "\n"
	}
	pattern := `\A`
	for line := range strings.Lines(plain(s.output)) {
		if line == "...\n" {
			pattern += `(?:.*\n)*`
		} else {
			pattern += strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, `.*`)
		}
	}
	return regexp.MustCompile(pattern + `\z`).MatchString(plain(output))
}

func (s sample) compare(t *testing.T, output string) {
	t.Helper()
	if !s.matches(output) {
		t.Errorf("$ %s\nThe manual shows:\n%s\nThe real output is:\n%s", s.command, s.output, output)
	}
}

// samplesComparedIn returns the samples that the manual leaves to a test.
func samplesComparedIn(t *testing.T) (all []sample) {
	for _, page := range manualPages() {
		for _, b := range blocksOf(page) {
			if b.comparedIn == t.Name() {
				all = append(all, b.samples()...)
			}
		}
	}
	if all == nil {
		t.Fatal("the manual has no sample for this test")
	}
	return all
}

var (
	indentedBlock  = regexp.MustCompile(`\n\n {4,}\S.*`) // which would show as code too
	survivorSample = regexp.MustCompile(`\A\S+\.go:\d+: (.+)\n\t(.+)\n\z`)
)

func TestManualHasNoUncheckedBlock(t *testing.T) {
	var tests string
	for _, path := range must(filepath.Glob("*_test.go")) {
		tests += string(must(os.ReadFile(path)))
	}
	for path, page := range manualPages() {
		if block := indentedBlock.FindString(fenced.ReplaceAllString(page, "-")); block != "" {
			t.Errorf("%s: this block is not fenced:%s", path, block)
		}
		for _, b := range blocksOf(page) {
			if err := whyUnchecked(b, tests); err != nil {
				t.Errorf("%s: %v:\n%s", path, err, b.text)
			}
		}
	}
}

// whyUnchecked returns nil for a block that a test runs, and for a drawing.
func whyUnchecked(b block, tests string) error {
	switch survivor := survivorSample.FindStringSubmatch(b.text); {
	case survivor != nil: // "make mutants" prints what this file lists, or else fails
		listed := string(must(os.ReadFile("../../internal/dev/mutants/survivors.txt")))
		if _, below, _ := strings.Cut(listed, survivor[2]); !strings.Contains(strings.Split(below, "\n\n")[0]+"\n", "\t"+survivor[1]+"\n") {
			return errors.New("survivors.txt does not list this defect with this reason")
		}
	case b.comparedIn != "":
		_, body, _ := strings.Cut(tests, "\nfunc "+b.comparedIn+"(")
		if body, _, _ = strings.Cut(body, "\n}\n"); !strings.Contains(body, "samplesComparedIn(t)") {
			return fmt.Errorf("%s does not compare this block", b.comparedIn)
		}
	case b.language == "console" && !strings.HasPrefix(b.text, "$ "):
		return errors.New("this output has no command")
	case !slices.Contains([]string{"sh", "console", "yaml", "mermaid", "diagram"}, b.language):
		return errors.New("nothing checks this block; fence an output as console, under its command")
	}
	return nil
}

func TestASampleMatchesOnlyItsOutput(t *testing.T) {
	const virtual, live = "offnet run 7.1.8", "offnet run 7.1.8 --iface lo"
	for _, c := range []struct {
		command, shown, real string
		want                 bool
	}{
		{virtual, "a\n...\nd\n", "a\nb\nc\nd\n", true},
		{virtual, "a\n...\nd\n", "d\na\n", false},
		{virtual, "a\n", "a\nb\n", false},
		{virtual, "b\n", "a\nb\n", false},
		{virtual, "", "a warning\n", false},
		{virtual, "a ... d\n", "a b c d\n", true},
		{virtual, "a ...\n", "a b\nc\n", false},
		{virtual, "9   1.250  PASS\n", "9   1.251  PASS\n", false},
		{live, "9   1.250  PASS; seed 5\n", "9  11.251  PASS; seed 66\n", true},
		{live, "9   1.250  PASS\n", "9   1.250  FAIL\n", false},
	} {
		if got := (sample{c.command, c.shown}).matches(c.real); got != c.want {
			t.Errorf("%q for %q: %v", c.shown, c.real, got)
		}
	}
}
