// Package check judges a capture by the rules of off-network MCPTT.
//
// Captures start in the middle of a call, are filtered, and lose and duplicate
// packets. So a violation rests on packets that are there. What rests on an
// absent packet, or on a timer or counter that the user has not declared, is a
// remark. That a device ignores its user, or shows the wrong thing, no capture
// can tell: that takes a case.
package check

import (
	"cmp"
	"hash/maphash"
	"net/netip"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/bounded"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

const (
	// duplicateWindow is the time within which the same octets are the capture's duplicate.
	duplicateWindow = dissect.DuplicateWindow
	// crossingTime is the time within which two messages may have passed each other.
	crossingTime = 500 * time.Millisecond
	// answerTime is the time within which a message answers the one before it: too
	// short for a user to have done something whose message the capture lost.
	answerTime = time.Second

	maxEntries = 1 << 13 // of each table
)

// A Checker judges the datagrams of one capture.
type Checker struct {
	// OnPacket, if set, is told of each packet of MCPTT.
	OnPacket func(*dissect.Packet)
	// Deciphered says that a clear packet may have been protected on the wire.
	Deciphered bool

	emit     func(trace.Event)
	settings *setting.Set
	params   *timers.Values
	device   *profile.Profile
	group    *profile.Group // for what the standard leaves to a group's configuration
	demux    *dissect.Demux
	keys     secure.Keys
	seed     maphash.Seed

	hasTypedKey bool
	typedKeys   []*typedKey

	packet   *dissect.Packet // at hand
	now      time.Duration
	epoch    int
	held     []*finding
	expected []*finding
	swept    time.Duration
	outcome  Outcome
	observed
}

// observed is what the capture has shown so far.
type observed struct {
	seen        *bounded.Map[datagramKey, time.Duration]
	groups      *bounded.Map[string, *group]
	invites     *bounded.Map[netip.Addr, *call] // the last call that asked for confirmation
	privates    *bounded.Map[pair, []*call]
	links       *bounded.Map[hosts, *call] // the last private call
	channels    *bounded.Map[netip.AddrPort, *channel]
	talksOn     *bounded.Map[uint32, *channel]
	inCall      *bounded.Map[string, *call] // by user
	sockets     *bounded.Map[netip.AddrPort, *socket]
	repetitions *bounded.Map[repetitionKey, *repetition]
}

type datagramKey struct {
	src, dst netip.AddrPort
	hash     uint64
}

// A socket is what is known of one source address and port.
type socket struct {
	user      string
	namedAt   time.Duration
	call      *call
	announced announced
	probes    probes
	flawed    instant // its speech was last reported for its protection
}

func table[K comparable, V any](m **bounded.Map[K, V]) { *m = bounded.New[K, V](maxEntries) }

func (k *observed) reset() {
	table(&k.seen)
	table(&k.groups)
	table(&k.invites)
	table(&k.privates)
	table(&k.links)
	table(&k.channels)
	table(&k.talksOn)
	table(&k.inCall)
	table(&k.sockets)
	table(&k.repetitions)
}

// New returns a checker that passes each finding to emit. The settings that
// are not at their default declare how the devices were configured.
func New(settings *setting.Set, emit func(trace.Event)) (*Checker, error) {
	p, err := profile.From(settings)
	if err != nil {
		return nil, err
	}
	c := &Checker{emit: emit, settings: settings, params: p.Params, device: p, group: p.Groups[0], demux: dissect.NewDemux(), seed: maphash.MakeSeed()}
	c.keys, err = secure.Load(settings)
	c.hasTypedKey = c.declared("group.gmk") || c.declared("group.other-gmks")
	c.demux.UseKeys(c.keys.Keys)
	c.reset()
	return c, err
}

func (c *Checker) declared(key string) bool {
	entry, err := c.settings.Get(key)
	return err == nil && entry.Origin != setting.OriginDefault
}

// Datagram judges the next datagram.
func (c *Checker) Datagram(d *capture.Datagram) error {
	if c.now = d.At; d.Epoch != c.epoch {
		// Another recording begins, of which the one before says nothing.
		c.epoch, c.expected = d.Epoch, nil
		c.reset()
	}
	c.report(false)
	return c.demux.Dispatch(d, c.judge)
}

// Advance tells a checker of live traffic that time has passed with no packet.
func (c *Checker) Advance(now time.Duration) {
	c.now = max(c.now, now)
	c.report(false)
}

// Held returns the findings that later packets can still change or withdraw.
func (c *Checker) Held() (held []trace.Event) {
	for _, f := range c.held {
		if !f.withdrawn {
			held = append(held, f.event())
		}
	}
	return held
}

// Finish reports the findings that were held back, and returns the outcome.
func (c *Checker) Finish() *Outcome {
	c.report(true)
	c.doubtKeys()
	c.outcome.Duration = c.now
	return &c.outcome
}

func (c *Checker) judge(p *dissect.Packet) error {
	if c.packet = p; c.OnPacket != nil {
		c.OnPacket(p)
	}
	if p.Kind != dissect.Speech && c.isDuplicate() {
		return nil
	}
	if p.Kind == dissect.Unread {
		c.unread()
		return nil
	}
	if c.outcome.Packets++; p.Kind == dissect.Speech || p.Kind == dissect.Floor {
		c.judgeProtection()
	}
	switch {
	case p.Kind == dissect.Speech:
		c.speech()
	case p.Kind.IsOnNetwork():
		c.onNetwork()
	case p.Kind == dissect.CallControl:
		c.callControl(&p.Messages[0])
	default:
		c.floorControl()
	}
	return nil
}

func (c *Checker) hash(b []byte) uint64 { return maphash.Bytes(c.seed, b) }

func (c *Checker) isDuplicate() bool {
	key := datagramKey{c.packet.Src, c.packet.Dst, c.hash(c.packet.Payload)}
	if first, seen := c.seen.Get(key); seen && c.now-first <= duplicateWindow {
		return true
	}
	c.seen.Put(key, c.now)
	return false
}

func (c *Checker) unreadable(m *field.Message) {
	// Subtypes 11, 14 and 15 are of on-network calls in later releases.
	p, at := c.packet.Payload, m.Err.Offset
	later := m.Protocol == mcpt.Protocol && m.Name == "" && at+1 < len(p) && p[at+1] == 204 && (p[at]&15 == 11 || p[at]&15 >= 14)
	c.note(!later, malformed, "%s is malformed at %v", cmp.Or(m.Name, "a message of "+m.Protocol), m.Err)
}

// onNetwork judges only the form of messages. Their procedures take a case.
func (c *Checker) onNetwork() {
	c.outcome.OnNetwork = true
	for i := range c.packet.Messages {
		if m := &c.packet.Messages[i]; m.Err != nil {
			c.unreadable(m)
		}
	}
}

func (c *Checker) callControl(dissected *field.Message) {
	var m monp.Message
	if m.UnmarshalBinary(c.packet.Payload) != nil {
		c.unreadable(dissected)
		return
	}
	for _, id := range []*string{&m.GroupID, &m.OriginatingUser, &m.SendingUser, &m.LastChangeUser, &m.Caller, &m.Callee} {
		*id = dissect.Clip(*id)
	}
	c.transport(&m)
	if m.Type != monp.GroupCallAnnouncement {
		c.names(dissect.CallSender(&m))
	}
	switch t := m.Type; {
	case t == monp.GroupCallProbe:
		c.probe(&m)
	case t == monp.GroupCallAnnouncement:
		c.announcement(&m)
	case t == monp.GroupCallAccept:
		c.accept(&m)
	case t == monp.GroupCallEmergencyEnd:
		c.end(&m, monp.Emergency)
	case t == monp.GroupCallImminentPerilEnd:
		c.end(&m, monp.ImminentPeril)
	case t == monp.GroupCallBroadcast:
		c.broadcast(&m)
	case t == monp.GroupCallBroadcastEnd:
		c.broadcastEnd(&m)
	case m.Caller != "":
		c.private(&m)
	case m.GroupID != "":
		c.alert(&m)
	}
}

func (c *Checker) transport(m *monp.Message) {
	p := c.packet
	if p.Dst.Port() != monp.Port {
		c.violation(port, "%s goes to port %d, not %d", m.Type, p.Dst.Port(), monp.Port)
	}
	if p.TTL != pc5.TTL && !p.NoTTL {
		c.violation(timeToLive, "%s has TTL %d, not %d", m.Type, p.TTL, pc5.TTL)
	}
	if m.DecimalIEIs {
		c.note(!c.device.DecimalIEIs, reservedValue.by("TS 24.379 15.1.3, I.2.2.9"), "%s has a flag as 0x50 or 0x51, where a receiver looks for 0x80 or 0x81", m.Type)
	}
	if multicast := p.Dst.Addr().IsMulticast(); m.GroupID != "" && !multicast {
		c.violation(address, "%s goes to %s, which is no multicast address", m.Type, p.Dst.Addr())
	} else if m.Caller != "" && multicast {
		c.violation(address, "%s goes to the multicast address %s", m.Type, p.Dst.Addr())
	}
}

func (c *Checker) socket() *socket {
	s, known := c.sockets.Get(c.packet.Src)
	if !known {
		s = &socket{}
		c.sockets.Put(c.packet.Src, s)
	}
	return s
}

// names takes the user whom the packet at hand gives as its sender. Another
// than before is only remarked on: a bench or a gateway speaks for several.
func (c *Checker) names(user string) {
	if user == "" {
		return
	}
	s := c.socket()
	if s.user != "" && s.user != user && c.now-s.namedAt < holdTime {
		c.remark(identity, "%s sends as %s, and has sent as %s before", c.packet.Src, user, s.user)
	}
	if s.user != user {
		c.judgeUser(user)
	}
	s.user, s.namedAt = user, c.now
}

// sender returns the user who sends the packet at hand, or else its source.
func (c *Checker) sender() string {
	if user := c.socket().user; user != "" {
		return user
	}
	return c.packet.Src.String()
}
