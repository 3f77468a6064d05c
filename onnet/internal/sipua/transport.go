package sipua

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"slices"
	"time"

	"example.com/mcptt/internal/wire/mcsip"
)

const (
	maxConnections = 32
	defaultPort    = 5060
	// stall is how long a TCP peer may take to connect, to take our message, or
	// to go on with its own.
	stall = 2 * time.Second
	// probe is how long a peer that has only shown UDP may take to accept TCP.
	probe = 250 * time.Millisecond
)

// A Flow is the way to a peer.
type Flow struct {
	Remote netip.AddrPort
	TCP    bool
	listen uint16 // where to connect if the connection is gone; 0 for Remote's port
}

// Transport returns UDP or TCP.
func (f Flow) Transport() string {
	if f.TCP {
		return "TCP"
	}
	return "UDP"
}

func (f Flow) atPort(port int) Flow {
	if port <= 0 || port > 0xFFFF {
		port = defaultPort
	}
	if f.listen = uint16(port); !f.TCP {
		f.Remote = netip.AddrPortFrom(f.Remote.Addr(), f.listen)
	}
	return f
}

// transport carries SIP over UDP and TCP on one port. sipgo's own would not do:
// it drops what it cannot parse, and may reorder what it can.
type transport struct {
	host        *Host
	udp         *socket
	connections []*connection
	udpOnly     netip.AddrPort // the last peer that did not accept TCP
	receive     func(*mcsip.Message, Flow)
}

type connection struct {
	*net.TCPConn
	local, remote netip.AddrPort
}

func (t *transport) listen(port uint16) error {
	var listener *net.TCPListener
	for tries := 20; listener == nil; tries-- {
		udp, err := t.host.bind(port)
		if err != nil {
			return err
		}
		t.udp = udp
		if listener, err = net.ListenTCP(t.host.network("tcp"), net.TCPAddrFromAddrPort(netip.AddrPortFrom(t.host.Addr, udp.port))); err != nil {
			if err = errors.Join(err, udp.Close()); port != 0 || tries == 0 {
				return err
			}
		}
	}
	t.udp.serve(func(payload []byte, from netip.AddrPort) {
		if !isKeepAlive(payload) {
			t.arrived(payload, t.udp.facing(from), Flow{Remote: from})
		}
	})
	t.host.own(func() error {
		for len(t.connections) > 0 {
			t.drop(t.connections[0])
		}
		return listener.Close()
	})
	go t.accept(listener)
	return nil
}

// isKeepAlive knows the datagrams with which clients keep a NAT open: line ends,
// up to four octets of anything, and a STUN Binding Request (RFC 5626 4.4.2).
func isKeepAlive(payload []byte) bool {
	const stunCookie = "\x21\x12\xa4\x42"
	return len(bytes.TrimSpace(payload)) <= 4 || len(payload) >= 20 && string(payload[:2]) == "\x00\x01" && string(payload[4:8]) == stunCookie
}

func (t *transport) accept(listener *net.TCPListener) {
	for {
		c, err := listener.AcceptTCP()
		if err != nil {
			t.host.hand(func() { t.host.Warn(err) })
			return
		}
		if !t.host.hand(func() { t.adopt(c) }) {
			_ = c.Close() // nothing was said on it
			return
		}
	}
}

func (t *transport) adopt(tcp *net.TCPConn) *connection {
	c := &connection{tcp, unmap(tcp.LocalAddr().(*net.TCPAddr).AddrPort()), unmap(tcp.RemoteAddr().(*net.TCPAddr).AddrPort())}
	if len(t.connections) == maxConnections {
		t.drop(t.connections[maxConnections-1]) // the newest, as the peer's is among the oldest
	}
	t.connections = append(t.connections, c)
	t.host.face(c.remote.Addr(), c.local.Addr())
	go t.read(c)
	return c
}

func (t *transport) drop(c *connection) {
	t.connections = slices.DeleteFunc(t.connections, func(other *connection) bool { return other == c })
	_ = c.Close() // every write has been checked
}

// read cuts a stream into messages. One that breaks off is passed on as it is,
// so that a step can say what is wrong with it.
func (t *transport) read(c *connection) {
	defer t.host.hand(func() { t.drop(c) })
	var stream []byte
	buffer := make([]byte, 1<<14)
	for {
		var deadline time.Time
		if len(stream) > 0 {
			deadline = time.Now().Add(stall)
		}
		_ = c.SetReadDeadline(deadline) // the read fails as well
		n, err := c.Read(buffer)
		for stream = append(stream, buffer[:n]...); ; {
			stream = bytes.TrimLeft(stream, "\r\n")
			size := mcsip.Frame(stream)
			if size == 0 && err != nil {
				size = len(stream)
			}
			if size == 0 {
				break
			}
			message := slices.Clone(stream[:size])
			if stream = stream[size:]; !t.host.hand(func() { t.arrived(message, c.local, Flow{Remote: c.remote, TCP: true}) }) {
				return
			}
		}
		if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
			return
		}
	}
}

func (t *transport) arrived(payload []byte, local netip.AddrPort, flow Flow) {
	m := mcsip.Parse(payload, flow.TCP)
	t.host.received()
	t.host.record(false, local, flow.Remote, flow.TCP, payload, m.Dissected())
	t.receive(m, flow)
}

// Write sends octets as they are.
func (t *transport) Write(flow Flow, payload []byte) (err error) {
	if payload = t.host.rewrite(payload); payload == nil {
		return nil
	}
	local, remote := t.udp.facing(flow.Remote), flow.Remote
	if !flow.TCP {
		err = t.udp.send(payload, remote)
	} else if c, dialErr := t.connect(flow, stall); dialErr != nil {
		err = dialErr
	} else {
		local, remote = c.local, c.remote
		if err = c.SetWriteDeadline(time.Now().Add(stall)); err == nil {
			_, err = c.Write(payload)
		}
		if err != nil {
			t.drop(c)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot send SIP: %w", err)
	}
	t.host.Sent++
	t.host.record(true, local, remote, flow.TCP, payload, mcsip.Dissect(payload))
	return nil
}

// Reach waits a moment for a TCP peer that has closed its connection to listen
// again, as a script does that registers with one process and answers with the
// next. On UDP, retransmission does that.
func (t *transport) Reach(flow Flow) {
	for end := time.Now().Add(stall); flow.TCP && time.Now().Before(end); time.Sleep(stall / 40) {
		if _, err := t.connect(flow, stall); err == nil {
			return
		}
	}
}

// needsTCP reports whether a request is too long for UDP, and the peer accepts
// TCP at the same port (RFC 3261 18.1.1).
func (t *transport) needsTCP(flow Flow, size int) bool {
	if size <= t.host.UDPLimit || flow.Remote == t.udpOnly {
		return false
	}
	_, err := t.connect(flow, probe)
	if err != nil {
		t.udpOnly = flow.Remote
	}
	return err == nil
}

func (t *transport) connect(flow Flow, timeout time.Duration) (*connection, error) {
	listening := flow.Remote
	if flow.listen != 0 {
		listening = netip.AddrPortFrom(flow.Remote.Addr(), flow.listen)
	}
	for _, remote := range []netip.AddrPort{flow.Remote, listening} {
		if i := slices.IndexFunc(t.connections, func(c *connection) bool { return c.remote == remote }); i >= 0 {
			return t.connections[i], nil
		}
	}
	dialer := net.Dialer{Timeout: timeout, LocalAddr: net.TCPAddrFromAddrPort(netip.AddrPortFrom(t.host.Facing(listening.Addr()), 0))}
	c, err := dialer.Dial("tcp", listening.String())
	if err != nil {
		return nil, err
	}
	return t.adopt(c.(*net.TCPConn)), nil
}
