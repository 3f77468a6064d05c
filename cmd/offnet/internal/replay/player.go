package replay

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

const (
	// linger is how long answers are awaited after the last packet.
	linger = time.Second
	// loopPause is the time between two loops, at speed 1.
	loopPause = 100 * time.Millisecond
	// maxSenders bounds the sockets. Each sender has its own, so that a listener can tell them apart.
	maxSenders = 8
)

// A Player plays a plan on a link. It traces what it sends and what it hears.
type Player struct {
	Plan     *Plan
	Path     string // of the capture, which is read anew for each loop
	Link     *link.Link
	Settings *setting.Set
	Warn     func(string)
	// Progress, if set, is told the tally after each packet.
	Progress func(Tally)

	tally    Tally
	device   pc5.Bearer // of the built-in UE, if that is the listener
	group    *profile.Group
	user     string // of the built-in UE
	senders  []*sender
	listener *dissect.PortListener // of the first sender
	start    time.Duration         // of the loop's clock
	due      time.Duration         // since then
}

// A sender stands in for one of the capture.
type sender struct {
	name   string
	bearer pc5.Bearer
	stage  secure.Stage
}

// protect protects a packet anew, since a receiver would drop the old octets as a replay.
func (s *sender) protect(packet *dissect.Packet, dst netip.AddrPort, plain []byte, verbatim bool) (dissect.Opened, error) {
	o := packet.Protection
	switch {
	case verbatim || packet.Kind == dissect.Unread:
		p := dissect.Opened{Packet: pc5.Packet{Dst: dst, TTL: pc5.TTL, Payload: plain}, Outcome: o}
		if packet.Kind != dissect.Unread {
			if p.Plain = plain; packet.Wire != nil {
				p.Payload = slices.Clone(packet.Wire)
			}
		}
		return p, nil
	case packet.Wire != nil && !o.Key.IsGroup(): // the offer that is played has this key
		return s.stage.ProtectUnder(o.Key, o.Variant, dst, plain)
	}
	return s.stage.Protect(dst, plain)
}

func (p *Player) play(ctx context.Context) error {
	p.tally.Total = p.Plan.participants.Packets
	if err := p.listen(); err != nil {
		return err
	}
	for n := 0; n < p.Plan.Loops || p.Plan.Loops == 0; n++ {
		if err := p.playLoop(ctx, n); err != nil {
			return err
		}
		if p.tally.Played == 0 {
			return p.nothingPlayed()
		}
		p.due += p.Plan.wait(loopPause)
	}
	if p.tally.Unicast > 0 {
		p.Warn(fmt.Sprintf("%d unicast packets were left out; --map OLD=NEW names the host that they go to", p.tally.Unicast))
	}
	return p.Link.Loop.RunFor(ctx, linger)
}

func (p *Player) nothingPlayed() error {
	if p.tally.Unicast > 0 {
		return errors.New("nothing was played: all is unicast; --map OLD=NEW names the host that it goes to")
	}
	return errors.New("nothing was played: --from and --skip leave no sender")
}

// listen opens every socket before the clock starts.
func (p *Player) listen() error {
	settings, err := profile.From(p.Settings)
	if err != nil {
		return err
	}
	p.group, p.user = settings.Groups[0], settings.UserID
	for _, name := range p.Plan.participants.Senders() {
		sockets, _ := p.Plan.participants.Sockets(name) // it is one of the participants
		if len(p.senders) == maxSenders || !slices.ContainsFunc(sockets, p.Plan.plays) {
			continue
		}
		bearer, err := p.Link.Attach(profile.SSAddress.Get(p.Settings))
		if err != nil {
			return err
		}
		s := &sender{name: name, bearer: bearer}
		if err := s.stage.Configure(p.Settings, mapped(p.Plan.ids, name), settings.Groups, p.Link.GNSS); err != nil {
			return err
		}
		p.senders = append(p.senders, s)
	}
	if p.senders == nil {
		return p.nothingPlayed()
	}
	p.listener = dissect.NewPortListener(p.senders[0].bearer, p.Warn, p.hear)
	if p.device != nil {
		return nil
	}
	listened := []netip.AddrPort{p.group.MONP(), p.group.Media.Floor, p.group.Media.Speech}
	for _, g := range p.Plan.participants.Groups[:min(maxSenders, len(p.Plan.participants.Groups))] {
		if addr := mapped(p.Plan.addresses, g.Address); addr.Is6() == p.group.Address.Is6() {
			listened = append(listened, netip.AddrPortFrom(addr, monp.Port))
		}
	}
	for _, addr := range p.Plan.addresses {
		if !addr.IsMulticast() {
			listened = append(listened, netip.AddrPortFrom(p.senders[0].bearer.Source().Addr(), monp.Port))
		}
	}
	for _, dst := range listened {
		if err := p.listener.Keep(dst); err != nil {
			return err
		}
	}
	return nil
}

func (p *Player) hear(packet pc5.Packet) {
	if p.Sends(packet.Src) {
		return
	}
	p.tally.Heard++
	p.listener.Follow(packet.Dst, packet.Payload)
	opened := p.senders[0].stage.Open(packet)
	opened.Trace(p.Link.Trace.As(packet.Src.String()), opened.Messages())
}

func (p *Player) playLoop(ctx context.Context, n int) error {
	file, err := capture.Open(ctx, p.Path, nil, func(string) {}) // the survey has warned
	if err != nil {
		return err
	}
	defer file.Close()
	r := &rewriter{Plan: p.Plan, loop: n, began: p.due}
	demux, last := dissect.NewDemux(), time.Duration(-1)
	demux.UseKeys(p.Plan.participants.Keys)
	p.tally.Loop, p.tally.Read = n+1, 0
	play := func(packet *dissect.Packet) error {
		if packet.Kind.IsOnNetwork() {
			return nil
		}
		p.tally.Read++
		dst, plays := p.destination(packet)
		if !plays {
			return nil
		}
		if last >= 0 {
			p.due = min(p.due+p.Plan.wait(packet.At-last), longest)
		}
		last = packet.At
		if err := p.send(ctx, r, packet, dst); err != nil {
			return fmt.Errorf("frame %d: %w", packet.Frame, err)
		}
		return nil
	}
	return file.Each(func(d *capture.Datagram) error { return demux.Dispatch(d, play) })
}

// destination sends unicast only to a host that the user has named, as the
// capture's addresses may be anybody's here. The built-in UE gets what its user got.
func (p *Player) destination(packet *dissect.Packet) (netip.AddrPort, bool) {
	addr, named := p.Plan.addresses[packet.Dst.Addr()]
	switch {
	case !p.Plan.plays(packet.Src):
		return packet.Dst, false
	case packet.Dst.Addr().IsMulticast():
		addr = mapped(p.Plan.addresses, packet.Dst.Addr())
	case p.device != nil:
		if addr = p.device.Source().Addr(); !named && mapped(p.Plan.ids, p.Plan.participants.Sender(packet.Src)) == p.user {
			return packet.Dst, false
		}
	case !named:
		p.tally.Unicast++
		return packet.Dst, false
	}
	return netip.AddrPortFrom(addr, packet.Dst.Port()), true
}

// send waits until the packet is due. All times count from one start, so that
// a late packet does not delay the next.
func (p *Player) send(ctx context.Context, r *rewriter, packet *dissect.Packet, dst netip.AddrPort) error {
	l := p.Link.Loop
	if p.tally.Played == 0 {
		p.start = l.Now()
	}
	name := p.Plan.participants.Sender(packet.Src)
	v := p.senders[max(0, slices.IndexFunc(p.senders, func(v *sender) bool { return v.name == name }))]
	r.own = v.bearer.Source().Addr()
	payload, err := r.rewrite(packet, p.Link.GNSS.TimeAt(p.start+p.due))
	if err != nil {
		return err
	}
	wire, err := v.protect(packet, dst, payload, p.Plan.Verbatim)
	if err != nil {
		return err
	}
	if p.device == nil {
		p.listener.Follow(dst, payload) // before the message invites traffic
	}
	isDue := false
	l.At(p.start+p.due, func() { isDue = true })
	if err := l.Run(ctx, func() bool { return isDue }); err != nil {
		return err
	}
	p.tally.Lateness = max(p.tally.Lateness, l.Now()-p.start-p.due)
	if err := secure.Transmit(v.bearer, p.Link.Trace.As(mapped(p.Plan.ids, name)), &wire); err != nil {
		return err
	}
	if p.tally.Played++; p.Progress != nil {
		p.Progress(p.tally)
	}
	return nil
}

// Sends reports whether a source is one of the player's own.
func (p *Player) Sends(src netip.AddrPort) bool {
	return slices.ContainsFunc(p.senders, func(v *sender) bool { return v.bearer.Source() == src })
}
