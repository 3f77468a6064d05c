package campaign

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/offnet/monp"
)

// A Kind is the way in which a case differs between two folders.
type Kind string

// The kinds, the gravest first.
const (
	NewlyFailing   Kind = "newly-failing"
	NewlyPassing   Kind = "newly-passing"
	ChangedVerdict Kind = "changed-verdict"
	ChangedReason  Kind = "changed-reason"
	Drifted        Kind = "drift"
	OnlyOld        Kind = "only-old"
	OnlyNew        Kind = "only-new"
	Unchanged      Kind = "unchanged"
)

var kinds = []Kind{NewlyFailing, NewlyPassing, ChangedVerdict, ChangedReason, Drifted, OnlyOld, OnlyNew, Unchanged}

// A Change is one case in both folders.
type Change struct {
	Case  string  `json:"case"`
	Kind  Kind    `json:"change"`
	Old   *Side   `json:"old,omitempty"`
	New   *Side   `json:"new,omitempty"`
	Drift []Drift `json:"drift,omitempty"`
}

// A Side is the latest attempt in one folder.
type Side struct {
	Verdict trace.Verdict `json:"verdict"`
	Reason  string        `json:"reason,omitempty"`
	Device  string        `json:"device"`
	Date    time.Time     `json:"date"`
}

// A Drift is a step whose message took another time to come.
type Drift struct {
	Step    string        `json:"step"`
	Message string        `json:"message"`
	Old     trace.Seconds `json:"old"`
	New     trace.Seconds `json:"new"`
}

// Compare sets the latest attempts of two folders side by side, the gravest
// change first. A time has drifted if it differs by more than slack plus 10 %.
func Compare(before, after []report.History, slack time.Duration) (changes []Change) {
	for _, old := range before {
		c := Change{Case: old.Name, Kind: OnlyOld, Old: sideOf(old.Latest)}
		if i := slices.IndexFunc(after, func(h report.History) bool { return h.Name == old.Name }); i >= 0 {
			c.New, c.Drift = sideOf(after[i].Latest), drift(old.Latest, after[i].Latest, slack)
			c.Kind = c.classify()
		}
		changes = append(changes, c)
	}
	for _, h := range after {
		if !slices.ContainsFunc(before, func(old report.History) bool { return old.Name == h.Name }) {
			changes = append(changes, Change{Case: h.Name, Kind: OnlyNew, New: sideOf(h.Latest)})
		}
	}
	slices.SortStableFunc(changes, func(a, b Change) int { return slices.Index(kinds, a.Kind) - slices.Index(kinds, b.Kind) })
	return changes
}

func sideOf(a *report.Attempt) *Side {
	return &Side{a.Result.Verdict, a.Result.Reason, a.Begin.Subject(), a.Date.UTC().Truncate(time.Second)}
}

// measuredTime differs from run to run, in a reason that is otherwise the same.
var measuredTime = regexp.MustCompile(`\b\d+(\.\d+)?(µs|us|ms|s)\b`)

func (c *Change) classify() Kind {
	switch was, is := c.Old.Verdict, c.New.Verdict; {
	case was == trace.Pass && is == trace.Fail:
		return NewlyFailing
	case was != trace.Pass && is == trace.Pass:
		return NewlyPassing
	case was != is:
		return ChangedVerdict
	case measuredTime.ReplaceAllString(c.Old.Reason, "") != measuredTime.ReplaceAllString(c.New.Reason, ""):
		return ChangedReason
	case c.Drift != nil:
		return Drifted
	}
	return Unchanged
}

func drift(before, after *report.Attempt, slack time.Duration) (all []Drift) {
	now := measuredTimes(after)
	for _, d := range measuredTimes(before) {
		i := slices.IndexFunc(now, func(other Drift) bool { return other.Step == d.Step && other.Message == d.Message })
		if i < 0 {
			continue
		}
		if d.New = now[i].Old; time.Duration(d.New-d.Old).Abs() > slack+time.Duration(d.Old)/10 {
			all = append(all, d)
		}
	}
	return all
}

// measuredTimes returns, as Old, how long after the step before each message of the UE came.
// It leaves out what a person's pace or the UE's random TFG2 decides.
func measuredTimes(a *report.Attempt) (all []Drift) {
	var last trace.Step
	for _, s := range a.Result.Steps {
		if s.Verdict != trace.Pass && s.Verdict != trace.None {
			continue
		}
		afterProbe := last.Direction == "-->" && last.Message == monp.GroupCallProbe.String()
		random := s.Message == monp.GroupCallAnnouncement.String() && !afterProbe
		paced := a.Begin.Device == trace.ByHand && last.Message == ""
		if s.Direction == "-->" && last.Step != "" && s.At >= last.At && !random && !paced {
			all = append(all, Drift{Step: s.Step, Message: s.Message, Old: s.At - last.At})
		}
		last = s
	}
	return all
}

// InWords returns the view of a comparison of two folders.
func InWords(oldDir, newDir string, changes []Change) *report.Comparison {
	v := &report.Comparison{
		Old: describe(oldDir, changes, func(c Change) *Side { return c.Old }), New: describe(newDir, changes, func(c Change) *Side { return c.New }),
		Verdict: trace.Pass,
	}
	counts := map[Kind]int{}
	for _, c := range changes {
		if counts[c.Kind]++; c.Kind != Unchanged && c.Kind != Drifted {
			v.Rows = append(v.Rows, []string{c.Case, c.Kind.words(), c.Old.words(), c.New.words()})
		}
		for _, d := range c.Drift {
			v.Rows = append(v.Rows, []string{c.Case, fmt.Sprintf("drift at step %s, %s", d.Step, d.Message), text.Measured(time.Duration(d.Old)), text.Measured(time.Duration(d.New))})
		}
	}
	var parts []string
	for _, k := range kinds {
		if counts[k] > 0 || k == NewlyFailing {
			parts = append(parts, fmt.Sprint(counts[k], " ", k.words()))
		}
	}
	if v.Summary = "Cases: " + strings.Join(parts, ", "); counts[NewlyFailing] > 0 {
		v.Verdict = trace.Fail
	}
	return v
}

func (k Kind) words() string {
	return strings.NewReplacer("only-", "only in ", "-", " ").Replace(string(k))
}

func (s *Side) words() string {
	if s == nil {
		return "-"
	}
	return strings.TrimSuffix(string(s.Verdict)+": "+s.Reason, ": ")
}

func describe(dir string, changes []Change, side func(Change) *Side) string {
	var devices []string
	var latest time.Time
	for _, c := range changes {
		if s := side(c); s != nil {
			if devices = append(devices, s.Device); s.Date.After(latest) {
				latest = s.Date
			}
		}
	}
	slices.Sort(devices)
	return fmt.Sprintf("%s, %s, last run on %s", dir, strings.Join(slices.Compact(devices), " and "), latest.Format(time.DateOnly))
}
