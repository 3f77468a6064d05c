package speech

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
)

var (
	talker = netip.MustParseAddrPort("192.0.2.1:50000")
	group  = netip.MustParseAddrPort("239.255.0.1:31000")
	epoch  = time.Unix(1_600_000_000, 0)
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func packetAt(at time.Duration, port uint16, payload []byte) trace.Event {
	return trace.Event{Time: epoch.Add(at), Party: "B", Packet: &trace.Packet{
		Src: talker, Dst: netip.AddrPortFrom(group.Addr(), port), TTL: 255, Bytes: payload,
	}}
}

func announce(description string) trace.Event {
	m := monp.Message{Type: monp.GroupCallBroadcast, CallType: monp.Broadcast, OriginatingUser: "sip:b@x", GroupID: "sip:g@x", SDP: description}
	return packetAt(0, monp.Port, must(m.MarshalBinary()))
}

// talk returns a broadcast and so many packets of the built-in clip.
func talk(t *testing.T, ssrc uint32, aligned bool, frames int) []trace.Event {
	session := sdp.Session{Origin: talker.Addr(), Speech: group, PayloadType: 105, OctetAligned: aligned}
	events, l := []trace.Event{announce(session.String())}, loop.Virtual()
	var s *Stream
	s = NewStream(l, ssrc, rand.New(rand.NewPCG(1, 1)), func() {
		events = append(events, packetAt(l.Now(), group.Port(), must(s.Packet(&session))))
	})
	s.Start()
	if err := l.Run(t.Context(), func() bool { return len(events) > frames }); err != nil {
		t.Fatal(err)
	}
	return events
}

func record(t *testing.T, dir string, events []trace.Event) (r *Recorder, files []string) {
	r = must(NewRecorder(dir))
	for _, e := range events {
		r.Record(e)
	}
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	return r, must(filepath.Glob(filepath.Join(dir, "*")))
}

func frameTypes(path string) string {
	var types []byte
	for _, f := range must(ParseFile(must(os.ReadFile(path)))) {
		types = fmt.Appendf(types, "%x", f.Type)
	}
	return string(types)
}

func TestSavedBurstIsTheClip(t *testing.T) {
	for _, aligned := range []bool{false, true} {
		events := talk(t, 7, aligned, len(builtIn()))
		sip := packetAt(0, 5060, []byte("SIP/2.0 200 OK\r\n\r\n"+sdp.Session{Origin: talker.Addr(), Speech: group, PayloadType: 105, OctetAligned: aligned}.String()))
		for name, events := range map[string][]trace.Event{"MONP": events, "SIP": append([]trace.Event{sip}, events[1:]...), "no SDP": events[1:]} {
			r, files := record(t, t.TempDir(), events)
			if len(files) != 1 || !bytes.Equal(must(os.ReadFile(files[0])), builtInFile) || (len(r.formats) == 0) != (name == "no SDP") {
				t.Errorf("%s, aligned %v: %q is not the clip, or %d formats were learnt", name, aligned, files, len(r.formats))
			}
		}
	}
}

func TestBursts(t *testing.T) {
	e, other := talk(t, 7, false, 200), talk(t, 8, false, 2)
	release := packetAt(0, 31010, must((&mcpt.Message{Type: mcpt.Release, SSRC: 7, UserID: "sip:b@x"}).MarshalBinary()))
	otherCodec := announce("c=IN IP4 239.255.0.1\nm=audio 31000 RTP/AVP 105\na=rtpmap:105 EVS/16000")
	for _, c := range []struct {
		name   string
		events []trace.Event
		want   string
	}{
		{"loss keeps the pace", []trace.Event{e[0], e[1], e[4], e[5]}, "2ff22"},
		{"late and doubled packets", []trace.Event{e[0], e[1], e[1], e[3], e[2], e[4]}, "2f22"},
		{"a long pause", []trace.Event{e[0], e[1], e[2], e[200]}, "22 2"},
		{"Floor Release", []trace.Event{e[0], e[1], release, e[2], e[3]}, "2 22"},
		{"two talkers at once", []trace.Event{e[0], e[1], other[1], e[2], other[2], e[3]}, "222 22"},
		{"the SDP says another mode", []trace.Event{talk(t, 7, true, 0)[0], e[1]}, ""},
		{"the SDP says another codec", []trace.Event{otherCodec, e[1]}, ""},
	} {
		r, files := record(t, t.TempDir(), c.events)
		for i, path := range files {
			files[i] = frameTypes(path)
		}
		if got := strings.Join(files, " "); got != c.want || strings.Contains(r.Summary(), "can be read") != (got == "") ||
			strings.HasSuffix(r.Summary(), "after their turn: 1") != strings.HasPrefix(c.name, "late") {
			t.Errorf("%s: %q, want %q; %s", c.name, got, c.want, r.Summary())
		}
	}
}

func TestRecorderKeepsFilesAndReportsFailure(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	record(t, dir, talk(t, 7, false, 1))
	if _, files := record(t, dir, talk(t, 7, false, 2)); len(files) != 2 || frameTypes(files[0]) != "2" {
		t.Errorf("a second run left %q", files)
	}
	r := must(NewRecorder(dir))
	r.Except = "B"
	if err := os.RemoveAll(dir); err != nil {
		t.Fatal(err)
	}
	if r.Record(talk(t, 7, false, 1)[1]); r.Close() != nil {
		t.Error("the party's own speech was to be saved")
	}
	r.Except = ""
	if r.Record(talk(t, 7, false, 1)[1]); r.Close() == nil {
		t.Error("a burst was lost in silence")
	}
}

func TestRecorderIsBounded(t *testing.T) {
	r := must(NewRecorder(t.TempDir()))
	for i := range maxFormats + 100 {
		r.Record(announce(fmt.Sprintf("c=IN IP4 239.1.1.1\nm=audio %d RTP/AVP 99", i+1)))
	}
	for ssrc := range uint32(2 * maxOpen) {
		r.Record(talk(t, ssrc, false, 1)[1])
	}
	if len(r.formats) > maxFormats || len(r.open) != maxOpen {
		t.Errorf("%d formats, %d open files", len(r.formats), len(r.open))
	}
	r.saved = maxFiles
	if r.Record(talk(t, 999, false, 1)[1]); r.Close() == nil {
		t.Error("the limit of files was passed")
	}
}

func TestLoad(t *testing.T) {
	for content, want := range map[string]string{
		magic + "\x7c\x4c12345": "",
		magic:                   "holds no speech",
		magic + "\x7c\x4c1234":  "frame 2 is cut short",
		magic + "\x54":          "reserved type 10",
		"#!AMR\n\x7c":           "narrowband",
		"RIFF":                  "no single-channel AMR-WB file",
	} {
		var s setting.Set
		path := filepath.Join(t.TempDir(), "my.awb")
		if os.WriteFile(path, []byte(content), 0o600) != nil || s.Set("speech.file", path, "test") != nil {
			t.Fatal("cannot set up")
		}
		clip, err := Load(&s)
		if want == "" && (len(clip) != 2 || string(clip[1].Bits) != "12345") || want != "" && !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: %v, %v; want %q", content, clip, err, want)
		}
	}
}

func TestFFmpegHearsASavedBurst(t *testing.T) {
	const frames = 100
	_, files := record(t, t.TempDir(), slices.Delete(talk(t, 7, false, frames), 50, 53))
	pcm := testenv.Output(t, "ffmpeg", "-v", "error", "-xerror", "-i", files[0], "-f", "s16le", "-")
	samples := make([]int16, len(pcm)/2)
	must(binary.Decode([]byte(pcm), binary.LittleEndian, samples))
	var levels []float64 // of each frame, in dB below full scale
	for frame := range slices.Chunk(samples, int(frameTicks)) {
		power := 0.0
		for _, s := range frame {
			power += math.Pow(float64(s)/math.MaxInt16, 2) / float64(len(frame))
		}
		levels = append(levels, 10*math.Log10(power))
	}
	// Words and pauses: scrambled bits would be loud throughout.
	slices.Sort(levels)
	if len(levels) < frames-3 || levels[len(levels)*3/4] < -30 || levels[len(levels)/10] > -50 {
		t.Errorf("no speech in frames with the levels %.0f", levels)
	}
}

func TestSlowTsharkReadsThePayloads(t *testing.T) {
	for aligned, encoding := range map[bool]string{false: "RFC 3267 BW-efficient", true: "RFC 3267 octet aligned"} {
		var file bytes.Buffer
		w := must(capture.NewWriter(&file, "test"))
		for _, e := range talk(t, 7, aligned, 20)[1:] {
			if err := w.Record(e); err != nil {
				t.Fatal(err)
			}
		}
		path := filepath.Join(t.TempDir(), "speech.pcapng")
		if w.Flush() != nil || os.WriteFile(path, file.Bytes(), 0o600) != nil {
			t.Fatal("cannot write the capture")
		}
		got := testenv.Output(t, "tshark", "-r", path, "-d", "udp.port==31000,rtp", "-d", "rtp.pt==105,amr",
			"-o", "amr.mode:Wideband AMR", "-o", "amr.encoding.version:"+encoding,
			"-T", "fields", "-e", "amr.wb.cmr", "-e", "amr.toc.f", "-e", "amr.wb.toc.ft", "-e", "amr.toc.q", "-e", "_ws.expert.message")
		if got = strings.NewReplacer("False", "0", "True", "1").Replace(got); got != strings.Repeat("15\t0\t2\t1\t\n", 20) {
			t.Errorf("%s:\n%s", encoding, got)
		}
	}
}
