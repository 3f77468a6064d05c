// Package capture writes packet captures.
package capture

import (
	"errors"
	"io"
	"net/netip"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"

	"example.com/mcptt/internal/trace"
)

// A Writer writes UDP datagrams as a pcapng file of raw IP packets. The bench
// sees no link layer, so it invents none.
type Writer struct {
	file   *pcapgo.NgWriter
	buffer gopacket.SerializeBuffer
}

// NewWriter begins a file. The interface's name is only shown.
func NewWriter(w io.Writer, interfaceName string) (*Writer, error) {
	file, err := pcapgo.NewNgWriterInterface(w,
		pcapgo.NgInterface{Name: interfaceName, LinkType: layers.LinkTypeRaw, TimestampResolution: 9},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "offnet"}})
	return &Writer{file, gopacket.NewSerializeBuffer()}, err
}

// Record adds the packet of an event, if it has one.
func (w *Writer) Record(e trace.Event) error {
	if p := e.Packet; p != nil {
		return w.writeUDP(e.Time, p.Src, p.Dst, p.TTL, p.Bytes)
	}
	return nil
}

func (w *Writer) writeUDP(at time.Time, src, dst netip.AddrPort, ttl uint8, payload []byte) error {
	var ip interface {
		gopacket.NetworkLayer
		gopacket.SerializableLayer
	}
	from, to := src.Addr().AsSlice(), dst.Addr().AsSlice()
	if dst.Addr().Is4() {
		ip = &layers.IPv4{Version: 4, TTL: ttl, Protocol: layers.IPProtocolUDP, SrcIP: from, DstIP: to}
	} else {
		ip = &layers.IPv6{Version: 6, HopLimit: ttl, NextHeader: layers.IPProtocolUDP, SrcIP: from, DstIP: to}
	}
	udp := &layers.UDP{SrcPort: layers.UDPPort(src.Port()), DstPort: layers.UDPPort(dst.Port())}
	err := errors.Join(udp.SetNetworkLayerForChecksum(ip),
		gopacket.SerializeLayers(w.buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, ip, udp, gopacket.Payload(payload)))
	if err != nil {
		return err
	}
	packet := w.buffer.Bytes()
	return w.file.WritePacket(gopacket.CaptureInfo{Timestamp: at, CaptureLength: len(packet), Length: len(packet)}, packet)
}

// Flush writes what is buffered.
func (w *Writer) Flush() error { return w.file.Flush() }
