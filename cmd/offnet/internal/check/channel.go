package check

import (
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/offnet/monp"
)

// A channel is a pair of ports for floor control and speech. Calls that follow
// each other, or have yet to merge, share one.
type channel struct {
	floorPort, speechPort netip.AddrPort // not set in a private call
	calls                 []*call
	unannounced           *Call // the summary, while no call is known
	uncontrolled          bool  // a private call without floor control
	remarkedUnannounced   bool  // it was remarked that nobody announces its call
	active                time.Duration
	// Findings of a wrong port, which stand while only their sender uses it.
	wrongPort     []*finding
	wrongPortSSRC uint32
	floor
}

func (ch *channel) explain() {
	for _, f := range ch.wrongPort {
		f.withdraw()
	}
	ch.wrongPort = nil
}

func (c *Checker) floorControl() {
	p := c.packet
	messages, _ := mcpt.Decode(p.Payload) // the dissected messages have every error
	if rtcpapp.IsPadded(p.Payload, mcpt.Protocol) {
		c.violation(reservedValue.by("TS 24.380 8.1.2"), "a floor control message has the padding bit set")
	}
	for i := range p.Messages {
		dissected := &p.Messages[i]
		if dissected.Err != nil {
			c.unreadable(dissected)
			continue
		}
		m := messages[0]
		messages = messages[1:]
		user := dissect.FloorSender(dissected)
		if ch := c.channelOf(m, user); ch != nil {
			c.floorMessage(ch, m, dissected, user)
		}
	}
}

// channelOf returns the channel of a floor message. Unicast that is of no known
// private call has none, as it may be on-network.
func (c *Checker) channelOf(m *mcpt.Message, user string) *channel {
	dst := c.packet.Dst
	k, _ := c.inCall.Get(user)
	if k == nil {
		k = c.socket().call
	}
	ch, known := c.channels.Get(dst)
	if known && dst == ch.speechPort && dst != ch.floorPort || dst.Port() == monp.Port {
		c.violation(port, "%s goes to port %d, which is not that of floor control", m.Type, dst.Port())
		return ch
	}
	if !known {
		if !dst.Addr().IsMulticast() {
			return nil
		}
		ch = &channel{floorPort: dst, wrongPortSSRC: m.SSRC}
		c.channels.Put(dst, ch)
	}
	if len(ch.calls) > 0 {
		return ch
	}
	// The originator of a call that the capture has missed begins with a grant to itself.
	originates := m.Type == mcpt.Granted && user != "" && (k == nil || c.now-k.began > answerTime)
	switch {
	case m.SSRC != ch.wrongPortSSRC || originates:
		ch.explain()
	case (!known || ch.wrongPort != nil) && c.goesOn(k) && k.media.Floor.Addr() == dst.Addr():
		f := c.violation(port, "%s goes to port %d, but the SDP of call %d has %d", m.Type, dst.Port(), k.id, k.media.Floor.Port())
		ch.wrongPort = keepLast(ch.wrongPort, f, maxPending)
		return k.channel
	}
	return ch
}

// callsOf returns the calls that a user of the channel may be in, the likeliest last.
func (c *Checker) callsOf(ch *channel, user string) []*call {
	if len(ch.calls) < 2 {
		return ch.calls
	}
	own, _ := c.inCall.Get(user)
	if !slices.Contains(ch.calls, own) || !c.goesOn(own) {
		own = nil
	}
	// A user moves in silence to a call that is announced later, and a broadcast runs beside a group call.
	calls := slices.DeleteFunc(slices.Clone(ch.calls), func(k *call) bool {
		if own != nil && k.Kind == own.Kind {
			return k != own && k.heard < own.joined[user] || k.superseded && k != own && k.heard <= own.began
		}
		return !c.goesOn(k) || k.superseded && k.heard < ch.calls[len(ch.calls)-1].began
	})
	if len(calls) == 0 {
		return ch.calls[len(ch.calls)-1:]
	}
	return calls
}

// summaryOf returns the summary that a user's floor control and speech count in.
func (c *Checker) summaryOf(ch *channel, user string) *Call {
	ch.active = c.now
	if calls := c.callsOf(ch, user); len(calls) > 0 {
		return calls[len(calls)-1].Call
	}
	if ch.unannounced == nil {
		ch.unannounced = c.outcome.add(Unannounced, c.packet)
	}
	return ch.unannounced
}

func (c *Checker) floorMessage(ch *channel, m *mcpt.Message, dissected *field.Message, user string) {
	if m.Type == mcpt.Granted {
		user = c.readGrant(ch, m, user)
	}
	c.names(user)
	c.talksOn.Put(m.SSRC, ch)
	t := ch.participant(m.SSRC)
	t.src = c.packet.Src
	c.judgeSSRC(ch, t, m, user)
	if user != "" {
		t.user = user
	} else if t.user == "" {
		t.user = c.socket().user
	}
	summary := c.summaryOf(ch, t.user)
	summary.touch(c.packet)
	summary.addUser(t.user)
	if m.Type == mcpt.Idle || m.Type == mcpt.Revoke || m.Type == mcpt.Ack {
		c.note(len(ch.calls) > 0, procedure, "%s has no place in an off-network call", m.Type)
		return
	}
	if len(ch.calls) == 1 && ch.calls[0].Kind == PrivateCall && m.Type != mcpt.Request && m.Type != mcpt.Release {
		c.judgeDuration(ch.calls[0])
	}
	why := c.occasion(ch, t, m)
	c.judgeFields(ch, m, why)
	c.judgeIndicator(ch, t, m, why, dissected)
	c.arbitrate(ch, t, m, summary)
}

// judgeSSRC compares a floor message with the SSRC under which its sender has the floor.
func (c *Checker) judgeSSRC(ch *channel, t *participant, m *mcpt.Message, user string) {
	if m.Type == mcpt.Taken && m.GrantedSSRC.Present && m.GrantedSSRC.Value != m.SSRC {
		c.note(len(ch.calls) > 0, identity, "%s is sent by SSRC 0x%08X, but takes the floor for 0x%08X", m.Type, m.SSRC, m.GrantedSSRC.Value)
	}
	// RTP lets a sender change its SSRC after a collision.
	if h := ch.holder; m.Type == mcpt.Release && h != nil && h != t && user != "" && h.user == user && c.within(h.spoke, crossingTime) {
		c.remark(identity, "%s releases the floor as SSRC 0x%08X, but has talked as 0x%08X", user, m.SSRC, h.ssrc)
	}
}
