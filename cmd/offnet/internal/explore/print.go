package explore

import (
	"fmt"
	"strings"
	"time"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/core/trace"
)

func (p Progress) String() string {
	line := fmt.Sprintf("%s: %d walks done, %d rows taken", p.Elapsed.Round(time.Second), p.Walks, p.Rows)
	if p.FailedAt != "" {
		line += fmt.Sprintf("; repeating and shrinking walk %d, which last failed at step %s", p.Walks+1, p.FailedAt)
	}
	return line
}

// Print shows a finding: its steps, and where its case file is, or else the file.
func (f *Finding) Print(p *report.Printer) {
	switch {
	case f.Cleared:
		p.Linef("Case %s failed, but passed when it was repeated: %s", f.Case, f.Reason)
	case !f.Repeated:
		p.Linef("Case %s failed, and its repeats were interrupted or inconclusive: %s", f.Case, f.Reason)
	case f.Verdict == trace.Fail:
		p.Linef("Case %s fails again and again. The shortest form that was found:", f.Case)
		p.Linef("")
		(&report.Table{Printer: p}).Whole(&f.Result)
	default:
		p.Verdictf(f.Verdict, "Case %s: INCONCLUSIVE, twice: %s", f.Case, f.Reason)
	}
	if f.File != "" {
		p.Linef("The case file is %s.", f.File)
	} else if f.Repeated && f.Verdict == trace.Fail {
		p.Linef("")
		p.Linef("This is its case file. With --out DIR it is saved, beside a report and a capture.")
		p.Linef("")
		for line := range strings.Lines(f.Text) {
			p.Linef("%s", strings.TrimSuffix(line, "\n"))
		}
	}
	p.Linef("")
}

// Print shows what was covered, with the rows that were not if asked, and the verdict.
func (s *Summary) Print(p *report.Printer, missed bool) {
	if missed {
		report.PrintCoverage(p, s.Coverage)
	} else {
		report.PrintRowCounts(p, s.Coverage)
	}
	p.Linef("")
	for _, remark := range s.Remarks {
		p.Linef("Remark: %s", remark)
	}
	if s.Late > 0 {
		p.Linef("Remark: in %d of the walks a step came too close to a timer of the UE, so those show nothing", s.Late)
	}
	p.Linef("%d of %d walks passed, with %d steps and %d different pairs of rows; seed %d.", s.Passed, s.Walks, s.Steps, s.Pairs, s.Seed)
	p.Verdictf(s.Verdict, "%s", strings.TrimSuffix(strings.ToUpper(string(s.Verdict))+": "+s.Reason, ": "))
}
