package capture

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/mcsip"
)

const syn, fin, data = 0x02, 0x11, 0x18 // flags of TCP

func sipMessage(startLine, method, body string) string {
	return fmt.Sprintf("%s\r\nVia: SIP/2.0/TCP x;branch=z9hG4bK1\r\nFrom: <sip:b@x>;tag=1\r\nTo: <sip:a@x>\r\nCall-ID: 1\r\nCSeq: 1 %s\r\nContent-Length: %d\r\n\r\n%s",
		startLine, method, len(body), body)
}

// The bodies end in what could be taken for a part of the next message.
var sipMessages = []string{
	sipMessage("INVITE sip:a@x SIP/2.0", "INVITE", "v=0\r\n\r\nEND"),
	sipMessage("PRACK sip:a@x SIP/2.0", "PRACK", ""),
	sipMessage("NOTIFY sip:a@x SIP/2.0", "NOTIFY", "SIP/2.0 200 OK\r\nServer: x\r\n\r\n"),
	sipMessage("SIP/2.0 180 Ringing", "INVITE", "<a/>"),
	sipMessage("BYE sip:a@x SIP/2.0", "BYE", ""),
}

func tcpFrame(port uint16, flags byte, sequence uint32, payload string) frame {
	return frame{time.Unix(1, 0), nest(inIPv4(6), head(fmt.Sprintf("9c40 %04x %08x 00000000 50%02x ffff 0000 0000", port, sequence, flags)))([]byte(payload))}
}

func readMessages(frames []frame) (messages []string, warnings string) {
	all, warnings, err := readAll(plainFile(linkRaw, frames))
	for _, d := range must(all, err) {
		messages = append(messages, string(d.Payload))
	}
	return messages, warnings
}

func TestEveryWholeMessageOfAStreamIsRead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var stream string
		var starts []int
		for _, m := range sipMessages {
			stream += strings.Repeat("\r\n", rapid.IntRange(0, 2).Draw(t, "CRLFs"))
			starts, stream = append(starts, len(stream)), stream+m
		}
		origin := rapid.SampledFrom([]uint32{0, 1<<31 - 300, 1<<32 - 300}).Draw(t, "origin")
		port, lossy := rapid.SampledFrom([]uint16{portSIP, 7000}).Draw(t, "port"), rapid.Bool().Draw(t, "lossy")
		var frames []frame
		had := make([]bool, len(stream))
		for at := 0; at < len(stream); {
			from, to := max(0, at-rapid.IntRange(0, 5).Draw(t, "overlap")), min(len(stream), at+rapid.IntRange(1, 250).Draw(t, "size"))
			if at = to; lossy && rapid.IntRange(0, 9).Draw(t, "lost") == 9 {
				continue
			}
			frames = append(frames, slices.Repeat([]frame{tcpFrame(port, data, origin+1+uint32(from), stream[from:to])}, rapid.IntRange(1, 2).Draw(t, "times"))...)
			copy(had[from:to], slices.Repeat([]bool{true}, to-from))
		}
		frames = rapid.Permutation(frames).Draw(t, "order")
		opened, slow := rapid.Bool().Draw(t, "SYN"), rapid.Bool().Draw(t, "slow")
		if opened {
			frames = slices.Concat([]frame{tcpFrame(port, syn, origin, "")}, frames, []frame{tcpFrame(port, fin, origin+1+uint32(len(stream)), "")})
		}
		for i := 0; slow && i < len(frames); i++ {
			frames[i].time = time.Unix(int64(2*i), 0)
		}
		var want []string
		for i, m := range sipMessages {
			if !slices.Contains(had[starts[i]:starts[i]+len(m)], false) {
				want = append(want, m)
			}
		}
		got, warnings := readMessages(frames)
		if !opened || slow || lossy || port != portSIP { // then a message need not wait for its turn
			slices.Sort(got)
			slices.Sort(want)
		}
		lacks := len(want) < len(sipMessages)
		if !slices.Equal(got, want) || !slices.Contains(had, false) && warnings != "" || lacks && opened && want != nil && warnings == "" {
			t.Fatalf("got %.14q and warnings %q, want %.14q", got, warnings, want)
		}
	})
}

func TestWhatAStreamLacksIsNamed(t *testing.T) {
	invite, prack, bye := sipMessages[0], sipMessages[1], sipMessages[4]
	at := func(sequence int, payload string) frame { return tcpFrame(7000, data, uint32(sequence), payload) }
	long := sipMessage("INFO sip:a@x SIP/2.0", "INFO", strings.Repeat("x", mcsip.MaxSize))
	acknowledgement := frame{time.Unix(1, 0), testenv.Hex("4500 0028 0000 0000 4006 0000 c6336402 c6336401 1b58 9c40 00000000 00001000 5010 ffff 0000 0000")}
	malformed := strings.Replace(prack, "Call-ID:", "Call-ID", 1)
	for name, c := range map[string]struct {
		frames  []frame
		want    []string
		warning string
	}{
		"a whole message":    {[]frame{at(0, invite), at(1000, bye)}, []string{invite, bye}, "frame 2 is left out: its TCP stream has a gap"},
		"the last message":   {[]frame{at(0, invite), acknowledgement}, []string{invite}, "frame 2 is left out: its TCP stream has a gap"},
		"a leap":             {[]frame{at(0, invite), at(1<<30, bye)}, []string{invite, bye}, "frame 2 is left out: its TCP stream has a gap"},
		"the end":            {[]frame{at(0, invite), at(len(invite), bye[:50])}, []string{invite}, "frame 2 is left out: its SIP message is unfinished"},
		"all but the start":  {[]frame{at(0, bye[:20])}, nil, "frame 1 is left out: its SIP message is unfinished"},
		"the start":          {[]frame{at(0, prack[2:]+bye)}, []string{bye}, "frame 1 is left out: the capture of its TCP stream begins within"},
		"something between":  {[]frame{at(0, invite+"?"+bye)}, []string{invite, bye}, "no whole SIP message"},
		"too long":           {[]frame{at(0, long[:40000]), at(40000, long[40000:]+bye)}, []string{bye}, "longer than the limit of 65535"},
		"a malformed header": {[]frame{at(0, invite+malformed+bye)}, []string{invite, malformed, bye}, ""},
		"another protocol":   {[]frame{at(0, "GET / HTTP/1.1\r\n\r\n"), at(1000, "more")}, nil, ""},
		"ports used again":   {[]frame{tcpFrame(7000, syn, 0, ""), at(1, invite), tcpFrame(7000, fin, uint32(1+len(invite)), ""), tcpFrame(7000, syn, 0, ""), at(1, bye)}, []string{invite, bye}, ""},
		"a probe of TCP":     {[]frame{at(99, "\x00"), at(100, bye)}, []string{bye}, ""},
	} {
		if got, warnings := readMessages(c.frames); !slices.Equal(got, c.want) || !strings.Contains(warnings, c.warning) || strings.Count(warnings, "\n") != min(1, len(c.warning)) {
			t.Errorf("%s: got %.14q and warnings %q", name, got, warnings)
		}
	}
}

func TestMessageBehindAGapKeepsItsFrameAndItsPlace(t *testing.T) {
	d := readClean(t, sample(samples[0]))[0]
	udp := frame{time.Unix(1, 0), ipOf(d)}
	var got []int
	all, _, _ := readAll(plainFile(linkRaw, []frame{tcpFrame(portSIP, data, 0, sipMessages[0]), tcpFrame(portSIP, data, 1000, sipMessages[4]), udp, udp}))
	for _, d := range all {
		got = append(got, d.Frame)
	}
	if !slices.Equal(got, []int{1, 2, 3, 4}) || string(all[2].Payload) != string(d.Payload) {
		t.Errorf("frames %v", got)
	}
}

// FuzzSegments takes four octets for a segment: its flags and delay, its place in a stream of messages (2), and its size.
func FuzzSegments(f *testing.F) {
	stream := strings.Join(sipMessages, "\r\n")
	f.Add([]byte("\x02\x00\x00\x00\x18\x00\x51\xff\x18\x00\x01\x50"))
	f.Fuzz(func(t *testing.T, plan []byte) {
		var frames []frame
		for ; len(plan) >= 4; plan = plan[4:] {
			from := be16(plan[1:]) % len(stream)
			segment := tcpFrame(portSIP, plan[0]&0x1f, uint32(from)+uint32(plan[0]>>7)<<31, stream[from:min(len(stream), from+int(plan[3]))])
			segment.time = time.Unix(int64(1+len(frames)*int(plan[0]>>5&3)), 0)
			frames = append(frames, segment)
		}
		all, _, err := readAll(plainFile(linkRaw, frames))
		for i, d := range must(all, err) {
			if !strings.Contains(string(d.Payload), "SIP/2.0") || i > 0 && (d.Frame < all[i-1].Frame || d.At < all[i-1].At) {
				t.Fatalf("message %d is %+v", i, d)
			}
		}
	})
}

func TestStreamsKeepToTheirLimits(t *testing.T) {
	r := &Reader{losses: losses{warn: func(string) {}}}
	add := func(port, sequence int, payload string) {
		r.addSegment(&segment{Datagram: Datagram{Src: netip.AddrPortFrom(netip.IPv6Loopback(), uint16(port)), Payload: []byte(payload)}, sequence: uint32(sequence)})
	}
	for i := range 2 * maxPieces {
		add(portSIP, 2*i, "x")
	}
	if s := r.streams.byUse.Front().Value.(*stream); len(s.pieces) > maxPieces || r.LeftOut() == 0 {
		t.Errorf("%d pieces, and %d losses", len(s.pieces), r.LeftOut())
	}
	r.closeStreams()
	for _, size := range []int{20, 8000} {
		before := r.LeftOut()
		for port := range maxStreams + 100 {
			add(port, 0, "BYE sip:"+strings.Repeat("x", size))
		}
		held, open := r.streams.held, len(r.streams.byEnds)
		if r.closeStreams(); held > maxHeldInAll || open > maxStreams || r.LeftOut()-before != maxStreams+100 || r.streams.held != 0 {
			t.Errorf("%d octets in %d streams, and %d losses", held, open, r.LeftOut()-before)
		}
	}
}
