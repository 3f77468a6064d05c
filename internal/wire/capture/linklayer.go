package capture

import (
	"encoding/binary"
	"fmt"

	"github.com/google/gopacket/layers"
)

// Link types, by the numbers of tcpdump.org.
const (
	linkNull       = 0
	linkEthernet   = 1
	linkRawBSD     = 12
	linkRawOpenBSD = 14
	linkRaw        = 101
	linkLoop       = 108
	linkSLL        = 113
	linkUserMAC    = 147 // by the custom of srsRAN, as is the next
	linkUserUDP    = 149
	linkIPv4       = 228
	linkIPv6       = 229
	linkUpperPDU   = 252
	linkSLL2       = 276
)

func (r *Reader) readLink(linkType uint16, data []byte) {
	switch linkType {
	case linkEthernet:
		r.readTyped(data, 12, 14)
	case linkSLL:
		r.readTyped(data, 14, 16)
	case linkSLL2:
		r.readTyped(data, 0, 20)
	case linkNull, linkLoop:
		// The family's number and byte order depend on the host; IP tells its own version.
		r.readIP(data[min(4, len(data)):])
	case linkRaw, linkRawBSD, linkRawOpenBSD, linkIPv4, linkIPv6:
		r.readIP(data)
	case linkUpperPDU:
		r.readExported(data)
	case linkUserMAC:
		r.readMAC(data)
	case linkUserUDP:
		if !r.readSigned(data[min(8, len(data)):]) {
			r.losses.add(r.frame, "link type 149 holds something other than mac-lte in UDP")
		}
	default:
		r.losses.add(r.frame, fmt.Sprintf("link type %d is unknown; capture where the packets are Ethernet or IP, as with tcpdump -i any", linkType))
	}
}

// readTyped reads a header of the given size that holds an EtherType, and any VLAN tags.
func (r *Reader) readTyped(data []byte, typeAt, size int) {
	const oldQinQ = 0x9100
	for len(data) >= size {
		switch layers.EthernetType(binary.BigEndian.Uint16(data[typeAt:])) {
		case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ, oldQinQ:
			data, typeAt, size = data[size:], 2, 4
		case layers.EthernetTypeIPv4, layers.EthernetTypeIPv6:
			r.readIP(data[size:])
			return
		default:
			return
		}
	}
	r.short()
}

// short notes a frame that holds less than its headers say.
func (r *Reader) short() {
	if kept := len(r.record.data); kept < r.record.length {
		r.losses.add(r.frame, fmt.Sprintf("truncated by the snap length of %d octets; capture with tcpdump -s 0", kept))
	} else {
		r.losses.add(r.frame, "its headers are damaged, or claim more octets than it has")
	}
}
