package trace

import (
	"slices"
	"strings"
)

// A Verdict is the outcome of a step, a test purpose or a case.
type Verdict string

// The verdicts. Only steps have the last three.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"
	Inconclusive Verdict = "inconclusive"
	None         Verdict = "none"    // done; the step gives no verdict
	Skipped      Verdict = "skipped" // optional, or on a branch not taken
	NotRun       Verdict = "not-run" // the case ended before the step did
)

// NotApplicable is the verdict of a case that needs what the device is declared to lack.
const NotApplicable Verdict = "not-applicable"

// A Stop is a cause outside the device that ended a case, or kept it from starting.
type Stop string

// The stops. The first three are the operator's choices.
const (
	StopRepeat    Stop = "repeat"
	StopSkip      Stop = "skip"
	StopQuit      Stop = "quit"
	StopInterrupt Stop = "interrupt"
	StopLost      Stop = "lost"         // the adapter or the operator no longer answers
	StopBefore    Stop = "before-start" // its turn never came
)

// Worse returns the verdict that outranks the other: fail, inconclusive, pass.
func Worse(a, b Verdict) Verdict {
	for _, v := range []Verdict{Fail, Inconclusive, Pass} {
		if a == v || b == v {
			return v
		}
	}
	return a
}

// Where the steps of a case come from.
const (
	StepsStandard = "standard" // the standard's own table
	StepsDerived  = "derived"  // ours, from the standard's test purposes
	StepsOwn      = "own"      // the whole case is its author's
)

// DescribeSteps says in words where a case's steps come from.
func DescribeSteps(origin string) string {
	switch origin {
	case StepsStandard:
		return "the standard's"
	case StepsDerived:
		return "derived from the standard's test purposes"
	}
	return "the case's own, not the standard's"
}

// A Result is the outcome of one case.
type Result struct {
	Case     string    `json:"case"`
	Verdict  Verdict   `json:"verdict"`
	Reason   string    `json:"reason,omitempty"`
	Title    string    `json:"title"`
	StepsAre string    `json:"steps_are"`
	Seed     uint64    `json:"seed"`
	Duration Seconds   `json:"duration"`
	Lateness Seconds   `json:"lateness"` // the bench's worst; 0 in virtual time
	Purposes []Purpose `json:"purposes"`
	Steps    []Step    `json:"steps"`
	Remarks  []string  `json:"remarks,omitempty"`
	Stopped  Stop      `json:"stopped,omitempty"`
	// SetBack holds the declared values of the settings that the case has left changed on the device.
	SetBack map[string]string `json:"set_back,omitempty"`
}

// IsCutShort reports whether the case was stopped before it had a verdict of its own.
func (r *Result) IsCutShort() bool {
	// Older traces tell of an interrupt only in the reason.
	return r.Verdict == Inconclusive && (r.Stopped != "" || strings.Contains(r.Reason, "interrupted ("))
}

// NeverStarted reports whether the case was stopped before its first step.
func (r *Result) NeverStarted() bool {
	return r.IsCutShort() && r.StepsAre != "" && !slices.ContainsFunc(r.Steps, func(s Step) bool { return s.Verdict != NotRun })
}

// DecisiveStep returns the first step that has the result's verdict, or the zero Step.
func DecisiveStep(r *Result) (step Step) {
	if i := slices.IndexFunc(r.Steps, func(s Step) bool { return s.Verdict == r.Verdict }); i >= 0 {
		step = r.Steps[i]
	}
	return step
}

// A Purpose is the outcome of one test purpose.
type Purpose struct {
	TP      int     `json:"tp"`
	Verdict Verdict `json:"verdict"`
	Text    string  `json:"text"`
	Reason  string  `json:"reason,omitempty"`
}

// A Step is the outcome of one step.
type Step struct {
	Step       string     `json:"step"`
	Verdict    Verdict    `json:"verdict"`
	Reason     string     `json:"reason,omitempty"`
	Added      bool       `json:"added,omitempty"` // beyond the printed table
	Procedure  string     `json:"procedure"`
	Direction  string     `json:"direction,omitempty"` // "-->" from the UE, "<--" to it
	Message    string     `json:"message,omitempty"`
	TP         int        `json:"tp,omitempty"`
	PrintedTP  int        `json:"printed_tp,omitempty"` // where the standard prints another
	Clause     string     `json:"clause,omitempty"`
	Observed   string     `json:"observed,omitempty"`
	Mismatches []Mismatch `json:"mismatches,omitempty"`
	At         Seconds    `json:"at"` // of its message, action or observation
	Start      Seconds    `json:"start"`
	End        Seconds    `json:"end"`
	Place      string     `json:"place"` // file and line
}

// A Mismatch is a field whose value is not the wanted one.
type Mismatch struct {
	Field  string `json:"field"`
	Wanted string `json:"wanted"`
	Seen   string `json:"seen"`
}

// Deadline is the field of the mismatch of a step that came too late to show anything.
const Deadline = "deadline"

// The severities of a finding.
const (
	Violation = "violation"
	Remark    = "remark"
)

// A Finding is what a check has to say about a frame of a capture. Its event
// follows that of the frame's packet, at once or later.
type Finding struct {
	Frame      int        `json:"frame"` // 0 for the capture as a whole
	Severity   string     `json:"severity"`
	Rule       string     `json:"rule"`
	Reason     string     `json:"reason"`
	Clause     string     `json:"clause,omitempty"`
	Mismatches []Mismatch `json:"mismatches,omitempty"`
}
