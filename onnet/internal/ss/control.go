package ss

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"net/netip"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/wire/mcv"
	"example.com/mcptt/onnet/internal/service"
	"example.com/mcptt/onnet/internal/sipua"
)

const (
	controllingFunction = 2 // in a Source field
	maxAnswers          = 4
)

// control is the state of floor and transmission control.
type control struct {
	sequence uint16
	// heard is the client's last datagram since its user acted, and answers what
	// the SS has sent since. The same datagram again is a repeat.
	heard   []byte
	answers [][]byte

	unacked string // the name of the client's last message that asked for an acknowledgement
	ackDue  bool
	autoAck *loop.Timer

	// What the client's next messages answer.
	ackAsked string       // the name of the SS's last message that asked for an acknowledgement
	revoke   field.Values // of a Floor Revoke, until the SS arbitrates again

	clientSSRC uint32 // of its last message, which a grant names for its speech
	queued     bool
	queueGrant time.Duration // when the SS granted a queued request, until the user acts
}

func (s *SS) controlled(datagram []byte, from netip.AddrPort) {
	// Behind a proxy, the client's own address is not known before a call.
	if !s.behindProxy() && !s.isClient(sipua.Flow{Remote: from}) && from.Addr() != s.media.PeerControl().Addr() {
		return
	}
	// With nobody to press a button, a message after an answer may well be a new one.
	if s.heard != nil && bytes.Equal(datagram, s.heard) && (!s.unattended || s.answers == nil) {
		for _, answer := range s.answers {
			s.warn(s.media.SendControl(answer))
		}
		return
	}
	for _, m := range sipua.DissectControl(datagram) {
		if m.Err != nil {
			s.remark("the client sent a malformed control message: %v", m.Err)
			if a := s.reportUnattributed(m); m.Name != "" { // one without a name may only keep a NAT open
				s.garbled = a
			}
			continue
		}
		s.clientSSRC = uint32(m.Values().Num(mcv.SSRC))
		if s.heard, s.answers = datagram, nil; m.Name == mcpt.Ack.String() || m.Name == mcv.Ack.String() {
			s.heard = nil // it is never repeated
		} else if m.Values().Has(mcv.AckRequired) {
			s.ackUnasked()
			s.unacked, s.ackDue = m.Name, true
			s.autoAck.Reset(unasked)
		}
		if t132 := timers.From(s.config.Settings).Timer[timers.T132]; s.queueGrant > 0 && s.config.Loop.Now()-s.queueGrant > t132*9/10 {
			s.excuse = "T132 ran out before the user took up the grant"
		}
		// MCVideo's implicit request is repeated as a real one while the grant is under way.
		s.deliver(m, m.Name == mcv.Request.String() && s.call != nil && s.call.implicit, offer{})
	}
}

// ackUnasked acknowledges a message that asks for it, if no step has.
func (s *SS) ackUnasked() {
	if !s.ackDue {
		return
	}
	name := mcpt.Ack.String()
	if _, isVideo := mcv.TypeOf(s.unacked); isVideo {
		name = mcv.Ack.String()
	}
	_, err := s.sendControl(name, nil, false)
	s.warn(err)
}

func (s *SS) sendControl(name string, given field.Values, aside bool) (field.Values, error) {
	if name == mcpt.Ack.String() || name == mcv.Ack.String() {
		s.ackDue = false
	}
	if s.call == nil {
		return nil, errNoCall
	}
	s.ackUnasked()
	var message fsm.Message
	if t, isVideo := mcv.TypeOf(name); isVideo {
		values := s.transmissionDefaults(t)
		maps.Copy(values, given)
		message = &mcv.Message{Type: t, Values: values}
	} else {
		values := s.floorDefaults(name)
		maps.Copy(values, given)
		m, err := mcpt.Build(name, values)
		if err != nil {
			return nil, err
		}
		if m.Type == mcpt.QueuePositionInfo && !s.call.queueing {
			return nil, errors.New("the client's SDP has no mc_queueing, so its request cannot be queued")
		}
		if message = m; !aside {
			s.arbitrate(m.Type, values)
		}
	}
	payload, err := message.MarshalBinary()
	if err == nil {
		err = s.media.SendControl(payload)
	}
	if err != nil {
		return nil, err
	}
	if !aside && len(s.answers) < maxAnswers {
		s.answers = append(s.answers, payload)
	}
	sent := sipua.DissectControl(payload)[0].Values()
	if sent.Has(mcv.AckRequired) {
		s.ackAsked = name
	}
	return sent, nil
}

// arbitrate has the remote user talk while the floor is that user's. A client
// that hears nothing would take the floor for idle when T103 runs out.
func (s *SS) arbitrate(sent mcpt.Type, values field.Values) {
	if sent != mcpt.Ack {
		s.revoke = nil
	}
	switch sent {
	case mcpt.Revoke:
		s.revoke = values
	case mcpt.Taken:
		s.media.Talk(profile.SSSpeech.Get(s.config.Settings))
	case mcpt.Granted, mcpt.Idle:
		s.media.Talk(false)
	}
	if sent == mcpt.Granted && s.queued {
		s.queueGrant = s.config.Loop.Now()
	}
	s.queued = sent == mcpt.QueuePositionInfo
}

func (s *SS) nextSequence() []field.Value {
	s.sequence++
	return field.OneNum(s.sequence)
}

// grantedSSRC returns the SSRC for the client's nth stream. The first is the one that
// it uses already, if that is known, which also suits a client that ignores the field.
func (s *SS) grantedSSRC(n uint32) []field.Value {
	return field.OneNum(cmp.Or(s.clientSSRC, ^s.media.OwnSSRC()) + n)
}

func (s *SS) floorDefaults(name string) field.Values {
	indicator := s.call.indicator()
	if s.call.queueing {
		indicator |= mcpt.QueueingSupported
	}
	v := field.Values{"ssrc": field.OneNum(s.media.SSRC), "floor-indicator": field.OneNum(indicator)}
	switch name {
	case mcpt.Granted.String():
		v["duration"], v["floor-priority"] = field.OneNum(128), field.OneNum(0)
		v["granted-ssrc"] = s.grantedSSRC(0)
	case mcpt.Taken.String():
		v["granted-party"], v["permission-to-request"] = field.OneText(service.RemoteUserID.Get(s.config.Settings)), field.OneNum(1)
		v["sequence-number"], v["granted-ssrc"] = s.nextSequence(), field.OneNum(s.media.OwnSSRC())
	case mcpt.Idle.String():
		v["sequence-number"] = s.nextSequence()
	case mcpt.Deny.String(), mcpt.Revoke.String():
		v["reject-cause"] = field.OneNum(255)
	case mcpt.QueuePositionInfo.String():
		v["queue-position"], v["queue-priority"] = field.OneNum(1), field.OneNum(0)
	case mcpt.Ack.String():
		v["source"], v["message-type"] = field.OneNum(controllingFunction), field.OneNum(mcpt.Release)
	}
	return v
}

func (s *SS) transmissionDefaults(t mcv.Type) field.Values {
	v := field.Values{mcv.Indicator: field.OneNum(s.call.indicator())}
	switch t {
	case mcv.Granted:
		v[mcv.Duration], v[mcv.AudioSSRC], v[mcv.VideoSSRC] = field.OneNum(30), s.grantedSSRC(0), s.grantedSSRC(1)
	case mcv.Idle:
		v[mcv.Sequence] = s.nextSequence()
	case mcv.Rejected, mcv.Revoked:
		v[mcv.Cause] = field.OneNum(255)
	case mcv.QueuePositionInfo:
		v[mcv.QueuePosition] = field.OneNum(1)
	case mcv.EndRequest, mcv.EndResponse:
		v = field.Values{}
	case mcv.Ack:
		acked, _ := mcv.TypeOf(s.unacked) // with none, a Transmission Request
		v = mcv.AckOf(acked, controllingFunction)
	}
	v[mcv.SSRC] = field.OneNum(s.media.SSRC)
	return v
}
