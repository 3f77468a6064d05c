package adapter

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/loop"
)

// A Person is a Device that someone works by hand, prompted on a terminal.
type Person struct {
	*Operator
	Loop  *loop.Loop
	Lost  func(error)
	open  context.Context
	close context.CancelFunc
}

// Person returns the operator as the device of one run. The loop calls lost if no answer can come.
func (o *Operator) Person(l *loop.Loop, lost func(error)) *Person {
	p := &Person{Operator: o, Loop: l, Lost: lost}
	p.open, p.close = context.WithCancel(context.Background())
	return p
}

// Do implements Device.
func (p *Person) Do(r Request, done func(Reply)) {
	// In a turn of its own, so that the steps before it are printed first.
	p.Loop.After(0, func() {
		p.prompt(r)
		p.await(r, done)
	})
}

func (p *Person) prompt(r Request) {
	heading := "Step " + r.Step + ": "
	if r.Step == "" {
		heading = "On the handset: "
	}
	var help string
	if p.Attended {
		help = " Type h for help."
	}
	switch {
	case r.Paused:
		p.say("Paused: this prompt now has no time limit, but the handset's timers run on. Answer it to go on.")
	case r.Missing != "":
		p.heading(heading + "No " + r.Missing + " came.")
		p.say("If you have yet to act, do so now: %s.", r.Prompt())
		p.say("Then press Enter to wait again, or type r to repeat the case, or f to record the failure.")
	case r.Question != "":
		p.heading(heading + r.Question)
		if shown, negative := strings.CutPrefix(r.Question, "Does the handset show no "); negative && p.Attended {
			p.say("y means that you see no %s.", strings.TrimSuffix(shown, "?"))
		}
		p.say("Type y, n, or ? if it does not show this, then Enter.%s", help)
	default:
		p.heading(heading + r.Prompt() + ".")
		if r.Awaited != "" {
			p.say("The bench awaits %s.", r.Awaited)
		}
		for _, note := range r.Notes {
			if p.Attended {
				p.say("%s", note)
			}
		}
		if r.Deadline != "" {
			p.say("Do it within %s.", r.Deadline)
		}
		p.say("Press Enter when that is done, or type n if it cannot be done.%s", help)
	}
}

func keysFor(r Request) []key {
	no := []string{"n", "no"}
	switch {
	case r.Missing != "":
		return []key{
			{[]string{"", "w", "wait"}, "wait for the message again", Reply{Choice: Wait}},
			{[]string{"f", "fail"}, "record the failure: you acted in time", Reply{OK: true}},
			repeatKey, skipKey, quitKey,
		}
	case r.Question != "":
		return []key{
			{[]string{"y", "yes"}, "the display says so", Reply{OK: true, Status: r.Expected}},
			{no, "the display says something else", Reply{OK: true, Denied: true}},
			{[]string{"?"}, "the display does not tell", Reply{OK: true}},
			repeatKey, skipKey, pauseKey, quitKey,
		}
	}
	return []key{
		{doneWords, "it is done: act first, and then press Enter", Reply{OK: true}},
		{no, "it cannot be done on this handset", Reply{Error: "the operator could not do it"}},
		repeatKey, skipKey, pauseKey, quitKey,
	}
}

func (p *Person) await(r Request, done func(Reply)) {
	go func() {
		line, err := p.next(p.open)
		p.Loop.Post(func() { p.take(r, line, err, done) })
	}()
}

func (p *Person) take(r Request, line string, err error, done func(Reply)) {
	if errors.Is(err, io.EOF) {
		p.Lost(errors.New("nobody answers the prompts: standard input has ended; name an adapter with --dut, or run at a terminal"))
		return
	} else if err != nil {
		p.Lost(fmt.Errorf("reading the answer: %w", err))
		return
	}
	keys := keysFor(r)
	known := slices.Contains(helpWords, line) || slices.ContainsFunc(keys, func(k key) bool { return slices.Contains(k.words, line) })
	if !known && !p.Attended && r.Question == "" {
		line = "" // a program makes no slips, and may confirm an action with any line
	}
	if reply, ok := p.interpret(line, keys); ok {
		done(reply)
	} else {
		p.await(r, done)
	}
}

// Close implements Device. A person leaves a prompt that the run has outlived,
// but a program answers each one, and that answer is not for the next.
func (p *Person) Close() error {
	if p.Attended {
		p.close()
	}
	return nil
}
