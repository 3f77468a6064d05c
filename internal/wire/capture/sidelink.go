package capture

import (
	"fmt"

	"example.com/mcptt/internal/radio/layer2"
)

// macSignature opens a UDP payload that holds a MAC PDU, for Wireshark's heuristic.
const macSignature = "mac-lte"

// sidelink takes the IP packets out of the MAC PDUs that Wireshark knows as mac-lte.
type sidelink struct {
	receiver  layer2.Receiver
	inside    bool          // the packet at hand came out of a MAC PDU
	header    layer2.Header // of the last MAC PDU
	lastFrame int           // with a MAC PDU, or 0
}

// macTagSizes holds the size of each tag's value, as the tags carry no length.
var macTagSizes = map[byte]int{0x02: 2, 0x03: 2, 0x04: 2, 0x05: 1, 0x06: 1, 0x07: 1, 0x08: 0, 0x09: 0, 0x0a: 1, 0x0c: 0, 0x0d: 0, 0x0e: 1, 0x0f: 1, 0x10: 1}

// mac reads: radio type (1) | direction (1) | RNTI type (1) | tags | 01 | MAC PDU.
func (r *Reader) mac(p *packet) layer {
	const sidelinkRNTI, tagPayload, tagCRC, crcGood = 8, 0x01, 0x07, 1
	data := p.data
	if r.sidelink.inside {
		return r.leaveOut("it has a MAC PDU within a MAC PDU")
	}
	if len(data) < 4 || len(r.record.data) < r.record.length {
		return r.short()
	}
	if data[2] != sidelinkRNTI {
		return r.leaveOut(fmt.Sprintf("link type %d holds no MAC PDU of the sidelink shared channel", r.record.linkType))
	}
	for data = data[3:]; data[0] != tagPayload; {
		size, known := macTagSizes[data[0]]
		switch {
		case !known || len(data) < 2+size:
			return r.leaveOut(fmt.Sprintf("its mac-lte tag 0x%02x cannot be read", data[0]))
		case data[0] == tagCRC && data[1] != crcGood:
			return r.leaveOut("its MAC PDU has a bad CRC")
		}
		data = data[1+size:]
	}
	if r.sidelink.receiver.ARP == nil {
		r.sidelink.receiver.ARP, r.sidelink.receiver.Signalling = func(layer2.Header, []byte) {}, r.signalling
	}
	packets, discards := r.sidelink.receiver.Receive(data[1:])
	for _, why := range discards {
		if why != layer2.Repeated && why != layer2.Duplicate {
			r.leaveOut("sidelink: " + string(why))
		}
	}
	r.sidelink.inside, r.sidelink.lastFrame = true, r.frame
	r.sidelink.header, _ = layer2.ParseHeader(data[1:]) // without one there are no packets
	for _, ip := range packets {
		r.unwrap((*Reader).ip, ip, routeSidelink)
	}
	r.sidelink.inside = false
	return nil
}

func (r *Reader) signalling(h layer2.Header, message []byte) {
	r.enqueue(&segment{Datagram: Datagram{
		Frame: r.frame, Time: r.clock.stamp.UTC(), At: r.clock.at, Epoch: r.clock.epoch, NoTTL: true, Signalling: &h, Payload: message,
	}})
}

// Sidelink returns the header of the MAC PDU that the last frame was, or the zero header.
func (r *Reader) Sidelink() (h layer2.Header) {
	if r.sidelink.lastFrame == r.frame {
		h = r.sidelink.header
	}
	return h
}
