package protection

import (
	"encoding/binary"

	"example.com/mcptt/internal/wire/mikey"
)

func word(b []byte, at int) uint32 { return binary.BigEndian.Uint32(b[at:]) }

// A packet is a datagram with a whole RTP or RTCP header.
type packet struct {
	octets []byte
	rtcp   bool
	head   int // the size of what is never enciphered
	ssrc   uint32
}

func readPacket(b []byte, rtcp bool) (p packet, ok bool) {
	if len(b) < rtpHeadSize || b[0]>>6 != 2 {
		return p, false
	} else if rtcp {
		return packet{b, true, rtcpHeadSize, word(b, 4)}, true
	}
	head := rtpHeadSize + 4*int(b[0]&15)
	if extended := b[0]&0x10 != 0; extended && head+4 <= len(b) {
		head += 4 + 4*int(word(b, head)&0xffff)
	} else if extended {
		return p, false
	}
	return packet{b, false, head, word(b, 8)}, true
}

// A layout is one order of the words after the tag. No field says which a packet has.
type layout struct{ gukID, roc bool }

// layouts has the longest first. SRTCP has those without a ROC.
var layouts = [...]layout{{gukID: true, roc: true}, {gukID: true}, {roc: true}, {}}

// A trailer is the end of a packet, read in one layout.
type trailer struct {
	hasGUKID, hasROC bool
	keyID, gukID     mikey.KeyID
	counter          uint32 // the ROC, or E and the SRTCP index
	tag, mki         int    // where they begin
}

// trailer sets t, and reports whether the packet can have the layout.
func (p *packet) trailer(l layout, t *trailer) bool {
	*t = trailer{hasGUKID: l.gukID, hasROC: l.roc, mki: len(p.octets) - wordSize}
	if l.gukID {
		t.mki -= wordSize
	}
	if l.roc {
		t.mki -= wordSize
	}
	if t.tag = t.mki - tagSize; p.rtcp {
		t.tag -= wordSize
	}
	if t.tag < p.head || p.rtcp && l.roc {
		return false
	}
	t.keyID = mikey.KeyID(word(p.octets, t.mki))
	if p.rtcp {
		t.counter = word(p.octets, t.mki-wordSize)
	} else if l.roc {
		t.counter = word(p.octets, len(p.octets)-wordSize)
	}
	if l.gukID {
		t.gukID = mikey.KeyID(word(p.octets, t.mki+wordSize))
		return t.keyID.Purpose() == mikey.GMK && t.gukID.Purpose() == mikey.GMK
	}
	return t.keyID.Purpose() <= mikey.PCK || p.rtcp && t.keyID.Purpose().Defined()
}

// small is the bound below which a word is more likely a ROC or padding than a random ID.
const small = 1 << 16

// likely reports whether GUK-ID and ROC look like what they are taken for.
func (t *trailer) likely() bool {
	return (!t.hasGUKID || t.gukID >= small) && (!t.hasROC || t.counter < small)
}

func (p *packet) outcome(status Status, t *trailer) Outcome {
	return Outcome{Status: status, KeyID: t.keyID, GUKID: t.gukID, Variant: Variant{
		ROC:          t.hasROC,
		ShortMKI:     t.keyID.Purpose() == mikey.GMK && !t.hasGUKID,
		Unenciphered: p.rtcp && t.counter&encipheredBit == 0,
	}}
}
