package explore

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/scenarios"
)

// A Finding is a walk that did not pass.
type Finding struct {
	Case    string        `json:"case"`
	Verdict trace.Verdict `json:"verdict"`
	Reason  string        `json:"reason"`
	// Repeated says that it ended so again, and Cleared that it passed when it was repeated.
	Repeated bool   `json:"repeated"`
	Cleared  bool   `json:"cleared"`
	Walks    int    `json:"walks"` // that ended like this one
	File     string `json:"file,omitempty"`
	Text     string `json:"text"` // of the case file

	Result trace.Result `json:"-"`
}

// note keeps a walk that did not pass, unless one has ended alike.
func (e *explorer) note(t *scenarios.Trial) error {
	f := &Finding{Case: t.Name, Verdict: t.Result.Verdict, Reason: t.Result.Reason, Repeated: t.Repeated, Cleared: t.Cleared, Walks: 1, Result: t.Result}
	f.Text = fmt.Sprintf("%s\n# With the device under test, this was %s at %s\n# To run it again: offnet run %s.yaml, with the flags and settings for the device\n",
		t.Text, strings.ToUpper(string(f.Verdict)), text.Printable(f.Reason), f.Case)
	if i := slices.IndexFunc(e.Findings, f.isLike); i >= 0 {
		e.Findings[i].Walks++
		return nil
	}
	e.Findings = append(e.Findings, f)
	defer e.Found(f)
	if e.Dir == "" {
		return nil
	}
	if err := e.save(f); err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	return nil
}

// save writes the case file, and the report and capture of the run that gave the finding.
func (e *explorer) save(f *Finding) error {
	stem := filepath.Join(e.Dir, f.Case)
	_, err := report.SetAside(stem, ".yaml") // the same seed may have found another defect before
	if err == nil {
		err = report.WriteFile(stem+".yaml", func(w io.Writer) error { _, err := io.WriteString(w, f.Text); return err })
	}
	if err == nil && e.folder == nil {
		e.folder, err = report.NewFolder(e.Dir)
	}
	if err != nil {
		return err
	}
	f.File = stem + ".yaml"
	for _, event := range e.traces[runOf(&f.Result)] {
		e.folder.Record(event)
	}
	return e.folder.Err()
}

// A run tells apart the runs of a walk and of its shorter forms.
type run struct {
	reason   string
	duration trace.Seconds
}

func runOf(r *trace.Result) run { return run{r.Reason, r.Duration} }

// isLike reports whether two findings end on the same kind of step, under the same clause.
func (f *Finding) isLike(other *Finding) bool {
	a, b := trace.DecisiveStep(&f.Result), trace.DecisiveStep(&other.Result)
	return f.Verdict == other.Verdict && f.Repeated == other.Repeated && f.Cleared == other.Cleared &&
		a.Message == b.Message && a.Clause == b.Clause && mismatchOf(&f.Result) == mismatchOf(&other.Result)
}

// mismatchOf returns the first wrong field of that step, or "".
func mismatchOf(r *trace.Result) string {
	if m := trace.DecisiveStep(r).Mismatches; len(m) > 0 {
		return m[0].Field
	}
	return ""
}
