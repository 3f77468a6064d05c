package dissect

import (
	"net/netip"
	"slices"

	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// maxFollowed bounds the sockets that peers can have us open.
const maxFollowed = 16

// PortListener listen on a bearer, and follow calls to the ports of their SDP.
type PortListener struct {
	bearer   pc5.Bearer
	warn     func(string)
	receive  func(pc5.Packet)
	kept     map[netip.AddrPort]bool
	followed []followed // the last named comes last
}

type followed struct {
	dst  netip.AddrPort
	stop func()
}

// NewPortListener returns a listener with no port yet. Closing the bearer closes it.
func NewPortListener(b pc5.Bearer, warn func(string), receive func(pc5.Packet)) *PortListener {
	return &PortListener{bearer: b, warn: warn, receive: receive, kept: map[netip.AddrPort]bool{}}
}

// Keep listens to a destination for good.
func (e *PortListener) Keep(dst netip.AddrPort) error {
	if e.kept[dst] {
		return nil
	}
	_, err := e.bearer.Listen(dst, e.receive)
	e.kept[dst] = err == nil
	return err
}

// Follow listens to the ports that a datagram's SDP names, if it has one, and
// they are on a multicast address or an address that is listened to.
func (e *PortListener) Follow(dst netip.AddrPort, payload []byte) {
	var m monp.Message
	if dst.Port() != monp.Port || m.UnmarshalBinary(payload) != nil {
		return
	}
	session, err := sdp.Parse(m.SDP)
	if err != nil {
		return
	}
	for _, stream := range []netip.AddrPort{session.Floor, session.Speech} {
		if a := stream.Addr(); a.IsMulticast() && a.Is6() == dst.Addr().Is6() || e.kept[netip.AddrPortFrom(a, monp.Port)] {
			e.follow(stream)
		}
	}
}

func (e *PortListener) follow(dst netip.AddrPort) {
	if e.kept[dst] {
		return
	}
	f := followed{dst, func() {}}
	if i := slices.IndexFunc(e.followed, func(f followed) bool { return f.dst == dst }); i >= 0 {
		f, e.followed = e.followed[i], slices.Delete(e.followed, i, i+1)
	} else if stop, err := e.bearer.Listen(dst, e.receive); err == nil {
		f.stop = stop
	} else {
		e.warn(err.Error())
	}
	if e.followed = append(e.followed, f); len(e.followed) > maxFollowed {
		e.followed[0].stop()
		e.followed = e.followed[1:]
	}
}
