package live

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet/monp"
)

// What peers can make a Group remember. Beyond it, what was heard longest ago is forgotten.
const (
	maxSenders = 256
	maxCalls   = 32
	maxAlerts  = 100
	maxQueue   = 200
)

// A Group follows a trace, and tells who is there and what goes on. It believes
// what it hears: judging is for package check.
type Group struct {
	params  *timers.Values
	senders []*sender // in the order in which they were first heard
	calls   []*Call
	alerts  []*Alert
	now     trace.Seconds // of the event at hand
}

// A sender is one source address and port.
type sender struct {
	src         netip.AddrPort
	party, user string
	ssrc        mcpt.Optional[uint32]
	heard       trace.Seconds
	protection  string
}

// A Member is a user who was heard, or a sender who has not yet named one.
type Member struct {
	User    string        `json:"user,omitempty"`
	Address netip.Addr    `json:"address"`
	Parties []string      `json:"parties"` // as the trace names its senders
	Heard   trace.Seconds `json:"heard"`
	// Protection is that of its last speech or floor control: "clear", "protected", or "unreadable" for want of the key.
	Protection string `json:"protection,omitempty"`
}

// An Alert is a user's emergency alert.
type Alert struct {
	User  string        `json:"user"`
	Group string        `json:"group"`
	Since trace.Seconds `json:"since"`
	heard trace.Seconds
}

// A View is a group at one moment. It shares no memory with the Group.
type View struct {
	Members []Member `json:"members"`
	Calls   []Call   `json:"calls"`
	Alerts  []Alert  `json:"alerts"`
}

// NewGroup returns a group of which nothing is known. The timers say how long silence may last.
func NewGroup(params *timers.Values) *Group { return &Group{params: params} }

// Record is a sink for trace events.
func (g *Group) Record(e trace.Event) {
	switch g.now = e.At; {
	case e.Begin != nil:
		*g = Group{params: g.params}
	case e.Packet != nil && !e.Packet.Discovery && !e.Packet.TCP:
		g.packet(e.Party, e.Packet)
	case e.Notice != nil:
		g.notice(e.Notice)
	}
}

// notice takes the end of a private call, which need not have a message.
func (g *Group) notice(n *trace.Notice) {
	if n.Group == "" && (n.Event == "call-ended" || n.Event == "call-rejected") {
		g.calls = slices.DeleteFunc(g.calls, func(c *Call) bool { return c.Kind == Private && (c.Originator == n.User || c.Callee == n.User) })
	}
}

func (g *Group) packet(party string, p *trace.Packet) {
	s := remember(&g.senders, maxSenders, func(s *sender) bool { return s.src == p.Src }, func(s *sender) trace.Seconds { return s.heard })
	s.src, s.party, s.heard = p.Src, party, g.now
	octets := p.Octets()
	if p.Dst.Port() == monp.Port {
		if m := new(monp.Message); m.UnmarshalBinary(octets) == nil {
			s.user = cmp.Or(dissect.Clip(dissect.CallSender(m)), s.user)
			dissected := monp.Dissect(octets)
			g.callControl(m, dissected.Values(), p)
		}
		return
	}
	if s.protection = "clear"; p.Protection != "" && p.Plain == nil {
		s.protection = "unreadable"
		return
	} else if p.Protection != "" {
		s.protection = "protected"
	}
	c := g.callAt(p)
	if !rtcpapp.IsRTCP(octets) {
		if m := speech.Dissect(octets); m.Err == nil {
			g.identify(s, &m)
			c.speech(s, g.now)
		}
		return
	}
	for _, m := range mcpt.Dissect(octets) {
		if m.Err == nil {
			g.identify(s, &m)
		}
	}
	messages, _ := mcpt.Decode(octets) // those before a flaw count
	for _, m := range messages {
		c.floorControl(m, s, g.now)
	}
}

// identify names a sender by what it says, or else by its SSRC, since a device may send speech from another port.
func (g *Group) identify(s *sender, m *field.Message) {
	ssrc, _ := dissect.Lookup(m, "ssrc")
	s.ssrc, s.user = mcpt.Some(uint32(ssrc.Num)), cmp.Or(dissect.FloorSender(m), s.user)
	for _, other := range g.senders {
		if s.user == "" && other.ssrc == s.ssrc {
			s.user = other.user
		}
	}
}

// remember returns the item that fits, or else a new one, for which the one heard longest ago may give way.
func remember[T any](items *[]*T, limit int, fits func(*T) bool, heard func(*T) trace.Seconds) *T {
	if i := slices.IndexFunc(*items, fits); i >= 0 {
		return (*items)[i]
	}
	if len(*items) >= limit {
		oldest := slices.MinFunc(*items, func(a, b *T) int { return cmp.Compare(heard(a), heard(b)) })
		*items = slices.DeleteFunc(*items, func(item *T) bool { return item == oldest })
	}
	*items = append(*items, new(T))
	return (*items)[len(*items)-1]
}

func (g *Group) timer(t timers.Timer) trace.Seconds { return trace.Seconds(g.params.Timer[t]) }

func (g *Group) alert(m *monp.Message) {
	user, group := dissect.Clip(m.OriginatingUser), dissect.Clip(m.GroupID)
	same := func(a *Alert) bool { return a.User == user && a.Group == group }
	if m.Type == monp.GroupEmergencyAlertCancel {
		g.alerts = slices.DeleteFunc(g.alerts, same)
		return
	}
	a := remember(&g.alerts, maxAlerts, same, func(a *Alert) trace.Seconds { return a.heard })
	if a.User == "" || g.now-a.heard > g.timer(timers.TFE1) {
		*a = Alert{User: user, Group: group, Since: g.now}
	}
	a.heard = g.now
}

// View returns what goes on at a time of the trace.
func (g *Group) View(at time.Duration) View {
	now := trace.Seconds(at)
	v := View{Members: []Member{}, Calls: []Call{}, Alerts: []Alert{}}
	for _, s := range g.senders {
		i := slices.IndexFunc(v.Members, func(m Member) bool { return s.user != "" && m.User == s.user })
		if i < 0 {
			i, v.Members = len(v.Members), append(v.Members, Member{User: s.user})
		}
		m := &v.Members[i]
		if m.Parties = append(m.Parties, s.party); s.heard >= m.Heard {
			m.Address, m.Heard, m.Protection = s.src.Addr(), s.heard, cmp.Or(s.protection, m.Protection)
		}
	}
	for _, c := range g.calls {
		if !c.hasLapsed(now) {
			v.Calls = append(v.Calls, c.view(now))
		}
	}
	for _, a := range g.alerts {
		if now-a.heard <= g.timer(timers.TFE1) {
			v.Alerts = append(v.Alerts, *a)
		}
	}
	return v
}

// latest returns the sender that fits and was heard last, or nil.
func (g *Group) latest(fits func(*sender) bool) (found *sender) {
	for _, s := range g.senders {
		if fits(s) && (found == nil || s.heard >= found.heard) {
			found = s
		}
	}
	return found
}
