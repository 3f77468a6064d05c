// Package doctor checks what usually keeps a network interface or an SDR from
// carrying a run. It changes nothing.
package doctor

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/radio/netif"
)

// A Finding is the outcome of one check.
type Finding struct {
	Check   string `json:"check"`
	OK      bool   `json:"ok"`
	Reason  string `json:"reason"`
	Mend    string `json:"mend,omitempty"`
	Warning bool   `json:"warning,omitempty"` // it is OK, but may not be
}

func good(check, reason string) Finding { return Finding{Check: check, OK: true, Reason: reason} }

func bad(check, reason, mend string) Finding {
	return Finding{Check: check, Reason: reason, Mend: mend}
}

// Examine checks an interface for the groups and addresses that the settings name. It sends nothing.
func Examine(name string, settings *setting.Set) ([]Finding, error) {
	if runtime.GOOS != "linux" {
		return nil, errors.New("--iface works only on Linux")
	}
	p, err := profile.From(settings)
	if err != nil {
		return nil, err
	}
	ifi, err := netif.Find(name)
	if err != nil {
		return nil, err
	}
	ipv6 := p.Groups[0].Address.Is6()
	findings := append([]Finding{state(ifi)}, addresses(ifi, ipv6, settings)...)
	findings = append(findings, multicast(ifi, ipv6), reversePath(ifi, ipv6))
	return append(findings, ports(p)...), nil
}

func state(ifi *net.Interface) Finding {
	const check = "link"
	if problem := netif.State(ifi); problem != nil {
		return bad(check, problem.Reason, problem.Mend)
	}
	return good(check, ifi.Name+" is up")
}

func addresses(ifi *net.Interface, ipv6 bool, settings *setting.Set) (findings []Finding) {
	const check = "address"
	own, err := netif.Addresses(ifi, ipv6)
	if problem, ok := errors.AsType[*netif.Problem](err); ok {
		findings = append(findings, bad(check, problem.Reason, problem.Mend))
	} else if err != nil {
		return []Finding{bad(check, err.Error(), "")}
	} else {
		findings = append(findings, good(check, ifi.Name+" has "+strings.Trim(fmt.Sprint(own), "[]")))
	}
	// The other party's address may be set too, and belongs to another host.
	var foreign []netip.Addr
	for _, key := range []setting.Key[netip.Addr]{profile.SSAddress, profile.UEAddress} {
		switch a := key.Get(settings); {
		case !a.IsValid():
		case a.Is6() != ipv6:
			findings = append(findings, bad(check, fmt.Sprintf("%s is %s, but the group's address is %s", key.Name(), a, netif.Version(ipv6)), "set "+key.Name()+" to auto"))
		case bind(netip.AddrPortFrom(a.WithZone(ifi.Name), 0)) == nil:
			findings = append(findings, good(check, fmt.Sprintf("%s %s is this host's", key.Name(), a)))
		default:
			foreign = append(foreign, a)
		}
	}
	if len(foreign) == 2 {
		reason := fmt.Sprintf("neither %s %s nor %s %s is this host's", profile.SSAddress.Name(), foreign[0], profile.UEAddress.Name(), foreign[1])
		findings = append(findings, bad(check, reason, netif.AddCommand(ifi, foreign[0])))
	}
	return findings
}

func multicast(ifi *net.Interface, ipv6 bool) Finding {
	const check = "multicast"
	switch loopback := ifi.Flags&net.FlagLoopback != 0; {
	case loopback && ipv6:
		return bad(check, ifi.Name+" carries no IPv6 multicast", "use an IPv4 group, or a veth pair")
	case !loopback && ifi.Flags&net.FlagMulticast == 0:
		return bad(check, ifi.Name+" lacks the MULTICAST flag", "ip link set "+ifi.Name+" multicast on")
	}
	return good(check, ifi.Name+" carries multicast")
}

// ports binds as the bearer does: Go shares the port of a multicast address, and joins no group.
func ports(p *profile.Profile) (findings []Finding) {
	const check = "port"
	var seen []uint16
	for _, g := range p.Groups {
		for _, dst := range []netip.AddrPort{g.MONP(), g.Media.Speech, g.Media.Floor} {
			port := dst.Port()
			if slices.Contains(seen, port) {
				continue
			}
			seen = append(seen, port)
			switch err := bind(netip.AddrPortFrom(g.Address, port)); {
			case err == nil:
				findings = append(findings, good(check, fmt.Sprintf("UDP port %d can be used", port)))
			case errors.Is(err, syscall.EADDRINUSE):
				findings = append(findings, bad(check, fmt.Sprintf("UDP port %d is taken by a program that does not share it", port),
					fmt.Sprintf("stop the program that this names: ss -ulpn sport = :%d", port)))
			default:
				findings = append(findings, bad(check, err.Error(), "choose another port, or run with the rights for this one"))
			}
		}
	}
	return findings
}

func bind(a netip.AddrPort) error {
	network := "udp4"
	if a.Addr().Is6() {
		network = "udp6"
	}
	conn, err := net.ListenUDP(network, net.UDPAddrFromAddrPort(a))
	if err != nil {
		return err
	}
	return conn.Close()
}
