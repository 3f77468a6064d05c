package adapter

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"example.com/mcptt/internal/core/text"
)

// A Choice is what a person wants of the run, in place of an answer.
type Choice string

// The choices.
const (
	Repeat Choice = "repeat"
	Wait   Choice = "wait"
	Skip   Choice = "skip"
	Quit   Choice = "quit"
)

// An Operator is the person at the bench, across all cases. It is also the
// reader of the answers, so that it can be passed as that and be shared.
type Operator struct {
	io.Reader
	// Attended is true at a terminal. A program that pipes its answers in counts
	// on a fixed series of prompts, so it gets no further question.
	Attended bool
	Prompts  io.Writer

	start sync.Once
	lines chan string
	err   error // why lines was closed
}

// NewOperator returns the operator who answers on a stream.
func NewOperator(answers io.Reader, prompts io.Writer) *Operator {
	if o, ok := answers.(*Operator); ok {
		return o
	}
	return &Operator{Reader: answers, Attended: isTerminal(answers), Prompts: prompts, lines: make(chan string)}
}

// next returns the next answer in lower case.
func (o *Operator) next(ctx context.Context) (string, error) {
	o.start.Do(func() { go o.read() })
	select {
	case line, ok := <-o.lines:
		if !ok {
			return "", o.err
		}
		return strings.ToLower(line), nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

func (o *Operator) read() {
	defer close(o.lines)
	for lines := NewLines(o.Reader); ; {
		var line string
		if line, o.err = lines.scan(); o.err != nil {
			return
		}
		o.lines <- line
	}
}

func (o *Operator) say(format string, args ...any) {
	fmt.Fprintln(o.Prompts, "    "+text.Printable(fmt.Sprintf(format, args...)))
}

func (o *Operator) heading(line string) { fmt.Fprintf(o.Prompts, "\n>>> %s\n", text.Printable(line)) }

// A key is one answer to a prompt, in all its spellings.
type key struct {
	words []string
	about string
	reply Reply
}

var (
	repeatKey = key{[]string{"r", "repeat"}, "start this case again", Reply{Choice: Repeat}}
	skipKey   = key{[]string{"s", "skip"}, "skip this case", Reply{Choice: Skip}}
	pauseKey  = key{[]string{"p", "pause"}, "lift the time limit of this prompt", Reply{Choice: Wait}}
	quitKey   = key{[]string{"q", "quit"}, "stop here, and keep the results so far", Reply{Choice: Quit}}
	doneWords = []string{"", "y", "yes", "ok", "done"}
	helpWords = []string{"h", "help", "?"}
)

// interpret returns the reply that a line stands for, or else lists the keys.
func (o *Operator) interpret(line string, keys []key) (Reply, bool) {
	if i := slices.IndexFunc(keys, func(k key) bool { return slices.Contains(k.words, line) }); i >= 0 {
		return keys[i].reply, true
	}
	if !slices.Contains(helpWords, line) {
		o.say("%.40q is no answer here. Type one of these, then Enter:", line)
	}
	for _, k := range keys {
		name := k.words[0]
		if name == "" {
			name = "Enter"
		}
		o.say("  %-6s %s", name, k.about)
	}
	return Reply{}, false
}

// Between stops before a case, for as long as the person likes. It returns "" to go on.
func (o *Operator) Between(ctx context.Context, next, last string) Choice {
	o.heading("Next is " + next)
	o.say("Press Enter to start it, or type r to repeat %s, s to skip it, or q to quit.", last)
	keys := []key{{doneWords, "start the case", Reply{}}, {repeatKey.words, "repeat " + last, repeatKey.reply}, skipKey, pauseKey, quitKey}
	for {
		line, err := o.next(ctx)
		if err != nil {
			return Quit
		}
		if reply, ok := o.interpret(line, keys); ok && reply.Choice != Wait {
			return reply.Choice
		} else if ok {
			o.say("This stop has no time limit.")
		}
	}
}
