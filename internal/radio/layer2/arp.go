package layer2

import (
	"bytes"
	"net/netip"
	"slices"
)

// An ARP packet (RFC 826) is hardware type(2) protocol(2) the two address lengths(2)
// operation(2), and then the sender's and the target's hardware and IP address.
const (
	arpHeaderSize = 8
	arpRequest    = 1
	arpReply      = 2
)

// arpOverEthernet begins a request in the form that IP stacks know best.
var arpOverEthernet = []byte{0, 1, 8, 0, 6, 4, 0, arpRequest}

// An ARPPacket is a request or a reply about an IPv4 address.
type ARPPacket struct {
	Sender, Target netip.Addr
	header, from   []byte // from is the sender's hardware address
}

// ParseARP takes any type of hardware whose address has room for a layer-2 ID.
func ParseARP(b []byte) (ARPPacket, bool) {
	if len(b) < arpHeaderSize || b[2] != 8 || b[3] != 0 || b[5] != 4 || b[6] != 0 || b[7] != arpRequest && b[7] != arpReply {
		return ARPPacket{}, false
	}
	n, rest := int(b[4]), b[arpHeaderSize:]
	if n < 3 || len(rest) < 2*(n+4) {
		return ARPPacket{}, false
	}
	return ARPPacket{netip.AddrFrom4([4]byte(rest[n:])), netip.AddrFrom4([4]byte(rest[2*n+4:])), b[:arpHeaderSize], rest[:n]}, true
}

// IsRequest reports whether the packet asks for its target.
func (p ARPPacket) IsRequest() bool { return p.header[7] == arpRequest }

// IsFrom reports whether the sender's hardware address is that of a layer-2 ID.
func (p ARPPacket) IsFrom(id uint32) bool {
	return bytes.Equal(p.from, hardwareAddress(id, len(p.from)))
}

// Reply returns the target's answer, in the form of the request.
func (p ARPPacket) Reply(id uint32) []byte {
	return slices.Concat(p.header[:7], []byte{arpReply}, hardwareAddress(id, len(p.from)), p.Target.AsSlice(), p.from, p.Sender.AsSlice())
}

// ARPAnnouncement returns the packet by which a host claims an address (RFC 3927 2.4).
func ARPAnnouncement(id uint32, addr netip.Addr) []byte {
	return slices.Concat(arpOverEthernet, hardwareAddress(id, 6), addr.AsSlice(), make([]byte, 6), addr.AsSlice())
}

func hardwareAddress(id uint32, size int) []byte {
	return append(make([]byte, size-3, size), byte(id>>16), byte(id>>8), byte(id))
}
