package layer2

// The first octet of an RLC UM PDU with a 5-bit SN (TS 36.322 6.2.1.3) is
// FI(2) E SN(5). Groups of E LI(11) follow, padded to whole octets.
const (
	fiContinues  = 0x80
	fiUnfinished = 0x40
	rlcExtended  = 0x20
	snMask       = 0x1f
	moreLIs      = 0x800
	maxLI        = 0x7ff
)

type rlcPDU struct {
	sn         uint8
	continues  bool // the first element does not begin its SDU
	unfinished bool // the last element does not end its SDU
	elements   [][]byte
}

// rlcHeaderSize is for a PDU of n elements, of which the last has no LI.
func rlcHeaderSize(n int) int { return 1 + (3*(n-1)+1)/2 }

func parseRLC(b []byte) (rlcPDU, bool) {
	if len(b) < 2 {
		return rlcPDU{}, false
	}
	p := rlcPDU{sn: b[0] & snMask, continues: b[0]&fiContinues != 0, unfinished: b[0]&fiUnfinished != 0}
	var lengths []int
	for more := b[0]&rlcExtended != 0; more; {
		at := 1 + 3*len(lengths)/2
		if at+2 > len(b) {
			return p, false
		}
		group := int(b[at])<<8 | int(b[at+1])
		if len(lengths)%2 == 0 {
			group >>= 4
		}
		more, lengths = group&moreLIs != 0, append(lengths, group&maxLI)
	}
	data := b[rlcHeaderSize(len(lengths)+1):]
	for _, n := range lengths {
		if n == 0 || n >= len(data) { // the last element needs an octet too
			return p, false
		}
		p.elements, data = append(p.elements, data[:n]), data[n:]
	}
	p.elements = append(p.elements, data)
	return p, true
}

func (p rlcPDU) bytes() []byte {
	b := make([]byte, rlcHeaderSize(len(p.elements)))
	b[0] = p.sn & snMask
	if p.continues {
		b[0] |= fiContinues
	}
	if p.unfinished {
		b[0] |= fiUnfinished
	}
	measured := p.elements[:len(p.elements)-1]
	for i, element := range measured {
		b[0] |= rlcExtended
		group := len(element)
		if i < len(measured)-1 {
			group |= moreLIs
		}
		if i%2 == 0 {
			group <<= 4
		}
		at := 1 + 3*i/2
		b[at] |= byte(group >> 8)
		b[at+1] |= byte(group)
	}
	for _, element := range p.elements {
		b = append(b, element...)
	}
	return b
}
