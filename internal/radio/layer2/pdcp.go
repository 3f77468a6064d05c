package layer2

// The PDCP header of a sidelink bearer (TS 36.323 6.2.10) is SDU type(3)
// PGK index(5) PTK identity(16) SN(16). Without ciphering all is 0 for IP.
const (
	pdcpHeaderSize = 5
	pgkIndexMask   = 0x1f
)

const (
	sduIP = iota
	sduARP
	sduSignalling
	sduNonIP
)

func buildPDCP(packet []byte) []byte {
	return append(make([]byte, pdcpHeaderSize, pdcpHeaderSize+len(packet)), packet...)
}

// parsePDCP returns the IP packet in a PDU, or why there is none.
func parsePDCP(pdu []byte) ([]byte, Discard) {
	if len(pdu) <= pdcpHeaderSize {
		return nil, BadPDCP
	}
	packet := pdu[pdcpHeaderSize:]
	switch sduType, ipVersion := pdu[0]>>5, packet[0]>>4; {
	case sduType > sduNonIP:
		return nil, BadPDCP
	case pdu[0]&pgkIndexMask != 0 || pdu[1] != 0 || pdu[2] != 0:
		return nil, Ciphered
	case sduType == sduARP:
		return nil, ARP
	case sduType == sduSignalling:
		return nil, Signalling
	case sduType == sduNonIP:
		return nil, NotIP
	case ipVersion != 4 && ipVersion != 6: // no bit announces ROHC, which is preconfigured
		return nil, Compressed
	}
	return packet, ""
}
