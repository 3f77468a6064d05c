package protection

import (
	"bytes"
	"slices"

	"example.com/mcptt/internal/wire/mikey"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/internal/wire/speech"
)

// A recogniser tells protected packets from clear ones by their looks, and in
// doubt says clear. Its memory has a fixed size, and no key or replay window depends on it.
type recogniser struct {
	keyIDs   ring[mikey.KeyID] // of packets that were recognised
	suspects ring[suspect]
}

// A suspect is an RTP packet that could have been protected.
type suspect struct {
	ssrc  uint32
	keyID mikey.KeyID
	tag   uint32
}

// A ring holds the last few values.
type ring[T comparable] struct {
	values [32]T
	added  uint
}

func (r *ring[T]) all() []T { return r.values[:min(r.added, uint(len(r.values)))] }

func (r *ring[T]) add(v T) {
	if !slices.Contains(r.all(), v) {
		r.values[r.added%uint(len(r.values))] = v
		r.added++
	}
}

func (r *recogniser) hasSeen(id mikey.KeyID) bool { return slices.Contains(r.keyIDs.all(), id) }

// recognise reports whether the packet has the trailer t, whose key ID may be familiar.
func (r *recogniser) recognise(p *packet, t *trailer, familiar bool) bool {
	var protected bool
	if p.rtcp {
		protected = isSRTCP(p, t)
	} else {
		protected = r.isSRTP(p, t, familiar)
	}
	if protected {
		r.keyIDs.add(t.keyID)
	}
	return protected
}

func isSRTCP(p *packet, t *trailer) bool {
	b := p.octets
	if len(b)%4 != 0 || rtcpSize(b) > t.tag {
		return false
	}
	if t.counter&encipheredBit == 0 {
		return isWholeRTCP(b[:t.tag]) && !isWholeRTCP(b) && t.counter < 1<<24 && looksRandom(b[t.tag:][:tagSize])
	}
	// The names of all the APP packets of mission critical services begin so.
	name := b[rtcpHeadSize:][:4]
	named := bytes.HasPrefix(name, []byte("MC")) && len(bytes.Trim(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789")) == 0
	return !named && !isWholeRTCP(b) && looksRandom(b[t.tag:][:tagSize])
}

func rtcpSize(b []byte) int { return 4 + 4*int(word(b, 0)&0xffff) }

// isWholeRTCP reports whether RTCP packets fill b exactly.
func isWholeRTCP(b []byte) bool {
	for len(b) >= 4 && rtcpapp.IsRTCP(b) && rtcpSize(b) <= len(b) {
		b = b[rtcpSize(b):]
	}
	return len(b) == 0
}

// isSRTP has less to go by, since coded speech looks as random as ciphertext.
func (r *recogniser) isSRTP(p *packet, t *trailer, familiar bool) bool {
	payload, tag := p.octets[p.head:], p.octets[t.tag:][:tagSize]
	padded := p.octets[0]&0x20 != 0
	switch {
	case !t.likely():
		return false
	case familiar && t.keyID >= small:
		return looksRandom(tag)
	case padded || !looksRandom(tag):
		return false
	case t.hasGUKID && t.hasROC && (t.counter < 256 && t.keyID >= small || familiar):
		// Clear speech ends so by chance once in 2^32 packets at most.
		return true
	case t.keyID < small && !familiar && (!t.hasGUKID || !t.hasROC):
		return false
	}
	// Only four bits of the trailer are fixed. So the packet must be no speech, and either
	// have the size of a protected frame, or end in an ID that we have met.
	this := suspect{p.ssrc, t.keyID, word(tag, 0)}
	again := slices.ContainsFunc(r.suspects.all(), func(s suspect) bool {
		return s.ssrc == this.ssrc && s.keyID == this.keyID && s.tag != this.tag
	})
	r.suspects.add(this)
	const noModeRequest = 15 // how nearly every clear payload begins, even a damaged one
	fits := payload[0]>>4 != noModeRequest && slices.Contains(frameSizes, t.tag-p.head)
	return (familiar || again || fits) && !isSpeech(payload)
}

func isSpeech(payload []byte) bool {
	_, efficient := speech.ParsePayload(payload, false)
	_, aligned := speech.ParsePayload(payload, true)
	return efficient == nil || aligned == nil
}

// frameSizes has the sizes of the AMR-WB payloads that hold one frame, in both formats of RFC 4867.
var frameSizes = []int{7, 18, 19, 24, 25, 33, 34, 37, 38, 41, 42, 47, 48, 51, 52, 59, 60, 61, 62}

// looksRandom tells a tag from zeros, fill patterns and text.
func looksRandom(tag []byte) bool {
	var seen [256]bool
	var distinct int
	var bits byte
	for _, b := range tag {
		if bits |= b; !seen[b] {
			seen[b] = true
			distinct++
		}
	}
	return distinct >= 10 && (bits >= 0x80 || slices.ContainsFunc(tag, func(b byte) bool { return b > 0 && b < ' ' }))
}
