package console

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/mcptt/cmd/offnet/internal/campaign"
	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios"
)

// An order is a campaign that the page asks for.
type order struct {
	Names []string `json:"cases"`
	cases []*scenarios.Case
}

type campaignView struct {
	Cases   []caseView   `json:"cases"`
	Running bool         `json:"running"`
	Current string       `json:"current,omitempty"` // the case that runs, or ran last
	Place   string       `json:"place,omitempty"`   // in the campaign
	Steps   []stepView   `json:"steps"`             // of that case
	Index   bool         `json:"index,omitempty"`   // the folder has one
	Outcome *outcomeView `json:"outcome,omitempty"` // of the last campaign
	SetBack string       `json:"set_back,omitempty"`
}

// A caseView is a case that can be chosen, with its latest result in the folder.
type caseView struct {
	Name    string        `json:"name"`
	Title   string        `json:"title"`
	Verdict trace.Verdict `json:"verdict,omitempty"`
	Reason  string        `json:"reason,omitempty"`
	Subject string        `json:"subject,omitempty"` // what was tested
	Report  string        `json:"report,omitempty"`  // its file
}

type stepView struct {
	Step    string        `json:"step"`
	Text    string        `json:"text"`
	Verdict trace.Verdict `json:"verdict,omitempty"` // empty until it has one
	Reason  string        `json:"reason,omitempty"`
}

// offer returns the built-in off-network cases.
func offer() (cases []caseView, err error) {
	for _, name := range scenarios.Names() {
		c, err := scenarios.Load(name)
		if err != nil {
			return nil, err
		} else if c.Network == "off-network" {
			cases = append(cases, caseView{Name: c.Name, Title: c.Title})
		}
	}
	return cases, nil
}

// order takes only the names that the page was offered: any other would be read as a file.
func (c *console) order(o *order) (err error) {
	if len(o.Names) == 0 {
		return errors.New("choose at least one case")
	}
	for i, name := range o.Names {
		if !slices.Contains(c.offered, name) || slices.Contains(o.Names[:i], name) {
			return fmt.Errorf("%.40q is no off-network case, or stands twice", name)
		}
	}
	if o.cases, err = campaign.Select(o.Names, nil); err != nil {
		return err
	}
	return c.onAir(func(a *air) error {
		a.order = o
		return nil
	})
}

// runCampaign is offnet run with the page for a terminal. What goes wrong is the page's to show.
func (c *console) runCampaign(ctx context.Context, o *order) {
	ctx = c.desk.begin(ctx)
	defer c.desk.stop()
	h, operator := c.hub, &adapter.Operator{Attended: true, Panel: c.desk}
	bench := &scenarios.Bench{Settings: c.Settings, Seed: c.Link.Seed, Answers: operator, Countdown: c.desk.countdown, Command: c.RunCommand(o.Names)}
	if c.isAlone() {
		// In virtual time a case can wait for the hub, and would else outrun it.
		bench.Trace = func(e trace.Event) { h.send(func() { h.showCase(e) }) }
	} else {
		bench.Interface, bench.SDR, bench.Discovery, bench.GNSS = c.Link.Interface, c.Link.SDR, c.Link.Discovery, c.Link.GNSS
		bench.Trace = func(e trace.Event) { h.postEvent(e, h.showCase) }
	}
	h.send(func() { h.campaign = campaignView{Cases: h.campaign.Cases, Index: h.campaign.Index, Running: true} })
	sitting := campaign.Campaign{Bench: bench, Cases: o.cases, Dir: c.results(), Attended: !c.isAlone()}
	sitting.Before = func(p campaign.Progress) adapter.Choice {
		if sitting.Attended && p.Last != nil {
			c.readResults()
			if choice := operator.Between(ctx, p.String()+", "+p.Case.Title, p.Last.Name); choice != "" {
				return choice
			}
		}
		steps := c.stepsOf(p.Case)
		h.send(func() { h.campaign.Current, h.campaign.Place, h.campaign.Steps = p.Case.Name, p.Place(), steps })
		return ""
	}
	outcome, err := sitting.Run(ctx)
	setBack := strings.TrimSpace(adapter.Command{Settings: outcome.SetBack}.String())
	if setBack != "" {
		c.Warn("the device may be left changed. Set it back to: " + setBack)
	}
	c.readResults()
	h.send(func() {
		h.campaign.Running, h.campaign.SetBack, h.campaign.Outcome = false, setBack, outcomeOf(outcome.Results, err)
	})
}

// An outcomeView is the verdict of a whole campaign, as the exit status of offnet run has it.
type outcomeView struct {
	Verdict trace.Verdict `json:"verdict"`
	Of      string        `json:"of"`
	Detail  string        `json:"detail"`
	Report  string        `json:"report,omitempty"` // of the only case
}

func outcomeOf(results []trace.Result, err error) *outcomeView {
	if err != nil {
		return &outcomeView{Verdict: trace.Inconclusive, Of: "The campaign could not go on", Detail: text.Printable(err.Error())}
	}
	v := &outcomeView{Verdict: results[0].Verdict, Of: fmt.Sprint(len(results), " cases"), Detail: report.Totals(results)}
	for _, r := range results {
		v.Verdict = trace.Worse(v.Verdict, r.Verdict)
	}
	if r := &results[0]; len(results) == 1 {
		// If it never started, the folder's page is that of an earlier attempt.
		if v.Of, v.Detail = r.Case, text.Printable(r.Reason); !r.NeverStarted() {
			v.Report = r.Case + ".html"
		}
	}
	return v
}

// stepsOf returns the steps that a case has ahead. A run that is interrupted before its start lists them all.
func (c *console) stepsOf(of *scenarios.Case) (steps []stepView) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	result, _ := (&scenarios.Bench{Settings: c.Settings}).Run(ctx, of) // without them, each shows as it ends
	for _, s := range result.Steps {
		steps = append(steps, stepView{Step: s.Step, Text: s.Procedure})
	}
	return steps
}

func (h *hub) showCase(e trace.Event) {
	h.show(e)
	if s := e.Step; s != nil {
		steps := &h.campaign.Steps
		i := slices.IndexFunc(*steps, func(v stepView) bool { return v.Step == s.Step && v.Verdict == "" })
		if i < 0 {
			i = len(*steps)
			if ahead := slices.IndexFunc(*steps, func(v stepView) bool { return v.Verdict == "" }); ahead >= 0 {
				i = ahead
			}
			*steps = slices.Insert(*steps, i, stepView{})
		}
		(*steps)[i] = stepView{s.Step, s.Procedure, s.Verdict, text.Printable(s.Reason)}
	}
}

// readResults shows what the folder holds, which may be of earlier sittings and of offnet run.
func (c *console) readResults() {
	stored, _ := c.store.Read() // a folder that is not there yet has none
	index := report.HasIndex(c.results())
	c.hub.wait(func() {
		c.hub.campaign.Index = index
		for i := range c.hub.campaign.Cases {
			v := &c.hub.campaign.Cases[i]
			if at := slices.IndexFunc(stored, func(h report.History) bool { return h.Name == v.Name }); at >= 0 {
				a := stored[at].Latest
				v.Verdict, v.Reason, v.Subject, v.Report = a.Result.Verdict, text.Printable(a.Result.Reason), text.Printable(a.Begin.Subject()), a.Stem+".html"
			}
		}
	})
}
