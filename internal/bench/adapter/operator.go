package adapter

import (
	"context"
	"fmt"
	"io"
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
	Panel    Panel
	Prompts  io.Writer // of a terminal
}

// NewOperator returns the operator who answers on a stream.
func NewOperator(answers io.Reader, prompts io.Writer) *Operator {
	if o, ok := answers.(*Operator); ok {
		return o
	}
	o := &Operator{Reader: answers, Attended: isTerminal(answers), Prompts: prompts}
	o.Panel = &terminal{operator: o, lines: make(chan string)}
	return o
}

// Between stops before a case, for as long as the person likes. It returns "" to go on.
func (o *Operator) Between(ctx context.Context, next, last string) Choice {
	p := &Prompt{
		Text:   "Next is " + next,
		typing: fmt.Sprintf("Press Enter to start it, or type r to repeat %s, s to skip it, or q to quit.", last),
		Options: []Option{
			{"Start the case", "start the case", doneWords, Reply{}}, {"Repeat " + last, "repeat " + last, repeatOption.words, repeatOption.reply},
			skipOption, pauseOption, quitOption,
		},
	}
	for ; ; p.Paused = true {
		o.Panel.Show(p)
		if a, err := o.Panel.Await(ctx, p); err != nil {
			return Quit
		} else if a.reply.Choice != Wait {
			return a.reply.Choice
		}
	}
}
