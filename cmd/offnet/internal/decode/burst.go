package decode

import (
	"slices"
	"time"

	"github.com/pion/rtp"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/speech"
)

const (
	burstName   = "talk burst"
	maxBursts   = 256     // at once; one more ends the oldest
	maxHeld     = 1 << 14 // octets of output behind one burst
	maxMisorder = 100     // as in RFC 3550 A.1
)

// The fields of a talk burst.
var (
	burstSSRC     = &field.Desc{Name: "ssrc", Title: "SSRC", Kind: field.Hex, Width: 32}
	burstUser     = &field.Desc{Name: "user-id", Title: "User ID", Kind: field.Text}
	burstPackets  = &field.Desc{Name: "packets", Title: "RTP packets"}
	burstLost     = &field.Desc{Name: "lost", Title: "RTP packets missing"}
	burstDuration = &field.Desc{Name: "duration-ms", Title: "Duration in ms"}
	burstLast     = &field.Desc{Name: "last-frame", Title: "Last frame"}
)

// A burst is the speech of one talker without a break.
type burst struct {
	first     capture.Datagram
	ssrc      uint32
	lastAt    time.Duration
	end       time.Duration // of the last frame of speech
	lastFrame int
	packets   int
	sequence  uint16 // the highest so far
	span      int    // of the sequence numbers
	over      bool
	holds     bool   // later output waits for this burst's line
	behind    []byte // that output
}

func (d *Decoder) fold(p *dissect.Packet, packet *rtp.Packet) {
	ssrc, sequence := packet.SSRC, packet.SequenceNumber
	i := slices.IndexFunc(d.bursts, func(b *burst) bool { return !b.over && b.ssrc == ssrc && b.first.Dst == p.Dst })
	if i < 0 {
		if len(d.bursts) == maxBursts {
			d.bursts[0].over = true
			d.release()
		}
		b := &burst{first: *p.Datagram, ssrc: ssrc, sequence: sequence, span: 1, holds: true}
		b.first.Payload = nil
		i, d.bursts = len(d.bursts), append(d.bursts, b)
	}
	b := d.bursts[i]
	if ahead := int16(sequence - b.sequence); ahead > 0 {
		b.sequence, b.span = sequence, b.span+int(ahead)
	} else if ahead > -maxMisorder {
		b.span = max(b.span, 1-int(ahead)) // the first to come need not be the lowest
	}
	b.lastAt, b.lastFrame, b.end = p.At, p.Frame, max(b.end, p.At+speech.Duration(packet.Payload))
	b.packets++
}

func (d *Decoder) endSilent(now time.Duration, epoch int) {
	for _, b := range d.bursts {
		if now-b.lastAt > dissect.BurstGap || epoch != b.first.Epoch {
			b.over = true
		}
	}
}

func (d *Decoder) endReleased(m *field.Message) {
	if len(d.bursts) == 0 || m.Name != mcpt.Release.String() {
		return
	}
	ssrc, _ := dissect.Lookup(m, "ssrc")
	for _, b := range d.bursts {
		if uint64(b.ssrc) == ssrc.Num {
			b.over = true
		}
	}
}

// release passes on the lines of the bursts that have ended, and what waited for them.
func (d *Decoder) release() {
	if n := len(d.bursts); n == 0 {
		return
	} else if len(d.bursts[n-1].behind) > maxHeld {
		d.letPass()
	}
	blocked := false
	d.bursts = slices.DeleteFunc(d.bursts, func(b *burst) bool {
		if blocked = blocked || b.holds && !b.over; blocked || !b.over {
			return false
		}
		d.showBurst(b)
		return true
	})
}

// letPass stops holding output back for the bursts that go on.
func (d *Decoder) letPass() {
	d.bursts = slices.DeleteFunc(d.bursts, func(b *burst) bool {
		if b.over {
			d.showBurst(b)
		} else {
			d.pending, b.behind, b.holds = append(d.pending, b.behind...), nil, false
		}
		return b.over
	})
}

func (d *Decoder) showBurst(b *burst) {
	m := field.Message{Protocol: speech.Protocol, Name: burstName}
	add := func(desc *field.Desc, n int64) {
		m.Fields = append(m.Fields, field.Field{Desc: desc, Value: field.Value{Num: uint64(n)}})
	}
	add(burstSSRC, int64(b.ssrc))
	if user := d.demux.User(b.ssrc); user != "" {
		m.Fields = append(m.Fields, field.Field{Desc: burstUser, Value: field.Value{Text: user}})
	}
	add(burstPackets, int64(b.packets))
	add(burstLost, int64(max(0, b.span-b.packets)))
	add(burstDuration, (b.end - b.first.At).Round(time.Millisecond).Milliseconds())
	add(burstLast, int64(b.lastFrame))
	d.pending = append(d.format(d.pending, &b.first, &m), b.behind...)
	d.shown++
}
