package trace

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxLine is the size of the longest line of a stored trace, in bytes.
const maxLine = 16 << 20

// Damage is what was wrong with a stored trace that could be read all the same.
type Damage struct {
	Lines      int   // that were skipped
	First      error // why the first was
	Unfinished bool  // the run's end is missing
}

// Warnings describes the damage, if there is any.
func (d Damage) Warnings() (all []string) {
	if d.Lines == 1 {
		all = append(all, fmt.Sprintf("The trace is damaged, and one line was skipped (%v).", d.First))
	} else if d.Lines > 1 {
		all = append(all, fmt.Sprintf("The trace is damaged, and %d lines were skipped (the first is %v).", d.Lines, d.First))
	}
	if d.Unfinished {
		all = append(all, "The trace is cut short: the end of the run is missing.")
	}
	return all
}

var errNoTrace = errors.New("not a trace: give a .jsonl file that --out wrote")

// Read hands the events of one stored run to a sink. It takes UTF-16 and a
// byte-order mark, which editors and shells on Windows leave.
func Read(r io.Reader, sink func(Event)) (Damage, error) {
	lines := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	lines.Split(splitLines())
	lines.Buffer(make([]byte, 1<<16), maxLine)
	damage, begun, n := Damage{Unfinished: true}, false, 0
	for lines.Scan() {
		n++
		line := bytes.TrimSpace(lines.Bytes())
		if len(line) == 0 {
			continue
		}
		if !begun {
			if err := checkFormat(line); err != nil {
				return damage, err
			}
		}
		var e Event
		switch err := json.Unmarshal(line, &e); {
		case err != nil && !begun:
			return damage, fmt.Errorf("line %d: %w", n, err)
		case err != nil:
			if damage.Lines++; damage.First == nil {
				damage.First = fmt.Errorf("line %d: %w", n, err)
			}
		case e.Begin != nil && begun, e.End != nil && !damage.Unfinished:
			return damage, fmt.Errorf("line %d belongs to a second run; a trace holds one", n)
		default:
			begun, damage.Unfinished = true, damage.Unfinished && e.End == nil
			sink(e)
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return damage, fmt.Errorf("line %d is longer than the limit of %d MiB", n+1, maxLine>>20)
	case err != nil:
		return damage, err
	case !begun:
		return damage, errors.New("the trace is empty")
	}
	return damage, nil
}

// splitLines is bufio.ScanLines, but does not search a long line again after each read.
func splitLines() bufio.SplitFunc {
	searched := 0
	return func(data []byte, atEOF bool) (int, []byte, error) {
		if !atEOF && bytes.IndexByte(data[searched:], '\n') < 0 {
			searched = len(data)
			return 0, nil, nil
		}
		searched = 0
		return bufio.ScanLines(data, atEOF)
	}
}

// checkFormat looks at the version alone, since another format may change all else.
func checkFormat(line []byte) error {
	var first struct{ Begin struct{ Format int } }
	switch err := json.Unmarshal(line, &first); {
	case err != nil && bytes.Contains(line, []byte(`"begin"`)):
		return fmt.Errorf("the first line of the trace is damaged: %w", err)
	case err != nil, first.Begin.Format == 0:
		return errNoTrace
	case first.Begin.Format != Format:
		return fmt.Errorf("the trace has format %d, and this version of offnet reads format %d", first.Begin.Format, Format)
	}
	return nil
}
