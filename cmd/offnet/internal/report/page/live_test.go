package page

import (
	"fmt"
	"testing"

	"example.com/mcptt/internal/core/trace"
)

func TestLiveLadderForgetsAndSendsLittle(t *testing.T) {
	var v Live
	v.Record(trace.Event{Party: "UE", Timer: &trace.Timer{Name: "TFG6", What: trace.TimerStarted}})
	const frames = 3 * keptSections * sectionRows
	for frame := 1; frame <= frames; frame++ {
		v.Record(trace.Event{At: trace.Seconds(frame), Party: "other", Packet: &trace.Packet{Frame: frame, Bytes: fmt.Append(nil, frame)}})
	}
	all := v.Changes()
	last := all[len(all)-1]
	if len(all) != keptSections || last.Oldest != all[0].Number || last.Rows[len(last.Rows)-1].Frame != frames {
		t.Fatalf("%d sections from %d, and the last has %+v", len(all), all[0].Number, last)
	}
	if bar := last.Bars[0]; bar.Name != "TFG6" || bar.From != -1 || bar.To != len(last.Rows) || last.Lanes[bar.Lane].Name != "UE" {
		t.Errorf("the timer that still runs has the bar %+v", bar)
	}
	if changes := v.Changes(); changes != nil {
		t.Errorf("%d sections have changed with no event", len(changes))
	}
	const judged = frames - 3*sectionRows
	v.Record(trace.Event{Finding: &trace.Finding{Frame: judged, Severity: trace.Violation}})
	if changes := v.Changes(); len(changes) != 1 || changes[0].Rows[changes[0].Checks[0].Row].Frame != judged {
		t.Errorf("a late finding changes %+v", changes)
	}
	v.Record(trace.Event{Begin: &trace.Begin{}})
	if changes := v.Changes(); len(changes) != 1 || changes[0].Oldest <= last.Number || len(v.All()) != 1 {
		t.Errorf("a new trace changes %+v", changes)
	}
}
