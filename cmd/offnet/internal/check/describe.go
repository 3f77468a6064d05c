package check

import (
	"fmt"
	"strings"
	"time"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

// Describe returns a finding as a line.
func Describe(f *trace.Finding) string {
	return fmt.Sprintf("frame %d: %s: %s: %s (%s)", f.Frame, f.Severity, f.Rule, f.Reason, f.Clause)
}

// Tally returns the counts in words.
func (o *Outcome) Tally() string {
	if o.Packets+o.Unread == 0 {
		return "nothing was judged: the capture has no packet of call control, floor control or speech"
	}
	tally := count(o.Packets, "packet") + " judged, " + count(o.Violations, "violation") + ", " + count(o.Remarks, "remark")
	if o.LeftOut > 0 {
		tally += "; " + count(o.LeftOut, "packet") + " could not be read"
	}
	if o.Unread > 0 {
		tally += "; " + count(o.Unread, "protected packet") + " could not be read; " + o.Lacking
	}
	if o.Deciphered {
		tally += "; protection was not judged, since offnet has deciphered this capture: check the one without .deciphered in its name"
	}
	return tally
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// Lines returns the summary by call.
func (o *Outcome) Lines() (lines []string) {
	for _, k := range o.Calls {
		lines = append(lines, k.lines()...)
	}
	if o.OnNetwork {
		lines = append(lines, "On-network messages were judged only by the rule \""+malformed.Name+"\"")
	}
	if o.FurtherCalls > 0 {
		lines = append(lines, fmt.Sprintf("%d further calls were judged, and are not summed up here", o.FurtherCalls))
	}
	return lines
}

func (k *Call) title() string {
	title := map[Kind]string{
		GroupCall: "Group call", BroadcastCall: "Broadcast call", PrivateCall: "Private call",
		Alert: "Emergency alert", Unannounced: "A call that the capture does not announce",
	}[k.Kind]
	if k.ID != nil {
		title += fmt.Sprintf(" %d (0x%04X)", *k.ID, *k.ID)
	}
	if k.Group != "" {
		title += " in " + k.Group
	}
	return title
}

func measured(s trace.Seconds) string { return text.Measured(time.Duration(s)) }

func (k *Call) lines() []string {
	lines := []string{k.title()}
	add := func(label string, values ...string) {
		for _, v := range values {
			if v != "" {
				lines, label = append(lines, fmt.Sprintf("  %-12s %s", label, v)), ""
			}
		}
	}
	add("when", fmt.Sprintf("%s for %s, frames %d to %d", k.Start.Format("2006-01-02T15:04:05.000Z"), text.Measured(max(0, k.End.Sub(k.Start))), k.FirstFrame, k.LastFrame))
	add("originator", k.Originator)
	add("users", strings.Join(k.Users, ", "))
	var types, talkers []string
	for i, t := range k.Types {
		if types = append(types, t.Type); i > 0 {
			types[i] += strings.TrimSuffix(fmt.Sprintf(" after %s, frame %d, by %s", text.Measured(t.Time.Sub(k.Start)), t.Frame, t.By), ", by ")
		}
	}
	add("type", types...)
	for _, t := range k.Talkers {
		talkers = append(talkers, fmt.Sprintf("%d by %s, %s in all", t.Bursts, t.User, measured(t.Time)))
	}
	add("talk bursts", talkers...)
	if a := k.Access; a.Count > 0 {
		add("access time", fmt.Sprintf("%s on average, from %s to %s, in %s", measured(a.Mean), measured(a.Least), measured(a.Most), count(a.Count, "request")))
	}
	return lines
}
