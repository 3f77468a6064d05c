package layer2

import "encoding/binary"

// The versions of the SL-SCH subheader.
const (
	VersionGroup    = 1
	VersionOneToOne = 2
	VersionV2X      = 3
)

// The logical channels.
const (
	firstTraffic    = 1
	lastTraffic     = 10
	lastDuplicate   = 20
	firstSignalling = 28
	lcidPadding     = 31
)

// A subheader is R R E LCID(5), then F L(7 or 15) unless it is the last or padding's.
const (
	moreSubheaders = 0x20
	lcidMask       = 0x1f
	longLength     = 0x80
)

// A Header is the SL-SCH subheader (TS 36.321 6.2.4): V(4) R(4) SRC(24) DST(16 or 24).
type Header struct {
	Version uint8
	Src     uint32
	// Dst is a 24-bit ID. Below VersionV2X its low 8 bits travel in the control
	// message and not in the PDU, so they read as 0.
	Dst uint32
}

// IsFor reports whether the destination is id, as far as the header tells.
func (h Header) IsFor(id uint32) bool {
	return h.Dst == id || h.Version != VersionV2X && h.Dst>>8 == id>>8
}

func (h Header) size() int {
	if h.Version == VersionV2X {
		return 7
	}
	return 6
}

func (h Header) bytes() []byte {
	return []byte{h.Version << 4, byte(h.Src >> 16), byte(h.Src >> 8), byte(h.Src), byte(h.Dst >> 16), byte(h.Dst >> 8), byte(h.Dst)}[:h.size()]
}

// ParseHeader reads the start of a MAC PDU. Its error is a Discard.
func ParseHeader(pdu []byte) (Header, error) {
	if len(pdu) == 0 {
		return Header{}, BadMAC
	}
	h := Header{Version: pdu[0] >> 4}
	if h.Version < VersionGroup || h.Version > VersionV2X {
		return Header{}, BadVersion
	}
	if len(pdu) <= h.size() {
		return Header{}, BadMAC
	}
	var full [7]byte
	copy(full[:], pdu[:h.size()])
	h.Src, h.Dst = binary.BigEndian.Uint32(full[:])&MaxID, binary.BigEndian.Uint32(full[3:])&MaxID
	return h, nil
}

type macSDU struct {
	lcid uint8
	data []byte
}

// parseMAC splits a MAC PDU (TS 36.321 6.1.6), leaving out the padding.
func parseMAC(pdu []byte) (Header, []macSDU, error) {
	h, err := ParseHeader(pdu)
	if err != nil {
		return h, nil, err
	}
	const theRest = -1
	var sdus []macSDU
	var lengths []int
	rest := pdu[h.size():]
	for more := true; more; {
		if len(rest) == 0 {
			return h, nil, BadMAC
		}
		lcid := rest[0] & lcidMask
		more, rest = rest[0]&moreSubheaders != 0, rest[1:]
		length := theRest
		switch {
		case lcid == lcidPadding:
			continue
		case lcid < firstTraffic || lcid > lastDuplicate && lcid < firstSignalling:
			return h, nil, BadLCID
		case !more:
		case len(rest) < 2: // a length and the next subheader
			return h, nil, BadMAC
		case rest[0]&longLength != 0:
			length, rest = int(binary.BigEndian.Uint16(rest)&^(longLength<<8)), rest[2:]
		default:
			length, rest = int(rest[0]), rest[1:]
		}
		sdus, lengths = append(sdus, macSDU{lcid: lcid}), append(lengths, length)
	}
	for i, length := range lengths {
		if length == theRest {
			length = len(rest)
		} else if length > len(rest) {
			return h, nil, BadMAC
		}
		sdus[i].data, rest = rest[:length], rest[length:]
	}
	return h, sdus, nil
}

// buildMAC returns a PDU of the given size, or a longer one without padding.
func buildMAC(h Header, sdus []macSDU, size int) []byte {
	build := func(before int, padded bool) []byte {
		pdu := h.bytes()
		for range before {
			pdu = append(pdu, moreSubheaders|lcidPadding)
		}
		for i, sdu := range sdus {
			switch n := len(sdu.data); {
			case i == len(sdus)-1 && !padded:
				pdu = append(pdu, sdu.lcid)
			case n < longLength:
				pdu = append(pdu, moreSubheaders|sdu.lcid, byte(n))
			default:
				pdu = append(pdu, moreSubheaders|sdu.lcid, longLength|byte(n>>8), byte(n))
			}
		}
		if padded {
			pdu = append(pdu, lcidPadding)
		}
		for _, sdu := range sdus {
			pdu = append(pdu, sdu.data...)
		}
		return pdu
	}
	pdu := build(0, len(sdus) == 0)
	switch spare := size - len(pdu); {
	case spare <= 0:
		return pdu
	case spare <= 2 && len(sdus) > 0:
		return build(spare, false)
	}
	pdu = build(0, true)
	return append(pdu, make([]byte, size-len(pdu))...)
}

// IsPadding reports whether a MAC PDU is well-formed and holds no SDU.
func IsPadding(pdu []byte) bool {
	_, sdus, err := parseMAC(pdu)
	return err == nil && len(sdus) == 0
}
