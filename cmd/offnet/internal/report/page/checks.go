package page

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/mcptt/internal/core/trace"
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

// ReasonBeside returns the reason for a place beside the table of mismatches, without the values of that.
func (c *check) ReasonBeside() string {
	reason := c.Reason
	for _, m := range c.Mismatches {
		reason = strings.Replace(reason, m.Field+": wanted "+m.Wanted+", seen "+m.Seen, m.Field+" differs", 1)
	}
	return reason
}

type verdicts struct {
	checks    []*check
	tones     map[string]int
	unlisted  int
	checkSize int
}

// A step's time and its packet's are read from the clock one after the other.
const nearly = trace.Seconds(20 * time.Millisecond)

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
	if s.PrintedTP != 0 {
		purpose += ", printed as " + strconv.Itoa(s.PrintedTP)
	}
	if s.Added {
		origin = "the bench's own step, beyond the printed table"
	}
	c.Facts = facts("Observed", s.Observed, "Test purpose", purpose, "Clause", s.Clause, "Origin", origin, "Case file", s.Place)
	if !l.list(c, s.Mismatches) || s.Verdict == trace.NotRun || s.Verdict == trace.Skipped {
		return
	}
	l.attach(c, l.packetOf(s), l.timeOf(s))
}

// timeOf returns where a step without a packet stands. One that went wrong did
// so when its time was up. A user's action stands at the command, since the
// wire does not wait for the reply.
func (l *ladder) timeOf(s *trace.Step) trace.Seconds {
	if s.Verdict == trace.Fail || s.Verdict == trace.Inconclusive {
		return s.End
	}
	for _, r := range slices.Backward(l.rows[max(0, len(l.rows)-lookBack):]) {
		if r.Kind == userRow && s.At <= r.At && r.At <= s.End {
			return r.At
		}
	}
	return s.At
}

// packetOf returns the row of the message that a step sent or judged, or nil.
func (l *ladder) packetOf(s *trace.Step) (nearest *row) {
	if s.Message == "" {
		return nil
	}
	// A step can also await a further UE, whose packet then has the step's very time.
	fits := func(party string, at trace.Seconds) bool {
		return (party == Device) == (s.Direction == "-->") || party != Device && at == s.At && !strings.HasPrefix(party, "SS")
	}
	least := nearly
	for _, r := range slices.Backward(l.rows[max(0, len(l.rows)-lookBack):]) {
		if !slices.Contains(r.names, s.Message) || !fits(l.lanes[r.Lane].party, r.At) {
			continue
		}
		// Of two at the same time, the earlier that no step has yet, but the device's before any other.
		rival := nearest != nil && l.lanes[nearest.Lane].party == Device && l.lanes[r.Lane].party != Device
		if off := max(r.At-s.At, s.At-r.until, 0); off < least || off == least && r.Checks == nil && !rival {
			nearest, least = r, off
		}
	}
	if nearest != nil {
		return nearest
	}
	return l.reveal(func(e trace.Event) bool {
		return fits(e.Party, e.At) && max(e.At-s.At, s.At-e.At) <= nearly &&
			slices.ContainsFunc(e.Packet.Messages, func(m trace.Message) bool { return m.Name == s.Message })
	})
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
	r := l.frames[f.Frame]
	if r == nil && f.Frame != 0 {
		r = l.reveal(func(e trace.Event) bool { return e.Packet.Frame == f.Frame })
	}
	l.attach(c, r, e.At)
}

// attach joins a check to its packet's row. With none it gets a row across all
// lanes, at its time: a step is traced only when all before it are settled.
func (l *ladder) attach(c *check, r *row, at trace.Seconds) {
	if r == nil {
		r = &row{Kind: checkRow, At: at, Text: c.Text, Note: c.Reason}
		l.rows = append(l.rows, r)
		l.moveBack()
	}
	r.Checks, c.row = append(r.Checks, c.Number), r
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
