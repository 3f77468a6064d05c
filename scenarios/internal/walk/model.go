package walk

import (
	"context"
	"errors"
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet"
	"example.com/mcptt/pc5"
	"example.com/mcptt/scenarios/internal/runner"
	"example.com/mcptt/scenarios/internal/ssue"
)

// instant is long enough for all that one event causes, on a channel without delay.
const instant = time.Microsecond

// A model plays a walk between the built-in UE and SS-UE1 in virtual time, at the
// pace of the runner, and writes down as steps what any correct UE would do too.
type model struct {
	times    runner.Times
	settings *setting.Set
	profile  *profile.Profile
	theme    *theme
	limit    time.Duration // past which no wait reaches
	link     *link.Link
	ue       *offnet.UE
	ss       *ssue.SS
	status   adapter.Status

	steps    []*step
	move     int
	first    *step // the first stimulus
	stimulus *step // and the last
	lastSend time.Duration
	actions  int              // of the user
	sources  map[string]*step // of the remembered values
	release  int              // the first whose text demands all steps so far

	// What the event at hand has caused.
	rows    []trace.Transition
	heard   []*peer.Arrival
	unheard int // of the UE's packets, those that SS-UE1 has not taken for the UE's

	taken   []trace.Transition // every row so far
	clauses []string           // of the last event
	clock
	knowledge

	// refusal says why the walk cannot have its last move. The model is then of no further use.
	refusal string
	over    bool // no move can follow
}

func newModel(settings *setting.Set, times runner.Times, w *Walk) (*model, error) {
	m := &model{times: times, settings: settings, theme: w.theme, limit: w.limit, lastSend: -time.Hour, sources: map[string]*step{}}
	m.free, m.unjudged = map[string]time.Duration{}, map[string]int{}
	var err error
	if m.profile, err = profile.From(settings); err != nil {
		return nil, err
	}
	if m.link, err = link.Open(link.Config{}, settings); err != nil {
		return nil, err
	}
	bearer, err := m.link.Attach(profile.UEAddress.Get(settings))
	if err != nil {
		return nil, err
	}
	var errUE, errSS error
	m.ue, errUE = offnet.NewUE(offnet.Config{Loop: m.link.Loop, Bearer: countingBearer{bearer, &m.unheard}, GNSS: m.link.GNSS, Settings: settings, Trace: m.record})
	m.ss, errSS = ssue.New(ssue.Config{Link: m.link, Settings: settings, Trace: &m.link.Trace, Listener: m})
	if err := errors.Join(errUE, errSS); err != nil {
		return nil, err
	}
	m.add(&step{verb: verbUse, subject: "switch-on"})
	m.status, err = m.ue.Status("")
	return m, err
}

type countingBearer struct {
	pc5.Bearer
	sent *int
}

func (b countingBearer) Send(dst netip.AddrPort, payload []byte) error {
	*b.sent++
	return b.Bearer.Send(dst, payload)
}

func (m *model) now() time.Duration { return m.link.Loop.Now() }

func (m *model) runTo(at time.Duration) {
	if at > m.now() {
		_ = m.link.Loop.RunFor(context.Background(), at-m.now()) // only a context can end it early
	}
}

func (m *model) add(s *step) *step {
	s.move, s.at, s.release = m.move, m.now(), m.release
	m.steps = append(m.steps, s)
	lag := stepLag + m.times.RoundTrip/2
	if s.verb == verbUser || s.verb == verbShown {
		lag += adapterLag
	}
	m.shiftSteps(0, lag)
	return s
}

func (m *model) last() *step { return m.steps[len(m.steps)-1] }

func (m *model) refuse(why string) {
	if m.refusal == "" {
		m.refusal = why
	}
}

// record takes the UE's trace.
func (m *model) record(e trace.Event) {
	switch {
	case e.Timer != nil:
		m.followTimer(e.Timer)
	case e.State == nil:
	case e.State.On == "speech to send":
		if m.taken[len(m.taken)-1] != *e.State {
			m.taken = append(m.taken, *e.State)
		}
	case m.inBackground:
		m.inBackground = false
	default:
		m.rows, m.taken = append(m.rows, *e.State), append(m.taken, *e.State)
	}
}

// Arrived implements peer.Listener. Speech is known by the state of the floor.
func (m *model) Arrived(a *peer.Arrival) {
	if a.From == peer.UE {
		m.unheard--
	}
	switch {
	case a.Protocol == speech.Protocol:
	case m.unjudged[a.Name] > 0:
		m.unjudged[a.Name]--
	default:
		m.heard = append(m.heard, a)
	}
}

// Remark implements peer.Listener.
func (*model) Remark(string) {}

// in reports whether one of the UE's machines is in one of the states.
func (m *model) in(states ...string) bool {
	s := &m.status
	return slices.ContainsFunc(states, func(state string) bool {
		return state == s.Call || state == s.Floor || state == s.Broadcast || state == s.PrivateCall || state == s.Alert
	})
}

// row returns the row of one of the clauses that the event at hand has taken, or nil.
func (m *model) row(clauses ...string) *trace.Transition {
	for i, r := range m.rows {
		for cited := range strings.FieldsFuncSeq(r.Clause, func(c rune) bool { return c == ' ' || c == ',' }) {
			if slices.Contains(clauses, cited) {
				return &m.rows[i]
			}
		}
	}
	return nil
}

func (m *model) took(clauses ...string) bool { return m.row(clauses...) != nil }

// tookIf is took for the row whose guard has the words.
func (m *model) tookIf(clause, guard string) bool {
	r := m.row(clause)
	return r != nil && strings.Contains(r.Guard, guard)
}

// describe returns the states that are worth a comment in the case file.
func (m *model) describe() string {
	s := m.status
	shown := slices.DeleteFunc([]string{s.Call, s.Broadcast, s.PrivateCall, s.CallType, s.Floor, s.Alert}, func(state string) bool {
		return slices.Contains([]string{"", "S1", "B1", "P0", noFloor, "E1"}, state)
	})
	if len(shown) == 0 {
		return "no call"
	}
	return strings.Join(shown, ", ")
}
