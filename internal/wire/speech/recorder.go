package speech

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/pion/rtp"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/offnet/monp"
)

const (
	maxOpen  = 64 // beyond it, the burst that was heard longest ago ends
	maxFiles = 10_000

	// longestPause is the longest gap within one talk burst.
	longestPause = 2 * time.Second
	frameTicks   = int32(clockRate * FrameTime / time.Second)
	noData       = 15
)

// A Recorder saves each talk burst of a trace as an .awb file. It learns the
// payload type and mode from the SDP that it sees; with none, it takes the
// mode in which a payload has the right length.
type Recorder struct {
	// Except names a party whose speech is not saved.
	Except string

	dir        string
	formats    formats
	open       []*burst // the last heard at the end
	number     int      // of the last file
	saved      int
	unreadable int
	late       int
	err        error
}

type burst struct {
	dst   netip.AddrPort
	ssrc  uint32
	heard time.Time
	next  uint32 // the timestamp of the frame that is due
	file  *os.File
	// taken holds the last sequence numbers plus one, to tell a duplicate from a packet that is late.
	taken [256]uint32
}

// NewRecorder returns a recorder that writes into a folder, which it makes if
// need be. It overwrites no file.
func NewRecorder(dir string) (*Recorder, error) {
	return &Recorder{dir: dir, formats: formats{}}, os.MkdirAll(dir, 0o777)
}

// Record is a sink for trace events. It reads the time, and a packet's addresses and bytes.
func (r *Recorder) Record(e trace.Event) {
	p := e.Packet
	if p != nil && p.Plain != nil {
		p = &trace.Packet{Src: p.Src, Dst: p.Dst, Bytes: p.Plain}
	}
	var packet rtp.Packet
	switch {
	case e.Begin != nil:
		r.end(func(*burst) bool { return true })
	case p == nil || r.err != nil:
	case p.Protection != "":
		if !rtcpapp.IsRTCP(p.Bytes) {
			r.unreadable++
		}
	case p.Dst.Port() == monp.Port:
		r.formats.learnFromCall(p.Bytes, p.Src.Addr())
	case !p.TCP && rtcpapp.IsRTCP(p.Bytes):
		r.floor(p.Bytes)
	case p.TCP || !r.isSpeech(p): // such as SIP
		if i := bytes.Index(p.Bytes, []byte("\nv=0")); i >= 0 {
			r.formats.learn(string(p.Bytes[i:]), p.Src.Addr())
		}
	case r.Except != "" && e.Party == r.Except:
	case Unmarshal(&packet, p.Bytes) != nil:
		r.unreadable++
	default:
		r.speech(&packet, p.Dst, e.Time)
	}
}

// isSpeech reports whether a datagram is meant as RTP, by its version or its port.
func (r *Recorder) isSpeech(p *trace.Packet) bool {
	_, toSpeechPort := r.formats[p.Dst]
	return len(p.Bytes) > 0 && (p.Bytes[0]>>6 == 2 || toSpeechPort && Companion(p.Bytes) == "")
}

// Close ends the open files. Its error is the first that the recorder met.
func (r *Recorder) Close() error {
	r.end(func(*burst) bool { return true })
	return r.err
}

// Summary says in a line what was saved.
func (r *Recorder) Summary() string {
	s := fmt.Sprintf("Talk bursts saved in %s: %d", r.dir, r.saved)
	if r.unreadable > 0 {
		s += fmt.Sprintf("; RTP packets left out, as they hold no AMR-WB that can be read: %d", r.unreadable)
	}
	if r.late > 0 {
		s += fmt.Sprintf("; RTP packets left out, as they came after their turn: %d", r.late)
	}
	return s
}

// floor ends the burst of a talker who gives up the floor or asks for it anew.
func (r *Recorder) floor(datagram []byte) {
	messages, _ := mcpt.Decode(datagram)
	for _, m := range messages {
		if m.Type == mcpt.Release || m.Type == mcpt.Request {
			r.end(func(b *burst) bool { return b.ssrc == m.SSRC })
		}
	}
}

func (r *Recorder) speech(p *rtp.Packet, dst netip.AddrPort, now time.Time) {
	frames := r.formats.frames(p, dst)
	if frames == nil {
		r.unreadable++
		return
	}
	same := func(b *burst) bool { return b.ssrc == p.SSRC && b.dst == dst }
	r.end(func(b *burst) bool {
		jump := time.Duration(int32(p.Timestamp-b.next)) * (time.Second / clockRate)
		return now.Sub(b.heard).Abs() > longestPause || same(b) && jump.Abs() > longestPause
	})
	var b *burst
	if i := slices.IndexFunc(r.open, same); i >= 0 {
		b = r.open[i]
		r.open = slices.Delete(r.open, i, i+1)
	} else if b = r.begin(p, dst); b == nil {
		return
	}
	r.open, b.heard = append(r.open, b), now
	taken, number := &b.taken[int(p.SequenceNumber)%len(b.taken)], uint32(p.SequenceNumber)+1
	if int32(p.Timestamp-b.next) <= -frameTicks/2 && *taken != number {
		r.late++
	}
	*taken = number
	r.fail(b.write(frames, p.Timestamp))
}

func (r *Recorder) begin(p *rtp.Packet, dst netip.AddrPort) *burst {
	if r.saved == maxFiles {
		r.fail(fmt.Errorf("more than the limit of %d talk bursts; the later ones are not saved", maxFiles))
		return nil
	}
	if len(r.open) == maxOpen {
		oldest := r.open[0]
		r.end(func(b *burst) bool { return b == oldest })
	}
	for {
		r.number++
		path := filepath.Join(r.dir, fmt.Sprintf("burst-%04d-%08x.awb", r.number, p.SSRC))
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if errors.Is(err, fs.ErrExist) {
			continue
		}
		if r.fail(err); err != nil {
			return nil
		}
		r.saved++
		_, err = file.WriteString(magic)
		r.fail(err)
		return &burst{dst: dst, ssrc: p.SSRC, next: p.Timestamp, file: file}
	}
}

// write keeps the pace: a gap becomes frames without data, and a frame that
// comes late or twice is left out. It does not buffer, so that a burst can be
// played while the run goes on.
func (b *burst) write(frames []Frame, timestamp uint32) error {
	var data []byte
	for _, f := range frames {
		if ahead := int32(timestamp - b.next); ahead > -frameTicks/2 {
			for range (ahead + frameTicks/2) / frameTicks {
				data = appendStored(data, Frame{Type: noData})
			}
			data, b.next = appendStored(data, f), timestamp+uint32(frameTicks)
		}
		timestamp += uint32(frameTicks)
	}
	_, err := b.file.Write(data)
	return err
}

func (r *Recorder) end(over func(*burst) bool) {
	r.open = slices.DeleteFunc(r.open, func(b *burst) bool {
		ends := over(b)
		if ends {
			r.fail(b.file.Close())
		}
		return ends
	})
}

func (r *Recorder) fail(err error) {
	if err != nil {
		r.err = cmp.Or(r.err, fmt.Errorf("saving speech: %w", err))
	}
}
