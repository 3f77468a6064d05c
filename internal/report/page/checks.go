package page

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"example.com/mcptt/internal/trace"
)

// A check is a step of a case, or a finding in a capture.
type check struct {
	Label      string           `json:"label"`
	Title      string           `json:"title"`
	Text       string           `json:"text"`
	Verdict    string           `json:"verdict"`
	Tone       string           `json:"tone"`
	Reason     string           `json:"reason,omitempty"`
	Facts      []fact           `json:"facts,omitempty"`
	Mismatches []trace.Mismatch `json:"mismatches,omitempty"`
	Row        int              `json:"row"` // -1 without one

	Number  int    `json:"-"`
	TP      int    `json:"-"`
	Message string `json:"-"`
	row     *row
}

// IsProblem reports whether the check stands in the way of a pass.
func (c *check) IsProblem() bool {
	return c.Tone == tone(trace.Fail) || c.Tone == tone(trace.Inconclusive)
}

type verdicts struct {
	checks    []*check
	tones     map[string]int
	unlisted  int
	checkSize int
}

// A step's time and its packet's are read from the clock one after the other.
const nearly = trace.Seconds(20 * time.Millisecond)

// lookBack is how many rows a step may lag behind its place in the ladder.
const lookBack = 5000

// list reports whether there was room. Each tone has its own, and the first
// of a tone always fits, so that no flood of remarks hides a violation.
func (l *ladder) list(c *check, mismatches []trace.Mismatch) bool {
	if n := l.tones[c.Tone]; n >= maxChecks || n > 0 && l.size+l.checkSize >= 2*maxSize {
		l.unlisted++
		return false
	}
	for _, m := range mismatches[:min(len(mismatches), maxFields)] {
		c.Mismatches = append(c.Mismatches, trace.Mismatch{Field: clean(m.Field), Wanted: clean(m.Wanted), Seen: clean(m.Seen)})
		l.checkSize += len(m.Field) + len(m.Wanted) + len(m.Seen)
	}
	l.checkSize += len(c.Text) + len(c.Reason)
	l.tones[c.Tone]++
	c.Number, c.Row = len(l.checks), -1
	l.checks = append(l.checks, c)
	return true
}

func (l *ladder) step(s *trace.Step) {
	c := &check{
		Label: clean(s.Step), Title: clean("Step " + s.Step), Text: clean(s.Procedure), Tone: tone(s.Verdict), Reason: clean(s.Reason), TP: s.TP,
	}
	if s.Verdict != trace.None {
		c.Verdict = word(s.Verdict)
	}
	if s.Message != "" {
		c.Message = clean(map[string]string{"-->": "→ ", "<--": "← "}[s.Direction] + s.Message)
	}
	var purpose, origin string
	if s.TP != 0 {
		purpose = strconv.Itoa(s.TP)
	}
	if s.Added {
		origin = "the bench's own step, beyond the printed table"
	}
	c.Facts = facts("Observed", s.Observed, "Test purpose", purpose, "Clause", s.Clause, "Origin", origin, "Case file", s.Place)
	if !l.list(c, s.Mismatches) || s.Verdict == trace.NotRun || s.Verdict == trace.Skipped {
		return
	}
	if h := l.hidden; h.Packet != nil && h.burst == nil && h.At == s.At && s.Message != "" {
		l.reveal()
	}
	if r := l.packetOf(s); r != nil {
		c.attach(r)
	}
	if c.row == nil || c.IsProblem() {
		l.band(c, s.End)
	}
}

// packetOf returns the row of the message that a step sent or judged, or nil.
func (l *ladder) packetOf(s *trace.Step) (nearest *row) {
	if s.Message == "" {
		return nil
	}
	least := nearly
	for _, r := range slices.Backward(l.rows[max(0, len(l.rows)-lookBack):]) {
		if !slices.Contains(r.names, s.Message) || (l.lanes[r.Lane].party == Device) != (s.Direction == "-->") {
			continue
		}
		// Of two at the same time, the earlier that no step has yet.
		if off := max(r.At-s.At, s.At-r.until, 0); off < least || off == least && r.Checks == nil {
			nearest, least = r, off
		}
	}
	return nearest
}

// Device is the party whose messages a case judges.
const Device = "UE"

func (l *ladder) finding(e trace.Event) {
	f := e.Finding
	c := &check{
		Label: "–", Title: "The capture", Text: clean(f.Rule), Verdict: clean(cmp.Or(f.Severity, trace.Remark)), Tone: tone(trace.None),
		Reason: clean(f.Reason), Facts: facts("Clause", f.Clause),
	}
	if f.Frame != 0 {
		c.Label, c.Title = strconv.Itoa(f.Frame), fmt.Sprint("Frame ", f.Frame)
	}
	if f.Severity == trace.Violation {
		c.Tone = tone(trace.Fail)
	}
	if !l.list(c, f.Mismatches) {
		return
	}
	if p := l.hidden.Packet; p != nil && f.Frame != 0 && p.Frame == f.Frame {
		l.reveal()
	}
	if r := l.frames[f.Frame]; r != nil {
		c.attach(r)
	} else {
		l.band(c, e.At)
	}
}

func (c *check) attach(r *row) {
	r.Checks, c.row = append(r.Checks, c.Number), cmp.Or(c.row, r)
}

// band gives a check a row across all lanes, at its time: a step is traced
// only when all before it are settled.
func (l *ladder) band(c *check, at trace.Seconds) {
	i := len(l.rows)
	for i > max(0, len(l.rows)-lookBack) && l.rows[i-1].At > at {
		i--
	}
	r := &row{Kind: checkRow, At: at, Text: c.Text, Note: c.Reason}
	l.rows = slices.Insert(l.rows, i, r)
	c.attach(r)
}

// firstProblem returns the first check with the worst verdict, or nil.
func (l *ladder) firstProblem() *check {
	for _, v := range []trace.Verdict{trace.Fail, trace.Inconclusive} {
		if i := slices.IndexFunc(l.checks, func(c *check) bool { return c.Tone == tone(v) }); i >= 0 {
			return l.checks[i]
		}
	}
	return nil
}
