package ssue

import (
	"cmp"
	"net/netip"

	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// priority returns the per-packet priority that a UE in the peer's place would give a datagram.
func (s *SS) priority(dst netip.AddrPort, payload []byte) pc5.Priority {
	call, basic := s.call.values, monp.Basic
	if !dst.Addr().IsMulticast() {
		call, basic = s.private.values, monp.Private
	}
	stored := monp.CallType(call.Num(callType))
	if dst.Port() != monp.Port {
		return s.profile.PPPP.Of(stored, basic).Media
	}
	// A message that changes the type goes by the new one.
	var m monp.Message
	_ = m.UnmarshalBinary(payload) // raw octets need not be a message
	if isEnd(m.Type.String()) || m.Type == monp.PrivateEmergencyCallCancel {
		stored = basic
	}
	return s.profile.PPPP.Of(cmp.Or(m.CallType, stored), basic).Signalling
}
