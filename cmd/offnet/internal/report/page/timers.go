package page

import (
	"fmt"
	"time"

	"example.com/mcptt/internal/core/trace"
)

const (
	maxSlots = 10 // bars side by side in a lane
	maxMarks = 3  // timer events in a row
)

// A bar is a timer from its start to its stop or expiry.
type bar struct {
	Name string `json:"name"`
	Lane int    `json:"lane"`
	Slot int    `json:"slot"`
	From int    `json:"from"` // rows
	To   int    `json:"to"`
	End  string `json:"end,omitempty"` // empty if it was not seen

	from, to *row
	renewals int // by speech
}

// A mark is what happened to a timer, in the colour of its bar.
type mark struct {
	Text string `json:"text"`
	Slot int    `json:"slot"` // -1 without a bar
}

type timerKey struct{ party, name, instance string }

type timerBars struct {
	bars    []*bar
	running map[timerKey]*bar
	taken   [maxLanes][maxSlots]bool
}

func (l *ladder) timer(e trace.Event) {
	t := e.Timer
	key, lane := timerKey{e.Party, t.Name, t.Instance}, l.lane(e.Party)
	b, started := l.running[key], t.What == trace.TimerStarted
	if b != nil && started && l.hearing[lane] {
		b.renewals++
		return
	}
	r := l.timerRow(e, lane)
	m := mark{Text: t.Name + " " + t.What, Slot: -1}
	what := t.What
	if b != nil {
		m.Slot, what = b.Slot, fmt.Sprintf("%s after %s", t.What, measured(e.At-b.from.At))
	}
	switch {
	case started:
		m.Text, what = t.Name+" "+brief(t.For), "started for "+measured(t.For)
		if b != nil {
			m.Text, what = t.Name+" anew, "+brief(t.For), "started again for "+measured(t.For)
		} else if b = l.startBar(lane, t.Name, r); b != nil {
			l.running[key], m.Slot = b, b.Slot
			l.size += len(key.party) + len(key.name) + len(key.instance)
		}
	case b != nil:
		b.to, b.End, l.taken[lane][b.Slot] = r, clean(t.What), false
		delete(l.running, key)
		if b.renewals > 0 {
			what += fmt.Sprintf("; speech restarted it %d times", b.renewals)
		}
	}
	if t.Instance != "" {
		what += " (" + t.Instance + ")"
	}
	m.Text = clean(m.Text)
	r.Marks, r.Facts = append(r.Marks, m), append(r.Facts, fact{clean(t.Name), clean(what)})
	l.size += 2*len(m.Text) + len(what)
}

// timerRow lets timers that one event moves share a row. An expiry is an event of its own.
func (l *ladder) timerRow(e trace.Event, lane int) *row {
	if n := len(l.rows); n > 0 && e.Timer.What != trace.TimerExpired {
		r := l.rows[n-1]
		if r.Kind == timerRow && r.Lane == lane && len(r.Marks) < maxMarks && e.At-r.At < trace.Seconds(time.Millisecond) {
			return r
		}
	}
	return l.add(e, &row{Kind: timerRow, Text: "Timers"})
}

// startBar returns nil if the lane has no room.
func (l *ladder) startBar(lane int, name string, r *row) *bar {
	for slot, taken := range l.taken[lane] {
		if !taken && !r.marks(slot) {
			l.taken[lane][slot] = true
			l.bars = append(l.bars, &bar{Name: clean(name), Lane: lane, Slot: slot, from: r})
			return l.bars[len(l.bars)-1]
		}
	}
	return nil
}

func (r *row) marks(slot int) bool {
	for _, m := range r.Marks {
		if m.Slot == slot {
			return true
		}
	}
	return false
}

// cutTimers ends the bars where the ladder stops following them.
func (l *ladder) cutTimers() {
	for _, b := range l.running {
		b.to = l.rows[len(l.rows)-1]
	}
	clear(l.running)
}

func brief(s trace.Seconds) string {
	return measured(trace.Seconds(time.Duration(s).Round(time.Millisecond)))
}
