package capture

import (
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket/layers"

	"example.com/mcptt/internal/radio/layer2"
)

const (
	maxDatagram  = 1<<16 - 1
	maxPartials  = 256              // at most 16 MiB
	fragmentLife = 30 * time.Second // as in Linux
)

// reassembly holds the datagrams of both IP versions that still lack a fragment.
type reassembly struct {
	open []*partial // oldest first
	done []*partial // the last few, to know a duplicate that comes late
}

type fragmentKey struct {
	src, dst netip.Addr
	id       uint32
	protocol layers.IPProtocol
}

type partial struct {
	key   fragmentKey
	frame int
	at    time.Duration
	layer2.Pieces
	echo bool // so far it only repeats a datagram that was whole
}

// reassemble takes a fragment. If that makes its datagram whole, it puts the
// whole payload in p.
func (r *Reader) reassemble(p *packet, id uint32, offset int, more bool) bool {
	const keptDone = 16
	f, end := &r.fragments, offset+len(p.data)
	if end > maxDatagram || more && len(p.data)%8 != 0 {
		r.leaveOut("an IP fragment has an impossible size")
		return false
	}
	for len(f.open) > 0 && r.clock.at-f.open[0].at > fragmentLife {
		r.abandonOldest()
	}
	key := fragmentKey{p.src, p.dst, id, p.protocol}
	i := slices.IndexFunc(f.open, func(d *partial) bool { return d.key == key })
	if i >= 0 && !f.open[i].Agrees(offset, p.data, more) {
		// The identifier is in use again, or the fragments contradict each other.
		r.abandon(i)
		i = -1
	}
	if i < 0 {
		if len(f.open) == maxPartials {
			r.abandonOldest()
		}
		i, f.open = len(f.open), append(f.open, &partial{key: key, frame: r.frame, at: r.clock.at, echo: true})
	}
	d := f.open[i]
	d.echo = d.echo && slices.ContainsFunc(f.done, func(whole *partial) bool { return whole.key == key && whole.Agrees(offset, p.data, more) })
	if p.data = d.Add(offset, p.data, more); p.data == nil {
		return false
	}
	f.open = slices.Delete(f.open, i, i+1)
	f.done = append(f.done[max(0, len(f.done)+1-keptDone):], d)
	return true
}

func (r *Reader) abandonOldest() { r.abandon(0) }

func (r *Reader) abandon(i int) {
	if d := r.fragments.open[i]; !d.echo {
		r.losses.add(d.frame, "an IP fragment of its datagram is missing")
	}
	r.fragments.open = slices.Delete(r.fragments.open, i, i+1)
}
