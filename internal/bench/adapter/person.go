package adapter

import (
	"context"

	"example.com/mcptt/internal/core/loop"
)

// A Person is a Device that someone works by hand, prompted on the operator's panel.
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
		prompt := promptFor(r, p.Attended)
		p.Panel.Show(prompt)
		go func() {
			answer, err := p.Panel.Await(p.open, prompt)
			p.Loop.Post(func() {
				if err != nil {
					p.Lost(err)
				} else {
					done(answer.reply)
				}
			})
		}()
	})
}

// Close implements Device. A person leaves a prompt that the run has outlived,
// but a program answers each one, and that answer is not for the next.
func (p *Person) Close() error {
	if p.Attended {
		p.close()
	}
	return nil
}
