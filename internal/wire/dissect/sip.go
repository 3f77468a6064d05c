package dissect

import (
	"bytes"
	"net/netip"
	"slices"

	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/mcsip"
)

const (
	maxConnections = 256
	maxEarly       = 8 // segments of one connection that wait for an earlier one
)

type flow struct{ src, dst netip.AddrPort }

// A sipStream is one direction of a TCP connection that carries SIP.
type sipStream struct {
	next  uint32 // sequence number
	data  []byte // that is not yet a whole message
	early []segment
}

type segment struct {
	sequence uint32
	data     []byte
}

// dispatchTCP passes on each SIP message that a segment completes, as a packet of its own.
func (s *Demux) dispatchTCP(d *capture.Datagram, use func(*Packet) error) error {
	const window = 1 << 20 // an older segment is of a new connection, and no retransmission
	key := flow{d.Src, d.Dst}
	stream, known := s.connections.Get(key)
	if starts := mcsip.IsSIP(d.Payload); starts && (!known || stream.next-d.Sequence > window) {
		stream = &sipStream{next: d.Sequence} // also after a segment that the capture has lost
	} else if !known {
		return nil
	}
	s.connections.Put(key, stream)
	stream.add(segment{d.Sequence, d.Payload})
	for {
		stream.data = bytes.TrimLeft(stream.data, "\r\n")
		size := 0
		if len(stream.data) > 0 {
			size = mcsip.Frame(stream.data)
		}
		if size == 0 {
			return nil
		}
		whole := *d
		whole.Payload, stream.data = stream.data[:size], stream.data[size:]
		s.packet = Packet{Datagram: &whole}
		s.takeSIP(&s.packet)
		if err := use(&s.packet); err != nil {
			return err
		}
	}
}

func (s *sipStream) add(arrived segment) {
	arrived.data = bytes.Clone(arrived.data)
	s.early = append(s.early[max(0, len(s.early)-maxEarly):], arrived)
	for {
		i := slices.IndexFunc(s.early, func(e segment) bool { return int32(e.sequence-s.next) <= 0 })
		if i < 0 {
			return
		}
		if e, had := s.early[i], s.next-s.early[i].sequence; had < uint32(len(e.data)) {
			s.data, s.next = append(s.data, e.data[had:]...), e.sequence+uint32(len(e.data))
		}
		s.early = slices.Delete(s.early, i, i+1)
	}
}

func (s *Demux) takeSIP(p *Packet) {
	s.one[0] = mcsip.Dissect(p.Payload)
	p.Kind, p.Messages, p.Media = SIP, s.one[:], nil
	// The SDP is the body or a part of it, and its reader skips every other line.
	if at := bytes.Index(p.Payload, []byte("\nv=0")); at >= 0 {
		s.learn(string(p.Payload[at+1:]), "")
	}
}
