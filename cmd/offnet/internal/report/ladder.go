package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"example.com/mcptt/cmd/offnet/internal/report/page"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/speech"
)

// A Ladder prints a run as it happens, with the device on the left and all
// other parties on the right, and then the table of steps and the verdict.
type Ladder struct {
	*Printer
	// Played is set for a replay, which has no steps or verdict. It tells the
	// packets of the capture, which come from the right, from their answers.
	Played func(*trace.Packet) bool

	table   Table
	bursts  []burst
	running bool // between a run's beginning and its verdict, which stays the last line
	hearing bool // the last transition only took in speech
}

type burst struct {
	party       string
	first, last trace.Seconds
	packets     int
}

const (
	ladderRow = "%9s  %s  %-7s %s"
	span      = 41 // between the two lifelines
	maxBursts = 64
)

var lifelines = "|" + strings.Repeat(" ", span) + "|"

// Record is a sink for trace events.
func (l *Ladder) Record(e trace.Event) {
	if l.running = l.running || e.Begin != nil; !l.running {
		return
	}
	l.endBursts(e)
	switch {
	case e.Begin != nil && l.Played != nil:
		l.Linef(ladderRow, "Time", fmt.Sprintf("%-*s%s", span-len("Capture")+2, page.Device, "Capture"), "Party", "")
	case e.End != nil && l.Played != nil:
		l.running = false
	case e.Begin != nil:
		l.table = Table{Printer: l.Printer}
		l.table.begin(e.Begin)
		l.Linef(ladderRow, "Time", fmt.Sprintf("%-*s%s", span, page.Device, "SS"), "Party", "")
	case e.End != nil:
		l.running = false
		l.Linef("")
		l.table.Whole(e.End)
	case e.Step != nil:
		l.step(e.Step)
	case e.Packet != nil:
		l.packet(e)
	case e.Timer != nil && l.hearing && e.Timer.What == trace.TimerStarted:
	case e.User != nil && e.User.Reply == "ok":
	case e.State != nil:
		s := e.State
		if l.hearing = s.From == s.To && s.On == speech.Protocol; s.From != s.To {
			l.Linef(ladderRow, seconds(e.At), lifelines, e.Party, s.Machine+" -> "+s.To)
		}
	default:
		for _, line := range eventLines(e) {
			l.Linef(ladderRow, seconds(e.At), lifelines, e.Party, line)
		}
	}
}

func (l *Ladder) step(s *trace.Step) {
	if v := s.Verdict; v == trace.Pass || v == trace.Fail || v == trace.Inconclusive {
		l.Verdictf(v, ladderRow, seconds(s.End), "+"+centred("step "+s.Step+": "+word(v), "=", span)+"+", "", s.Procedure)
	}
}

func (l *Ladder) packet(e trace.Event) {
	if page.IsSpeech(e.Packet) {
		i := slices.IndexFunc(l.bursts, func(b burst) bool { return b.party == e.Party })
		if i >= 0 {
			l.bursts[i].last = e.At
			l.bursts[i].packets++
			return
		}
		if len(l.bursts) < maxBursts {
			l.bursts = append(l.bursts, burst{e.Party, e.At, e.At, 1})
		}
		l.arrow(e, "speech", "~", "")
		return
	}
	for _, m := range e.Packet.Messages {
		l.arrow(e, page.Title(m), "-", cmp.Or(m.Error, page.Gist(e.Packet)))
	}
}

func (l *Ladder) arrow(e trace.Event, name, stroke, note string) {
	shaft := centred(name, stroke, span-1)
	if l.Played == nil && e.Party == page.Device || l.Played != nil && !l.Played(e.Packet) {
		shaft += ">"
	} else {
		shaft = "<" + shaft
	}
	l.Linef(ladderRow, seconds(e.At), "|"+shaft+"|", e.Party, note)
}

// endBursts tells of the speech that has ended by the time of an event.
func (l *Ladder) endBursts(e trace.Event) {
	l.bursts = slices.DeleteFunc(l.bursts, func(b burst) bool {
		over := e.End != nil || e.At-b.last > page.Pause
		if over {
			l.Linef(ladderRow, "", lifelines, b.party,
				fmt.Sprintf("speech ended at %s: %d packets in %s", seconds(b.last), b.packets, text.Measured(time.Duration(b.last-b.first))))
		}
		return over
	})
}

func centred(s, stroke string, width int) string {
	s = " " + text.Printable(s) + " "
	rest := max(0, width-utf8.RuneCountInString(s))
	return strings.Repeat(stroke, rest/2) + s + strings.Repeat(stroke, rest-rest/2)
}
