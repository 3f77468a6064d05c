package page

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/speech"
)

// The limits of a page. Past the first two, the ladder takes only steps and
// findings, each with its packet.
const (
	maxRows   = 50_000
	maxSize   = 32 << 20 // bytes of text and octets
	maxChecks = 2_000    // of each tone
	maxLanes  = 12
)

// The kinds of row, as the script knows them.
const (
	messageRow = "message"
	speechRow  = "speech"
	stateRow   = "state"
	timerRow   = "timer"
	userRow    = "user"
	noticeRow  = "notice"
	logRow     = "log"
	checkRow   = "check"
	gapRow     = "gap"
)

// A row is a line of the ladder.
type row struct {
	Kind   string        `json:"kind"`
	At     trace.Seconds `json:"at"`
	Lane   int           `json:"lane"`
	To     int           `json:"to"` // a packet's lane of arrival, or everyone
	Text   string        `json:"text"`
	Note   string        `json:"note,omitempty"`
	Frame  int           `json:"frame,omitempty"`
	Facts  []fact        `json:"facts,omitempty"`
	Body   int           `json:"body,omitempty"` // from 1
	Marks  []mark        `json:"marks,omitempty"`
	Checks []int         `json:"checks,omitempty"`

	index    int
	src, dst netip.AddrPort
	names    []string      // of a packet's messages
	packets  int           // in a burst
	until    trace.Seconds // its last packet's time
}

const everyone = -1

// A ladder turns events into rows.
type ladder struct {
	lanes   []lane
	rows    []*row
	size    int
	omitted int // events past the limits
	bodies  bodies
	traffic
	timerBars
	verdicts
	hearing map[int]bool // lanes whose last transition only took in speech
}

// A lane is a party's column.
type lane struct {
	Name    string `json:"name"`
	Address string `json:"address,omitempty"`
	party   string
	silent  bool // only an address that packets go to
}

func newLadder() *ladder {
	return &ladder{
		bodies:    bodies{numbers: map[bodyKey]int{}},
		traffic:   traffic{bursts: map[flow]*row{}, frames: map[int]*row{}, senders: map[netip.AddrPort]int{}},
		timerBars: timerBars{running: map[timerKey]*bar{}},
		verdicts:  verdicts{tones: map[string]int{}},
		hearing:   map[int]bool{},
	}
}

func (l *ladder) full() bool { return len(l.rows) >= maxRows || l.size >= maxSize }

func (l *ladder) record(e trace.Event) {
	switch {
	case e.Step != nil:
		l.step(e.Step)
	case e.Finding != nil:
		l.finding(e)
	case l.full():
		l.omit(e)
	case e.Packet != nil:
		l.packet(e)
	case e.State != nil:
		l.state(e)
	case e.Timer != nil:
		l.timer(e)
	case e.User != nil:
		l.user(e)
	case e.Notice != nil:
		n := e.Notice
		l.add(e, &row{
			Kind: noticeRow, Text: clean(n.Event), Note: clean(strings.TrimSpace(n.CallType + " " + n.Detail)),
			Facts: facts("Group", n.Group, "User", n.User, "Call type", n.CallType, "Detail", n.Detail),
		})
	case e.Log != nil:
		l.add(e, &row{Kind: logRow, Text: clean(e.Log.Text)})
	}
}

// add appends a row in the lane of the event's party. The bench's own log has none.
func (l *ladder) add(e trace.Event, r *row) *row {
	if r.At, r.Lane = e.At, everyone; e.Party != "" || r.Kind != logRow {
		r.Lane = l.lane(e.Party)
	}
	l.size += len(r.Text) + len(r.Note)
	for _, f := range r.Facts {
		l.size += len(f.Value)
	}
	l.rows = append(l.rows, r)
	return r
}

// lookBack is how many rows a verdict may lag behind its place in the ladder.
const lookBack = 5000

// moveBack moves the last row to the place of its time.
func (l *ladder) moveBack() {
	for i := len(l.rows) - 1; i > max(0, len(l.rows)-lookBack) && l.rows[i-1].At > l.rows[i].At; i-- {
		l.rows[i-1], l.rows[i] = l.rows[i], l.rows[i-1]
	}
}

func (l *ladder) omit(e trace.Event) {
	if e.Packet != nil {
		l.hide(e)
	}
	if l.omitted++; l.omitted == 1 {
		l.cutTimers()
	}
	if l.rows[len(l.rows)-1].Kind != gapRow {
		l.rows = append(l.rows, &row{Kind: gapRow, At: e.At, Text: "Events are left out here; the trace has them."})
	}
}

// lane returns a party's lane. The last one takes all who come too late.
func (l *ladder) lane(party string) int {
	party = cmp.Or(party, "bench")
	if i := slices.IndexFunc(l.lanes, func(n lane) bool { return n.party == party }); i >= 0 {
		return i
	}
	switch {
	case len(l.lanes) < maxLanes-1:
		l.lanes = append(l.lanes, lane{Name: clean(party), party: party})
	case len(l.lanes) < maxLanes:
		l.lanes = append(l.lanes, lane{Name: "all others"})
	}
	return len(l.lanes) - 1
}

func (l *ladder) state(e trace.Event) {
	s := e.State
	l.hearing[l.lane(e.Party)] = s.From == s.To && s.On == speech.Protocol
	if s.From != s.To {
		l.add(e, &row{
			Kind: stateRow, Text: clean(s.To), Note: clean(s.Machine),
			Facts: facts("Machine", s.Machine, "Of", s.Instance, "From", s.From, "To", s.To, "On", s.On, "Because", s.Guard, "Clause", s.Clause),
		})
	}
}

// user gives a reply a row only if it says something.
func (l *ladder) user(e trace.Event) {
	u := e.User
	switch {
	case u.Reply == "":
		l.endBursts()
		l.add(e, &row{Kind: userRow, Text: clean(u.Command)})
	case u.Reply != "ok":
		if n := len(l.rows) - 1; n >= 0 && l.rows[n].Kind == userRow && l.rows[n].Note == "" && l.rows[n].Text == u.Command {
			l.rows = l.rows[:n]
		}
		l.add(e, &row{Kind: userRow, Text: clean(u.Command), Note: clean("→ " + u.Reply), Facts: facts("Reply", u.Reply)})
	}
}

// A drawing is what the script gets.
type drawing struct {
	Lanes  []lane   `json:"lanes"`
	Rows   []*row   `json:"rows"`
	Bars   []*bar   `json:"bars"`
	Bodies []body   `json:"bodies"`
	Checks []*check `json:"checks"`
}

// draw settles what only the whole trace can tell.
func (l *ladder) draw() drawing {
	return l.drawFor(!slices.ContainsFunc(l.lanes[min(1, len(l.lanes)):], func(n lane) bool { return !n.silent }))
}

// drawFor gives the group a lane if the sender is alone.
func (l *ladder) drawFor(alone bool) drawing {
	for i, r := range l.rows {
		r.index = i
		if r.Body != 0 {
			r.To = l.receiver(r, alone)
		}
		if r.packets > 1 {
			r.Note = fmt.Sprintf("%d packets, %s", r.packets, measured(r.until-r.At))
		}
	}
	for _, b := range l.bars {
		if b.From, b.To = b.from.index, len(l.rows); b.to != nil {
			b.To = b.to.index
		}
	}
	for _, c := range l.checks {
		if c.row != nil {
			c.Row = c.row.index
		}
	}
	return drawing{l.lanes, l.rows, l.bars, l.bodies.all, l.checks}
}

func (l *ladder) omissions() (sentences []string) {
	if l.omitted > 0 {
		sentences = append(sentences, fmt.Sprintf(
			"The ladder is full at %d rows or %d MiB, and of the %d later events shows only those that a verdict names. The verdict covers them all, and the trace has them.",
			maxRows, maxSize>>20, l.omitted))
	}
	if l.unlisted > 0 {
		sentences = append(sentences, fmt.Sprintf("%d more steps or findings are in the trace alone.", l.unlisted))
	}
	return sentences
}
