package pc5

import (
	"slices"
	"time"

	"example.com/mcptt/internal/radio/layer2"
)

// defendInterval is the least time between two claims of an address (RFC 3927 2.5).
const defendInterval = 10 * time.Second

// Everything goes to a group's layer-2 ID, so a party asks for no address and
// keeps no table. It only lets the IP stack of a device find it.

func (p *sdrParty) speaksARP() bool {
	c := &p.sdr.config
	return c.ARP != nil && !c.IPv6 && !c.BareIP && !p.closed && c.ARP()
}

// usesAddress is false for a party that only listens to groups, which stays silent.
func (p *sdrParty) usesAddress() bool {
	return p.claimed || slices.ContainsFunc(p.listeners, func(l *sdrListener) bool { return l.dst.Addr() == p.source.Addr() })
}

func (p *sdrParty) claim() layer2.SDU {
	p.claimed, p.claimedAt = true, p.sdr.loop.Now()
	return layer2.SDU{Type: layer2.TypeARP, Data: layer2.ARPAnnouncement(p.id, p.source.Addr())}
}

func (s *SDR) receiveARP(h layer2.Header, packet []byte) {
	arp, ok := layer2.ParseARP(packet)
	if !ok {
		s.count(string(layer2.BadARP), false)
		return
	}
	if slices.ContainsFunc(s.parties, func(p *sdrParty) bool { return arp.IsFrom(p.id) }) {
		return
	}
	// The answer goes to the group that was asked.
	c := logicalChannel{group: s.groups[max(0, slices.IndexFunc(s.groups, h.IsFor))]}
	// Nobody waits for these sends, and transmit counts what fails.
	for _, p := range s.parties {
		switch own := p.source.Addr(); {
		case !p.usesAddress():
		case arp.Sender == own:
			s.count("ARP packet of another sender with our IP address", true)
			if p.speaksARP() && (!p.claimed || s.loop.Now()-p.claimedAt >= defendInterval) {
				_ = p.send(c, p.claim())
			}
		case arp.Target == own && arp.IsRequest() && p.speaksARP():
			_ = p.send(c, layer2.SDU{Type: layer2.TypeARP, Data: arp.Reply(p.id)})
		}
	}
}
