package speech

import (
	"encoding/binary"
	"time"

	"github.com/pion/rtp"
)

const firstDynamicType = 96

// Companion names the protocol of a datagram that may share a port with RTP and
// RTCP (RFC 7983), or returns "".
func Companion(data []byte) string {
	switch {
	case len(data) < 13 || data[0] >= 64:
	case string(data[4:8]) == "\x21\x12\xa4\x42" && 20+int(binary.BigEndian.Uint16(data[2:])) == len(data):
		return "STUN"
	case data[0] == 0x10 && string(data[4:8]) == "ZRTP":
		return "ZRTP"
	case data[0] >= 20 && data[0] <= 26 && data[1] == 0xfe && data[2] >= 0xfc:
		return "DTLS"
	}
	return ""
}

// Duration returns how long the frames of an RTP payload last. What is not
// AMR-WB counts as one frame.
func Duration(payload []byte) time.Duration {
	return FrameTime * time.Duration(max(1, frameCount(payload)))
}

// IsAMRWB reports whether a datagram is RTP whose payload is exactly as long as its list of frames says.
func IsAMRWB(data []byte) bool {
	var p rtp.Packet
	// Frames without data would fit too much else.
	return Unmarshal(&p, data) == nil && p.PayloadType >= firstDynamicType && len(p.Payload) >= 7 && frameCount(p.Payload) > 0
}

// frameCount takes the mode in which the payload has the right length, and returns 0 if
// there is none. Unlike ParsePayload it allocates nothing, as it sees every packet of a capture.
func frameCount(payload []byte) int {
	for _, aligned := range [...]bool{false, true} {
		at, entryBits, speechBits := 4, 6, 0
		if aligned {
			at, entryBits = 8, 8
		}
		for count := 1; at+entryBits <= 8*len(payload); count++ {
			entry := payload[at/8]<<(at%8) | payload[(at+entryBits-1)/8]>>(8-at%8)
			bits := frameBits[entry>>3&15]
			if bits < 0 {
				break
			} else if aligned {
				bits += -bits & 7
			}
			if at, speechBits = at+entryBits, speechBits+bits; entry&0x80 == 0 {
				if (at+speechBits+7)/8 == len(payload) {
					return count
				}
				break
			}
		}
	}
	return 0
}
