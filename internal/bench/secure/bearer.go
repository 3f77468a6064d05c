// Package secure is the stage between a party's bearer and its codecs. It turns
// speech and floor control into SRTP and SRTCP, and back, with the keys of the
// settings (TS 24.380 13.3.3). Without keys it changes nothing.
package secure

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/kms"
	"example.com/mcptt/internal/wire/mikey"
	"example.com/mcptt/internal/wire/protection"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// A Stage is one party's keys and replay windows. It belongs to a loop.
type Stage struct {
	Keys
	Habits

	user     string
	groups   []*profile.Group
	clock    trace.Clock
	receiver *protection.Receiver
	senders  map[senderID]*protection.Sender
	calls    []call // the latest comes first
}

// Habits are ways to differ from the usual, for faults, variants and the steps of a case.
type Habits struct {
	Form    func(*protection.Variant)       // changes the form in which packets are sent
	User    string                          // whose key it sends under, if not its own
	Key     mikey.Key                       // the group key that it sends under, if not the current one
	Sends   func(plain, wire []byte) []byte // returns what goes out in the place of wire
	Accepts func(p *dissect.Opened, takes bool) bool
}

type senderID struct {
	key     mikey.Key
	variant protection.Variant
}

// Configure takes the keys of the settings for a user, and starts afresh.
func (s *Stage) Configure(settings *setting.Set, user string, groups []*profile.Group, clock trace.Clock) error {
	keys, err := Load(settings)
	if err != nil {
		return err
	}
	*s = Stage{Keys: keys, Habits: s.Habits, user: user, groups: groups, clock: clock, receiver: keys.Receiver(), senders: map[senderID]*protection.Sender{}}
	if s.Offers(user) {
		// The first use makes tables, for which a call has no time. A call reports the errors.
		_, _ = s.Store.Credentials(user, s.now())
		for _, peer := range s.Users[:2] {
			_, _ = s.Store.Recipient(peer, s.now())
		}
	}
	return nil
}

// groupAt returns the group whose calls use a destination. Groups that share an address differ in their ports.
func (s *Stage) groupAt(dst netip.AddrPort) string {
	id := ""
	for _, g := range s.groups {
		if dst == g.Media.Speech || dst == g.Media.Floor || dst == g.Broadcast.Speech || dst == g.Broadcast.Floor {
			return g.ID
		} else if id == "" && g.Address == dst.Addr() {
			id = g.ID
		}
	}
	return cmp.Or(id, s.groups[0].ID)
}

// idle reports whether there is nothing to protect with.
func (s *Stage) idle() bool { return s.Groups == nil && s.Store == nil }

// senderFor returns how a datagram is to be protected: with no key, not at all.
func (s *Stage) senderFor(dst netip.AddrPort, rtcp bool) (id senderID, err error) {
	if s.idle() || dst.Port() == monp.Port {
		return id, nil
	}
	if !dst.Addr().IsMulticast() {
		if i := slices.IndexFunc(s.calls, func(c call) bool { return c.peer == dst.Addr().WithZone("") }); i >= 0 && s.private.covers(rtcp) {
			id = senderID{s.calls[i].key, protection.Variant{CSID: s.calls[i].csID}}
		}
		return id, nil
	}
	if group := s.groupAt(dst); s.ProtectsGroup(group, rtcp) {
		if id = (senderID{cmp.Or(s.Key, s.declared), protection.Group()}); id.key.IsZero() {
			id.key, err = kms.Current(s.Groups, group, s.now())
		}
	}
	return id, err
}

// Protect returns a datagram as it goes on the wire.
func (s *Stage) Protect(dst netip.AddrPort, plain []byte) (dissect.Opened, error) {
	id, err := s.senderFor(dst, rtcpapp.IsRTCP(plain))
	if err != nil {
		return dissect.Opened{}, err
	}
	if s.Form != nil && !id.key.IsZero() {
		form := id.variant
		s.Form(&form)
		id.variant = form
	}
	return s.ProtectUnder(id.key, id.variant, dst, plain)
}

// ProtectUnder is Protect with a given key, or with none.
func (s *Stage) ProtectUnder(key mikey.Key, v protection.Variant, dst netip.AddrPort, plain []byte) (p dissect.Opened, err error) {
	const rtpHeader, maxSenders = 12, 256
	p = dissect.Opened{Packet: pc5.Packet{Dst: dst, TTL: pc5.TTL, Payload: plain}, Plain: plain}
	if key.IsZero() || len(plain) < rtpHeader || plain[0]>>6 != 2 { // a case may send such octets on purpose
		return p, nil
	}
	sender := s.senders[senderID{key, v}]
	if sender == nil {
		if sender, err = protection.NewSender(key, cmp.Or(s.User, s.user), v); err != nil {
			return p, err
		}
		if len(s.senders) == maxSenders {
			clear(s.senders)
		}
		s.senders[senderID{key, v}] = sender
	}
	if p.Payload, err = sender.Protect(plain); err != nil {
		return p, err
	}
	if s.Sends != nil {
		p.Payload = s.Sends(plain, p.Payload)
	}
	if len(p.Payload) != len(plain) {
		p.Outcome = protection.Outcome{Status: protection.Sent, KeyID: key.ID(), Key: key, Variant: v}
	}
	return p, nil
}

// Send protects a datagram, sends it on a bearer, and then traces it if source is not nil.
func (s *Stage) Send(b pc5.Bearer, source *trace.Source, dst netip.AddrPort, plain []byte, priority pc5.Priority) error {
	p, err := s.Protect(dst, plain)
	if err != nil {
		return err
	}
	p.Priority = priority
	return Transmit(b, source, &p)
}

// Transmit sends a datagram as it is, and then traces it if source is not nil.
func Transmit(b pc5.Bearer, source *trace.Source, p *dissect.Opened) error {
	if source == nil || !source.On() {
		return pc5.SendWithPriority(b, p.Dst, p.Payload, p.Priority)
	}
	p.Src, p.At = b.Source(), source.Clock.Elapsed()
	err := pc5.SendWithPriority(b, p.Dst, p.Payload, p.Priority)
	if err == nil {
		p.Trace(source, p.Messages())
	}
	return err
}

// Open says what a datagram is. It opens a repeated one too: see Flaw.
func (s *Stage) Open(p pc5.Packet) dissect.Opened {
	o := dissect.Opened{Packet: p, Plain: p.Payload}
	if p.Dst.Port() != monp.Port {
		o.Plain, o.Outcome = s.receiver.Open(nil, p.Payload)
		return o
	}
	if s.Groups != nil { // a short MKI leaves it to call control to name the sender
		var m monp.Message
		if m.UnmarshalBinary(p.Payload) == nil {
			s.receiver.AddUser(dissect.Clip(cmp.Or(m.SendingUser, m.OriginatingUser, s.user)))
		}
	}
	return o
}

// Flaw says what is wrong with the protection of a user's datagram, or returns "".
// With no user, the key of any member will do.
func (s *Stage) Flaw(p *dissect.Opened, user string) string {
	o, rtcp := &p.Outcome, rtcpapp.IsRTCP(p.Payload)
	var wanted, rightKey bool
	switch c := s.callAt(p.Dst); {
	case p.Dst.Port() == monp.Port:
	case p.Dst.Addr().IsMulticast():
		group := s.groupAt(p.Dst)
		wanted = s.ProtectsGroup(group, rtcp)
		rightKey = slices.ContainsFunc(s.Groups, func(k kms.GroupKey) bool { return k.Key == o.Key && serves(k, group) && !k.Revoked })
	case !c.key.IsZero():
		if wanted, rightKey = s.private.covers(rtcp), o.Key == c.key; rightKey && !p.Unread() && o.Variant.CSID == c.csID {
			return fmt.Sprintf("it is under another user's key: CS ID %d is its receiver's (TS 33.180 E.1.3)", c.csID)
		}
	}
	switch {
	case o.Status == protection.Clear && wanted:
		return "it is clear, and must be protected (TS 24.380 13.3.3)"
	case o.Status == protection.Clear:
		return ""
	case o.Status == protection.Opened && !wanted:
		return "it is protected, and the settings have it clear"
	case o.Status == protection.Opened && !rightKey:
		return fmt.Sprintf("it is under %v, which is revoked or not of this call (TS 24.380 13.3.3)", o.Key)
	}
	return Flaw(o, user)
}

// Flaw says what is wrong with a user's protected packet in any call, or returns "".
func Flaw(o *protection.Outcome, user string) string {
	switch {
	case o.Status == protection.UnknownKey:
		return fmt.Sprintf("it is protected under the unknown %v %v", o.KeyID.Purpose(), o.KeyID)
	case o.Status == protection.BadTag:
		return fmt.Sprintf("it has a bad tag under %v (TS 33.180 7.5.1)", o.Key)
	case o.Repeated:
		return fmt.Sprintf("it repeats the index %d, so a receiver drops it as a replay (RFC 3711 3.3.2)", o.Index)
	case user != "" && o.Key.IsGroup() && !o.Variant.CommonKey && !o.IsFrom(user):
		return fmt.Sprintf("it is under another user's key: its GUK-ID is %v, not %v (TS 33.180 7.4.2)", o.GUKID, o.Key.CSBID(user))
	}
	return o.Departure()
}

// A Bearer is a bearer with a stage on it. It passes on only what a UE may take.
type Bearer struct {
	pc5.Bearer
	stage Stage
	// Sent and Heard, if set, trace what goes out, and what comes in under its sender's address.
	Sent, Heard *trace.Source
	// AnswerFirst traces a packet only after its answer has left, or it has been dealt with,
	// since dissecting it takes as long as answering. Packets keep their order.
	AnswerFirst bool
	untraced    *dissect.Opened
	// Discard, if set, is told of what is not passed on.
	Discard func(p pc5.Packet, why string)
}

// A Secured is a Bearer, or a wrapper above one.
type Secured interface {
	pc5.Bearer
	Secure() *Bearer
}

// On returns b if it has a stage below it, and else puts one on it, which is yet to be configured.
func On(b pc5.Bearer) Secured {
	if s, ok := b.(Secured); ok {
		return s
	}
	return &Bearer{Bearer: b}
}

// Secure implements Secured.
func (b *Bearer) Secure() *Bearer { return b }

// Stage returns the bearer's stage.
func (b *Bearer) Stage() *Stage { return &b.stage }

// Send implements pc5.Bearer.
func (b *Bearer) Send(dst netip.AddrPort, payload []byte) error {
	return b.SendWithPriority(dst, payload, 0)
}

// SendWithPriority implements pc5.PrioritySender.
func (b *Bearer) SendWithPriority(dst netip.AddrPort, payload []byte, priority pc5.Priority) error {
	if b.stage.idle() && b.Sent == nil {
		return pc5.SendWithPriority(b.Bearer, dst, payload, priority)
	}
	sent := b.Sent
	if b.untraced != nil && sent.On() {
		sent = new(*b.Sent)
		sent.Sink = func(e trace.Event) {
			b.traceHeard()
			b.Sent.Sink(e)
		}
	}
	return b.stage.Send(b.Bearer, sent, dst, payload, priority)
}

func (b *Bearer) traceHeard() {
	if o := b.untraced; o != nil {
		b.untraced = nil
		o.Trace(b.Heard.As(o.Src.String()), o.Messages())
	}
}

// Listen implements pc5.Bearer.
func (b *Bearer) Listen(dst netip.AddrPort, receive func(pc5.Packet)) (func(), error) {
	if b.stage.idle() && b.Heard == nil && dst.Port() != monp.Port { // new settings end every call
		return b.Bearer.Listen(dst, receive)
	}
	return b.Bearer.Listen(dst, func(p pc5.Packet) {
		o := b.stage.Open(p)
		if b.Heard != nil && b.Heard.On() {
			if b.untraced = new(o); b.AnswerFirst {
				defer b.traceHeard()
			} else {
				b.traceHeard()
			}
		}
		why := b.stage.Flaw(&o, "")
		if why == "" && o.Outcome.Late {
			why = "it is older than the replay window"
		}
		takes := why == "" || b.stage.idle()
		if b.stage.Accepts != nil {
			takes = b.stage.Accepts(&o, takes)
		}
		if !takes {
			if b.Discard != nil {
				b.Discard(p, why)
			}
			return
		}
		if o.Plain != nil {
			p.Payload = o.Plain
		}
		receive(p)
	})
}

// SpoilTag is a Habits.Sends that changes one bit of the tag, whatever the form of the trailer.
func SpoilTag(_, wire []byte) []byte {
	const inTag = 16 // from the end: the trailer has 4 to 12 octets, and the tag 16
	wire[len(wire)-inTag] ^= 1
	return wire
}
