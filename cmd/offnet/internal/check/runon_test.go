package check

import (
	"bytes"
	"cmp"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/rtcpapp"
	"example.com/mcptt/offnet"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// A case stops at a fault. To see what a longer capture would have, a new UE
// gets what the case gave the first, and is then left to itself.

const runOnFor = 65 * time.Second

var ueAddress = netip.MustParseAddr("192.0.2.1")

// tapped is a bearer that records what it sends.
type tapped struct {
	pc5.Bearer
	link *link.Link
	sent *frames
}

func (b tapped) Send(dst netip.AddrPort, payload []byte) error {
	*b.sent = append(*b.sent, capture.Datagram{
		Frame: len(*b.sent) + 1, Time: b.link.GNSS.Now(), At: b.link.Loop.Now(), Src: b.Source(), Dst: dst, TTL: pc5.TTL, Payload: bytes.Clone(payload),
	})
	return b.Bearer.Send(dst, payload)
}

func userDoes(at time.Duration, command string) trace.Event {
	return trace.Event{At: trace.Seconds(at), User: &trace.UserAction{Command: command}}
}

// with returns the run with further stimuli.
func (p played) with(more ...trace.Event) played {
	p.stimuli = slices.Concat(p.stimuli, more)
	slices.SortStableFunc(p.stimuli, func(a, b trace.Event) int { return cmp.Compare(a.At, b.At) })
	return p
}

// commandOf reads a command of a trace, which gives the arguments in another order than a person does.
func commandOf(line string) adapter.Command {
	if words := strings.Fields(line); words[0] == adapter.StartPrivateCall {
		line = strings.Join(slices.Concat([]string{words[0], words[2], words[3], words[1]}, words[4:]), " ")
	}
	return must(adapter.ParseTyped(line))
}

func (p played) runOn(t *testing.T, withFault string) (sent frames) {
	settings := settingsOf(p.settings)
	l := must(link.Open(link.Config{Seed: 1}, settings))
	defer func() { must(0, l.Close()) }()
	attach := func(addr netip.Addr) pc5.Bearer { return tapped{must(l.Attach(addr)), l, &sent} }
	ue := must(fault.NewUE(withFault, offnet.Config{
		Loop: l.Loop, Bearer: attach(ueAddress), GNSS: l.GNSS, Settings: settings, Seed: 1, Name: peer.UE,
	}))
	others := map[netip.Addr]pc5.Bearer{}
	for _, e := range p.stimuli {
		must(0, l.Loop.RunFor(t.Context(), time.Duration(e.At)-l.Loop.Now()))
		if e.User != nil {
			adapter.Answer(ue, commandOf(e.User.Command))
			continue
		}
		from := e.Packet.Src.Addr()
		if others[from] == nil {
			others[from] = attach(from)
		}
		must(0, others[from].Send(e.Packet.Dst, e.Packet.Bytes))
	}
	must(0, l.Loop.RunFor(t.Context(), p.end+runOnFor-l.Loop.Now()))
	// Other traffic shows that the capture went on.
	return append(sent, capture.Datagram{Frame: len(sent) + 1, At: l.Loop.Now(), Dst: netip.MustParseAddrPort("192.0.2.9:53")})
}

// ofDevice returns the datagrams of the UE.
func (f frames) ofDevice() frames {
	return slices.DeleteFunc(slices.Clone(f), func(d capture.Datagram) bool { return d.Src.Addr() != ueAddress })
}

func same(a, b capture.Datagram) bool {
	return a.At == b.At && a.Dst == b.Dst && bytes.Equal(a.Payload, b.Payload)
}

func sameOnTheWire(a, b frames) bool { return slices.EqualFunc(a.ofDevice(), b.ofDevice(), same) }

// parting returns when the UE first sends in one capture what it does not in another.
func parting(a, b frames) time.Duration {
	b = b.ofDevice()
	for i, d := range a.ofDevice() {
		if i >= len(b) || !same(d, b[i]) {
			return d.At
		}
	}
	return 0
}

// continues reports whether the UE of a longer capture begins as in the case.
func (f frames) continues(p played) bool {
	// The capture of a case lacks some speech that comes without a grant.
	isSpeech := func(d capture.Datagram) bool { return d.Dst.Port() != monp.Port && !rtcpapp.IsRTCP(d.Payload) }
	long, short := slices.DeleteFunc(f.ofDevice(), isSpeech), slices.DeleteFunc(p.ofDevice(), isSpeech)
	return len(long) >= len(short) && slices.EqualFunc(long[:len(short)], short, func(a, b capture.Datagram) bool { return bytes.Equal(a.Payload, b.Payload) })
}

// twin looks for a correct UE that sends the very octets of a capture, at the
// very times. Its user may do one thing otherwise, which no capture shows.
func (p played) twin(t *testing.T, of frames) (user string, found bool) {
	if sameOnTheWire(of, p.runOn(t, "")) {
		return "changes nothing", true
	}
	const recent = 4
	tried := 0
	for i, e := range slices.Backward(p.stimuli) {
		if e.User == nil || e.User.Command == adapter.Query {
			continue
		}
		other := p
		other.stimuli = slices.Delete(slices.Clone(p.stimuli), i, i+1)
		without := other.runOn(t, "")
		if sameOnTheWire(of, without) {
			return "omits " + e.User.Command, true
		}
		if at := parting(of, without); sameOnTheWire(of, other.with(userDoes(at, e.User.Command)).runOn(t, "")) {
			return "puts off " + e.User.Command, true
		}
		otherMode := strings.NewReplacer("automatic", "manual", "manual", "automatic").Replace(e.User.Command)
		for _, command := range append([]string{otherMode}, otherActions...) {
			if sameOnTheWire(of, other.with(userDoes(time.Duration(e.At), command)).runOn(t, "")) {
				return "does " + command + " for " + e.User.Command, true
			}
		}
		if tried++; tried == recent {
			break
		}
	}
	times := []time.Duration{p.end}
	for _, e := range slices.Backward(p.stimuli) {
		if at := time.Duration(e.At); at != times[len(times)-1] && len(times) < 2*recent {
			times = append(times, at)
		}
	}
	for _, at := range times {
		for _, command := range otherActions {
			if sameOnTheWire(of, p.with(userDoes(at, command)).runOn(t, "")) {
				return "adds " + command, true
			}
		}
	}
	return "", false
}

var otherActions = []string{
	adapter.ReleaseCall, adapter.AcceptCall, adapter.RejectCall, adapter.StartCall, adapter.PTTPress, adapter.PTTRelease,
}
