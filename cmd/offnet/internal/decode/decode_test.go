package decode

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/netip"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/offnet/monp"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sample(name string) (all []capture.Datagram) {
	r := must(capture.NewReader(bytes.NewReader(must(os.ReadFile("../../../../internal/wire/capture/testdata/"+name))), func(string) {}))
	must(0, r.Each(func(d *capture.Datagram) error {
		all = append(all, *d)
		all[len(all)-1].Payload = bytes.Clone(d.Payload)
		return nil
	}))
	return all
}

func decoded(options Options, datagrams []capture.Datagram) string {
	var out strings.Builder
	d := must(New(&out, options))
	for i := range datagrams {
		must(0, d.Datagram(&datagrams[i]))
	}
	must(0, d.Close())
	return out.String()
}

// shown returns the frame and the last word of the name of each message.
func shown(options Options, datagrams []capture.Datagram) string {
	var all []string
	options.JSON = true
	for line := range strings.Lines(decoded(options, datagrams)) {
		var m struct {
			Frame   int
			Message string
		}
		must(0, json.Unmarshal([]byte(line), &m))
		all = append(all, fmt.Sprint(m.Frame, ":", m.Message[strings.LastIndex(m.Message, " ")+1:]))
	}
	return strings.Join(all, " ")
}

func TestWhatIsShown(t *testing.T) {
	call := sample("7.1.8-pass.pcap")[:11]
	dns := capture.Datagram{Dst: netip.MustParseAddrPort("192.0.2.1:53"), Payload: testenv.Hex("8001 0100 0001 0000 0000 0000 0161 00 0001 0001")}
	for name, c := range map[string]struct {
		options   Options
		datagrams []capture.Datagram
		want      string
	}{
		"all":           {Options{}, call, "1:ANNOUNCEMENT 2:ACCEPT 3:Granted 4:burst 9:Request 10:Deny 11:Release"},
		"without SDP":   {Options{}, call[2:], "3:Granted 4:burst 9:Request 10:Deny 11:Release"},
		"speech":        {Options{Speech: true}, call[:6], "1:ANNOUNCEMENT 2:ACCEPT 3:Granted 4:RTP 5:RTP 6:RTP"},
		"other traffic": {Options{}, append(call[:1:1], dns), "1:ANNOUNCEMENT"},
		"a user":        {Options{Filter: Filter{Users: []string{"client-A"}}}, call, "2:ACCEPT 9:Request 10:Deny"},
		"a talker":      {Options{Filter: Filter{Users: []string{"sip:mcptt-client-B@mcptt-op.gov"}}}, call[2:], "3:Granted 4:burst 10:Deny 11:Release"},
		"half a URI":    {Options{Filter: Filter{Users: []string{"sip:mcptt-client-B"}}}, call, ""},
		"the group":     {Options{Filter: Filter{Groups: []string{"group-A"}}}, call[:5], "1:ANNOUNCEMENT 2:ACCEPT 3:Granted 4:burst"},
		"another group": {Options{Filter: Filter{Groups: []string{"group-B"}}}, call, ""},
		"messages":      {Options{Filter: Filter{Messages: []string{"floor-deny", "rtp"}}}, call, "4:burst 10:Deny"},
	} {
		if got := shown(c.options, c.datagrams); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestBurstCountsItsLosses(t *testing.T) {
	got := decoded(Options{}, slices.Delete(sample("7.1.8-pass.pcap")[:8], 4, 6))
	if want := "packets=3  lost=2  duration-ms=101  last-frame=8"; !strings.Contains(got, want) {
		t.Errorf("%s has no %q", got, want)
	}
}

func TestBurstCountsEachPacketOnce(t *testing.T) {
	call := sample("7.1.8-pass.pcap")[:8]
	late := func(i int, by time.Duration) capture.Datagram {
		d := call[i]
		d.At = call[7].At + by
		return d
	}
	for name, c := range map[string]struct {
		datagrams []capture.Datagram
		want      string
	}{
		"doubled":        {sample("speech-doubled.pcap"), "packets=10  lost=2  duration-ms=240"},
		"doubled later":  {append(call[:8:8], late(7, 50*time.Millisecond), late(4, 60*time.Millisecond)), "packets=5  lost=0  duration-ms=101"},
		"the first late": {append(slices.Concat(call[:3], call[5:]), late(3, 0)), "packets=4  lost=1"},
		"four frames":    {sample("speech-four-frames.pcap"), "packets=3  lost=0  duration-ms=240"},
		"without a call": {call[3:], "packets=5  lost=0"},
		"wrongly padded": {sample("speech-bad-padding.pcap"), "RTP message  malformed"},
	} {
		if got := decoded(Options{}, c.datagrams); !strings.Contains(got, c.want) || strings.Count(got, burstName) != strings.Count(c.want, "packets") {
			t.Errorf("%s: %s has no %q", name, got, c.want)
		}
	}
}

func TestOtherProtocolsOnACallsPorts(t *testing.T) {
	call := sample("stun.pcap")
	for _, hex := range []string{"0001 0000 2112a442 000102030405060708090a0b", "16 fefd 0000 000000000000 0001 00", "1000 0001 5a525450 00000001 505a", "", "0d0a"} {
		for _, port := range []uint16{31000, 31010} {
			d := call[1]
			d.Dst, d.Payload = netip.AddrPortFrom(d.Dst.Addr(), port), testenv.Hex(hex)
			if got := shown(Options{}, append(call[:1:1], d)); got != "1:INVITE" {
				t.Errorf("%s to port %d gives %q", hex, port, got)
			}
		}
	}
}

func TestFlawedMessageIsNotTakenForOtherTraffic(t *testing.T) {
	sip, probe := sample("stun.pcap")[0], sample("announcements.pcap")[0]
	with := func(d capture.Datagram, payload string) []capture.Datagram {
		d.Dst, d.Payload = netip.AddrPortFrom(d.Dst.Addr(), 7000), []byte(payload)
		return []capture.Datagram{d}
	}
	for _, c := range []struct {
		datagrams []capture.Datagram
		want      string
	}{
		{with(sip, "\r\n"+string(sip.Payload)), "INVITE"},
		{with(sip, "invite"+string(sip.Payload[6:])), "malformed"},
		{with(probe, string(probe.Payload[:20])), "malformed"},
	} {
		if got := decoded(Options{}, c.datagrams); !strings.Contains(got, c.want) {
			t.Errorf("%.30q gives %q, want %q", c.datagrams[0].Payload, got, c.want)
		}
	}
}

func TestEndlessBurstHoldsNothingBackForLong(t *testing.T) {
	call := sample("7.1.8-pass.pcap")
	var out strings.Builder
	d := must(New(&out, Options{}))
	for _, i := range append([]int{0}, slices.Repeat([]int{3, 8}, 2000)...) {
		must(0, d.Datagram(&call[i]))
	}
	early := out.Len()
	if must(0, d.Close()); out.Len()-early > 2*flushSize || strings.Count(out.String(), "\n") != 2002 {
		t.Errorf("%d of %d octets came before the end, in %d lines", early, out.Len(), strings.Count(out.String(), "\n"))
	}
}

func TestPeerTextStaysText(t *testing.T) {
	const hostile = "sip:\x1b[2J\n\u009b\u202e\x7f\xff"
	d := sample("7.1.8-pass.pcap")[:1]
	m := monp.Message{Type: monp.GroupCallBroadcast, CallType: monp.Broadcast, GroupID: hostile, OriginatingUser: hostile, SDP: hostile}
	d[0].Payload = must(m.MarshalBinary())
	for _, options := range []Options{{}, {Verbose: true}, {JSON: true}} {
		got := decoded(options, d)
		if strings.ContainsFunc(got, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }) || !options.Verbose && strings.Count(got, "\n") != 1 {
			t.Errorf("%+v gives %q", options, got)
		}
	}
}

func TestTimeIsThatOfRFC3339(t *testing.T) {
	var j jsonFormat
	for _, at := range []time.Time{time.Unix(0, 0), time.Unix(59, 1), time.Unix(1600386000, 15e7), time.Unix(1600386010, 0), time.Unix(1600386060, 999999999)} {
		if got, want := string(j.appendTime([]byte("0"), at.UTC())), "0"+at.UTC().Format(time.RFC3339Nano); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// BenchmarkJSON decodes a file of 200,000 call and floor messages.
func BenchmarkJSON(b *testing.B) {
	const messages = 200_000
	call := slices.DeleteFunc(sample("7.1.8-pass.pcap"), func(d capture.Datagram) bool { return d.Dst.Port() == 31000 })
	var file bytes.Buffer
	w := must(capture.NewWriter(&file, "benchmark"))
	for i := range messages {
		d := call[i%len(call)]
		must(0, w.Record(trace.Event{Time: call[0].Time.Add(time.Duration(i) * time.Millisecond), Packet: &trace.Packet{Src: d.Src, Dst: d.Dst, TTL: d.TTL, Bytes: d.Payload}}))
	}
	must(0, w.Flush())
	b.ReportAllocs()
	for b.Loop() {
		d := must(New(io.Discard, Options{JSON: true}))
		must(0, must(capture.NewReader(bytes.NewReader(file.Bytes()), func(string) {})).Each(d.Datagram))
		if must(0, d.Close()); d.Shown() != messages {
			b.Fatalf("%d messages", d.Shown())
		}
	}
}
