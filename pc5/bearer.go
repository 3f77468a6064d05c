// Package pc5 is the one-to-many bearer of ProSe direct communication: UDP
// datagrams to all in range, in memory or on a network interface.
package pc5

import (
	"net/netip"
	"time"
)

// TTL is the IP time to live, or hop limit, of everything that a bearer sends.
const TTL = 255

// A Packet is a received datagram.
type Packet struct {
	Src, Dst netip.AddrPort
	TTL      uint8
	// Priority is the sender's. No header carries it, so only a Channel knows it.
	Priority Priority
	// Payload stays valid, but other receivers may share it: do not change it.
	Payload []byte
	// At is the loop time of arrival, by the kernel's stamp where there is one.
	At time.Duration
}

// A Bearer is one party's attachment to the channel. It belongs to a loop,
// whose goroutine alone may use it. A party does not hear itself.
type Bearer interface {
	// Source returns the address and port that the party sends from.
	Source() netip.AddrPort
	// Send sends one datagram, and may keep the payload.
	Send(dst netip.AddrPort, payload []byte) error
	// Listen has the loop call receive with each datagram to dst, which is a
	// multicast address or the party's own, until stop is called.
	Listen(dst netip.AddrPort, receive func(Packet)) (stop func(), err error)
	// Close stops all listening and frees the bearer.
	Close() error
}
