package check

import (
	"hash/maphash"
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

const maxCallsAtOnce = 8 // of one group, pair of users or port

// A call is a group, broadcast or private call, or an alert.
type call struct {
	*Call // its summary

	id       uint16
	media    sdp.Session
	sdpHash  uint64
	began    time.Duration // in the capture
	heard    time.Duration // its last message of call control
	lifetime time.Duration // for which it counts as going on after that
	ended    bool
	overran  bool                     // a limit of time, which is reported once
	joined   map[string]time.Duration // when each user was last known to be in this call
	answer   *finding                 // that an awaited answer withdraws
	next     *finding                 // the expectation of a repeat or an end
	channel  *channel

	typeState
	groupState
	privateState
}

// A group is what is known of one MCPTT group.
type group struct {
	calls, broadcasts, alerts []*call
	probedAt                  time.Duration
	probed                    bool
	unknownCalls              []unknownCallFinding
}

// A unknownCallFinding is a finding on a message of an unknown call, which that call's
// appearance withdraws.
type unknownCallFinding struct {
	*finding
	id   uint16
	user string
}

func (c *Checker) groupOf(id string) *group {
	g, known := c.groups.Get(id)
	if !known {
		g = &group{}
	}
	c.groups.Put(id, g)
	return g
}

func (g *group) explain(id uint16, user string) {
	for _, s := range g.unknownCalls {
		if s.id == id && s.user == user {
			s.withdraw()
		}
	}
}

func latest(calls []*call, match func(*call) bool) *call {
	for _, k := range slices.Backward(calls) {
		if match(k) {
			return k
		}
	}
	return nil
}

func withID(calls []*call, id uint16) *call {
	return latest(calls, func(k *call) bool { return k.id == id })
}

func (c *Checker) goesOn(k *call) bool { return k != nil && !k.ended && c.now-k.heard <= k.lifetime }

func (c *Checker) newCall(kind Kind, m *monp.Message, originator string, lifetime time.Duration) *call {
	k := &call{Call: c.outcome.add(kind, c.packet), id: m.CallID, began: c.now, heard: c.now, lifetime: lifetime, joined: map[string]time.Duration{}}
	k.Group, k.Originator, k.sdpHash = m.GroupID, originator, maphash.String(c.seed, m.SDP)
	if kind != Alert {
		k.ID = new(m.CallID)
		c.setType(k, m.CallType, originator)
	}
	k.addUser(originator)
	return k
}

// join notes that the sender of the packet at hand is in a call.
func (c *Checker) join(k *call, user string) {
	k.touch(c.packet)
	if c.socket().call = k; user == "" {
		return
	}
	c.inCall.Put(user, k)
	if k.addUser(user) {
		k.joined[user] = c.now
	}
}

// sameValue compares a field of a message with what its call has.
func sameValue[T comparable](c *Checker, m *monp.Message, k *call, name string, seen, wanted T) {
	if seen != wanted {
		c.violation(callValues, "%s has %s %v, but the call of frame %d has %v", m.Type, name, seen, k.FirstFrame, wanted)
	}
}

func (c *Checker) sameSDP(m *monp.Message, k *call) {
	if maphash.String(c.seed, m.SDP) != k.sdpHash {
		c.violation(callValues, "%s has another SDP than the call of frame %d", m.Type, k.FirstFrame)
	}
}

// readSDP judges a message's SDP, and returns it if it can be used.
func (c *Checker) readSDP(m *monp.Message) (sdp.Session, bool) {
	s, err := sdp.Parse(m.SDP)
	s.Codec = ""
	switch to, isGroup := s.Speech.Addr(), m.GroupID != ""; {
	case err != nil:
		c.violation(sessionDesc, "%s: %v", m.Type, err)
	case isGroup && !s.Floor.IsValid():
		c.violation(sessionDesc, "the SDP of %s has no m=application line for floor control", m.Type)
	case isGroup && to != c.packet.Dst.Addr() && (!to.IsMulticast() || c.packet.Dst.Addr().IsMulticast()):
		c.violation(sessionDesc, "the SDP of %s has the address %s, not the group's %s", m.Type, to, c.packet.Dst.Addr())
	case !isGroup && to.IsMulticast():
		c.violation(sessionDesc, "the SDP of %s has the multicast address %s", m.Type, to)
	default:
		c.judgeSDPForm(m)
	}
	return s, err == nil
}

func (c *Checker) judgeSDPForm(m *monp.Message) {
	lacks, noOptions := sdp.Omissions(m.SDP)
	if lacks != nil {
		c.violation(sessionDesc, "the SDP of %s lacks %s", m.Type, strings.Join(lacks, ", "))
	}
	if noOptions { // without queueing the line has nothing to say
		c.note(c.group.Media.Queueing && c.declared("group.queueing"), sessionDesc, "the SDP of %s has no a=fmtp:MCPTT line", m.Type)
	}
}

// openMedia ties the ports of a group or broadcast call to it.
func (c *Checker) openMedia(k *call, m *monp.Message) {
	var usable bool
	if k.media, usable = c.readSDP(m); !usable || !k.media.Floor.IsValid() {
		return
	}
	ch, known := c.channels.Get(k.media.Floor)
	if !known || ch.floorPort != k.media.Floor {
		ch = &channel{floorPort: k.media.Floor}
	}
	ch.explain()
	ch.remarkedUnannounced = false
	if early := ch.unannounced; early != nil && !m.ConfirmMode && c.now-ch.active <= k.lifetime {
		c.outcome.absorb(k, early)
	} else if len(ch.calls) > 0 {
		ch.restart()
	}
	ch.unannounced, ch.speechPort, ch.calls, k.channel = nil, k.media.Speech, keepLast(ch.calls, k, maxCallsAtOnce), ch
	c.keepOpen(k)
}

func (c *Checker) keepOpen(k *call) {
	for _, dst := range []netip.AddrPort{k.media.Floor, k.media.Speech} {
		if k.channel != nil && dst.IsValid() {
			c.channels.Put(dst, k.channel)
		}
	}
}

// awaits remarks on a message that asks for an answer, unless one comes.
func (c *Checker) awaits(k *call, m *monp.Message, answer string) {
	k.answer = c.remark(unanswered, "the capture has no %s for this %s", answer, m.Type)
}
