// Package decode shows the messages of a capture or a live channel, as text or JSON.
package decode

import (
	"cmp"
	"io"

	"github.com/pion/rtp"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/internal/wire/speech"
)

// flushSize is how much output is gathered before it is written.
const flushSize = 1 << 16

// Options say what is shown and how.
type Options struct {
	Filter
	JSON    bool
	Verbose bool // every field on a line of its own
	Speech  bool // every RTP packet, in place of talk bursts
	Keys    dissect.Keys
}

// A Decoder writes the messages of the datagrams that it is given.
type Decoder struct {
	Options
	// OnPacket, if set, is told of each packet once, but not of speech that the filter keeps back.
	OnPacket func(*dissect.Packet)

	out     io.Writer
	demux   *dissect.Demux
	format  formatter
	pending []byte   // output that is ready
	bursts  []*burst // whose lines are yet to be written, in the order of their start
	rtp     rtp.Packet
	shown   int
	err     error
}

// A formatter appends the lines of a message, which came in d or, with nil, alone.
type formatter func(b []byte, d *capture.Datagram, m *field.Message) []byte

// New returns a decoder. Close it to have all written.
func New(out io.Writer, options Options) (*Decoder, error) {
	d := &Decoder{Options: options, out: out, demux: dissect.NewDemux(), format: appendLine}
	d.demux.UseKeys(options.Keys)
	if d.demux.All = true; options.JSON {
		d.format = new(jsonFormat).append
	} else if options.Verbose {
		d.format = appendFields
	}
	return d, d.resolve()
}

// Datagram shows what a datagram holds.
func (d *Decoder) Datagram(datagram *capture.Datagram) error {
	d.endSilent(datagram.At, datagram.Epoch)
	if datagram.Signalling != nil {
		d.signalling(datagram)
	} else if err := d.demux.Dispatch(datagram, d.packet); err != nil {
		return err
	}
	if d.release(); len(d.pending) >= flushSize {
		d.write()
	}
	return d.err
}

func (d *Decoder) packet(p *dissect.Packet) error {
	ssrc, isRTP := p.SSRC()
	isSpeech := p.Kind == dissect.Speech && isRTP
	if isSpeech && !d.passesTalker(p, d.demux.User(ssrc)) {
		return nil
	}
	if d.OnPacket != nil && !p.Again {
		d.OnPacket(p)
	}
	// A packet that cannot be read gets a line of its own.
	if packet := &d.rtp; isSpeech && !d.Speech && speech.Unmarshal(packet, p.Payload) == nil {
		if d.passesName(speech.Protocol) && !p.Again {
			d.fold(p, packet)
		}
		return nil
	}
	messages := p.Dissected()
	for i := range messages {
		m := &messages[i]
		if !p.Again {
			d.endReleased(m)
		}
		if isSpeech && d.passesName(speech.Protocol) || d.passes(p, m, d.demux) {
			d.show(p.Datagram, m)
		}
	}
	return nil
}

// show puts a message behind the line of every burst that began before it.
func (d *Decoder) show(datagram *capture.Datagram, m *field.Message) {
	to := &d.pending
	if n := len(d.bursts); n > 0 && d.bursts[n-1].holds {
		to = &d.bursts[n-1].behind
	}
	*to = d.format(*to, datagram, m)
	d.shown++
}

// Payload shows the messages of one datagram whose port is not known, and
// reports whether they are well formed.
func (d *Decoder) Payload(payload []byte) (wellFormed bool) {
	messages := d.demux.Guess(payload)
	wellFormed = true
	for i := range messages {
		wellFormed = wellFormed && messages[i].Err == nil
		d.show(nil, &messages[i])
	}
	return wellFormed
}

// Shown returns how many messages and bursts have been shown.
func (d *Decoder) Shown() int { return d.shown }

// Flush writes all that can be written. The line of a burst that goes on then
// comes when it ends, after the messages within it.
func (d *Decoder) Flush() {
	d.letPass()
	d.write()
}

func (d *Decoder) write() {
	if d.err == nil && len(d.pending) > 0 {
		_, d.err = d.out.Write(d.pending)
	}
	d.pending = d.pending[:0]
}

// Close ends the open bursts, and returns the first error in writing.
func (d *Decoder) Close() error {
	for _, b := range d.bursts {
		b.over = true
	}
	d.release()
	d.write()
	return d.err
}

func (d *Decoder) fail(err error) { d.err = cmp.Or(d.err, err) }
