package dissect

import (
	"encoding/binary"
	"hash/maphash"
	"net/netip"
	"time"
)

// DuplicateWindow is the time within which the same octets are the capture's
// duplicate, and no repeat by their sender.
const DuplicateWindow = 15 * time.Millisecond

const maxSpeechStreams = 1 << 12

type speechStream struct {
	src, dst netip.AddrPort
	ssrc     uint32
}

// recentSpeech holds the hashes of a stream's last packets.
type recentSpeech struct {
	last       uint64
	bySequence [32]struct {
		hash uint64
		at   time.Duration
	}
	epoch int
}

var seed = maphash.MakeSeed()

// isSpeechAgain reports whether the capture has had this RTP packet before.
// It looks back only so far, as a sender may begin each burst with the same numbers.
func (s *Demux) isSpeechAgain(p *Packet) bool {
	ssrc, isRTP := p.SSRC()
	if !isRTP {
		return false
	}
	key := speechStream{p.Src, p.Dst, ssrc}
	recent, known := s.speech.Get(key)
	if !known || recent.epoch != p.Epoch {
		recent = &recentSpeech{epoch: p.Epoch}
		s.speech.Put(key, recent)
	}
	first, hash := &recent.bySequence[int(binary.BigEndian.Uint16(p.Payload[2:]))%len(recent.bySequence)], maphash.Bytes(seed, p.Payload)
	// A sender that is stuck on one packet still talks, and is to be judged for it.
	stuck := hash == recent.last && p.At-first.at > DuplicateWindow && !s.All
	if recent.last = hash; first.hash == hash && p.At-first.at < BurstGap && !stuck {
		return true
	}
	first.hash, first.at = hash, p.At
	return false
}
