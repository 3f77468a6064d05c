package pc5

import (
	"fmt"
	"net"
	"net/netip"

	"example.com/mcptt/internal/radio/netif"
)

// MulticastConfig says where a multicast bearer attaches.
type MulticastConfig struct {
	Interface string     // its name
	IPv6      bool       // the groups' IP version
	Address   netip.Addr // to send from; by default the interface's own
}

// sources returns the addresses to send from, the link-local ones last.
func (c MulticastConfig) sources(ifi *net.Interface) ([]netip.Addr, error) {
	switch {
	case !c.Address.IsValid():
		return netif.Addresses(ifi, c.IPv6)
	case c.Address.Is6() != c.IPv6:
		return nil, fmt.Errorf("address %s is not %s, as the group's address is", c.Address, netif.Version(c.IPv6))
	}
	return []netip.Addr{c.Address}, nil
}
