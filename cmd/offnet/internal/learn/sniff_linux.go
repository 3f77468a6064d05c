package learn

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"golang.org/x/sys/unix"

	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/radio/netif"
	"example.com/mcptt/internal/wire/capture"
)

// sniff has the loop call take with every UDP datagram on an interface, at the kernel's timestamp.
func sniff(l *loop.Loop, name string, take func(*capture.Datagram)) (stop func(), err error) {
	ifi, err := netif.Find(name)
	if err != nil {
		return nil, err
	} else if problem := netif.State(ifi); problem != nil {
		return nil, problem
	}
	fd, err := openPacketSocket(ifi)
	if err != nil {
		return nil, fmt.Errorf("listening on %s: %w", name, err)
	}
	buffer, control := make([]byte, 1<<16), make([]byte, 128)
	unwatch := loop.Watch(l, fd, func() {
		for range 256 { // then the loop has its turn
			n, controlSize, _, from, err := unix.Recvmsg(fd, buffer, control, 0)
			if err != nil {
				return
			}
			// A loopback shows each packet twice.
			if a, ok := from.(*unix.SockaddrLinklayer); ok && a.Pkttype == unix.PACKET_OUTGOING && ifi.Flags&net.FlagLoopback != 0 {
				continue
			}
			if d := datagramIn(buffer[:n]); d != nil {
				d.At = loop.TimeOf(l, stampIn(control[:controlSize]))
				l.At(d.At, func() { take(d) })
			}
		}
	})
	return func() {
		unwatch()
		_ = unix.Close(fd) // it was only read
	}, nil
}

func openPacketSocket(ifi *net.Interface) (int, error) {
	fd, err := unix.Socket(unix.AF_PACKET, unix.SOCK_DGRAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return 0, err
	}
	everyProtocol := binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, unix.ETH_P_ALL))
	if err := errors.Join(
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_TIMESTAMPNS, 1),
		unix.SetsockoptPacketMreq(fd, unix.SOL_PACKET, unix.PACKET_ADD_MEMBERSHIP, &unix.PacketMreq{Ifindex: int32(ifi.Index), Type: unix.PACKET_MR_ALLMULTI}),
		unix.Bind(fd, &unix.SockaddrLinklayer{Protocol: everyProtocol, Ifindex: ifi.Index}),
	); err != nil {
		return 0, errors.Join(err, unix.Close(fd))
	}
	return fd, nil
}

func stampIn(control []byte) time.Time {
	messages, _ := unix.ParseSocketControlMessage(control) // without a stamp, now is near enough
	for _, m := range messages {
		var stamp unix.Timespec
		if _, err := binary.Decode(m.Data, binary.NativeEndian, &stamp); err == nil && m.Header.Type == unix.SCM_TIMESTAMPNS {
			return time.Unix(stamp.Unix())
		}
	}
	return time.Now()
}

// datagramIn checks no checksum, since the host's own packets have none yet.
func datagramIn(ip []byte) *capture.Datagram {
	version := layers.LayerTypeIPv4
	if len(ip) > 0 && ip[0]>>4 == 6 {
		version = layers.LayerTypeIPv6
	}
	packet := gopacket.NewPacket(ip, version, gopacket.DecodeOptions{Lazy: true, NoCopy: true})
	udp, ok := packet.TransportLayer().(*layers.UDP)
	if !ok || packet.NetworkLayer() == nil {
		return nil
	}
	flow := packet.NetworkLayer().NetworkFlow()
	src, _ := netip.AddrFromSlice(flow.Src().Raw())
	dst, _ := netip.AddrFromSlice(flow.Dst().Raw())
	return &capture.Datagram{Src: netip.AddrPortFrom(src, uint16(udp.SrcPort)), Dst: netip.AddrPortFrom(dst, uint16(udp.DstPort)), Payload: bytes.Clone(udp.Payload)}
}
