package pc5

import (
	"fmt"
	"net/netip"
)

// A Priority is a ProSe per-packet priority (TS 24.334 10.2.4.1), from 1, the
// highest, to 8. The zero Priority is none, which ranks below them all.
type Priority uint8

const lowestPriority Priority = 8

// A PrioritySender is a Bearer that takes a priority with each datagram. A
// bearer that wraps another should be one, and call SendWithPriority.
type PrioritySender interface {
	SendWithPriority(dst netip.AddrPort, payload []byte, priority Priority) error
}

// SendWithPriority sends a datagram, with its priority if the bearer takes one.
func SendWithPriority(b Bearer, dst netip.AddrPort, payload []byte, priority Priority) error {
	if s, ok := b.(PrioritySender); ok {
		return s.SendWithPriority(dst, payload, priority)
	}
	return b.Send(dst, payload)
}

func (p Priority) check() error {
	if p > lowestPriority {
		return fmt.Errorf("a per-packet priority of %d is outside 1 to %d", p, lowestPriority)
	}
	return nil
}

// rank is lower for what goes first.
func (p Priority) rank() int {
	if p == 0 {
		return int(lowestPriority) + 1
	}
	return int(p)
}
