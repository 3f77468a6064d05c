package ssue

import (
	"slices"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/speech"
)

// sentSpeech is the RTP packet of a send step, which can choose only the talker.
var sentSpeech = &field.Layout{
	Protocol: speech.Protocol, Name: speech.Layout.Name, Clause: speech.Layout.Clause,
	Fields: slices.DeleteFunc(slices.Clone(speech.Layout.Fields), func(d *field.Desc) bool { return d.Name != senderSSRC }),
}

// sendSpeech sends the frame that is due while the peer talks.
func (s *SS) sendSpeech() { s.background(s.transmitSpeech(s.floor.stream.Packet(&s.media.Session))) }

// sendFrame sends one frame of the peer's speech, or of a third user's.
func (s *SS) sendFrame(given field.Values) (field.Values, error) {
	values := overlay(field.Values{senderSSRC: field.OneNum(s.ssrc)}, given)
	stream := s.floor.stream
	if ssrc := uint32(values.Num(senderSSRC)); ssrc != s.ssrc {
		if s.floor.others[ssrc] == nil {
			s.floor.others[ssrc] = speech.NewStream(s.loop, ssrc, s.random, nil)
		}
		stream = s.floor.others[ssrc]
	}
	return values, s.transmitSpeech(stream.PacketNow(&s.media.Session))
}

func (s *SS) transmitSpeech(packet []byte, err error) error {
	if s.noteFloorUse(); err != nil {
		return err
	}
	return s.transmit(s.media.Speech, packet)
}
