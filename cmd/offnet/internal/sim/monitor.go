package sim

import (
	"strings"
	"time"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/speech"
)

const hasPermission = "O: has permission"

// A monitor follows a group through the UEs' traces and datagrams alone.
type monitor struct {
	changed      []*user // since the timers were last checked
	talkers      int
	since        time.Duration // when their number last changed
	burstStart   time.Duration
	bursts       int
	overlaps     int // times that a talker began beside another
	upgradeCount int
	announced    map[announcedCall]bool
}

func (u *user) observe(e trace.Event) {
	switch {
	case e.Timer != nil:
		u.noteTimer(e.Timer)
	case e.State != nil:
		u.noteState(e.State)
		switch e.State.Machine {
		case "floor":
			u.noteFloor(e.State)
		case "call type":
			u.noteCallType(e.State)
		}
	default:
		return
	}
	if !u.changed {
		u.changed, u.g.changed = true, append(u.g.changed, u)
	}
}

func (u *user) noteFloor(t *trace.Transition) {
	g := u.g
	switch {
	case t.From != hasPermission && t.To == hasPermission:
		g.setTalkers(g.talkers + 1)
		if g.talkers > 1 {
			g.overlaps++
			if g.phase == measuring {
				g.standardFault("second-talker", u.name+" began to talk beside another, and no procedure of the standard stops either")
			}
		}
		// With two talkers, nobody can tell from the trace who is heard.
		g.bursts, g.burstStart = g.bursts+1, g.loop.Now()
		for _, other := range g.users {
			other.listening = other != u && g.talkers == 1 && other.states[callMachine].name == "S3"
		}
	case t.From == hasPermission && t.To != hasPermission:
		g.setTalkers(g.talkers - 1)
	case t.On == "RTP" && u.listening:
		if u.listening = false; g.phase == measuring {
			g.result.MouthToEar.add(g.loop.Now() - g.burstStart + speech.FrameTime)
		}
	}
}

// noteCallType counts a UE that is raised again although nobody has upgraded the
// call since it left the emergency or imminent peril.
func (u *user) noteCallType(t *trace.Transition) {
	g, basic := u.g, func(state string) bool { return strings.HasPrefix(state, "T2") }
	switch {
	case t.On == "user upgrades":
		g.upgradeCount++
	case basic(t.To) && !basic(t.From) && !strings.HasPrefix(t.From, "T0"):
		u.loweredAfter = g.upgradeCount
	case basic(t.From) && !basic(t.To) && t.On == "ANNOUNCEMENT" && u.loweredAfter == g.upgradeCount && u.loweredAfter > 0 && g.phase == measuring:
		g.standardFault("revived-emergency", u.name+" was raised again by a UE that had missed the end, since that procedure does not compare times")
	}
}

func (g *group) setTalkers(n int) {
	if span := trace.Seconds(g.loop.Now() - g.since); g.phase == measuring && g.talkers > 0 {
		if g.result.TalkTime += span; g.talkers > 1 {
			g.result.TwoTalkers += span
		}
	}
	g.talkers, g.since = n, g.loop.Now()
}
