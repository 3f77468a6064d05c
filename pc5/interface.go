package pc5

import (
	"fmt"
	"net"
	"net/netip"

	"example.com/mcptt/internal/text"
)

// MulticastConfig says where a multicast bearer attaches.
type MulticastConfig struct {
	Interface string     // its name
	IPv6      bool       // the groups' IP version
	Address   netip.Addr // to send from; by default the interface's own
}

// sources returns the addresses to send from, the link-local ones last.
func (c MulticastConfig) sources(ifi *net.Interface) ([]netip.Addr, error) {
	version := "IPv4"
	if c.IPv6 {
		version = "IPv6"
	}
	if c.Address.IsValid() && c.Address.Is6() != c.IPv6 {
		return nil, fmt.Errorf("address %s is not %s, as the group's address is", c.Address, version)
	} else if c.Address.IsValid() {
		return []netip.Addr{c.Address}, nil
	}
	addrs, err := ifi.Addrs()
	if err != nil {
		return nil, fmt.Errorf("interface %s: %w", ifi.Name, err)
	}
	var wide, local []netip.Addr
	for _, a := range addrs {
		switch prefix, err := netip.ParsePrefix(a.String()); {
		case err != nil || prefix.Addr().Is6() != c.IPv6:
		case prefix.Addr().IsLinkLocalUnicast():
			local = append(local, prefix.Addr())
		default:
			wide = append(wide, prefix.Addr())
		}
	}
	if wide == nil && local == nil {
		return nil, fmt.Errorf("interface %s has no %s address, which the group's address calls for", ifi.Name, version)
	}
	return append(wide, local...), nil
}

func findInterface(name string) (*net.Interface, error) {
	all, err := net.Interfaces()
	if err != nil {
		return nil, err
	}
	var names []string
	for i, ifi := range all {
		if ifi.Name != name {
			names = append(names, ifi.Name)
		} else if ifi.Flags&net.FlagUp == 0 {
			return nil, fmt.Errorf("interface %s is down; bring it up with: ip link set %s up", name, name)
		} else {
			return &all[i], nil
		}
	}
	return nil, text.Unknown("interface", name, names)
}
