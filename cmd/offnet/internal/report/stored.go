package report

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/core/trace"
)

// An Attempt is what a folder's views need of one trace.
type Attempt struct {
	Begin  trace.Begin
	Result trace.Result
	Date   time.Time
	Stem   string // of its files

	rows map[tableRowID]bool // that built-in UEs took
	file fs.FileInfo         // as it was when read
}

type tableRowID struct {
	machine string
	row     int
}

func (a *Attempt) record(e trace.Event) {
	switch {
	case e.Begin != nil:
		b := e.Begin
		a.Begin, a.Date, a.rows = *b, b.DateOr(e.Time), map[tableRowID]bool{}
		a.Result = trace.Result{Case: b.Case, Title: b.Title, StepsAre: b.StepsAre, Verdict: trace.Inconclusive, Reason: "the trace ends before the verdict", Stopped: trace.StopLost}
	case e.End != nil:
		a.Result = *e.End
	case e.State != nil:
		a.rows[tableRowID{e.State.Machine, e.State.Row}] = true
	case e.Step != nil && a.Result.Stopped == trace.StopLost:
		if a.Result.Steps = append(a.Result.Steps, *e.Step); e.Step.Verdict == trace.Fail && a.Result.Verdict != trace.Fail {
			a.Result.Verdict, a.Result.Reason = trace.Fail, "step "+e.Step.Step+": "+e.Step.Reason
		}
	}
}

// A History is the attempts that a folder has under one name.
type History struct {
	Name    string
	Latest  *Attempt
	Earlier []*Attempt // the oldest first; also those that were killed
}

// A Store reads the traces of a results folder, which are all that it knows of its runs.
type Store struct {
	Dir string
	// Warnings tell of the traces that the last Read could not use.
	Warnings []string

	known []*Attempt
}

// Read returns the histories in the order of their names. It reads a trace only once, even if that is renamed.
func (s *Store) Read() ([]History, error) {
	files, err := os.ReadDir(s.Dir)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(files, func(a, b fs.DirEntry) int { return cmp.Compare(sortKey(a.Name()), sortKey(b.Name())) })
	s.Warnings = nil
	byName := map[string][]*Attempt{}
	for _, file := range files {
		stem, isTrace := strings.CutSuffix(file.Name(), traceExt)
		if !isTrace {
			continue
		}
		a, err := s.attempt(filepath.Join(s.Dir, file.Name()))
		if err != nil && isFile(filepath.Join(s.Dir, stem+captureExt)) { // other commands write .jsonl files too
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s is left out: %v", file.Name(), err))
		} else if err == nil {
			name, _, _ := strings.Cut(stem, earlierMark)
			name, _, _ = strings.Cut(name, unfinishedMark)
			a.Stem, byName[name] = stem, append(byName[name], &a)
		}
	}
	var all []History
	for name, attempts := range byName {
		// Only a killed run may have left a case without a file of its own name.
		latest := slices.IndexFunc(attempts, func(a *Attempt) bool { return a.Stem == name })
		if latest < 0 {
			latest = len(attempts) - 1
		}
		h := History{Name: name, Latest: attempts[latest], Earlier: slices.Concat(attempts[:latest], attempts[latest+1:])}
		slices.SortStableFunc(h.Earlier, func(a, b *Attempt) int { return a.Date.Compare(b.Date) })
		all = append(all, h)
	}
	slices.SortFunc(all, func(a, b History) int { return cmp.Compare(sortKey(a.Name), sortKey(b.Name)) })
	return all, nil
}

func (s *Store) attempt(path string) (Attempt, error) {
	info, err := os.Stat(path)
	if err != nil {
		return Attempt{}, err
	} else if !info.Mode().IsRegular() {
		return Attempt{}, fmt.Errorf("%s is no file", path)
	}
	for _, a := range s.known {
		if os.SameFile(a.file, info) && a.file.Size() == info.Size() && a.file.ModTime().Equal(info.ModTime()) {
			return *a, nil
		}
	}
	file, err := os.Open(path)
	if err != nil {
		return Attempt{}, err
	}
	defer func() { _ = file.Close() }() // it was only read
	a := Attempt{file: info}
	if _, err := trace.Read(file, a.record); err != nil {
		return a, err
	}
	if a.Date.IsZero() {
		a.Date = info.ModTime()
	}
	s.known = append(s.known, &a)
	return a, nil
}

// remember spares reading a trace that has just been written.
func (s *Store) remember(path string, a Attempt) {
	var err error
	if a.file, err = os.Stat(path); err == nil {
		s.known = append(s.known, &a)
	}
}

var number = regexp.MustCompile(`\d+`)

// sortKey puts 7.1.9 before 7.1.10.
func sortKey(name string) string {
	return number.ReplaceAllStringFunc(name, func(n string) string { return strings.Repeat("0", max(0, 9-len(n))) + n })
}
