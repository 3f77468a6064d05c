package console

import (
	"context"
	"errors"
	"sync"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/text"
)

// A desk is the adapter.Panel of the page: it holds the open prompt of a campaign, for any tab to answer.
type desk struct {
	mu     sync.Mutex
	open   *openPrompt
	serial int
	wait   *waitView
	cancel context.CancelFunc // of the campaign; nil without one
}

type openPrompt struct {
	*adapter.Prompt
	serial int
	shown  time.Time
	answer chan adapter.Option
}

// An answer names its prompt, so that a second click cannot answer the next one unseen.
type answer struct {
	Prompt int `json:"prompt"`
	Option int `json:"option"`
}

type deskView struct {
	Open *promptView `json:"open,omitempty"`
	Wait *waitView   `json:"wait,omitempty"`
}

type promptView struct {
	Serial   int          `json:"serial"`
	Place    string       `json:"place"`
	Text     string       `json:"text"`
	Details  []string     `json:"details"`
	Paused   bool         `json:"paused,omitempty"`
	Deadline *deadline    `json:"deadline,omitempty"`
	Options  []optionView `json:"options"`
}

// A deadline is in seconds.
type deadline struct {
	Left float64 `json:"left"`
	Of   float64 `json:"of"`
}

type optionView struct {
	Label  string `json:"label"`
	Steers bool   `json:"steers,omitempty"` // the run, and is not about the handset
}

// A waitView is a long wait of the bench.
type waitView struct {
	Step string  `json:"step"`
	Left float64 `json:"left"`
}

func (d *desk) Show(p *adapter.Prompt) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.serial++
	d.open = &openPrompt{p, d.serial, time.Now(), make(chan adapter.Option, 1)}
}

func (d *desk) Await(ctx context.Context, p *adapter.Prompt) (adapter.Option, error) {
	d.mu.Lock()
	open := d.open
	d.mu.Unlock()
	if open == nil || open.Prompt != p {
		return adapter.Option{}, errGone
	}
	defer func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		if d.open == open {
			d.open = nil
		}
	}()
	select {
	case option := <-open.answer:
		return option, nil
	case <-ctx.Done():
		return adapter.Option{}, ctx.Err()
	}
}

var errGone = errors.New("that prompt is no longer open")

func (d *desk) answer(a answer) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	open := d.open
	if open == nil || open.serial == 0 || open.serial != a.Prompt {
		return errGone
	} else if a.Option < 0 || a.Option >= len(open.Options) {
		return errors.New("the prompt has no such answer")
	}
	open.serial = 0
	open.answer <- open.Options[a.Option]
	return nil
}

func (d *desk) countdown(step string, left time.Duration) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.wait = nil; left > 0 {
		d.wait = &waitView{step, left.Seconds()}
	}
}

// begin returns the context of a campaign, which stop ends.
func (d *desk) begin(ctx context.Context) context.Context {
	d.mu.Lock()
	defer d.mu.Unlock()
	ctx, d.cancel = context.WithCancel(ctx)
	return ctx
}

func (d *desk) stop() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.cancel != nil {
		d.cancel()
	}
	d.cancel, d.wait = nil, nil
}

func (d *desk) view() deskView {
	d.mu.Lock()
	defer d.mu.Unlock()
	p := d.open
	if p == nil || p.serial == 0 {
		return deskView{Wait: d.wait}
	}
	v := &promptView{Serial: p.serial, Place: p.Place, Text: text.Printable(p.Text), Paused: p.Paused, Details: []string{}}
	for _, line := range p.Details {
		v.Details = append(v.Details, text.Printable(line))
	}
	if p.YesMeans != "" {
		v.Details = append(v.Details, "Yes means that "+p.YesMeans+".")
	}
	if p.Deadline != "" && !p.Paused { // a pause shows the prompt anew, with the time that was left at first
		v.Deadline = &deadline{max(0, p.Within-time.Since(p.shown)).Round(tick).Seconds(), max(p.Within, tick).Seconds()}
	}
	for _, o := range p.Options {
		v.Options = append(v.Options, optionView{o.Label, o.SteersRun()})
	}
	return deskView{v, d.wait}
}
