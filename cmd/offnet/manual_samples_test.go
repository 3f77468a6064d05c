//go:build linux

package main

import (
	"regexp"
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
	// The build, today's date and the host's speed show in any output.
	variesAlways = regexp.MustCompile(`offnet \d+\.\d+\.\d+.*|\b20(2[1-9]|[3-9]\d)-\d\d-\d\d([T ][\d:.]+Z?)?|\b(in|took) [\d.]+ ?m?s of wall time`)
	// Seeds, measured times, and the widths of their columns differ between runs in real time.
	variesInRealTime = regexp.MustCompile(`seed \d+| +\d+\.\d{3}\b|\b\d+\.\d+(µs|ms|s)\b|\b(measured|from|to) [\d.]+m?s\b`)
	inRealTime       = regexp.MustCompile(`--(iface|sdr|sip)\b`)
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
