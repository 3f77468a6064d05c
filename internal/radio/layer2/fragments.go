package layer2

import (
	"bytes"
	"net/netip"
	"slices"
	"time"
)

// The limits of a Reassembler: 4 MiB in all.
const (
	maxDatagram  = 1<<16 - 1
	maxPartials  = 64
	fragmentLife = 30 * time.Second
)

// A Reassembler turns IP packets of either version into datagrams, and joins
// their fragments. The zero Reassembler is ready for use.
type Reassembler struct {
	open    []*partial // oldest first
	dropped int
}

type partial struct {
	Pieces
	src, dst netip.AddrPort
	id       uint32
	at       time.Duration
}

// Unfinished returns how many datagrams lack a fragment, or were given up for that.
func (r *Reassembler) Unfinished() int { return r.dropped + len(r.open) }

// Receive is ParseDatagram, but gives Fragment only while more of them are awaited.
func (r *Reassembler) Receive(at time.Duration, packet []byte) (Datagram, Discard) {
	p, reason := parseIP(packet)
	if reason == Fragment {
		reason = r.join(at, &p)
	}
	if reason != "" {
		return Datagram{}, reason
	}
	return p.datagram()
}

func (r *Reassembler) join(at time.Duration, p *ipPacket) Discard {
	if len(p.Payload) == 0 || p.offset+len(p.Payload) > maxDatagram || p.more && len(p.Payload)%8 != 0 {
		return BadIP
	}
	same := func(d *partial) bool { return d.src == p.Src && d.dst == p.Dst && d.id == p.id }
	before := len(r.open)
	r.open = slices.DeleteFunc(r.open, func(d *partial) bool {
		return at-d.at > fragmentLife || same(d) && !d.Agrees(p.offset, p.Payload, p.more)
	})
	r.dropped += before - len(r.open)
	i := slices.IndexFunc(r.open, same)
	if i < 0 {
		if len(r.open) == maxPartials {
			r.open, r.dropped = slices.Delete(r.open, 0, 1), r.dropped+1
		}
		i, r.open = len(r.open), append(r.open, &partial{src: p.Src, dst: p.Dst, id: p.id, at: at})
	}
	if p.Payload = r.open[i].Add(p.offset, p.Payload, p.more); p.Payload == nil {
		return Fragment
	}
	r.open = slices.Delete(r.open, i, i+1)
	return ""
}

// Pieces are the fragments of one IP payload.
type Pieces struct {
	data   []byte
	have   []bool // by unit of 8 octets
	units  int    // that are there
	closed bool   // the last fragment has come, so data has its full length
}

// Agrees reports whether a fragment fits what is there.
func (d *Pieces) Agrees(offset int, data []byte, more bool) bool {
	end := offset + len(data)
	if d.closed && end > len(d.data) || !more && end < len(d.data) {
		return false
	}
	for at := offset; at < min(end, len(d.data)); at += 8 {
		if stop := min(at+8, end, len(d.data)); d.have[at/8] && !bytes.Equal(d.data[at:stop], data[at-offset:stop-offset]) {
			return false
		}
	}
	return true
}

// Add takes a fragment that agrees, and returns the payload if that is now whole.
func (d *Pieces) Add(offset int, data []byte, more bool) []byte {
	if end := offset + len(data); end > len(d.data) {
		d.data = append(d.data, make([]byte, end-len(d.data))...)
		d.have = append(d.have, make([]bool, (end+7)/8-len(d.have))...)
	}
	copy(d.data[offset:], data)
	for at := offset; at < offset+len(data); at += 8 {
		if !d.have[at/8] {
			d.have[at/8] = true
			d.units++
		}
	}
	if d.closed = d.closed || !more; !d.closed || d.units < len(d.have) {
		return nil
	}
	return d.data
}
