package report

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/core/trace"
)

// A Folder writes the files of --out: CASE.html, CASE.jsonl and CASE.pcapng for
// each attempt, junit.xml for the cases of this command, and index.html for all.
type Folder struct {
	store    Store
	selected []*Attempt // each with the latest result that this command has for it
	planned  bool
	current  int // in selected
	used     map[string]int
	open     *recording
	err      error
}

// NewFolder makes the folder, and fails now if it cannot be written. It replaces
// an earlier junit.xml, whose verdicts must not be taken for this command's.
// A command that knows its cases gives their results so far, so that one which
// is killed leaves no green file; it then calls Turn before each.
func NewFolder(dir string, plan ...*Attempt) (*Folder, error) {
	f := &Folder{store: Store{Dir: dir}, selected: plan, planned: plan != nil, used: map[string]int{}}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	f.writeViews()
	return f, f.err
}

// Stems returns the stem of the files of each name. A case that stands twice does not share its files.
func Stems(names ...string) []string {
	used := map[string]int{}
	stems := make([]string, len(names))
	for i, name := range names {
		stems[i] = freeStem(used, name)
	}
	return stems
}

func freeStem(used map[string]int, name string) string {
	folded := strings.ToLower(name) // as some file systems do
	if used[indexName] = max(used[indexName], 1); used[folded] > 0 {
		name = fmt.Sprintf("%s~%d", name, used[folded]+1)
	}
	used[folded]++
	return name
}

// Turn says which case of the plan the next trace belongs to.
func (f *Folder) Turn(i int) { f.current = i }

// Record is a sink for trace events.
func (f *Folder) Record(e trace.Event) {
	if e.Begin != nil {
		if f.endRecording(); !f.planned {
			f.current, f.selected = len(f.selected), append(f.selected, &Attempt{Stem: freeStem(f.used, e.Begin.Case)})
		}
		e.Begin = new(*e.Begin)
		e.Begin.Date = time.Now().UTC().Truncate(time.Second)
		var err error
		f.open, err = newRecording(filepath.Join(f.store.Dir, f.selected[f.current].Stem), e.Begin.Bearer)
		f.fail(err)
	}
	if f.open != nil {
		f.open.record(e)
	}
	if e.End != nil {
		f.endRecording()
	}
}

// Err returns the first error in writing.
func (f *Folder) Err() error { return f.err }

// Close returns the first error in writing.
func (f *Folder) Close() error {
	f.endRecording()
	return f.err
}

func (f *Folder) endRecording() {
	r := f.open
	if f.open = nil; r == nil {
		return
	}
	r.summary.Stem = f.selected[f.current].Stem
	hasResult := isFile(r.stem + traceExt)
	switch err := r.close(); {
	case err != nil:
		f.fail(err) // the earlier attempt stays the latest
		return
	case r.summary.Result.NeverStarted() && hasResult:
		r.discard()
	default:
		r.page.HasIndex = hasResult || HasIndex(f.store.Dir) || f.holdsOtherTrace(r)
		if f.fail(r.commit()); f.err == nil {
			f.store.remember(r.stem+traceExt, r.summary)
		}
	}
	f.selected[f.current] = &r.summary
	f.writeViews()
}

func (f *Folder) holdsOtherTrace(r *recording) bool {
	f.store.remember(r.temporary+traceExt, r.summary)
	all, _ := f.store.Read() // writing the index reports the error
	return needsIndex(all)
}

// needsIndex is false of a folder with one trace, whose page says it all.
func needsIndex(all []History) bool { return len(all) > 1 || len(all) == 1 && len(all[0].Earlier) > 0 }

func (f *Folder) fail(err error) { f.err = cmp.Or(f.err, err) }

func (f *Folder) writeViews() {
	f.fail(WriteFile(filepath.Join(f.store.Dir, "junit.xml"), func(w io.Writer) error { return writeJUnit(w, f.selected) }))
	all, err := f.store.Read()
	if f.fail(err); err != nil || !needsIndex(all) && len(f.selected) < 2 && !HasIndex(f.store.Dir) {
		return
	}
	var notRun []string
	for _, a := range f.selected {
		if !slices.ContainsFunc(all, func(h History) bool { return h.Name == a.Stem }) {
			notRun = append(notRun, a.Stem)
		}
	}
	f.fail(WriteIndex(f.store.Dir, all, notRun, f.store.Warnings))
}
