package report

import (
	"cmp"
	"strings"
	"time"

	"example.com/mcptt/cmd/offnet/internal/report/page"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/speech"
)

// A Log prints a line for each event, but none for speech and what it restarts.
type Log struct{ *Printer }

// Record is a sink for trace events.
func (l Log) Record(e trace.Event) {
	if t := e.Timer; t != nil && t.Name == timers.T203.String() && t.What != trace.TimerExpired {
		return
	}
	for _, line := range eventLines(e) {
		l.Linef("%9s  %-8s %s", seconds(e.At), e.Party, line)
	}
}

func eventLines(e trace.Event) (lines []string) {
	switch {
	case e.Packet != nil:
		for _, m := range e.Packet.Messages {
			if m.Error != "" {
				lines = append(lines, "sends a malformed "+cmp.Or(m.Name, m.Protocol+" message")+": "+m.Error)
			} else if m.Name != speech.Protocol {
				lines = append(lines, "sends "+m.Name+" "+string(m.Fields)+page.Priority(e.Packet))
			}
		}
	case e.State != nil && e.State.From != e.State.To:
		lines = append(lines, e.State.Machine+": "+e.State.From+" -> "+e.State.To+" on "+e.State.On)
	case e.Timer != nil:
		line := e.Timer.Name + " " + e.Timer.What
		if e.Timer.What == trace.TimerStarted {
			line += " for " + text.Measured(time.Duration(e.Timer.For))
		}
		lines = append(lines, line)
	case e.User != nil:
		lines = append(lines, strings.TrimSuffix("user: "+e.User.Command+" -> "+e.User.Reply, " -> "))
	case e.Notice != nil:
		lines = append(lines, "tells its user: "+adapter.Describe(*e.Notice))
	case e.Finding != nil:
		lines = append(lines, e.Finding.Severity+" of "+e.Finding.Rule+": "+e.Finding.Reason)
	case e.Log != nil:
		lines = append(lines, e.Log.Text)
	}
	return lines
}
