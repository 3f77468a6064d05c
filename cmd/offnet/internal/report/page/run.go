package page

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/core/trace"
)

// A Run gathers the page of one trace, in bounded memory.
type Run struct {
	// HasIndex gives the page a link to the index beside it.
	HasIndex bool

	begin    trace.Begin
	began    time.Time
	last     trace.Seconds
	end      *trace.Result
	ladder   *ladder
	warnings []string
}

// NewRun returns an empty page.
func NewRun() *Run { return &Run{ladder: newLadder()} }

// Record is a sink for trace events.
func (r *Run) Record(e trace.Event) {
	r.last = max(r.last, e.At)
	switch {
	case e.Begin != nil:
		r.begin, r.began = *e.Begin, e.Time
	case e.End != nil:
		r.end = new(*e.End)
	default:
		r.ladder.record(e)
	}
}

// Warn puts a sentence at the top of the page.
func (r *Run) Warn(sentence string) { r.warnings = append(r.warnings, sentence) }

// Result returns the run's outcome. A trace without its end never passes.
func (r *Run) Result() trace.Result {
	if r.end != nil {
		return *r.end
	}
	result := trace.Result{Case: r.begin.Case, Title: r.begin.Title, Duration: r.last, Verdict: trace.Inconclusive, Reason: "the trace ends before the verdict"}
	if c := r.ladder.firstProblem(); c != nil && c.Tone == tone(trace.Fail) {
		result.Verdict, result.Reason = trace.Fail, c.Title+": "+c.Reason
	}
	return result
}

type runView struct {
	Begin    trace.Begin
	Result   trace.Result
	About    []string // device, date and notes
	HasIndex bool
	Warnings []string
	Problem  *check
	Reason   string // the result's, unless the problem says it all
	IsCase   bool   // and no capture
	Checks   []*check
	Audit    []fact
	Changed  []trace.Setting
	Ladder   drawing
}

// Write writes the page.
func (r *Run) Write(w io.Writer) error {
	v := runView{Begin: r.begin, Result: r.Result(), Checks: r.ladder.checks, Ladder: r.ladder.draw()}
	v.About, v.HasIndex = addNew(nil, append([]string{r.begin.Subject(), date(r.begin.DateOr(r.began))}, labNotes(&r.begin)...)...), r.HasIndex
	v.IsCase = r.begin.StepsAre != ""
	v.Warnings = slices.Concat(r.warnings, r.ladder.omissions())
	if v.Result.Verdict != trace.Pass {
		v.Problem = r.ladder.firstProblem()
	}
	if v.Reason = clean(v.Result.Reason); v.Problem != nil && v.Problem.Reason != "" && strings.HasSuffix(v.Reason, v.Problem.Reason) {
		v.Reason = ""
	}
	for _, s := range r.begin.Settings {
		if s.Origin != "default" {
			v.Changed = append(v.Changed, s)
		}
	}
	v.Audit = r.audit(v.Result)
	return write(w, "run.html", v)
}

func (r *Run) audit(result trace.Result) []fact {
	b := &r.begin
	var steps, began string
	if b.StepsAre != "" {
		steps = trace.DescribeSteps(b.StepsAre)
	}
	if !r.began.IsZero() {
		began = utc(r.began)
	}
	clock, lateness := "real time", "at most "+time.Duration(result.Lateness).Round(time.Microsecond).String()
	if result.Verdict == trace.NotApplicable {
		clock, lateness = "", ""
	} else if b.Virtual {
		clock, lateness = "virtual time", "none, in virtual time"
	} else if r.end == nil {
		lateness = "not recorded"
	}
	return facts(
		"Version", fmt.Sprintf("offnet %s, trace format %d", cmp.Or(b.Version, "unknown"), b.Format),
		"Steps", steps, "Source", b.Source, "Capture", b.Capture,
		"Device", b.Device, "Bearer", b.Bearer, "Clock", clock, "Time source", b.TimeSource,
		"Began", began, "Duration", measured(result.Duration), "The bench's lateness", lateness,
		"Seed", strconv.FormatUint(b.Seed, 10),
	)
}

func utc(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05.000000 UTC") }
