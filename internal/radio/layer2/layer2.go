// Package layer2 carries IP packets in the transport blocks of the LTE
// sidelink, for one-to-many ProSe:
//
//	MAC header | RLC UM header | PDCP header | IP packet | padding
package layer2

// MaxID is the highest layer-2 ID.
const MaxID = 1<<24 - 1

// MaxPacket is the longest IP packet that PDCP carries.
const MaxPacket = 8188

// A Discard is a reason for which something received gave no datagram.
type Discard string

// The reasons.
const (
	BadMAC      Discard = "malformed MAC PDU"
	BadVersion  Discard = "MAC PDU of an unknown version"
	BadLCID     Discard = "MAC PDU with a reserved LCID"
	BadRLC      Discard = "malformed RLC PDU"
	Repeated    Discard = "repeated RLC PDU"
	Duplicate   Discard = "RLC PDU on a logical channel for duplicates"
	Gap         Discard = "gap in the RLC sequence numbers"
	Incomplete  Discard = "RLC SDU with a segment missing"
	TooLong     Discard = "RLC SDU longer than PDCP allows"
	BadPDCP     Discard = "malformed PDCP PDU"
	Ciphered    Discard = "ciphered PDCP PDU"
	Clear       Discard = "PDCP PDU that is not ciphered, although a PGK is set"
	OtherKey    Discard = "PDCP PDU with the index of another PGK"
	WrongKey    Discard = "PDCP PDU that does not decipher, as with a wrong PGK or algorithm"
	Compressed  Discard = "header-compressed PDCP PDU"
	Signalling  Discard = "PC5 signalling"
	ARP         Discard = "ARP packet"
	BadARP      Discard = "malformed ARP packet"
	NotIP       Discard = "non-IP PDCP PDU"
	BadIP       Discard = "malformed IP packet"
	BadChecksum Discard = "IP packet with a wrong checksum"
	Fragment    Discard = "IP fragment"
	Extended    Discard = "IPv6 packet with an extension header"
	NotUDP      Discard = "IP packet other than UDP"
)

func (d Discard) Error() string { return string(d) }
