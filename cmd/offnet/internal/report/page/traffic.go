package page

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/speech"
)

// Pause is the silence that ends a burst of speech. A talker with
// discontinuous transmission still sends every 160 ms.
const Pause = trace.Seconds(400 * time.Millisecond)

const (
	maxNames      = 16 // how many of a datagram's messages are shown
	maxHiddenSize = 8 << 20
)

type flow struct {
	party    string
	src, dst netip.AddrPort
}

// traffic is what the ladder remembers of packets.
type traffic struct {
	bursts  map[flow]*row // that can still grow
	frames  map[int]*row
	senders map[netip.AddrPort]int // their lanes
	// The latest packets that got no row. A verdict, which may come late, can ask for one.
	hidden     []trace.Event
	hiddenSize int
}

// IsSpeech reports whether a packet is well-formed RTP.
func IsSpeech(p *trace.Packet) bool {
	return len(p.Messages) == 1 && p.Messages[0].Name == speech.Protocol && p.Messages[0].Error == ""
}

func (l *ladder) packet(e trace.Event) {
	p := e.Packet
	if !IsSpeech(p) {
		l.endBursts()
		l.addPacket(e)
		return
	}
	key := flow{e.Party, p.Src, p.Dst}
	if b := l.bursts[key]; b != nil && e.At >= b.until && e.At-b.until <= Pause {
		l.hide(e)
		b.packets, b.until = b.packets+1, e.At
		return
	}
	b := l.addPacket(e)
	b.Kind, b.Text, b.Note = speechRow, "speech", "1 packet"
	l.bursts[key] = b
}

// endBursts makes speech after this row stand after it, which is often what a verdict is about.
func (l *ladder) endBursts() { clear(l.bursts) }

func (l *ladder) hide(e trace.Event) {
	p := *e.Packet
	p.Bytes, e.Packet = slices.Clone(p.Bytes), &p // the bearer may use them again
	l.hidden, l.hiddenSize = append(l.hidden, e), l.hiddenSize+weight(e)
	for l.hiddenSize > maxHiddenSize {
		l.hiddenSize -= weight(l.hidden[0])
		l.hidden[0], l.hidden = trace.Event{}, l.hidden[1:]
	}
}

// weight is about the memory that a packet's event takes.
func weight(e trace.Event) int {
	n := 400 + len(e.Party) + len(e.Packet.Bytes)
	for _, m := range e.Packet.Messages {
		n += 80 + len(m.Protocol) + len(m.Name) + len(m.Fields) + len(m.Error)
	}
	return n
}

// reveal gives the last hidden packet that is wanted a row of its own, or returns nil.
func (l *ladder) reveal(wanted func(trace.Event) bool) *row {
	for i, e := range slices.Backward(l.hidden) {
		if wanted(e) {
			l.hidden, l.hiddenSize = slices.Delete(l.hidden, i, i+1), l.hiddenSize-weight(e)
			r := l.addPacket(e)
			l.moveBack()
			return r
		}
	}
	return nil
}

func (l *ladder) addPacket(e trace.Event) *row {
	p := e.Packet
	r := &row{Kind: messageRow, Frame: p.Frame, src: p.Src, dst: p.Dst, packets: 1, until: e.At, Note: clean(Gist(p))}
	var titles []string
	for _, m := range p.Messages[:min(len(p.Messages), maxNames)] {
		r.names, titles = append(r.names, clip(m.Name)), append(titles, Title(m))
	}
	r.Text = clean(cmp.Or(strings.Join(titles, " + "), "other datagram"))
	transport := fmt.Sprintf("UDP, TTL %d", p.TTL)
	if p.TCP {
		transport = "TCP"
	} else if p.NoTTL {
		transport = "UDP"
	}
	r.Facts = facts("Path", fmt.Sprintf("%s → %s, %s, %d octets", p.Src, p.Dst, transport, len(p.Bytes))+Priority(p), "Time", utc(e.Time))
	if p.Discovery {
		r.Facts = facts("Path", fmt.Sprintf("discovery channel, %d octets", len(p.Bytes)), "Time", utc(e.Time))
	}
	if p.Protection != "" {
		r.Facts = append(r.Facts, facts("Protection", p.Protection)...)
	}
	var size int
	r.Body, size = l.bodies.add(p)
	l.size += size
	l.add(e, r)
	if n := &l.lanes[r.Lane]; n.party == "" {
		r.Facts = append(r.Facts, facts("Sender", e.Party)...)
	} else if n.Address == "" && !p.Discovery && !strings.Contains(n.Name, p.Src.Addr().String()) {
		n.Address = clean(p.Src.Addr().String())
	}
	l.senders[p.Src], l.senders[netip.AddrPortFrom(p.Src.Addr(), 0)] = r.Lane, r.Lane
	if p.Frame != 0 {
		l.frames[p.Frame] = r
	}
	return r
}

// Title names a message, and says if it is malformed.
func Title(m trace.Message) string {
	name := cmp.Or(m.Name, strings.TrimSpace(m.Protocol+" message"))
	if m.Error != "" {
		return "malformed " + name
	}
	return name
}

// receiver returns the lane that a packet goes to. An address that never sends
// gets a lane of its own, and so does the group of a sender who is alone.
func (l *ladder) receiver(r *row, alone bool) int {
	address := r.dst.Addr()
	if address.IsMulticast() && !alone {
		return everyone
	}
	for _, key := range []netip.AddrPort{r.dst, netip.AddrPortFrom(address, 0)} {
		if to, known := l.senders[key]; known && to != r.Lane {
			return to
		}
	}
	// Two parties on one host send from other ports than they listen on.
	if address == r.src.Addr() {
		if to := slices.IndexFunc(l.lanes, func(n lane) bool { return n.Address == address.String() && n != l.lanes[r.Lane] }); to >= 0 {
			return to
		}
	}
	known := len(l.lanes)
	to := l.lane(address.String())
	if to >= known {
		l.lanes[to].silent = true
	}
	return to
}
