package capture

import (
	"encoding/binary"
	"hash/maphash"
	"slices"
	"time"
)

const (
	keptSightings = 1 << 10
	copyDelay     = 2 * time.Second // several of the longest sidelink periods
	routeSidelink = 1
)

var seed = maphash.MakeSeed()

// copies finds the packets that a capture has in several wrappings, as one in
// the core does. The same octets twice in one wrapping are the sender's repeat.
type copies struct {
	// Two rings with one index. The first is apart so that it is quick to search.
	hashes    [keptSightings]uint64
	sightings [keptSightings]sighting
	added     int
	first     uint64 // the route of the first packet
	several   bool   // some packet has had another
}

type sighting struct {
	at     time.Duration
	epoch  int
	id     uint16
	routes []uint64
}

// has reports whether the datagram has come before by another route. With anyID,
// their IP headers may have been written apart.
func (c *copies) has(d *Datagram, p *packet, anyID bool) bool {
	const maxRoutes = 16
	src, dst := d.Src.Addr().As16(), d.Dst.Addr().As16()
	hash := maphash.Bytes(seed, d.Payload) ^ uint64(d.Src.Port())<<48 ^ uint64(d.Dst.Port())<<32 ^
		binary.BigEndian.Uint64(src[8:])*31 ^ binary.BigEndian.Uint64(dst[8:])
	if c.added == 0 {
		c.first = p.route
	}
	c.several = c.several || p.route != c.first
	for n := max(0, c.added-keptSightings); c.several && n < c.added; n++ {
		if c.hashes[uint(n)%keptSightings] != hash {
			continue
		}
		s := &c.sightings[n%keptSightings]
		if d.At-s.at <= copyDelay && d.Epoch == s.epoch && (anyID || s.id == p.id) && len(s.routes) < maxRoutes && !slices.Contains(s.routes, p.route) {
			s.routes = append(s.routes, p.route)
			return true
		}
	}
	i := c.added % keptSightings
	c.hashes[i], c.sightings[i] = hash, sighting{d.At, d.Epoch, p.id, append(c.sightings[i].routes[:0], p.route)}
	c.added++
	return false
}
