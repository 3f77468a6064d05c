package adapter

import (
	"context"
	"fmt"
	"strings"
	"time"
)

// A Prompt is what the operator is asked, whatever shows it.
type Prompt struct {
	Place    string   // "Step 7" or "On the handset"; empty between cases
	Text     string   // what to do, or the question
	Details  []string // sentences beside it
	YesMeans string   // of a question that is put in the negative
	Options  []Option // the usual one first

	// Deadline is the time that is left for an action, in words, and Within the same time. Few prompts have one.
	Deadline string
	Within   time.Duration
	// Paused marks the same prompt again, now without a time limit.
	Paused bool

	typing    string // how to answer at a terminal
	help      bool   // that line also points to the list of answers
	isConfirm bool   // a program may answer it with any line
}

// An Option is an answer that a prompt allows.
type Option struct {
	Label, About string
	words        []string // as it is typed, in all its spellings
	reply        Reply
}

// A Panel is where the operator sees prompts and answers them: a terminal or a page.
type Panel interface {
	// Show shows a prompt. A loop calls it, so it must not wait for the operator.
	Show(*Prompt)
	// Await returns the answer to the prompt that was shown last, or an error if none can come.
	Await(context.Context, *Prompt) (Option, error)
}

var (
	doneWords = []string{"", "y", "yes", "ok", "done"}
	noWords   = []string{"n", "no"}

	repeatOption = Option{"Repeat the case", "start this case again", []string{"r", "repeat"}, Reply{Choice: Repeat}}
	skipOption   = Option{"Skip the case", "skip this case", []string{"s", "skip"}, Reply{Choice: Skip}}
	pauseOption  = Option{"Pause", "lift the time limit of this prompt", []string{"p", "pause"}, Reply{Choice: Wait}}
	quitOption   = Option{"Quit", "stop here, and keep the results so far", []string{"q", "quit"}, Reply{Choice: Quit}}
)

// SteersRun reports whether an answer is about the run, and not about the handset.
func (a Option) SteersRun() bool {
	return a.reply.Choice != "" && (a.reply.Choice != Wait || a.Label == pauseOption.Label)
}

// promptFor returns the prompt of a request. Only a person gets its notes.
func promptFor(r Request, attended bool) *Prompt {
	p := &Prompt{Place: "Step " + r.Step, Paused: r.Paused, isConfirm: r.Question == ""}
	if r.Step == "" {
		p.Place = "On the handset"
	}
	switch {
	case r.Missing != "":
		p.Text, p.Details = "No "+r.Missing+" came.", []string{fmt.Sprintf("If you have yet to act, do so now: %s.", r.Prompt())}
		p.typing = "Then press Enter to wait again, or type r to repeat the case, or f to record the failure."
		p.Options = []Option{
			{"Wait again", "wait for the message again", []string{"", "w", "wait"}, Reply{Choice: Wait}},
			{"Record the failure", "record the failure: you acted in time", []string{"f", "fail"}, Reply{OK: true}},
			repeatOption, skipOption, quitOption,
		}
		return p
	case r.Question != "":
		p.Text, p.typing = r.Question, "Type y, n, or ? if it does not show this, then Enter."
		if shown, negative := strings.CutPrefix(r.Question, "Does the handset show no "); negative && attended {
			p.YesMeans = "you see no " + strings.TrimSuffix(shown, "?")
		}
		p.Options = []Option{
			{"Yes", "the display says so", []string{"y", "yes"}, Reply{OK: true, Status: r.Expected}},
			{"No", "the display says something else", noWords, Reply{OK: true, Denied: true}},
			{"It does not show this", "the display does not tell", []string{"?"}, Reply{OK: true}},
		}
	default:
		p.Text, p.typing = r.Prompt()+".", "Press Enter when that is done, or type n if it cannot be done."
		if p.Deadline, p.Within = r.Deadline, r.Within; r.Awaited != "" {
			p.Details = []string{fmt.Sprintf("The bench awaits %s.", r.Awaited)}
		}
		if attended {
			p.Details = append(p.Details, r.Notes...)
		}
		p.Options = []Option{
			{"Done", "it is done: act first, and then press Enter", doneWords, Reply{OK: true}},
			{"It cannot be done", "it cannot be done on this handset", noWords, Reply{Error: "the operator could not do it"}},
		}
	}
	p.Options, p.help = append(p.Options, repeatOption, skipOption, pauseOption, quitOption), attended
	return p
}
