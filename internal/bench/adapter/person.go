package adapter

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/mcptt/internal/core/loop"
)

// A Person is a Device that someone works by hand, prompted on a terminal.
type Person struct {
	Loop    *loop.Loop
	Answers *Lines
	Prompts io.Writer
	Lost    func(error)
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
	heading := "Step " + r.Step
	if r.Step == "" {
		heading = "On the handset"
	}
	if r.Question != "" {
		fmt.Fprintf(p.Prompts, "\n>>> %s: %s\n    Type y, n, or ? if it does not show this, then Enter.\n", heading, r.Question)
	} else {
		fmt.Fprintf(p.Prompts, "\n>>> %s: %s.\n", heading, r.Prompt())
		if r.Awaited != "" {
			fmt.Fprintf(p.Prompts, "    The bench awaits %s.\n", r.Awaited)
		}
		fmt.Fprintln(p.Prompts, "    Press Enter when that is done, or type n if it cannot be done.")
	}
}

func (p *Person) await(r Request, done func(Reply)) {
	p.Answers.Next(p.Loop, func(line string, err error) {
		answer := strings.ToLower(line)
		yes, no := answer == "y" || answer == "yes", answer == "n" || answer == "no"
		switch {
		case errors.Is(err, io.EOF):
			p.Lost(errors.New("nobody answers the prompts: standard input has ended; name an adapter with --dut, or run at a terminal"))
		case err != nil:
			p.Lost(fmt.Errorf("reading the answer: %w", err))
		case r.Question == "" && no:
			done(Reply{Error: "the operator could not do it"})
		case r.Question == "", answer == "?":
			done(Reply{OK: true})
		case yes:
			done(Reply{OK: true, Status: r.Expected})
		case no:
			done(Reply{OK: true, Denied: true})
		default:
			fmt.Fprintln(p.Prompts, "    Type y, n or ?, then Enter.")
			p.await(r, done)
		}
	})
}

// Close implements Device.
func (p *Person) Close() error { return nil }
