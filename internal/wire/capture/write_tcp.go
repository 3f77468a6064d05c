package capture

import (
	"errors"
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket/layers"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/radio/layer2"
)

const (
	maxSegment    = 32 << 10
	maxDirections = 1 << 12
)

// tcpStreams turns the messages of TCP connections into segments. The bench
// sees only the streams, so the handshake, the sequence numbers and the
// acknowledgements are made up, for the sake of programs that follow streams.
type tcpStreams struct {
	next map[direction]uint32 // sequence number
}

type direction struct{ src, dst netip.AddrPort }

func (d direction) back() direction { return direction{d.dst, d.src} }

func (w *Writer) writeTCP(at time.Time, p *trace.Packet) error {
	packets, err := w.tcp.packets(p)
	for i := 0; i < len(packets) && err == nil; i++ {
		err = w.write(0, at, packets[i])
	}
	return err
}

// packets returns the IP packets that carry one message.
func (s *tcpStreams) packets(p *trace.Packet) (all [][]byte, err error) {
	add := func(d direction, header layers.TCP, payload []byte) {
		packet, failed := s.packet(d, &header, p.TTL, payload)
		all, err = append(all, packet), errors.Join(err, failed)
	}
	forth := direction{p.Src, p.Dst}
	if _, open := s.next[forth]; !open {
		if s.next == nil || len(s.next) >= maxDirections {
			s.next = map[direction]uint32{}
		}
		add(forth, layers.TCP{SYN: true}, nil)
		add(forth.back(), layers.TCP{SYN: true, ACK: true}, nil)
		add(forth, layers.TCP{ACK: true}, nil)
	}
	for part := range slices.Chunk([]byte(p.Bytes), maxSegment) {
		add(forth, layers.TCP{ACK: true, PSH: true}, part)
	}
	return all, err
}

func (s *tcpStreams) packet(d direction, tcp *layers.TCP, ttl uint8, payload []byte) ([]byte, error) {
	tcp.SrcPort, tcp.DstPort = layers.TCPPort(d.src.Port()), layers.TCPPort(d.dst.Port())
	tcp.Seq, tcp.Ack, tcp.Window = s.next[d], s.next[d.back()], 0xFFFF
	if s.next[d] += uint32(len(payload)); tcp.SYN {
		s.next[d]++
	}
	return layer2.IPPacket(d.src.Addr(), d.dst.Addr(), ttl, layers.IPProtocolTCP, tcp, payload)
}
