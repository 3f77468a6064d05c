package ssue

import (
	"fmt"
	"net/netip"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/sdp"
)

// media is where the floor control and speech of the latest call go.
type media struct {
	sdp.Session // to which the peer sends
	// Where it listens, which differs in a private call.
	floorAt, speechAt netip.AddrPort
}

// The fields of RTP that the peer judges.
const payload, payloadType = "payload", "payload-type"

func multicast(session sdp.Session) media {
	return media{Session: session, floorAt: session.Floor, speechAt: session.Speech}
}

// openGroupMedia follows the SDP of a group or broadcast call. A case may send
// an unusable one on purpose.
func (s *SS) openGroupMedia(values field.Values) {
	if session, err := s.group.ParseMedia(values.Text(description)); err == nil {
		s.media = multicast(session)
		s.background(s.listen(s.bearer, session.Floor, session.Speech))
	}
}

// An allPortsBearer is a bearer that can hear a port from just before it is named.
type allPortsBearer interface {
	Overhear(group netip.Addr) error
	Overhears(dst netip.AddrPort) bool
}

// Unheard implements peer.LateListener.
func (s *SS) Unheard(l *field.Layout, since time.Duration) string {
	at, declared, key := s.media.floorAt, s.group.Media.Floor, "group.floor-port"
	if s.broadcast.values != nil {
		declared, key = s.group.Broadcast.Floor, "group.broadcast-floor-port"
	}
	if l.Name != mcpt.Granted.String() || !at.Addr().IsMulticast() || at == declared || s.listening[at] < since {
		return ""
	}
	b, couldOverhear := s.bearer.(allPortsBearer)
	if couldOverhear && b.Overhears(at) {
		return ""
	}
	why := fmt.Sprintf("the UE's SDP has floor control at %s, where its first Floor Granted may have gone before the bench could listen", at)
	if at.Addr() != declared.Addr() {
		return why + "; that is not the group's address"
	}
	why += fmt.Sprintf("; if that port is fixed, declare it with --set %s=%d", key, at.Port())
	if couldOverhear {
		why += ", else give the bench CAP_NET_RAW, with which it hears every port"
	}
	return why
}

// awaitsCallAt reports whether dst is the floor port of a call that the UE may
// have just begun. Its Floor Granted can overtake the message with the SDP.
func (s *SS) awaitsCallAt(dst netip.AddrPort) bool {
	return s.call.values == nil && s.broadcast.values == nil && dst.Addr().IsMulticast()
}
