// Package live is a UE that a person works in real time, as offnet ue and offnet
// console have it: the UE itself, what it has heard of its group, and its recording.
package live

import (
	"cmp"
	"errors"
	"net/netip"
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/speech"
	"example.com/mcptt/offnet"
	"example.com/mcptt/pc5"
)

// Config describes a party.
type Config struct {
	Name     string // in the trace
	Settings *setting.Set
	SSRC     *uint32 // nil for a random one
	Seed     uint64
	Fault    string

	Microphone *speech.Microphone // may be nil
	Notify     func(trace.Notice) // may call Do
	// Brief leaves out of the trace what each RTP packet repeats, and SentOnly
	// what the party hears: its senders trace that, if all are on one loop.
	Brief, SentOnly bool
	// Monitor hears the calls of its groups also while it is not in them.
	Monitor bool
}

// AsSS returns the same party with the identity of SS-UE1.
func (c Config) AsSS() Config {
	c.Name, c.Settings, c.SSRC = "SS-UE1", profile.AsSS(c.Settings), new(profile.SSSSRC.Get(c.Settings))
	return c
}

// A Party is a UE that also knows what it has heard. It belongs to its link's loop.
type Party struct {
	config  Config
	ue      adapter.Handler
	link    *link.Link
	bearer  pc5.Bearer
	trace   *trace.Source
	profile *profile.Profile
	group   *Group
	monitor *dissect.PortListener // nil without Monitor
	warned  bool                  // that another device has its user ID
}

// NewParty attaches a UE to a link, and switches it on. Its events go to the link's trace.
func NewParty(l *link.Link, config Config) (p *Party, err error) {
	p = &Party{config: config, link: l, trace: l.Trace.As(config.Name)}
	if p.profile, err = profile.From(config.Settings); err != nil {
		return nil, err
	}
	p.group = NewGroup(p.profile.Params)
	p.config.SSRC = cmp.Or(config.SSRC, new(profile.Random(config.Seed, p.profile.UserID).Uint32()))
	bearer, err := l.Attach(profile.UEAddress.Get(config.Settings))
	if err != nil {
		return nil, err
	}
	packets := &trace.Source{Party: config.Name, Clock: l.GNSS, Sink: p.packet}
	secured := &secure.Bearer{Bearer: bearer, Sent: packets, Heard: packets}
	secured.AnswerFirst = !p.trace.On() && !config.Monitor // a trace must have a packet before what it causes
	if p.bearer = secured; config.Monitor {
		p.bearer = &sharedBearer{secured, map[netip.AddrPort]*sharedPort{}}
		p.monitor = dissect.NewPortListener(p.bearer, func(why string) { p.trace.Logf("%s", why) }, func(pc5.Packet) {})
	}
	discovery := l.Discovery()
	if !config.SentOnly {
		discovery = dissect.TapDiscovery(discovery, p.trace)
	}
	p.ue, err = fault.NewUE(config.Fault, offnet.Config{
		Loop: l.Loop, GNSS: l.GNSS, Bearer: p.bearer, Discovery: discovery, Settings: config.Settings, Seed: config.Seed, SSRC: p.config.SSRC,
		Name: config.Name, Trace: p.trace.Sink, BriefTrace: config.Brief, Notify: p.notify, Microphone: config.Microphone,
	})
	if err != nil {
		return nil, err
	}
	return p, p.monitorGroups()
}

// Name returns the party's name in the trace.
func (p *Party) Name() string { return p.config.Name }

// Profile returns the settings in force.
func (p *Party) Profile() *profile.Profile { return p.profile }

func (p *Party) packet(e trace.Event) {
	p.group.Record(e)
	if p.trace.On() && (e.Party == p.Name() || !p.config.SentOnly) {
		p.trace.Sink(e)
	}
	if p.monitor != nil {
		p.monitor.Follow(e.Packet.Dst, e.Packet.Bytes)
	}
	if p.warned || e.Party == p.Name() {
		return
	}
	if twin := p.heardFrom(p.profile.UserID); twin != nil {
		p.warned = true
		n := trace.Notice{Event: "warning", User: twin.user, Detail: "is your user ID, and the device at " + twin.src.Addr().String() +
			" uses it too; take another with --as, or with --set " + cmp.Or(p.idKey(), profile.UEID.Name()) + "=ID"}
		p.trace.Emit(trace.Event{Notice: &n})
		p.link.Loop.After(0, func() { p.config.Notify(n) })
	}
}

// idKey returns the setting that the user ID was copied from, or "".
func (p *Party) idKey() string {
	if e, _ := p.config.Settings.Get(profile.UEID.Name()); e.Origin == profile.SSID.Name() {
		return e.Origin
	}
	return ""
}

// heardFrom returns the other sender that last spoke as a user, or nil.
func (p *Party) heardFrom(user string) *sender {
	return p.group.latest(func(s *sender) bool { return s.user == user && s.party != p.Name() })
}

// notify names the talker where floor control knows it by its speech alone.
func (p *Party) notify(n trace.Notice) {
	p.group.notice(&n)
	if n.Event == "floor-taken" && n.User == "" {
		if c := p.foreground(n.Group); c != nil && c.Talker != nil {
			n.User = c.Talker.User
		}
	}
	p.config.Notify(n)
}

// foreground returns the call that the UE's commands mean, or nil.
func (p *Party) foreground(group string) *Call {
	s, err := p.ue.Status(group)
	if err != nil || s.CallType == "" {
		return nil
	}
	kind := GroupCall
	if s.CallType == "broadcast" {
		kind = Broadcast
	} else if strings.HasSuffix(s.CallType, "private") {
		kind = Private
	}
	for _, c := range slices.Backward(p.group.calls) {
		if c.Kind == kind && (kind == Private || c.Group == cmp.Or(group, p.profile.Groups[0].ID)) {
			return c
		}
	}
	return nil
}

// Status implements adapter.Handler, and adds who talks and who waits.
func (p *Party) Status(group string) (adapter.Status, error) {
	s, err := p.ue.Status(group)
	if c := p.foreground(group); c != nil && c.hasTalker(trace.Seconds(p.link.Loop.Now())) {
		var queue []string
		for _, w := range c.Queue {
			queue = append(queue, w.User)
		}
		s.Talker, s.Queue = c.Talker.User, strings.Join(queue, " ")
	}
	return s, err
}

// Do implements adapter.Handler, with adapter.Send beside the verbs of a UE.
func (p *Party) Do(c adapter.Command) (err error) {
	p.trace.Emit(trace.Event{User: &trace.UserAction{Command: c.String()}})
	if err = p.do(c); err != nil {
		p.trace.Emit(trace.Event{User: &trace.UserAction{Command: c.String(), Reply: adapter.Reply{Error: err.Error()}.String()}})
	}
	return err
}

func (p *Party) do(c adapter.Command) error {
	switch c.Do {
	case adapter.Send:
		return p.send(c)
	case adapter.StartPrivateCall:
		if address := p.addressOf(c.To); c.Address == "" && address.IsValid() {
			c.Address = address.String()
		}
	case adapter.Configure:
		return p.configure(c)
	}
	return p.ue.Do(c)
}

func (p *Party) configure(c adapter.Command) (err error) {
	if err = p.ue.Do(c); err != nil {
		return err
	}
	settings := p.config.Settings.Clone()
	for key, value := range c.Settings {
		err = errors.Join(err, settings.Set(key, value, adapter.Configure))
	}
	changed, profileErr := profile.From(settings)
	if err = cmp.Or(err, profileErr); err != nil {
		return err
	}
	p.config.Settings, p.profile, p.group.params = settings, changed, changed.Params
	return p.monitorGroups()
}
