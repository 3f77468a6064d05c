// Package sipua joins SIP and media sockets to a loop. The SS and the built-in
// client both stand on it. Goroutines only read; all else happens on the loop.
package sipua

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/radio/udpaddr"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/pc5"
)

// A Host is one party's place on the network.
type Host struct {
	Loop  *loop.Loop
	Addr  netip.Addr    // may be the wildcard
	Trace *trace.Source // takes the packets
	Peer  string        // the other party's name there
	// UDPLimit is the size of the longest request that goes by UDP where TCP is possible.
	UDPLimit int
	// Rewrite, if set, changes what is about to be sent. Nil loses it.
	Rewrite func([]byte) []byte
	// Warn hears of errors that have no caller to go back to.
	Warn func(error)
	// Received, if set, hears of each SIP and control message that comes.
	Received func()
	// Sent counts those that leave.
	Sent int

	closed  chan struct{}
	closers []func() error
	routes  map[netip.Addr]netip.Addr
}

// ttl is only for the trace, as the sockets do not tell it.
const ttl = 64

// Resolve reads HOST:PORT. An empty host is the IPv4 wildcard.
func Resolve(hostPort string) (netip.AddrPort, error) {
	if _, port, err := net.SplitHostPort(hostPort); err != nil || port == "" {
		return netip.AddrPort{}, fmt.Errorf("%q is not HOST:PORT, such as 127.0.0.1:5060", hostPort)
	}
	addr, err := net.ResolveUDPAddr("udp", hostPort)
	if err != nil {
		return netip.AddrPort{}, err
	}
	if addr.IP == nil {
		addr.IP = net.IPv4zero
	}
	return unmap(addr.AddrPort()), nil
}

func unmap(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr().Unmap(), a.Port()) }

// Facing returns the host's own address as a peer sees it.
func (h *Host) Facing(peer netip.Addr) netip.Addr {
	if !h.Addr.IsUnspecified() {
		return h.Addr
	}
	local, known := h.routes[peer]
	if !known {
		if local, _ = Route(peer); !local.IsValid() { // the send will then say why
			local = h.Addr
		}
		h.face(peer, local)
	}
	return local
}

// face notes at which of our addresses a peer knows us.
func (h *Host) face(peer, local netip.Addr) {
	if h.routes == nil || len(h.routes) > 64 {
		h.routes = map[netip.Addr]netip.Addr{}
	}
	h.routes[peer] = local
}

// Route returns the local address that reaches a peer. It sends nothing.
func Route(peer netip.Addr) (netip.Addr, error) {
	c, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(netip.AddrPortFrom(peer, 9)))
	if err != nil {
		return netip.Addr{}, err
	}
	return c.LocalAddr().(*net.UDPAddr).AddrPort().Addr().Unmap(), c.Close()
}

func (h *Host) network(transport string) string {
	if h.Addr.Is4() {
		return transport + "4"
	}
	return transport + "6"
}

// own has the host close something when it closes.
func (h *Host) own(closer func() error) {
	if h.closed == nil {
		h.closed = make(chan struct{})
	}
	h.closers = append(h.closers, closer)
}

// hand runs fn on the loop and waits for that, so that a flood stays in the
// socket and not in memory. It reports false once the host is closed.
func (h *Host) hand(fn func()) bool {
	done := make(chan struct{})
	h.Loop.Post(func() {
		defer close(done)
		if !h.isClosed() {
			fn()
		}
	})
	select {
	case <-done:
		return true
	case <-h.closed:
		return false
	}
}

func (h *Host) isClosed() bool {
	select {
	case <-h.closed:
		return true
	default:
		return false
	}
}

// Close closes every socket of the host.
func (h *Host) Close() (err error) {
	if h.closed == nil || h.isClosed() {
		return nil
	}
	close(h.closed)
	for _, closer := range slices.Backward(h.closers) {
		err = errors.Join(err, closer())
	}
	return err
}

func (h *Host) received() {
	if h.Received != nil {
		h.Received()
	}
}

func (h *Host) rewrite(payload []byte) []byte {
	if h.Rewrite == nil {
		return payload
	}
	return h.Rewrite(payload)
}

// record traces a packet as the host's own, or else as the peer's.
func (h *Host) record(own bool, local, remote netip.AddrPort, tcp bool, payload []byte, messages ...field.Message) {
	if !h.Trace.On() {
		return
	}
	source, p := *h.Trace, pc5.Packet{Src: local, Dst: remote, TTL: ttl, Payload: payload, At: h.Loop.Now()}
	if !own {
		source.Party, p.Src, p.Dst = h.Peer, remote, local
	}
	source.Sink = func(e trace.Event) {
		e.Packet.TCP = tcp
		h.Trace.Sink(e)
	}
	dissect.Trace(&source, p, messages)
}

// A socket is a bound UDP port.
type socket struct {
	*net.UDPConn
	host *Host
	port uint16
}

func (h *Host) bind(port uint16) (*socket, error) {
	c, err := net.ListenUDP(h.network("udp"), net.UDPAddrFromAddrPort(netip.AddrPortFrom(h.Addr, port)))
	if err != nil {
		return nil, err
	}
	return &socket{c, h, c.LocalAddr().(*net.UDPAddr).AddrPort().Port()}, nil
}

// serve reads until the host closes.
func (s *socket) serve(receive func(payload []byte, from netip.AddrPort)) {
	s.host.own(s.Close)
	udpaddr.Enable(s.UDPConn)
	go func() {
		buffer, control := make([]byte, 1<<16), make([]byte, udpaddr.ControlSize)
		for open := true; open; {
			n, controlSize, _, from, err := s.ReadMsgUDPAddrPort(buffer, control)
			payload := slices.Clone(buffer[:max(n, 0)])
			open = s.host.hand(func() {
				if err != nil {
					s.host.Warn(err)
					return
				}
				if asked := udpaddr.Destination(control[:controlSize]); asked.IsValid() {
					s.host.face(from.Addr().Unmap(), asked)
				}
				receive(payload, unmap(from))
			})
		}
	}()
}

// send sends from the address at which the peer knows us (RFC 3581 4).
func (s *socket) send(payload []byte, to netip.AddrPort) error {
	var from netip.Addr
	if s.host.Addr.IsUnspecified() {
		from = s.host.Facing(to.Addr())
	}
	return udpaddr.Send(s.UDPConn, payload, from, to)
}

func (s *socket) facing(peer netip.AddrPort) netip.AddrPort {
	return netip.AddrPortFrom(s.host.Facing(peer.Addr()), s.port)
}
