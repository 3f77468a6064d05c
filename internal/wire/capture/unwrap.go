package capture

import (
	"fmt"
	"hash/maphash"
	"net/netip"

	"github.com/gopacket/gopacket/layers"
)

// maxLayers bounds the headers of one frame. A tunnel takes two to four.
const maxLayers = 32

// A packet is what is left of a frame, and what its headers have said so far.
type packet struct {
	data     []byte
	src, dst netip.Addr // of the innermost IP header, as are the next four
	ttl      uint8
	noTTL    bool
	id       uint16
	protocol layers.IPProtocol
	// route tells apart the tunnels that a packet can be seen in. It is 0 for a bare one.
	route uint64
}

// A layer takes one header off a packet, and returns the layer that reads on.
// It returns nil once it has delivered the packet, counted it as left out, or
// knows it to have no bearing on a call.
type layer func(*Reader, *packet) layer

// unwrap reads a frame down to its innermost datagram.
func (r *Reader) unwrap(next layer, data []byte, route uint64) {
	r.packet = packet{data: data, route: route}
	for n := 0; next != nil; n++ {
		if n == maxLayers {
			r.leaveOut(fmt.Sprintf("it has more than the limit of %d nested headers", maxLayers))
			return
		}
		next = next(r, &r.packet)
	}
}

// skip passes over a header of the given size.
func (r *Reader) skip(p *packet, size int, next layer) layer {
	if len(p.data) < size {
		return r.short()
	}
	p.data = p.data[size:]
	return next
}

// enter adds a wrapping to the route, by its number among ports, protocols or
// EtherTypes, and by the addresses that an inner header is about to replace.
func (p *packet) enter(number int) {
	type wrapping struct {
		outer    uint64
		src, dst netip.Addr
		number   int
	}
	p.route = maphash.Comparable(seed, wrapping{p.route, p.src, p.dst, number})
}

func (r *Reader) leaveOut(reason string) layer {
	r.losses.add(r.frame, reason)
	return nil
}

// short counts a frame that holds less than its headers say.
func (r *Reader) short() layer {
	if kept := len(r.record.data); kept < r.record.length {
		return r.leaveOut(fmt.Sprintf("truncated by the snap length of %d octets; capture with tcpdump -s 0", kept))
	}
	return r.leaveOut("its headers are damaged, or claim more octets than it has")
}
