package layer2

// The PDCP header of a sidelink bearer (TS 36.323 6.2.10) is SDU type(3)
// PGK index(5) PTK identity(16) SN(16). Without ciphering only the type is not 0.
const (
	pdcpHeaderSize = 5
	pgkIndexMask   = 0x1f
)

// An SDUType is what a PDCP PDU carries.
type SDUType uint8

// The types of SDU.
const (
	TypeIP SDUType = iota
	TypeARP
	TypeSignalling
	typeNonIP
)

// An SDU is a packet above PDCP.
type SDU struct {
	Type SDUType
	Data []byte
}

func buildPDCP(sdu SDU) []byte {
	pdu := append(make([]byte, pdcpHeaderSize, pdcpHeaderSize+len(sdu.Data)), sdu.Data...)
	pdu[0] = byte(sdu.Type) << 5
	return pdu
}

// parsePDCP returns the SDU in a PDU, or why there is none.
func parsePDCP(pdu []byte) (SDU, Discard) {
	if len(pdu) <= pdcpHeaderSize {
		return SDU{}, BadPDCP
	}
	sdu := SDU{SDUType(pdu[0] >> 5), pdu[pdcpHeaderSize:]}
	switch ipVersion := sdu.Data[0] >> 4; {
	case sdu.Type > typeNonIP:
		return sdu, BadPDCP
	case pdu[0]&pgkIndexMask != 0 || pdu[1] != 0 || pdu[2] != 0:
		return sdu, Ciphered
	case sdu.Type == typeNonIP:
		return sdu, NotIP
	case sdu.Type == TypeIP && ipVersion != 4 && ipVersion != 6: // no bit announces ROHC, which is preconfigured
		return sdu, Compressed
	}
	return sdu, ""
}

// openPDCP is parsePDCP for a receiver that may have a key.
func (r *Receiver) openPDCP(pdu []byte, from entityKey) (SDU, Discard) {
	sdu, reason := parsePDCP(pdu)
	switch {
	case r.Key == nil || from.Version == VersionOneToOne || reason == BadPDCP || sdu.Type > TypeARP:
		return sdu, reason
	case reason == Ciphered:
		return r.decipher(pdu, from)
	}
	return sdu, Clear
}

// plainSignalling returns the PC5 signalling message in a PDU, or nil if it has none that can be read.
// One-to-one, a session's key ID stands in the place of the PTK identity. With one, a MAC-I ends
// the PDU, and only the command that starts security is sure not to be ciphered.
func plainSignalling(pdu []byte, lcid uint8) []byte {
	const macISize, lcidSecurityMode, securityModeCommand = 4, 29, 12
	switch sdu, reason := parsePDCP(pdu); {
	case sdu.Type != TypeSignalling:
	case reason == "":
		return sdu.Data
	case lcid == lcidSecurityMode && len(sdu.Data) > macISize && sdu.Data[0] == securityModeCommand:
		return sdu.Data[:len(sdu.Data)-macISize]
	}
	return nil
}
