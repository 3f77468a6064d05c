package replay

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"slices"
	"strings"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/offnet/monp"
)

// A rewriter fits the messages of one loop to the present.
type rewriter struct {
	*Plan
	loop     int           // from 0
	began    time.Duration // since the first loop did
	offset   int64         // seconds, added to the times in messages
	anchored bool
	// own is the address that a private call's SDP gets in place of its sender's.
	own netip.Addr
}

// rewrite returns a copy of the payload. What cannot be read stays as it is.
func (r *rewriter) rewrite(p *dissect.Packet, now time.Time) ([]byte, error) {
	switch {
	case r.Verbatim:
	case p.Kind == dissect.CallControl:
		return r.callControl(p, now)
	case p.Kind == dissect.Floor && len(r.ids) > 0:
		return r.floorControl(p.Payload)
	case p.Kind == dissect.Speech && r.loop > 0:
		return r.speech(p), nil
	}
	return bytes.Clone(p.Payload), nil
}

func (r *rewriter) callControl(p *dissect.Packet, now time.Time) ([]byte, error) {
	var m monp.Message
	if m.UnmarshalBinary(p.Payload) != nil {
		return bytes.Clone(p.Payload), nil
	}
	before := m
	if _, timed := dissect.Lookup(&p.Messages[0], "last-call-type-change-time"); timed {
		r.moveTimes(&m, p.Time, now)
	}
	m.CallID += uint16(r.loop)
	for _, id := range []*string{&m.GroupID, &m.OriginatingUser, &m.LastChangeUser, &m.SendingUser, &m.Caller, &m.Callee} {
		*id = mapped(r.ids, *id)
	}
	if m.SDP = r.description(m.SDP, m.Caller != ""); m == before {
		return bytes.Clone(p.Payload), nil
	}
	return m.MarshalBinary()
}

// moveTimes keeps the age that the call had in the capture. Where the capture's
// clock was not the sender's, the first time in a message becomes the present.
func (r *rewriter) moveTimes(m *monp.Message, captured, now time.Time) {
	const agreement, latest = 5, 1<<40 - 1
	if !r.anchored {
		r.anchored, r.offset = true, now.Unix()-captured.Unix()
		age := captured.Unix() - m.LastChangeTime
		justNow := m.ConfirmMode || m.Type != monp.GroupCallAnnouncement
		if longestCall := int64(65535); age < 0 || age > longestCall || justNow && age > agreement {
			r.offset = now.Unix() - m.LastChangeTime
		}
	}
	for _, t := range []*int64{&m.StartTime, &m.LastChangeTime} {
		*t = min(max(*t+r.offset, 0), latest)
	}
}

// description changes the addresses of an SDP, and leaves every other octet.
func (r *rewriter) description(sdp string, private bool) string {
	var b strings.Builder
	for line := range strings.Lines(sdp) {
		if words := strings.Fields(line); len(words) == 3 && words[0] == "c=IN" {
			host, _, _ := strings.Cut(words[2], "/")
			old, err := netip.ParseAddr(host)
			addr := mapped(r.addresses, old)
			if private && !old.IsMulticast() {
				addr = r.own
			}
			if err == nil && addr != old {
				line = connection(addr) + line[len(strings.TrimRight(line, "\r\n")):]
			}
		}
		b.WriteString(line)
	}
	return b.String()
}

func connection(addr netip.Addr) string {
	switch {
	case addr.Is6():
		return "c=IN IP6 " + addr.String()
	case addr.IsMulticast():
		return "c=IN IP4 " + addr.String() + "/255"
	}
	return "c=IN IP4 " + addr.String()
}

func (r *rewriter) floorControl(payload []byte) ([]byte, error) {
	messages, malformed := mcpt.Decode(payload)
	var rewritten []byte
	changed := false
	for _, m := range messages {
		ids := []*string{&m.UserID, &m.GrantedParty}
		for i := range m.Queue {
			ids = append(ids, &m.Queue[i].UserID)
		}
		for _, id := range ids {
			old := *id
			*id = mapped(r.ids, old)
			changed = changed || *id != old
		}
		b, err := m.MarshalBinary()
		if err != nil {
			return nil, err
		}
		rewritten = append(rewritten, b...)
	}
	if !changed || malformed != nil {
		return bytes.Clone(payload), nil
	}
	return rewritten, nil
}

// speech moves the numbers on, or a receiver would drop a later loop as duplicates.
func (r *rewriter) speech(p *dissect.Packet) []byte {
	const clockRate = 16000
	b := slices.Clone(p.Payload)
	if _, isRTP := p.SSRC(); isRTP {
		binary.BigEndian.PutUint16(b[2:], binary.BigEndian.Uint16(b[2:])+uint16(r.loop*r.participants.Speech))
		binary.BigEndian.PutUint32(b[4:], binary.BigEndian.Uint32(b[4:])+uint32(r.began/(time.Second/clockRate)))
	}
	return b
}
