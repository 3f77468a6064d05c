package layer2

// The range of a fixed transport block size, in octets.
const (
	MinBlock = 16
	MaxBlock = 9422
)

const fillerSize = 8

// A Sender is one party's sending side of one logical channel to one destination.
type Sender struct {
	Header Header
	LCID   uint8 // 0 stands for 1
	// BlockSize is from MinBlock to MaxBlock, or 0 for blocks that each fit one packet.
	BlockSize int
	Key       *GroupKey // nil for no ciphering

	sn       uint8
	ciphered uint64 // PDUs so far
}

// Blocks returns the MAC PDUs that carry SDUs of up to MaxPacket octets.
// With a fixed size it concatenates and segments them, and pads the last PDU.
func (s *Sender) Blocks(packets ...SDU) (blocks [][]byte) {
	sdus := make([][]byte, len(packets))
	for i, packet := range packets {
		if sdus[i] = buildPDCP(packet); s.Key != nil {
			s.encipher(sdus[i])
		}
	}
	for continues := false; len(sdus) > 0; s.sn++ {
		pdu := rlcPDU{sn: s.sn, continues: continues}
		if s.BlockSize == 0 {
			pdu.elements, sdus = sdus[:1], sdus[1:]
		} else {
			sdus = pdu.fill(sdus, s.BlockSize-s.Header.size()-1)
		}
		continues = pdu.unfinished
		blocks = append(blocks, buildMAC(s.Header, []macSDU{{max(firstTraffic, s.LCID), pdu.bytes()}}, s.BlockSize))
	}
	return blocks
}

// fill takes what fits into a PDU of the given size, and returns the rest.
func (p *rlcPDU) fill(sdus [][]byte, size int) [][]byte {
	for len(sdus) > 0 {
		sdu, room := sdus[0], size-rlcHeaderSize(len(p.elements)+1)
		if room <= 0 {
			break
		}
		if len(sdu) > room {
			p.elements, p.unfinished, sdus[0] = append(p.elements, sdu[:room]), true, sdu[room:]
			break
		}
		p.elements, sdus, size = append(p.elements, sdu), sdus[1:], size-len(sdu)
		if len(sdu) > maxLI {
			break
		}
	}
	return sdus
}

// Filler returns a MAC PDU of padding alone.
func (s *Sender) Filler() []byte { return buildMAC(s.Header, nil, max(fillerSize, s.BlockSize)) }
