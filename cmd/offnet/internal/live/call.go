package live

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

// A Kind is a kind of call.
type Kind string

// The kinds of call.
const (
	GroupCall Kind = "group"
	Broadcast Kind = "broadcast"
	Private   Kind = "private"
)

// A Call is one that goes on, or a private one that waits for its answer.
type Call struct {
	Kind       Kind          `json:"kind"`
	ID         uint16        `json:"id"`
	Type       string        `json:"type"`
	Group      string        `json:"group,omitempty"`
	Originator string        `json:"originator"`
	Callee     string        `json:"callee,omitempty"`
	Unanswered bool          `json:"unanswered,omitempty"`
	Since      trace.Seconds `json:"since"` // when it was first heard
	Talker     *Talker       `json:"talker,omitempty"`
	Rival      *Talker       `json:"rival,omitempty"` // who talks at the same time
	Queue      []Waiting     `json:"queue,omitempty"` // the next first

	callType monp.CallType
	values   field.Values // the latest of each field of its call control
	ends     [2]end       // of a private call, the caller's and the callee's; else the group's alone
	heard    trace.Seconds
	life     trace.Seconds // how long it may be silent; 0 for ever
	burstGap trace.Seconds // T203
}

// An end is where a call's speech and floor control go.
type end struct{ speech, floor netip.AddrPort }

// A Talker is the user who has the floor.
type Talker struct {
	User      string        `json:"user"` // or else the party
	Since     trace.Seconds `json:"since"`
	Silent    bool          `json:"silent,omitempty"`    // it has the floor, and has not yet spoken
	Preempted string        `json:"preempted,omitempty"` // the user whom it took the floor from

	ssrc, grantor mcpt.Optional[uint32]
	heard         trace.Seconds
}

// Waiting is a user in the floor queue.
type Waiting struct {
	User     string `json:"user"`
	Priority uint8  `json:"priority"`
}

const (
	// slack allows for a late repetition.
	slack = trace.Seconds(2 * time.Second)
	// trail is how long a talker's last speech can come after its grant to the next.
	trail = trace.Seconds(200 * time.Millisecond)
	// overlap is the longest pause of a talker in which another's speech does not take its place.
	overlap = trace.Seconds(400 * time.Millisecond)
)

func (c *Call) hasLapsed(now trace.Seconds) bool { return c.life > 0 && now-c.heard > c.life }

func (c *Call) view(now trace.Seconds) Call {
	v := *c
	if v.Talker, v.Rival, v.Queue, v.values = nil, nil, nil, nil; c.hasTalker(now) {
		v.Talker, v.Queue = new(*c.Talker), slices.Clone(c.Queue)
		if r := c.Rival; r != nil && r.User != c.Talker.User && now-r.heard <= overlap {
			v.Rival = new(*r)
		}
	}
	return v
}

func (c *Call) hasTalker(now trace.Seconds) bool {
	return c.Talker != nil && now-c.Talker.heard <= c.burstGap
}

func (g *Group) callControl(m *monp.Message, values field.Values, p *trace.Packet) {
	g.calls = slices.DeleteFunc(g.calls, func(c *Call) bool { return c.hasLapsed(g.now) })
	heard := Call{
		Kind: GroupCall, ID: m.CallID, Group: dissect.Clip(m.GroupID), Originator: dissect.Clip(cmp.Or(m.OriginatingUser, m.Caller)),
		Callee: dissect.Clip(m.Callee), Since: g.now, burstGap: g.timer(timers.T203), values: field.Values{},
	}
	switch {
	case m.Type == monp.GroupCallBroadcast, m.Type == monp.GroupCallBroadcastEnd:
		heard.Kind = Broadcast
	case m.Caller != "":
		heard.Kind, heard.Unanswered = Private, true
	}
	// A group has one call, since two merge.
	same := func(c *Call) bool {
		return c.Kind == heard.Kind && c.Group == heard.Group && (c.Kind == GroupCall || c.ID == heard.ID)
	}
	switch m.Type {
	case monp.GroupEmergencyAlert, monp.GroupEmergencyAlertCancel:
		g.alert(m)
	case monp.GroupCallBroadcastEnd, monp.PrivateCallReject, monp.PrivateCallRelease:
		g.calls = slices.DeleteFunc(g.calls, same)
	case monp.GroupCallAnnouncement, monp.GroupCallBroadcast, monp.PrivateCallSetupRequest:
		c := remember(&g.calls, maxCalls, same, func(c *Call) trace.Seconds { return c.heard })
		if c.Kind == "" {
			*c = heard
		} else if c.ID != heard.ID {
			c.ID, c.Originator, c.Since = heard.ID, heard.Originator, g.now
		}
		c.take(m.CallType, m, values, p.Src.Addr(), g.now)
		// Announcements are at most 4/3 of the refresh interval apart (TS 24.379 10.2.2.4.1.1.1).
		refresh := trace.Seconds(time.Duration(cmp.Or(m.RefreshInterval, 10_000)) * time.Millisecond)
		c.life = map[Kind]trace.Seconds{GroupCall: refresh*4/3 + slack, Broadcast: 3*g.timer(timers.TFB2) + slack}[c.Kind]
		if c.Unanswered {
			c.life = g.timer(timers.TFP2) + slack
		}
	case monp.PrivateCallAccept:
		if i := slices.IndexFunc(g.calls, same); i >= 0 {
			c := g.calls[i]
			c.Unanswered, c.life = false, 0
			c.take(c.callType, m, nil, p.Src.Addr(), g.now)
		}
	case monp.GroupCallEmergencyEnd, monp.GroupCallImminentPerilEnd, monp.PrivateEmergencyCallCancel:
		if i := slices.IndexFunc(g.calls, same); i >= 0 && g.calls[i].ID == m.CallID {
			g.calls[i].take(map[Kind]monp.CallType{GroupCall: monp.Basic, Private: monp.Private}[heard.Kind], m, values, p.Src.Addr(), g.now)
		}
	}
}

// take notes what a message says of the call.
func (c *Call) take(t monp.CallType, m *monp.Message, values field.Values, from netip.Addr, now trace.Seconds) {
	maps.Copy(c.values, values)
	c.callType, c.Type, c.heard = t, t.String(), now
	c.values["call-type"] = field.OneNum(t)
	s, err := sdp.Parse(m.SDP)
	if err != nil {
		return
	} else if c.Kind != Private {
		c.ends[0] = end{s.Speech, s.Floor}
		return
	}
	// The address is the sender's, as for a UE. An upgrade can come from the callee.
	side := 0
	if c.ends[0].speech.IsValid() && c.ends[0].speech.Addr() != from {
		side = 1
	}
	c.ends[side] = end{netip.AddrPortFrom(from, s.Speech.Port()), netip.AddrPortFrom(from, s.Floor.Port())}
}

// callAt returns the call that a packet of the media plane belongs to, or one that nobody sees.
func (g *Group) callAt(p *trace.Packet) *Call {
	for _, c := range slices.Backward(g.calls) {
		if !c.hasLapsed(g.now) && slices.ContainsFunc(c.ends[:], func(e end) bool { return p.Dst == e.speech || p.Dst == e.floor }) {
			if c.heard = g.now; !c.hasTalker(g.now) {
				c.Talker, c.Queue = nil, nil
			}
			return c
		}
	}
	return &Call{}
}

func (c *Call) speech(s *sender, now trace.Seconds) {
	t := c.Talker
	switch {
	case t != nil && (t.ssrc == s.ssrc || t.User == s.user):
		s.user = cmp.Or(s.user, t.namedUser(s)) // the grant has named it
	case t != nil && now-t.heard <= overlap:
		if now-t.Since > trail {
			c.Rival = &Talker{User: cmp.Or(s.user, s.party), heard: now}
		}
		return
	default:
		c.Talker, c.Queue = &Talker{User: cmp.Or(s.user, s.party), Since: now, ssrc: s.ssrc}, nil
	}
	c.Talker.User, c.Talker.Silent, c.Talker.heard = cmp.Or(s.user, c.Talker.User), false, now
}

// namedUser returns the talker's user, unless only its party is known.
func (t *Talker) namedUser(s *sender) string {
	if t.User == s.party {
		return ""
	}
	return t.User
}

func (c *Call) floorControl(m *mcpt.Message, s *sender, now trace.Seconds) {
	user, last := cmp.Or(m.UserID, m.GrantedParty), c.Talker
	switch m.Type {
	case mcpt.Granted, mcpt.Taken:
		if last == nil || last.User != user {
			c.Talker = &Talker{User: user, Since: now, Silent: true, ssrc: m.GrantedSSRC, grantor: s.ssrc}
			// A talker who grants the floor past the queue was made to.
			if last != nil && !last.Silent && m.Type == mcpt.Granted && last.ssrc == s.ssrc && !c.dequeue(user) {
				c.Talker.Preempted = last.User
			}
		}
		c.Talker.heard, c.Queue = now, nil
		for _, q := range m.Queue {
			c.enqueue(q, q.UserID)
		}
	case mcpt.Release:
		// The grantor also releases a floor that the grantee has not taken up.
		if c.dequeue(user); last != nil && (last.User == user || last.ssrc == s.ssrc || last.Silent && last.grantor == s.ssrc) {
			c.Talker, c.Queue = nil, nil
		}
	case mcpt.Deny:
		c.dequeue(user)
	case mcpt.QueuePositionInfo:
		for _, q := range m.Queue {
			c.enqueue(q, cmp.Or(q.UserID, user))
		}
	}
}

func (c *Call) enqueue(q mcpt.Queued, user string) {
	c.dequeue(user)
	if position := int(q.Position.Or(maxQueue)); position != mcpt.NotQueued && len(c.Queue) < maxQueue {
		c.Queue = slices.Insert(c.Queue, max(0, min(position-1, len(c.Queue))), Waiting{user, q.Priority.Value})
	}
}

// dequeue reports whether the user was in the queue.
func (c *Call) dequeue(user string) bool {
	n := len(c.Queue)
	c.Queue = slices.DeleteFunc(c.Queue, func(w Waiting) bool { return w.User == user })
	return len(c.Queue) < n
}
