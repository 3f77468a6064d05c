package dissect

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/offnet/monp"
)

const (
	maxSockets = 1 << 14
	maxNames   = 1 << 12
)

// A Participants is who takes part in a capture. It takes a whole reading, because a
// probe does not name its sender and a later message may.
type Participants struct {
	Packets   int          // of MCPTT
	Speech    int          // of those
	OnNetwork int          // messages besides those
	Groups    []Group      // in the order of their appearance
	Users     []string     // senders or not
	Targets   []netip.Addr // where packets go
	Keys      Keys         // with which the capture was read

	sockets []*socket
	bySrc   map[netip.AddrPort]*socket
}

// A Group is a group and where its call control goes.
type Group struct {
	ID      string
	Address netip.Addr
}

type socket struct {
	src   netip.AddrPort
	user  string // by a message that names its sender
	guess string // by a call that it was the first to announce
	ssrc  uint32
	rtp   bool // it has an SSRC
}

// ReadParticipants reads a capture to its end.
func ReadParticipants(r *capture.Reader, keys Keys) (*Participants, error) {
	c, demux := &Participants{bySrc: map[netip.AddrPort]*socket{}}, NewDemux()
	c.Keys = keys
	demux.UseKeys(keys)
	announced, users := map[uint16]bool{}, map[string]bool{}
	note := func(p *Packet) error {
		if p.Kind.IsOnNetwork() {
			c.OnNetwork++
			return nil
		}
		c.Packets++
		c.Targets = appendNew(c.Targets, p.Dst.Addr())
		s := c.socket(p.Src)
		if ssrc, ok := p.SSRC(); ok && p.Kind == Speech {
			c.Speech++
			s.ssrc, s.rtp = ssrc, true
		}
		for i := range p.Messages {
			for _, f := range p.Messages[i].Fields {
				if NamesUser(f.Desc) && !users[Clip(f.Text)] && len(users) < maxNames {
					users[Clip(f.Text)], c.Users = true, append(c.Users, Clip(f.Text))
				} else if f.Name == "ssrc" {
					s.ssrc, s.rtp = uint32(f.Num), true
				}
			}
		}
		if s.rtp {
			s.user = cmp.Or(s.user, demux.User(s.ssrc))
		}
		if m := new(monp.Message); p.Kind == CallControl && m.UnmarshalBinary(p.Payload) == nil {
			c.noteCallControl(p, s, m, announced)
		}
		return nil
	}
	err := r.Each(func(d *capture.Datagram) error { return demux.Dispatch(d, note) })
	c.nameSockets(demux)
	return c, err
}

func appendNew[T comparable](list []T, v T) []T {
	if len(list) == maxNames || slices.Contains(list, v) {
		return list
	}
	return append(list, v)
}

func (c *Participants) socket(src netip.AddrPort) *socket {
	s := c.bySrc[src]
	if s == nil {
		if s = (&socket{src: src}); len(c.sockets) < maxSockets {
			c.bySrc[src], c.sockets = s, append(c.sockets, s)
		}
	}
	return s
}

func (c *Participants) noteCallControl(p *Packet, s *socket, m *monp.Message, announced map[uint16]bool) {
	s.user = cmp.Or(s.user, Clip(CallSender(m)))
	if m.Type == monp.GroupCallAnnouncement && !announced[m.CallID] {
		announced[m.CallID], s.guess = true, cmp.Or(s.guess, Clip(m.OriginatingUser))
	}
	if m.GroupID != "" && p.Dst.Addr().IsMulticast() {
		c.Groups = appendNew(c.Groups, Group{Clip(m.GroupID), p.Dst.Addr()})
	}
}

// nameSockets names the sockets that no message has: by their SSRC, by a guess that
// no other host disproves, or as the one user of their host.
func (c *Participants) nameSockets(demux *Demux) {
	const several = "\x00"
	hostOf := map[string]netip.Addr{}
	for _, s := range c.sockets {
		if s.rtp {
			s.user = cmp.Or(s.user, demux.User(s.ssrc))
		}
		hostOf[s.user] = s.src.Addr()
	}
	userAt := map[netip.Addr]string{}
	for _, s := range c.sockets {
		if home, known := hostOf[s.guess]; s.user == "" && (!known || home == s.src.Addr()) {
			s.user = s.guess
		}
		if user := userAt[s.src.Addr()]; s.user != "" && user != s.user {
			if userAt[s.src.Addr()] = s.user; user != "" {
				userAt[s.src.Addr()] = several
			}
		}
	}
	for _, s := range c.sockets {
		if user := userAt[s.src.Addr()]; s.user == "" && user != several {
			s.user = user
		}
	}
}

// Sender returns the user who sends from a socket, or else its address and port.
func (c *Participants) Sender(src netip.AddrPort) string {
	if s := c.bySrc[src]; s != nil && s.user != "" {
		return s.user
	}
	return src.String()
}

// Senders returns every sender, in the order of their appearance.
func (c *Participants) Senders() (all []string) {
	for _, s := range c.sockets {
		all = appendNew(all, c.Sender(s.src))
	}
	return all
}

// Sockets returns those of a sender, given by user ID, address, or address and port.
// Without a colon, a part of a user ID will do if it fits one user alone.
func (c *Participants) Sockets(sender string) (found []netip.AddrPort, err error) {
	var fitting []string
	for _, s := range c.sockets {
		if sender != "" && s.user == sender || s.src.String() == sender || s.src.Addr().String() == sender {
			found = append(found, s.src)
		} else if sender != "" && IsNamed(s.user, sender) {
			fitting = appendNew(fitting, s.user)
		}
	}
	switch {
	case found != nil:
		return found, nil
	case len(fitting) == 1:
		return c.Sockets(fitting[0])
	case len(fitting) > 1:
		return nil, fmt.Errorf("%q fits both %q and %q", sender, fitting[0], fitting[1])
	}
	const listed = 8
	var known []string
	for _, s := range c.sockets[:min(listed, len(c.sockets))] {
		known = append(known, strings.TrimPrefix(text.Printable(s.user)+" at ", " at ")+s.src.String())
	}
	return nil, fmt.Errorf("%q sends nothing in the capture; senders are %s", sender, strings.Join(known, ", "))
}
