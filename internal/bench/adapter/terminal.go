package adapter

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"example.com/mcptt/internal/core/text"
)

// A terminal is the Panel of a person who types, or of a program that pipes its answers in.
type terminal struct {
	operator *Operator

	start sync.Once
	lines chan string
	err   error // why lines was closed
}

var helpWords = []string{"h", "help", "?"}

func (t *terminal) say(format string, args ...any) {
	fmt.Fprintln(t.operator.Prompts, "    "+text.Printable(fmt.Sprintf(format, args...)))
}

func (t *terminal) Show(p *Prompt) {
	switch {
	case p.Paused && p.Place == "":
		t.say("This stop has no time limit.")
		return
	case p.Paused:
		t.say("Paused: this prompt now has no time limit, but the handset's timers run on. Answer it to go on.")
		return
	}
	fmt.Fprintf(t.operator.Prompts, "\n>>> %s\n", text.Printable(strings.TrimPrefix(p.Place+": "+p.Text, ": ")))
	for _, line := range p.Details {
		t.say("%s", line)
	}
	if p.YesMeans != "" {
		t.say("y means that %s.", p.YesMeans)
	}
	if p.Deadline != "" {
		t.say("Do it within %s.", p.Deadline)
	}
	if p.help {
		t.say("%s Type h for help.", p.typing)
	} else {
		t.say("%s", p.typing)
	}
}

// Await lists the answers after a line that is none.
func (t *terminal) Await(ctx context.Context, p *Prompt) (Option, error) {
	for {
		line, err := t.next(ctx)
		if errors.Is(err, io.EOF) {
			return Option{}, errors.New("nobody answers the prompts: standard input has ended; name an adapter with --dut, or run at a terminal")
		} else if err != nil {
			return Option{}, fmt.Errorf("reading the answer: %w", err)
		}
		switch i := slices.IndexFunc(p.Options, func(a Option) bool { return slices.Contains(a.words, line) }); {
		case i >= 0:
			return p.Options[i], nil
		case slices.Contains(helpWords, line):
		case p.isConfirm && !t.operator.Attended:
			return p.Options[0], nil // a program makes no slips
		default:
			t.say("%.40q is no answer here. Type one of these, then Enter:", line)
		}
		for _, a := range p.Options {
			t.say("  %-6s %s", cmp.Or(a.words[0], "Enter"), a.About)
		}
	}
}

// next returns the next answer in lower case.
func (t *terminal) next(ctx context.Context) (string, error) {
	t.start.Do(func() { go t.read() })
	select {
	case line, ok := <-t.lines:
		if !ok {
			return "", t.err
		}
		return strings.ToLower(line), nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

func (t *terminal) read() {
	defer close(t.lines)
	for lines := NewLines(t.operator.Reader); ; {
		var line string
		if line, t.err = lines.scan(); t.err != nil {
			return
		}
		t.lines <- line
	}
}
