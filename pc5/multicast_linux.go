package pc5

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"syscall"
	"time"

	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
	"golang.org/x/sys/unix"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/radio/netif"
)

// multicast sends everything from one socket, so that its datagrams keep their
// order and are known by their source address and port when they loop back.
type multicast struct {
	loop      *loop.Loop
	ifi       *net.Interface
	sender    *net.UDPConn
	source    netip.AddrPort
	batch     []ipv4.Message // read buffers, shared by the listeners
	listeners map[*socketListener]struct{}
	dropped   uint64
	latest    time.Duration // when the last packet that was handed on arrived

	overhearer *rawListener // nil until Overhear
}

// OpenMulticast returns a bearer on a network interface, on Linux alone. The
// loop must be a real one. Other programs on the host may use the same ports,
// and hear the bearer as it hears them.
func OpenMulticast(l *loop.Loop, config MulticastConfig) (Bearer, error) {
	if l.IsVirtual() {
		return nil, errors.New("a bearer on a network interface needs real time")
	}
	ifi, err := netif.Find(config.Interface)
	if err != nil {
		return nil, err
	} else if ifi.Flags&net.FlagUp == 0 { // a carrier may come only when the device is switched on
		return nil, netif.State(ifi)
	}
	m := &multicast{loop: l, ifi: ifi, batch: newBatch(), listeners: map[*socketListener]struct{}{}}
	// A new IPv6 address cannot be used until the kernel has found it unique.
	const detection, pause = 3 * time.Second, 100 * time.Millisecond
	for waited := time.Duration(0); ; waited += pause {
		if err = m.bind(config); err == nil {
			break
		} else if !config.IPv6 || !errors.Is(err, syscall.EADDRNOTAVAIL) || waited >= detection {
			return nil, err
		}
		time.Sleep(pause)
	}
	if config.IPv6 {
		c := ipv6.NewPacketConn(m.sender)
		err = errors.Join(c.SetMulticastInterface(ifi), c.SetMulticastLoopback(true), c.SetMulticastHopLimit(TTL), c.SetHopLimit(TTL))
	} else {
		c := ipv4.NewPacketConn(m.sender)
		err = errors.Join(c.SetMulticastInterface(ifi), c.SetMulticastLoopback(true), c.SetMulticastTTL(TTL), c.SetTTL(TTL))
	}
	if err = errors.Join(err, m.pinUnicast()); err != nil {
		return nil, errors.Join(fmt.Errorf("interface %s: %w", ifi.Name, err), m.sender.Close())
	}
	return m, nil
}

// bind opens the sending socket. Unbound, one on lo would send from 0.0.0.0.
func (m *multicast) bind(config MulticastConfig) error {
	sources, err := config.sources(m.ifi)
	for _, addr := range sources {
		if m.sender, err = net.ListenUDP(m.network(addr), net.UDPAddrFromAddrPort(m.scoped(netip.AddrPortFrom(addr, 0)))); err == nil {
			m.source = netip.AddrPortFrom(addr, m.sender.LocalAddr().(*net.UDPAddr).AddrPort().Port())
			return nil
		}
		err = fmt.Errorf("interface %s: cannot send from %s: %w", m.ifi.Name, addr, err)
	}
	return err
}

// pinUnicast keeps private calls on the interface, whatever the routes say. For
// IPv4 it also makes a peer reachable that no route leads to.
func (m *multicast) pinUnicast() error {
	level, option := unix.IPPROTO_IP, unix.IP_UNICAST_IF
	if source := m.source.Addr(); source.Is6() && source.IsLinkLocalUnicast() {
		return nil // its zone has done it
	} else if source.Is6() {
		level, option = unix.IPPROTO_IPV6, unix.IPV6_UNICAST_IF
	}
	raw, err := m.sender.SyscallConn()
	if err != nil {
		return err
	}
	index := [4]byte(binary.BigEndian.AppendUint32(nil, uint32(m.ifi.Index))) // in network order, unlike other options
	controlErr := raw.Control(func(fd uintptr) { err = unix.SetsockoptInet4Addr(int(fd), level, option, index) })
	return errors.Join(controlErr, err)
}

func (m *multicast) Source() netip.AddrPort { return m.source }

// Dropped returns how many datagrams the kernel dropped for lack of buffer.
func (m *multicast) Dropped() uint64 {
	dropped := m.dropped
	for l := range m.listeners {
		dropped += l.dropped()
	}
	return dropped
}

// Doubt tells a bench why the channel may be to blame for a device's silence.
func (m *multicast) Doubt(time.Duration) string {
	ifi, err := net.InterfaceByIndex(m.ifi.Index)
	if err != nil {
		return "interface " + m.ifi.Name + " is gone"
	} else if problem := netif.State(ifi); problem != nil {
		return problem.Error()
	}
	return ""
}

func (m *multicast) Send(dst netip.AddrPort, payload []byte) error {
	if _, err := m.sender.WriteToUDPAddrPort(payload, m.scoped(dst)); err != nil {
		return fmt.Errorf("interface %s: %w", m.ifi.Name, err)
	}
	return nil
}

func (m *multicast) Listen(dst netip.AddrPort, receive func(Packet)) (func(), error) {
	if dst.Port() == anyPort {
		return nil, fmt.Errorf("interface %s: cannot listen on %s: no datagram goes to port 0", m.ifi.Name, dst)
	} else if m.Overhears(dst) {
		return m.overhearer.tap(dst, receive), nil
	}
	l, err := m.listen(dst, receive)
	if err != nil {
		return nil, fmt.Errorf("interface %s: cannot listen on %s: %w", m.ifi.Name, dst, err)
	}
	m.listeners[l] = struct{}{}
	return l.stop, nil
}

func (m *multicast) Close() error {
	for l := range m.listeners {
		l.stop()
	}
	return m.sender.Close()
}

func (m *multicast) network(a netip.Addr) string {
	if a.Is6() {
		return "udp6"
	}
	return "udp4"
}

// scoped ties a link-local IPv6 address to the interface.
func (m *multicast) scoped(a netip.AddrPort) netip.AddrPort {
	if a.Addr().IsLinkLocalUnicast() || a.Addr().IsLinkLocalMulticast() {
		return netip.AddrPortFrom(a.Addr().WithZone(m.ifi.Name), a.Port())
	}
	return a
}
