package live

import (
	"net/netip"
	"slices"

	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/pc5"
)

// A UE listens to a call's ports only once it has joined, and so misses the Floor
// Granted that follows an announcement at once. To check, that looks like a flaw
// of the talker. A party that monitors keeps the groups' ports open.

func (p *Party) monitorGroups() error {
	if p.monitor == nil {
		return nil
	}
	for _, g := range p.profile.Groups {
		for _, dst := range []netip.AddrPort{g.MONP(), g.Media.Floor, g.Media.Speech, g.Broadcast.Floor, g.Broadcast.Speech} {
			if err := p.monitor.Keep(dst); err != nil {
				return err
			}
		}
	}
	return nil
}

// A sharedBearer listens once to each destination, so that a packet is opened and traced once.
type sharedBearer struct {
	*secure.Bearer
	ports map[netip.AddrPort]*sharedPort
}

type sharedPort struct {
	receivers []*func(pc5.Packet)
	stop      func()
}

func (b *sharedBearer) Listen(dst netip.AddrPort, receive func(pc5.Packet)) (stop func(), err error) {
	port := b.ports[dst]
	if port == nil {
		port = &sharedPort{}
		if port.stop, err = b.Bearer.Listen(dst, port.deliver); err != nil {
			return nil, err
		}
		b.ports[dst] = port
	}
	port.receivers = append(port.receivers, &receive)
	return func() {
		// On a copy, because a delivery may be walking the list.
		receive = nil
		port.receivers = slices.DeleteFunc(slices.Clone(port.receivers), func(r *func(pc5.Packet)) bool { return *r == nil })
		if len(port.receivers) == 0 && b.ports[dst] == port {
			port.stop()
			delete(b.ports, dst)
		}
	}, nil
}

func (p *sharedPort) deliver(packet pc5.Packet) {
	for _, receive := range p.receivers {
		if *receive != nil {
			(*receive)(packet)
		}
	}
}
