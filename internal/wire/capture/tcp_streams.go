package capture

import (
	"bytes"
	"container/list"
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/internal/wire/mcsip"
)

// TCP is put together here, and not by gopacket's reassembly. That passes on a
// stream in order only, so it either holds back all that follows a gap, or
// drops the segment that comes late to fill it.

// The limits of reassembly. What is given up at one of them is counted as left out.
const (
	maxStreams   = 1 << 12
	maxPieces    = 1 << 10           // of one stream
	maxHeld      = 4 * mcsip.MaxSize // octets of one stream
	maxHeldInAll = 16 << 20
	maxJump      = 16 << 20 // beyond it, a sequence number is of another connection
)

const gapInStream = "its TCP stream has a gap, so a SIP message is missing or incomplete"

// streams holds the directions of TCP connections. Any of them may turn out to carry SIP.
type streams struct {
	byEnds map[direction]*list.Element
	byUse  list.List // of *stream, the last used at the back
	held   int
	epoch  int
}

// A stream counts its octets by sequence numbers that do not wrap.
type stream struct {
	ends      direction
	pieces    []piece // in order, and not overlapping
	held      int     // octets in them
	next      int64   // after the last piece
	isSIP     bool
	lastFrame int

	rest []byte // of the last exported PDU, after its first message

	opened   bool // by a SYN, which has the next two
	origin   uint32
	openedAt time.Duration
	finished bool

	sent      int64 // how far it has got, by what an acknowledgement or an empty segment tells
	sentFrame int
}

// A piece is a run of octets that the capture has.
type piece struct {
	start, end int64
	frame      int    // of its first octet
	data       []byte // nil once it has been dealt with
	search     search
}

func (t *streams) find(ends direction) *stream {
	if e := t.byEnds[ends]; e != nil {
		return e.Value.(*stream)
	}
	return nil
}

func (s *stream) size() int { return s.held + len(s.rest) }

func (s *stream) place(sequence uint32) int64 { return s.next + int64(int32(sequence-uint32(s.next))) }

// missingBefore returns how many octets lie between a SIP stream and a segment that is ahead of it.
func (t *streams) missingBefore(g *segment) int {
	if !g.TCP || len(g.Payload) == 0 || g.syn || g.unnumbered || g.Epoch != t.epoch {
		return 0
	}
	s := t.find(direction{g.Src, g.Dst})
	if s == nil || !s.isSIP && !bytes.Contains(g.Payload, sipVersion) {
		return 0
	}
	// The last piece ends the stream so far, whatever gaps it has had.
	if ahead := s.place(g.sequence) - s.next; ahead > 0 && ahead <= maxJump {
		return int(ahead)
	}
	return 0
}

func (r *Reader) addSegment(g *segment) {
	t := &r.streams
	if g.Epoch != t.epoch {
		r.closeStreams()
		t.epoch = g.Epoch
	}
	ends := direction{g.Src, g.Dst}
	if back := t.find(ends.back()); back != nil && g.ack && !g.syn {
		back.noteSent(g.acknowledged, g.Frame)
	}
	if len(g.Payload) == 0 && !g.syn || g.reset {
		if s := t.find(ends); s != nil {
			if s.finished = s.finished || g.fin || g.reset; !g.reset && !g.unnumbered {
				s.noteSent(g.sequence, g.Frame)
			}
		}
		return
	}
	s := r.streamOf(g)
	t.held, s.lastFrame = t.held-s.size(), g.Frame
	start := s.place(g.sequence)
	if g.unnumbered {
		start = s.placeExported(g.Payload)
	}
	if g.syn {
		s.opened, s.origin, s.openedAt = true, g.sequence, g.At
		if len(s.pieces) == 0 || s.pieces[0].start > start {
			s.pieces = slices.Insert(s.pieces, 0, piece{start: start, end: start + 1, frame: g.Frame})
		}
		start++
	}
	s.finished, s.next = s.finished || g.fin, max(s.next, start+int64(len(g.Payload)))
	for data := g.Payload; len(data) > 0; {
		i, used := s.insert(start, data)
		if start, data = start+int64(used), data[used:]; i >= 0 {
			s.takeMessages(i, func(message []byte) {
				r.ready = append(r.ready, g.Datagram)
				r.ready[len(r.ready)-1].Payload = message
			})
		}
	}
	for len(s.pieces) > maxPieces || s.held > maxHeld {
		r.giveUpFirst(s)
	}
	for t.held += s.size(); t.held > maxHeldInAll || len(t.byEnds) > maxStreams; {
		r.closeStream(t.byUse.Front().Value.(*stream))
	}
}

func (s *stream) noteSent(sequence uint32, frame int) {
	if at := s.place(sequence); at > s.sent && at-s.next <= maxJump {
		s.sent, s.sentFrame = at, frame
	}
}

// streamOf returns a segment's stream, which is a new one if the ports are in use again.
func (r *Reader) streamOf(g *segment) *stream {
	t, ends := &r.streams, direction{g.Src, g.Dst}
	if s := t.find(ends); s != nil {
		at := s.place(g.sequence)
		far := !g.unnumbered && max(at-s.next, s.next-at) > maxJump
		again := s.opened && (g.sequence != s.origin || s.finished || g.At-s.openedAt > maxWait) || !s.opened && at >= s.pieces[0].start
		if !far && (!g.syn || !again) {
			t.byUse.MoveToBack(t.byEnds[ends])
			return s
		}
		if r.closeStream(s); !g.syn && s.isSIP && !s.finished {
			r.losses.add(g.Frame, gapInStream)
		}
	}
	if t.byEnds == nil {
		t.byEnds = map[direction]*list.Element{}
	}
	s := &stream{ends: ends, next: int64(g.sequence), isSIP: g.uses(portSIP)}
	t.byEnds[ends] = t.byUse.PushBack(s)
	return s
}

// insert takes data up to the next edge of a piece, and returns how much that is.
// The index is of the piece that has grown, or -1 if the octets were there before.
func (s *stream) insert(start int64, data []byte) (i, used int) {
	i, _ = slices.BinarySearchFunc(s.pieces, start, func(p piece, at int64) int {
		if p.end <= at {
			return -1
		}
		return 1
	})
	if i < len(s.pieces) {
		if after := &s.pieces[i]; after.start <= start {
			return -1, int(min(int64(len(data)), after.end-start))
		}
		data = data[:min(int64(len(data)), s.pieces[i].start-start)]
	}
	s.held += len(data)
	s.pieces = slices.Insert(s.pieces, i, piece{start: start, end: start + int64(len(data)), frame: s.lastFrame, data: bytes.Clone(data)})
	return s.join(i), len(data)
}

// join makes one piece of that at i and its neighbours of the same kind, and returns where it is.
func (s *stream) join(i int) int {
	for _, left := range [...]int{i, i - 1} {
		if left < 0 || left+1 == len(s.pieces) {
			continue
		}
		if a, b := &s.pieces[left], &s.pieces[left+1]; a.end == b.start && (a.data == nil) == (b.data == nil) {
			a.end, a.data = b.end, append(a.data, b.data...)
			s.pieces, i = slices.Delete(s.pieces, left+1, left+2), left
		}
	}
	return i
}

// cut marks a part of the piece at i as dealt with. It returns where the rest is, or -1.
func (s *stream) cut(i, from, to int) int {
	p := s.pieces[i]
	parts := []piece{
		{start: p.start, end: p.start + int64(from), frame: p.frame, data: bytes.Clone(p.data[:from])},
		{start: p.start + int64(from), end: p.start + int64(to), frame: p.frame},
		{start: p.start + int64(to), end: p.end, frame: s.lastFrame, data: p.data[to:]},
	}
	s.held -= to - from
	s.pieces = slices.Replace(s.pieces, i, i+1, slices.DeleteFunc(parts, func(p piece) bool { return p.start == p.end })...)
	if i = s.join(i + min(from, 1)); to == len(p.data) {
		return -1
	}
	return i + 1
}

// giveUpFirst counts what is amiss at the front of a stream, and then treats it as dealt with.
func (r *Reader) giveUpFirst(s *stream) {
	i := 0
	if s.pieces[0].data == nil {
		i = 1
	}
	p := &s.pieces[i]
	gapBefore := i == 1 && s.pieces[0].end < p.start
	gapAfter := i+1 < len(s.pieces) && p.end < s.pieces[i+1].start
	text := bytes.TrimLeft(p.data, "\r\n\x00") // a probe of TCP has one zero
	back := r.streams.find(s.ends.back())
	s.isSIP = s.isSIP || mcsip.IsSIP(text) || back != nil && back.isSIP
	switch {
	case !s.isSIP:
	case gapBefore:
		r.losses.add(p.frame, gapInStream)
	case len(text) == 0:
	case p.search.tooLong:
		r.losses.add(p.frame, fmt.Sprintf("its SIP message is longer than the limit of %d octets", mcsip.MaxSize))
	case gapAfter: // which is counted next
	case mcsip.IsSIP(text) && i+1 == len(s.pieces):
		r.losses.add(p.frame, "its SIP message is unfinished where the capture of its TCP stream ends")
	case i == 0:
		r.losses.add(p.frame, "the capture of its TCP stream begins within a SIP message")
	default:
		r.losses.add(p.frame, "its TCP stream has octets that are no whole SIP message")
	}
	s.held -= len(p.data)
	p.start, p.data = s.pieces[0].start, nil
	s.pieces = slices.Delete(s.pieces, 0, i)
	s.join(0)
}

func (r *Reader) closeStream(s *stream) {
	t, before := &r.streams, r.losses.total
	t.held -= s.size()
	for len(s.pieces) > 1 || s.held > 0 {
		r.giveUpFirst(s)
	}
	// A FIN takes one number.
	if s.isSIP && s.sent > s.next+1 && r.losses.total == before {
		r.losses.add(s.sentFrame, gapInStream)
	}
	if back := t.find(s.ends.back()); back != nil && s.isSIP {
		back.isSIP = true
	}
	t.byUse.Remove(t.byEnds[s.ends])
	delete(t.byEnds, s.ends)
}

func (r *Reader) closeStreams() {
	for r.streams.byUse.Len() > 0 {
		r.closeStream(r.streams.byUse.Front().Value.(*stream))
	}
}
