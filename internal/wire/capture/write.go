// Package capture reads and writes packet captures.
package capture

import (
	"encoding/binary"
	"errors"
	"io"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/radio/layer2"
)

// A Writer writes a trace's packets as a pcapng file of raw IP packets. The
// bench sees no link layer, so it invents none. The MAC PDUs of an SDR get
// records of their own, since Wireshark does not look into their SDUs.
type Writer struct {
	file     *pcapgo.NgWriter
	exported int // the interface of the exported PDUs, or 0 before the first
	tcp      tcpStreams
	held     []trace.Event // see Record
	records  int
	isOfCase bool            // only a case has steps
	packets  []writtenPacket // see Comments
}

// NewWriter begins a file. The interface's name is only shown.
func NewWriter(w io.Writer, interfaceName string) (*Writer, error) {
	file, err := pcapgo.NewNgWriterInterface(w,
		pcapgo.NgInterface{Name: interfaceName, LinkType: layers.LinkTypeRaw, TimestampResolution: 9},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "offnet"}})
	return &Writer{file: file}, err
}

func (w *Writer) record(e trace.Event) error {
	before := w.records
	err := w.writeEvent(e)
	if w.isOfCase = w.isOfCase || e.Begin != nil && e.Begin.Capture == "" && e.Begin.StepsAre != ""; w.isOfCase && e.Packet != nil && w.records > before {
		w.packets = append(w.packets, writtenPacket{w.records - 1, e.At, e.Party, names(e.Packet)})
	}
	return err
}

func (w *Writer) writeEvent(e trace.Event) error {
	switch {
	case e.Packet != nil && e.Packet.Discovery: // no link type carries it
	case e.Packet != nil && e.Packet.TCP:
		return w.writeTCP(e.Time, e.Packet)
	case e.Packet != nil && e.Packet.NoTTL:
		return w.writeWithoutIP(e.Time, e.Packet)
	case e.Packet != nil:
		return w.writeUDP(e.Time, e.Packet)
	case e.Frame != nil:
		return w.writeMAC(e.Time, e.Frame)
	}
	return nil
}

func (w *Writer) writeUDP(at time.Time, p *trace.Packet) error {
	packet, err := layer2.Datagram{Src: p.Src, Dst: p.Dst, TTL: p.TTL, Payload: p.Bytes}.Packet()
	if err != nil {
		return err
	}
	return w.write(0, at, packet)
}

// writeMAC writes an exported PDU, which names its dissector and so needs no option.
func (w *Writer) writeMAC(at time.Time, f *trace.Frame) error {
	const (
		// The tag for a dissector's name, its length, the name, and the end of the tags.
		dissector = "\x00\x0c\x00\x10" + "mac-lte-framed\x00\x00" + "\x00\x00\x00\x00"

		fdd, uplink, downlink, slRNTI = 1, 0, 1, 8
		frameTag, payloadTag          = 4, 1
	)
	direction := byte(downlink)
	if f.Sent {
		direction = uplink
	}
	record := append([]byte(dissector), fdd, direction, slRNTI, frameTag)
	record = append(binary.BigEndian.AppendUint16(record, uint16(f.DFN<<4|f.Subframe)), payloadTag)
	return w.writeExported("SL-SCH", at, append(record, f.Bytes...))
}

// writeWithoutIP writes an exported PDU, as an IP header would need a TTL that nobody has seen.
func (w *Writer) writeWithoutIP(at time.Time, p *trace.Packet) error {
	var record []byte
	add := func(tag uint16, value []byte) {
		record = append(binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(record, tag), uint16(len(value))), value...)
	}
	number := func(n uint16) []byte { return binary.BigEndian.AppendUint32(nil, uint32(n)) }
	add(tagTable, []byte("udp.port"))
	add(tagTableValue, number(p.Dst.Port()))
	for i, end := range []netip.AddrPort{p.Src, p.Dst} { // each tag of the destination follows that of the source
		if add(tagSrcPort+uint16(i), number(end.Port())); end.Addr().Is4() {
			add(tagIPv4Src+uint16(i), end.Addr().AsSlice())
		} else {
			add(tagIPv6Src+uint16(i), end.Addr().AsSlice())
		}
	}
	add(tagPortType, number(portTypeUDP))
	add(tagEnd, nil)
	return w.writeExported("exported", at, append(record, p.Bytes...))
}

func (w *Writer) writeExported(interfaceName string, at time.Time, record []byte) (err error) {
	if w.exported == 0 {
		if w.exported, err = w.file.AddInterface(pcapgo.NgInterface{Name: interfaceName, LinkType: linkUpperPDU, TimestampResolution: 9}); err != nil {
			return err
		}
	}
	return w.write(w.exported, at, record)
}

func (w *Writer) write(iface int, at time.Time, record []byte) error {
	w.records++
	return w.file.WritePacket(gopacket.CaptureInfo{Timestamp: at, CaptureLength: len(record), Length: len(record), InterfaceIndex: iface}, record)
}

// Flush writes what is buffered.
func (w *Writer) Flush() error { return errors.Join(w.writeHeld(len(w.held)), w.file.Flush()) }
