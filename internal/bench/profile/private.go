package profile

import (
	"errors"
	"fmt"
	"math"
	"net/netip"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

// Private is the configuration of private calls.
type Private struct {
	// What the user may do.
	Call, Automatic, Manual    bool
	Emergency, CancelEmergency bool

	HideReason bool // every rejection says FAILED
	MaxCalls   int
	Peers      []setting.Assigned[netip.Addr]
	Params     *timers.Values // as the profile's, but for T230 (TS 24.380 11.1.2)

	speechPort, floorPort  uint16
	payloadType            uint8
	octetAligned, queueing bool
}

func readPrivate(s *setting.Set) (Private, error) {
	p := Private{
		Call: privateCall.Get(s), Automatic: automaticCommencement.Get(s), Manual: manualCommencement.Get(s),
		Emergency: privateEmergency.Get(s), CancelEmergency: cancelPrivateEmergency.Get(s),
		HideReason: hideRejectReason.Get(s) && failureRestriction.Get(s),
		MaxCalls:   maxPrivateCalls.Get(s), Peers: peers.Get(s),
		speechPort: privateSpeechPort.Get(s), floorPort: privateFloorPort.Get(s),
		payloadType: payloadType.Get(s), octetAligned: octetAlign.Get(s), queueing: queueing.Get(s),
		Params: timers.From(s),
	}
	if hangTime := privateHangTime.Get(s); hangTime != followsT230 {
		p.Params.Timer[timers.T230] = max(hangTime, timers.Shortest)
	}
	taken := map[int]bool{monp.Port: true}
	for slot := range p.MaxCalls {
		for _, first := range [...]uint16{p.speechPort, p.floorPort} {
			port := int(first) + slot*portStep
			if taken[port] || port > math.MaxUint16 {
				return p, fmt.Errorf("%s and %s give private call %d of %d the port %d, which is taken or too high; each call's ports lie %d above those before",
					privateSpeechPort.Name(), privateFloorPort.Name(), slot+1, p.MaxCalls, port, portStep)
			}
			taken[port] = true
		}
	}
	return p, nil
}

// Media returns a party's own end of a private call. Calls that go on at once
// have slots of their own, from 0.
func (p *Private) Media(own netip.Addr, slot int) sdp.Session {
	offset := uint16(slot * portStep)
	return sdp.Session{
		Origin: own, Speech: netip.AddrPortFrom(own, p.speechPort+offset), Floor: netip.AddrPortFrom(own, p.floorPort+offset),
		PayloadType: p.payloadType, Codec: sdp.AMRWB, OctetAligned: p.octetAligned, Queueing: p.queueing,
	}
}

// ParsePrivateMedia reads a peer's offer or answer, and says why a call cannot use it.
func ParsePrivateMedia(description string) (sdp.Session, error) {
	const firstDynamicType = 96
	s, err := sdp.Parse(description)
	switch {
	case err != nil:
		return s, err
	case !s.Floor.IsValid():
		return s, errNoFloor
	case s.Speech.Addr().IsMulticast() || s.Floor.Addr().IsMulticast():
		return s, errors.New("the SDP of a private call has a multicast address")
	case s.Codec != sdp.AMRWB && (s.Codec != "" || s.PayloadType < firstDynamicType): // the standard lets a=rtpmap be left out
		return s, errors.New("the SDP has no AMR-WB")
	}
	return s, nil
}
