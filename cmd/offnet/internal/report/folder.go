package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"example.com/mcptt/cmd/offnet/internal/report/page"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/capture"
)

// A Folder writes the files of --out: CASE.html, CASE.jsonl and CASE.pcapng for
// each case, one junit.xml, and for several cases index.html.
type Folder struct {
	dir     string
	index   page.Index
	results []trace.Result
	used    map[string]int
	open    *recording
	err     error
}

// NewFolder makes the folder, and fails now if it cannot be written. It does away
// with an earlier junit.xml and index, whose verdicts must not be taken for this
// run's. The index shows the coverage of the given sides.
func NewFolder(dir string, sides ...fsm.Side) (*Folder, error) {
	f := &Folder{dir: dir, index: page.Index{Sides: sides}, used: map[string]int{indexName: 1}}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	if old, err := os.ReadFile(f.indexPath()); err == nil && bytes.Contains(old, []byte(page.Generator)) {
		f.fail(os.Remove(f.indexPath()))
	}
	f.fail(f.writeJUnit())
	return f, f.err
}

const indexName = "index"

func (f *Folder) indexPath() string { return filepath.Join(f.dir, indexName+".html") }

// Record is a sink for trace events.
func (f *Folder) Record(e trace.Event) {
	if e.Begin != nil {
		f.endRecording()
		f.index.Command, f.index.Version = e.Begin.Command, e.Begin.Version
		var err error
		f.open, err = newRecording(filepath.Join(f.dir, f.freeName(e.Begin.Case)), e.Begin.Bearer)
		f.fail(err)
	}
	f.index.Coverage.Record(e)
	if f.open != nil {
		f.fail(f.open.record(e))
	}
	if e.End != nil {
		f.endRecording()
	}
}

// freeName keeps a case that runs twice from writing over its own files.
func (f *Folder) freeName(name string) string {
	folded := strings.ToLower(name) // as some file systems do
	if f.used[folded]++; f.used[folded] > 1 {
		return fmt.Sprintf("%s~%d", name, f.used[folded])
	}
	return name
}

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
	result := r.page.Result()
	f.results = append(f.results, result)
	f.index.Runs = append(f.index.Runs, page.Entry{Result: result, File: filepath.Base(r.pageFile.Name())})
	f.fail(r.close())
	f.fail(f.writeJUnit())
	if len(f.results) > 1 {
		f.fail(WriteFile(f.indexPath(), f.index.Write))
	}
}

func (f *Folder) fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

func (f *Folder) writeJUnit() error {
	return WriteFile(filepath.Join(f.dir, "junit.xml"), func(w io.Writer) error { return WriteJUnit(w, f.results) })
}

// WriteFile makes a file with what write writes.
func WriteFile(path string, write func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

// A recording is the trace, the capture and the page of one run.
type recording struct {
	traceFile, captureFile, pageFile *os.File
	page                             *page.Run
	lines                            *bufio.Writer
	events                           *json.Encoder
	packets                          *capture.Writer
	plain                            deciphered
}

func newRecording(base, bearer string) (*recording, error) {
	r := recording{page: page.NewRun(), plain: deciphered{path: base + decipheredSuffix}}
	var err error
	if r.traceFile, err = os.Create(base + ".jsonl"); err != nil {
		return nil, err
	}
	// The page is written at the end, but an earlier one must not outlive a crash.
	if r.pageFile, err = os.Create(base + ".html"); err == nil {
		r.captureFile, err = os.Create(base + ".pcapng")
	}
	if err == nil {
		r.packets, err = capture.NewWriter(r.captureFile, bearer)
	}
	if err != nil {
		_, _, _ = r.traceFile.Close(), r.pageFile.Close(), r.captureFile.Close() // nothing was written
		return nil, err
	}
	r.lines = bufio.NewWriterSize(r.traceFile, 1<<16)
	r.events = json.NewEncoder(r.lines)
	r.events.SetEscapeHTML(false)
	return &r, nil
}

func (r *recording) record(e trace.Event) error {
	r.page.Record(e)
	return errors.Join(r.plain.record(e, r), r.packets.Record(e), r.events.Encode(e))
}

func (r *recording) close() error {
	return errors.Join(r.lines.Flush(), r.packets.Flush(), r.plain.close(), r.page.Write(r.pageFile), r.traceFile.Close(), r.captureFile.Close(), r.pageFile.Close())
}
