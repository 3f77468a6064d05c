package report

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"

	"example.com/mcptt/cmd/offnet/internal/report/page"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/capture"
)

// The files of one attempt. The trace comes first.
const (
	traceExt   = ".jsonl"
	captureExt = ".pcapng"
	pageExt    = ".html"
)

var extensions = []string{traceExt, captureExt, pageExt, decipheredExt}

// A recording is the trace, the capture and the page of one run. They grow
// under a temporary name, which is what a killed run leaves behind.
type recording struct {
	stem, temporary        string
	traceFile, captureFile *os.File
	page                   *page.Run
	summary                Attempt
	result                 *trace.Result
	lines                  *bufio.Writer
	events                 *json.Encoder
	packets                *capture.Writer
	plain                  deciphered
	err                    error
}

func newRecording(stem, bearer string) (*recording, error) {
	r := recording{stem: stem, temporary: fmt.Sprintf("%s%s%08x", stem, unfinishedMark, rand.Uint32()), page: page.NewRun()}
	var err error
	if r.traceFile, err = os.Create(r.temporary + traceExt); err != nil {
		return nil, err
	}
	if r.captureFile, err = os.Create(r.temporary + captureExt); err == nil {
		r.packets, err = capture.NewWriter(r.captureFile, bearer)
	}
	if err != nil {
		_, _ = r.traceFile.Close(), r.captureFile.Close() // nothing was written
		r.discard()
		return nil, err
	}
	r.lines = bufio.NewWriterSize(r.traceFile, 1<<16)
	r.events = json.NewEncoder(r.lines)
	r.events.SetEscapeHTML(false)
	return &r, nil
}

func (r *recording) record(e trace.Event) {
	r.page.Record(e)
	r.result = cmp.Or(e.End, r.result)
	if r.summary.record(e); r.err != nil {
		return
	}
	r.err = errors.Join(r.plain.record(e, r), r.packets.Record(e), r.events.Encode(e))
	// A kill then loses no step that a person has seen.
	if r.err == nil && !r.summary.Begin.Virtual && (e.Begin != nil || e.Step != nil || e.User != nil) {
		r.err = r.flush()
	}
}

func (r *recording) flush() error { return errors.Join(r.lines.Flush(), r.packets.Flush()) }

func (r *recording) close() error {
	if r.err == nil {
		r.err = r.flush()
	}
	if r.err == nil && !r.summary.Begin.Virtual {
		r.err = r.traceFile.Sync() // such a run takes a person or a device to repeat
	}
	if err := errors.Join(r.err, r.plain.close(), r.traceFile.Close(), r.captureFile.Close()); err != nil {
		return err
	}
	return errors.Join(r.comment(captureExt, r.packets), r.comment(decipheredExt, r.plain.packets))
}

// comment puts the steps and the verdict into a capture that is complete.
func (r *recording) comment(ext string, packets *capture.Writer) error {
	if packets == nil || r.result == nil {
		return nil
	}
	comments := packets.Comments(r.result, page.Device)
	if comments == nil {
		return nil
	}
	return WriteFile(r.temporary+ext, func(w io.Writer) error {
		bare, err := os.Open(r.temporary + ext)
		if err != nil {
			return err
		}
		return errors.Join(capture.AddComments(w, bare, comments), bare.Close())
	})
}

// commit makes this the latest attempt, once all of it is written.
func (r *recording) commit() error {
	if err := WriteFile(r.temporary+pageExt, r.page.Write); err != nil {
		return err
	}
	if _, err := SetAside(r.stem, extensions...); err != nil {
		return err
	}
	for _, ext := range extensions {
		if ext == decipheredExt && r.plain.file == nil {
			continue
		}
		if err := os.Rename(r.temporary+ext, r.stem+ext); err != nil {
			return err
		}
	}
	return nil
}

func (r *recording) discard() {
	for _, ext := range extensions {
		_ = os.Remove(r.temporary + ext) // one that stays is listed as unfinished
	}
}
