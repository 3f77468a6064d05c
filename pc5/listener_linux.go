package pc5

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"strings"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/net/bpf"
	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
	"golang.org/x/sys/unix"

	"example.com/mcptt/internal/core/loop"
)

const (
	batchSize     = 16
	batchesAtOnce = 64 // so that a flood cannot starve the timers
	receiveBuffer = 4 << 20
	anyPort       = 0 // makes a listener's socket a raw one
)

// A socketListener is the socket for one destination.
type socketListener struct {
	bearer  *multicast
	dst     netip.AddrPort
	receive func(Packet) // nil once stopped
	conn    net.PacketConn
	fd      int
	reader  interface {
		ReadBatch([]ipv4.Message, int) (int, error)
		bpf.Setter
	}
	unwatch func()
}

func newBatch() []ipv4.Message {
	batch := make([]ipv4.Message, batchSize)
	for i := range batch {
		batch[i] = ipv4.Message{Buffers: [][]byte{make([]byte, 1<<16)}, OOB: make([]byte, 256)}
	}
	return batch
}

func (m *multicast) listen(dst netip.AddrPort, receive func(Packet)) (*socketListener, error) {
	l := &socketListener{bearer: m, dst: dst, receive: receive}
	config := net.ListenConfig{Control: func(_, _ string, c syscall.RawConn) error {
		var err error
		controlErr := c.Control(func(fd uintptr) { err = l.setOptions(int(fd)) })
		return errors.Join(controlErr, err)
	}}
	network, address := m.network(dst.Addr()), m.scoped(dst).String()
	if dst.Port() == anyPort {
		network, address = strings.Replace(network, "udp", "ip", 1)+":17", m.scoped(dst).Addr().String()
	}
	var err error
	if l.conn, err = config.ListenPacket(context.Background(), network, address); err != nil {
		return nil, err
	}
	var joiner interface {
		JoinGroup(*net.Interface, net.Addr) error
	}
	if dst.Addr().Is6() {
		c := ipv6.NewPacketConn(l.conn)
		l.reader, joiner, err = c, c, c.SetControlMessage(ipv6.FlagDst|ipv6.FlagInterface|ipv6.FlagHopLimit, true)
	} else {
		c := ipv4.NewPacketConn(l.conn)
		l.reader, joiner, err = c, c, c.SetControlMessage(ipv4.FlagDst|ipv4.FlagInterface|ipv4.FlagTTL, true)
	}
	if err == nil && dst.Addr().IsMulticast() {
		err = joiner.JoinGroup(m.ifi, net.UDPAddrFromAddrPort(dst))
	}
	if err != nil {
		return nil, errors.Join(err, l.conn.Close())
	}
	l.unwatch = loop.Watch(m.loop, l.fd, l.read)
	return l, nil
}

func (l *socketListener) setOptions(fd int) error {
	l.fd = fd
	// Only spares work: read filters as well, and old kernels lack the option.
	if l.dst.Addr().Is6() {
		_ = unix.SetsockoptInt(fd, unix.IPPROTO_IPV6, unix.IPV6_MULTICAST_ALL, 0)
	} else {
		_ = unix.SetsockoptInt(fd, unix.IPPROTO_IP, unix.IP_MULTICAST_ALL, 0)
	}
	return errors.Join(
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1),
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_TIMESTAMPNS, 1),
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUF, receiveBuffer),
	)
}

func (l *socketListener) stop() {
	if l.receive == nil {
		return
	}
	l.receive = nil
	l.bearer.dropped += l.dropped()
	delete(l.bearer.listeners, l)
	l.unwatch()
	_ = l.conn.Close() // nothing was written
}

// read hands what has arrived to the loop, each packet at its time of arrival.
func (l *socketListener) read() {
	for range batchesAtOnce {
		n, err := l.reader.ReadBatch(l.bearer.batch, unix.MSG_DONTWAIT)
		if err != nil {
			return // empty: an unconnected UDP socket reports nothing else
		}
		for i := range n {
			if p, ok := l.packet(&l.bearer.batch[i]); ok {
				l.schedule(p)
			}
		}
		if n < batchSize {
			return
		}
	}
}

func (l *socketListener) schedule(p Packet) {
	l.bearer.loop.At(p.At, func() {
		if l.receive != nil {
			l.bearer.latest = p.At
			l.receive(p)
		}
	})
}

// packet drops the bearer's own datagrams, and those to other groups or from
// other interfaces: Go binds a multicast socket to the wildcard address.
func (l *socketListener) packet(m *ipv4.Message) (Packet, bool) {
	var from net.UDPAddr
	switch a := m.Addr.(type) {
	case *net.UDPAddr:
		from.IP, from.Port = a.IP, a.Port
	case *net.IPAddr:
		from.IP = a.IP
	}
	src := netip.AddrPortFrom(from.AddrPort().Addr().Unmap(), uint16(from.Port))
	oob := m.OOB[:m.NN]
	var ok bool
	var to net.IP
	var index, ttl int
	if l.dst.Addr().Is6() {
		var c ipv6.ControlMessage
		ok = c.Parse(oob) == nil
		to, index, ttl = c.Dst, c.IfIndex, c.HopLimit
	} else {
		var c ipv4.ControlMessage
		ok = c.Parse(oob) == nil
		to, index, ttl = c.Dst, c.IfIndex, c.TTL
	}
	p := Packet{Src: src, Dst: l.dst, TTL: uint8(ttl), Payload: m.Buffers[0][:m.N]}
	if l.dst.Port() == anyPort {
		ok = ok && unwrap(&p)
	}
	if !ok || p.Src == l.bearer.source || !to.Equal(l.dst.Addr().AsSlice()) || to.IsMulticast() && index != l.bearer.ifi.Index {
		return Packet{}, false
	}
	p.Payload, p.At = bytes.Clone(p.Payload), l.arrival(oob)
	return p, true
}

// arrival returns the kernel's stamp in loop time.
func (l *socketListener) arrival(oob []byte) time.Duration {
	for len(oob) > 0 {
		header, data, rest, err := unix.ParseOneSocketControlMessage(oob)
		if err != nil {
			break
		}
		if header.Level == unix.SOL_SOCKET && header.Type == unix.SCM_TIMESTAMPNS {
			var stamp unix.Timespec
			if _, err := binary.Decode(data, binary.NativeEndian, &stamp); err == nil {
				return loop.TimeOf(l.bearer.loop, time.Unix(stamp.Unix()))
			}
		}
		oob = rest
	}
	return l.bearer.loop.Now()
}

func (l *socketListener) dropped() uint64 {
	var info [unix.SK_MEMINFO_VARS]uint32
	size := uint32(unsafe.Sizeof(info))
	_, _, errno := unix.Syscall6(unix.SYS_GETSOCKOPT, uintptr(l.fd), unix.SOL_SOCKET, unix.SO_MEMINFO,
		uintptr(unsafe.Pointer(&info)), uintptr(unsafe.Pointer(&size)), 0)
	if errno != 0 {
		return 0
	}
	return uint64(info[unix.SK_MEMINFO_DROPS])
}
