package report

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"example.com/mcptt/internal/capture"
	"example.com/mcptt/internal/trace"
)

// A Folder writes the files of --out: CASE.jsonl and CASE.pcapng for each case,
// and one junit.xml.
type Folder struct {
	dir     string
	results []trace.Result
	used    map[string]int
	open    *recording
	err     error
}

// NewFolder makes the folder, and fails now if it cannot be written. It empties
// an earlier junit.xml, whose verdicts must not be taken for this run's.
func NewFolder(dir string) (*Folder, error) {
	f := &Folder{dir: dir, used: map[string]int{}}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	return f, f.writeJUnit()
}

// Record is a sink for trace events.
func (f *Folder) Record(e trace.Event) {
	if e.Begin != nil {
		var err error
		f.open, err = newRecording(filepath.Join(f.dir, f.freeName(e.Begin.Case)), e.Begin.Bearer)
		f.fail(err)
	}
	if f.open != nil {
		f.fail(f.open.record(e))
	}
	if e.End != nil {
		f.results = append(f.results, *e.End)
		f.endRecording()
		f.fail(f.writeJUnit())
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
	if f.open != nil {
		f.fail(f.open.close())
		f.open = nil
	}
}

func (f *Folder) fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

func (f *Folder) writeJUnit() error {
	file, err := os.Create(filepath.Join(f.dir, "junit.xml"))
	if err != nil {
		return err
	}
	return errors.Join(WriteJUnit(file, f.results), file.Close())
}

// A recording is the trace and the capture of one run.
type recording struct {
	traceFile, captureFile *os.File
	lines                  *bufio.Writer
	events                 *json.Encoder
	packets                *capture.Writer
}

func newRecording(base, bearer string) (*recording, error) {
	var r recording
	var err error
	if r.traceFile, err = os.Create(base + ".jsonl"); err != nil {
		return nil, err
	}
	if r.captureFile, err = os.Create(base + ".pcapng"); err == nil {
		r.packets, err = capture.NewWriter(r.captureFile, bearer)
	}
	if err != nil {
		_, _ = r.traceFile.Close(), r.captureFile.Close() // nothing was written
		return nil, err
	}
	r.lines = bufio.NewWriterSize(r.traceFile, 1<<16)
	r.events = json.NewEncoder(r.lines)
	r.events.SetEscapeHTML(false)
	return &r, nil
}

func (r *recording) record(e trace.Event) error {
	return errors.Join(r.packets.Record(e), r.events.Encode(e))
}

func (r *recording) close() error {
	return errors.Join(r.lines.Flush(), r.packets.Flush(), r.traceFile.Close(), r.captureFile.Close())
}
