package capture

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"sort"
	"strings"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

// A step's verdict can come long after its packet is written, so comments are
// added when the run has ended, in a copy of the file.

// A writtenPacket is what tells which step a packet belongs to.
type writtenPacket struct {
	record   int // from 0
	at       trace.Seconds
	party    string
	messages []string
}

func names(p *trace.Packet) []string {
	all := make([]string, len(p.Messages))
	for i, m := range p.Messages {
		all[i] = m.Name
	}
	return all
}

// Follow tells w that its file begins with a copy of all that another has written.
func (w *Writer) Follow(other *Writer) {
	w.records, w.isOfCase, w.packets = other.records, other.isOfCase, slices.Clone(other.packets)
}

// Comments returns the steps of a run and its verdict, by the number of the record that each belongs to.
// A step without a packet of its own goes to the last one before it. The device is the party that expect steps await.
func (w *Writer) Comments(r *trace.Result, device string) map[int][]string {
	if len(w.packets) == 0 || len(r.Steps) == 0 {
		return nil
	}
	packets := slices.Clone(w.packets)
	slices.SortStableFunc(packets, func(a, b writtenPacket) int { return cmp.Compare(a.at, b.at) })
	comments, taken := map[int][]string{}, map[int]bool{}
	for i := range r.Steps {
		s := &r.Steps[i]
		if s.Verdict == trace.Skipped || s.Verdict == trace.NotRun {
			continue
		}
		before := packets[:sort.Search(len(packets), func(i int) bool { return packets[i].at > s.At })]
		at, own := packetOf(s, before, device, taken)
		if taken[at] = taken[at] || own; len(comments[packets[at].record]) < maxComments || s.Reason != "" {
			comments[packets[at].record] = append(comments[packets[at].record], stepComment(s))
		}
	}
	last := packets[len(packets)-1].record
	comments[last] = append(comments[last], withReason("Case "+r.Case, r.Verdict, r.Reason))
	return comments
}

const (
	maxComments = 100 // of steps that went well, on one packet
	maxSearch   = 1024
)

// packetOf finds a step's packet among those up to its time. Of several at one instant, each step takes the next.
func packetOf(s *trace.Step, before []writtenPacket, device string, taken map[int]bool) (at int, own bool) {
	at = max(0, len(before)-1)
	if s.Direction == "" || s.Reason != "" && s.Mismatches == nil { // the message never came
		return at, false
	}
	for i := len(before) - 1; i >= max(0, len(before)-maxSearch) && (!own || before[i].at == before[at].at); i-- {
		p := before[i]
		if (p.party == device) == (s.Direction == "-->") && (!own || !taken[i]) && slices.Contains(p.messages, s.Message) {
			at, own = i, true
		}
	}
	return at, own
}

func stepComment(s *trace.Step) string {
	comment := "Step " + s.Step + ": " + s.Procedure
	var notes []string
	if strings.HasSuffix(comment, " sends") {
		comment += " " + s.Message
	} else if !strings.Contains(comment, s.Message) {
		notes = append(notes, s.Message)
	}
	if s.TP != 0 {
		notes = append(notes, fmt.Sprint("TP ", s.TP))
	}
	if notes != nil {
		comment += " (" + strings.Join(notes, ", ") + ")"
	}
	return withReason(comment, s.Verdict, s.Reason)
}

func withReason(comment string, v trace.Verdict, reason string) string {
	comment = fmt.Sprintf("%.500s", comment)
	if v != trace.None {
		comment += ": " + strings.ToUpper(string(v))
	}
	if reason != "" {
		comment += fmt.Sprintf(": %.2000s", reason)
	}
	return text.Printable(comment)
}

// AddComments copies a file that Writers wrote, and gives its records their comments.
func AddComments(to io.Writer, from io.Reader, comments map[int][]string) error {
	const packetBlock, commentOption = 6, 1
	order := binary.LittleEndian
	in, out := bufio.NewReaderSize(from, 1<<16), bufio.NewWriterSize(to, 1<<16)
	var block []byte
	for record := 0; ; {
		// A block is: type (4) | length (4) | body | options | length (4). Ours have no options on packets.
		head, err := in.Peek(8)
		if len(head) == 0 && errors.Is(err, io.EOF) {
			return out.Flush()
		} else if err != nil {
			return err
		}
		size := int(order.Uint32(head[4:]))
		block = slices.Grow(block[:0], size)[:size]
		if _, err := io.ReadFull(in, block); err != nil {
			return err
		}
		if order.Uint32(block) == packetBlock {
			if own := comments[record]; own != nil {
				block = block[:size-4]
				for _, comment := range own {
					block = append(order.AppendUint16(order.AppendUint16(block, commentOption), uint16(len(comment))), comment...)
					block = append(block, make([]byte, -len(comment)&3)...)
				}
				block = order.AppendUint32(block, 0) // the end of the options
				order.PutUint32(block[4:], uint32(len(block)+4))
				block = append(block, block[4:8]...)
			}
			record++
		}
		if _, err := out.Write(block); err != nil {
			return err
		}
	}
}
