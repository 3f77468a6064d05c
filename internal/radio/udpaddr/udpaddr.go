// Package udpaddr lets a UDP socket on the wildcard address answer from the
// address that was asked. A client may take an answer from no other.
package udpaddr

import (
	"net"
	"net/netip"

	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

// ControlSize is enough for the control message that Destination reads.
const ControlSize = 128

// Enable has a wildcard socket tell where each datagram was sent. On a system
// that cannot, answers leave from the address of the route.
func Enable(c *net.UDPConn) {
	switch local := c.LocalAddr().(*net.UDPAddr).IP; {
	case !local.IsUnspecified():
	case local.To4() != nil:
		_ = ipv4.NewPacketConn(c).SetControlMessage(ipv4.FlagDst, true)
	default:
		_ = ipv6.NewPacketConn(c).SetControlMessage(ipv6.FlagDst, true)
	}
}

// Destination returns the unicast address in a datagram's control message, or the zero value.
func Destination(control []byte) netip.Addr {
	var v4 ipv4.ControlMessage
	var v6 ipv6.ControlMessage
	if len(control) == 0 || v4.Parse(control) != nil || v6.Parse(control) != nil {
		return netip.Addr{}
	}
	if addr, _ := netip.AddrFromSlice(append(v4.Dst, v6.Dst...)); addr.IsGlobalUnicast() || addr.IsLoopback() {
		return addr.Unmap()
	}
	return netip.Addr{}
}

// Send sends a datagram from an address. If that is the zero value, or one that
// cannot send, such as a subnet's broadcast address, the system chooses.
func Send(c *net.UDPConn, payload []byte, from netip.Addr, to netip.AddrPort) (err error) {
	if from.IsValid() {
		control := (&ipv6.ControlMessage{Src: from.AsSlice()}).Marshal()
		if from.Is4() {
			control = (&ipv4.ControlMessage{Src: from.AsSlice()}).Marshal()
		}
		if _, _, err = c.WriteMsgUDPAddrPort(payload, control, to); err == nil {
			return nil
		}
	}
	_, err = c.WriteToUDPAddrPort(payload, to)
	return err
}
