// Package netif looks up network interfaces, and says what keeps one from carrying packets.
package netif

import (
	"fmt"
	"net"
	"net/netip"

	"example.com/mcptt/internal/core/text"
)

// Find returns the interface of a name.
func Find(name string) (*net.Interface, error) {
	all, err := net.Interfaces()
	if err != nil {
		return nil, err
	}
	var names []string
	for i, ifi := range all {
		if ifi.Name == name {
			return &all[i], nil
		}
		names = append(names, ifi.Name)
	}
	return nil, text.Unknown("interface", name, names)
}

// A Problem is what is wrong with an interface, and the command or deed that mends it.
type Problem struct{ Reason, Mend string }

func (p *Problem) Error() string { return "interface " + p.Reason + "; to fix it: " + p.Mend }

// State returns nil for an interface that is up and has a carrier.
func State(ifi *net.Interface) *Problem {
	switch {
	case ifi.Flags&net.FlagUp == 0:
		return &Problem{ifi.Name + " is down", "ip link set " + ifi.Name + " up"}
	case ifi.Flags&net.FlagRunning == 0:
		return &Problem{ifi.Name + " has no carrier", "plug in the cable, or start the sidelink stack that owns the device"}
	}
	return nil
}

// Version names an IP version.
func Version(ipv6 bool) string {
	if ipv6 {
		return "IPv6"
	}
	return "IPv4"
}

// Addresses returns those of one IP version, the link-local ones last. To have none is a *Problem.
func Addresses(ifi *net.Interface, ipv6 bool) ([]netip.Addr, error) {
	all, err := ifi.Addrs()
	if err != nil {
		return nil, fmt.Errorf("interface %s: %w", ifi.Name, err)
	}
	var wide, local []netip.Addr
	for _, a := range all {
		switch prefix, err := netip.ParsePrefix(a.String()); {
		case err != nil || prefix.Addr().Is6() != ipv6:
		case prefix.Addr().IsLinkLocalUnicast():
			local = append(local, prefix.Addr())
		default:
			wide = append(wide, prefix.Addr())
		}
	}
	if wide != nil || local != nil {
		return append(wide, local...), nil
	}
	example := netip.MustParseAddr("169.254.1.1")
	if ipv6 {
		example = netip.MustParseAddr("fe80::1")
	}
	return nil, &Problem{fmt.Sprintf("%s has no %s address, which the group's address calls for", ifi.Name, Version(ipv6)), AddCommand(ifi, example)}
}

// AddCommand returns the command that gives an interface an address, with its usual prefix.
func AddCommand(ifi *net.Interface, a netip.Addr) string {
	bits := 24
	if a.Is6() {
		bits = 64
	} else if a.IsLinkLocalUnicast() {
		bits = 16
	}
	return fmt.Sprintf("ip address add %s dev %s", netip.PrefixFrom(a, bits), ifi.Name)
}
