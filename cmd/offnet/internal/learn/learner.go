// Package learn measures how a device is configured from what it sends.
package learn

import (
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/bounded"
	"example.com/mcptt/internal/radio/layer2"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/protection"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

// maxMessages bounds what is kept. A lesson takes about fifty.
const maxMessages = 50_000

// A message is one of call or floor control.
type message struct {
	at       time.Duration
	src, dst netip.AddrPort
	name     string
	sender   string       // the user, if the message tells
	call     monp.Message // without its long texts; zero in floor control
	media    *sdp.Session
	opens    bool // it is the first announcement of its call
	priority mcpt.Optional[uint64]
}

// A Learner takes datagrams, live or from a capture, in the order of their times.
type Learner struct {
	demux    *dissect.Demux
	messages []message
	end      time.Duration // of the time that was observed
	full     bool

	calls  *bounded.Map[uint16, bool]
	keys   *bounded.Map[netip.Addr, protection.Outcome] // of a packet that opened, or else of the last
	layer2 *bounded.Map[netip.Addr, layer2.Header]
}

// New returns a learner that has heard nothing.
func New() *Learner {
	const most = 1024
	return &Learner{
		demux: dissect.NewDemux(),
		calls: bounded.New[uint16, bool](most),
		keys:  bounded.New[netip.Addr, protection.Outcome](most), layer2: bounded.New[netip.Addr, layer2.Header](most),
	}
}

// UseKeys lets the learner read protected floor control.
func (l *Learner) UseKeys(keys dissect.Keys) { l.demux.UseKeys(keys) }

// Datagram takes one datagram of any protocol, with the header of its MAC PDU if it came in one.
func (l *Learner) Datagram(d *capture.Datagram, sidelink layer2.Header) error {
	l.end = max(l.end, d.At)
	if sidelink.Version != 0 && d.Dst.Addr().IsMulticast() {
		l.layer2.Put(d.Dst.Addr(), sidelink)
	}
	return l.demux.Dispatch(d, l.take)
}

func (l *Learner) take(p *dissect.Packet) error {
	if known, _ := l.keys.Get(p.Dst.Addr()); p.Wire != nil && known.Status != protection.Opened {
		l.keys.Put(p.Dst.Addr(), p.Protection)
	}
	if p.Kind == dissect.Unread {
		return nil
	}
	for i := range p.Messages {
		fields := &p.Messages[i]
		m := message{at: p.At, src: p.Src, dst: p.Dst, name: fields.Name}
		switch {
		case fields.Err != nil:
			continue
		case p.Kind == dissect.Floor:
			m.sender = dissect.Clip(dissect.FloorSender(fields))
			if v, ok := dissect.Lookup(fields, "floor-priority"); ok {
				m.priority = mcpt.Some(v.Num)
			}
		case p.Kind != dissect.CallControl || m.call.UnmarshalBinary(p.Payload) != nil:
			continue
		default:
			l.readCallControl(&m, p)
		}
		if l.full = len(l.messages) == maxMessages; !l.full && !l.isDuplicate(&m) {
			l.messages = append(l.messages, m)
		}
	}
	return nil
}

// isDuplicate finds a message that a capture on two interfaces has twice. No timer is that short.
func (l *Learner) isDuplicate(m *message) bool {
	for _, earlier := range slices.Backward(l.messages[max(0, len(l.messages)-8):]) {
		if m.at-earlier.at < time.Millisecond && earlier.src == m.src && earlier.name == m.name && earlier.call == m.call {
			return true
		}
	}
	return false
}

func (l *Learner) readCallControl(m *message, p *dissect.Packet) {
	c := &m.call
	if m.sender = dissect.CallSender(c); c.Type == monp.GroupCallAnnouncement {
		// Every member announces a call, but the first to do so is its originator.
		if m.opens = !l.calls.Has(c.CallID) && !c.ProbeResponse && l.hasProbed(m); m.opens {
			m.sender = c.OriginatingUser
		}
		l.calls.Put(c.CallID, true)
	}
	if p.Media != nil {
		m.media = &p.Media.Session
	}
	m.sender = dissect.Clip(m.sender)
	*c = monp.Message{
		Type: c.Type, CallID: c.CallID, CallType: c.CallType, RefreshInterval: c.RefreshInterval, ConfirmMode: c.ConfirmMode, ProbeResponse: c.ProbeResponse,
		DecimalIEIs: c.DecimalIEIs, GroupID: dissect.Clip(c.GroupID), Organization: dissect.Clip(c.Organization),
	}
}

// hasProbed reports whether the sender's last message, not long ago, was a probe.
func (l *Learner) hasProbed(m *message) bool {
	for _, earlier := range slices.Backward(l.messages[max(0, len(l.messages)-256):]) {
		if earlier.src == m.src && earlier.call.Type != 0 {
			return earlier.call.Type == monp.GroupCallProbe
		}
	}
	return false
}

// users returns who has sent something: first those who started a call.
func (l *Learner) users() (all []string) {
	const most = 64
	for _, originators := range []bool{true, false} {
		for _, m := range l.messages {
			if m.sender != "" && (m.opens || !originators) && len(all) < most && !slices.Contains(all, m.sender) {
				all = append(all, m.sender)
			}
		}
	}
	return all
}

// sentBy returns a user's messages. Many name no sender, and are known by their socket.
func (l *Learner) sentBy(user string) (own []message) {
	sockets := map[netip.AddrPort]bool{}
	for _, m := range l.messages {
		sockets[m.src] = sockets[m.src] || m.sender == user
	}
	for _, m := range l.messages {
		if m.sender == user || m.sender == "" && sockets[m.src] {
			own = append(own, m)
		}
	}
	return own
}
