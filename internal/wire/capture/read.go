package capture

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"time"

	"example.com/mcptt/internal/radio/layer2"
)

// maxRecord is the size of the largest packet or block that is read. It is
// four times the snap length of tcpdump.
const maxRecord = 1 << 20

// A Datagram is a UDP datagram of a capture, or a whole SIP message of a TCP
// stream. Of a packet in a tunnel it has the inner addresses and TTL.
type Datagram struct {
	Frame int // as Wireshark counts; of fragments or segments, the one that made it whole
	Time  time.Time
	// At is the time since the first frame, on a clock that never runs backwards.
	At time.Duration
	// Epoch counts the times that the capture's clock has jumped back, as it
	// does where two files were joined.
	Epoch    int
	Src, Dst netip.AddrPort
	TTL      uint8
	NoTTL    bool // the capture does not have it, as in an exported PDU
	TCP      bool
	// Copy marks a packet that the capture has had before, in another wrapping.
	Copy bool
	// Signalling is set for a message of PC5 signalling, which has these addresses and no others.
	Signalling *layer2.Header
	Payload    []byte
}

// A record is one frame of a file.
type record struct {
	time     time.Time // zero if the file gives none
	linkType uint16
	data     []byte
	length   int  // on the wire
	skipped  bool // it has a number, but is no packet
}

// A format reads the records of one kind of file. We do not use the readers of
// pcapgo: they keep link types in 8 bits and allocate what a file claims.
type format interface {
	next(*record) error
}

// A Reader reads the datagrams of a pcap or pcapng file, plain or packed, in
// bounded memory.
type Reader struct {
	format    format
	record    record
	frame     int
	clock     clock
	packet    packet
	headers   headers
	fragments reassembly
	streams   streams
	queue     []segment // behind one that came early
	copies    copies
	sidelink  sidelink
	ready     []Datagram // of the present frame
	taken     int
	losses    losses
	end       error
}

// NewReader reads the head of a capture. Warn is told what cannot be read: each
// kind of loss when it first occurs, and its count at the end.
func NewReader(r io.Reader, warn func(string)) (*Reader, error) {
	in, err := unpack(r)
	if err != nil {
		return nil, fmt.Errorf("not a capture: %w", err)
	}
	magic, err := in.Peek(4)
	switch {
	case len(magic) == 0 && errors.Is(err, io.EOF):
		return nil, errors.New("not a capture: it is empty")
	case err != nil && !isEOF(err):
		return nil, err
	}
	reader := &Reader{losses: losses{warn: warn}}
	if string(magic) == sectionMagic {
		reader.format, err = openPcapng(&input{Reader: in})
	} else {
		reader.format, err = openPcap(&input{Reader: in}, magic)
	}
	if isEOF(err) {
		err = errors.New("not a capture: it ends within its header")
	}
	if err != nil {
		return nil, err
	}
	return reader, nil
}

func isEOF(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// Next returns the next datagram, which is valid until the next call, or io.EOF.
// A file that is cut short ends with io.EOF too, after a warning.
func (r *Reader) Next() (*Datagram, error) {
	for r.taken == len(r.ready) {
		if r.end != nil {
			return nil, r.end
		}
		r.ready, r.taken = r.ready[:0], 0
		if err := r.format.next(&r.record); err != nil {
			r.finish(err)
			continue
		}
		if r.frame++; !r.record.skipped {
			r.clock.advance(r.record.time)
			r.unwrap((*Reader).link, r.record.data, 0)
			r.drain(false)
		}
	}
	r.taken++
	return &r.ready[r.taken-1], nil
}

// Each calls use with every datagram, until that fails.
func (r *Reader) Each(use func(*Datagram) error) error {
	for {
		d, err := r.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = use(d)
		}
		if err != nil {
			return err
		}
	}
}

// Frames returns how many frames have been read.
func (r *Reader) Frames() int { return r.frame }

// LeftOut returns how many packets could not be read so far. They may be of any protocol.
func (r *Reader) LeftOut() int { return r.losses.total }

func (r *Reader) finish(err error) {
	for len(r.fragments.open) > 0 {
		r.abandonOldest()
	}
	for range r.sidelink.receiver.Unfinished() {
		r.losses.add(r.sidelink.lastFrame, "sidelink: the capture lacks the last RLC segment of a packet")
	}
	r.drain(true)
	r.closeStreams()
	r.losses.sumUp()
	if errors.Is(err, io.ErrUnexpectedEOF) {
		r.losses.total++ // the one that is cut
		r.losses.warn(fmt.Sprintf("the capture is cut short (truncated) after frame %d", r.frame))
	}
	if r.end = io.EOF; !isEOF(err) {
		r.end = fmt.Errorf("after frame %d: %w", r.frame, err)
	}
}

// fill makes the packet at hand a datagram between two ports. It does so in place, which is faster.
func (r *Reader) fill(d *Datagram, p *packet, srcPort, dstPort uint16) {
	d.Frame, d.Time, d.At, d.Epoch = r.frame, r.clock.stamp.UTC(), r.clock.at, r.clock.epoch
	d.Src, d.Dst = netip.AddrPortFrom(p.src, srcPort), netip.AddrPortFrom(p.dst, dstPort)
	d.TTL, d.NoTTL, d.Payload = p.ttl, p.noTTL, p.data
}

// input reads a file in pieces of bounded size.
type input struct {
	*bufio.Reader
	large []byte
}

// take returns the next n octets, which are valid until the next call. It
// returns io.EOF only if none is left.
func (in *input) take(n int) ([]byte, error) {
	if b, err := in.Peek(n); err == nil {
		_, err = in.Discard(n)
		return b, err
	} else if !errors.Is(err, bufio.ErrBufferFull) && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if cap(in.large) < n {
		in.large = make([]byte, n)
	}
	_, err := io.ReadFull(in, in.large[:n])
	return in.large[:n], err
}

// within turns the end of the file into an error, for use inside a record.
func within(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// clock makes a steady time of a capture's stamps.
type clock struct {
	stamp, latest time.Time
	at            time.Duration
	epoch         int
}

func (c *clock) advance(stamp time.Time) {
	// Frames of several interfaces or queues are out of order by less than this.
	const disorder = time.Second
	const longest = 100 * 365 * 24 * time.Hour // far from overflow
	if stamp.IsZero() {
		if c.stamp.IsZero() {
			c.stamp = time.Unix(0, 0)
		}
		return
	}
	switch step := stamp.Sub(c.latest); {
	case c.latest.IsZero():
		c.latest = stamp
	case step < -disorder:
		c.latest = stamp
		c.epoch++
	case step > 0:
		c.latest, c.at = stamp, min(c.at+min(step, longest), longest)
	}
	c.stamp = stamp
}
