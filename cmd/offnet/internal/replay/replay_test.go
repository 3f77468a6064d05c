package replay

import (
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/scenarios"
)

const (
	userA, userB  = "sip:mcptt-client-A@mcptt-op.gov", "sip:mcptt-client-B@mcptt-op.gov"
	announcements = "../../../../internal/wire/capture/testdata/announcements.pcap"
	passing       = "../../../../internal/wire/capture/testdata/7.1.8-pass.pcap"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func open(t *testing.T, path string) *capture.Reader {
	file := must(capture.Open(t.Context(), path, nil, func(string) {}))
	t.Cleanup(file.Close)
	return file.Reader
}

func planOf(t *testing.T, path string, o Options) *Plan {
	o.Speed, o.Loops = max(o.Speed, 1), max(o.Loops, 1)
	return must(NewPlan(o, must(dissect.ReadParticipants(open(t, path), dissect.Keys{}))))
}

// A played capture is what was sent, and what the built-in UE did.
type played struct {
	sent, answers []trace.Event
	states        string // of call control and call type
}

// play plays in 2031, long after the samples were made.
func play(t *testing.T, path string, o Options) (got played) {
	settings := &setting.Set{}
	must(0, settings.Set("gnss.start", "2031-01-01T00:00:00Z", "test"))
	p := &Player{Plan: planOf(t, path, o), Path: path, Warn: func(w string) { t.Error(w) }}
	p.Settings = must(p.Plan.Adopt(settings))
	p.Link = must(link.Open(link.Config{}, p.Settings))
	p.Link.Trace.Sink = func(e trace.Event) {
		switch s := e.State; {
		case e.Packet != nil && e.Party == "UE":
			got.answers = append(got.answers, e)
		case e.Packet != nil:
			got.sent = append(got.sent, e)
		case s != nil && s.From != s.To && (s.Machine == "group call" || s.Machine == "call type"):
			got.states += s.To[:2] + " "
		}
	}
	must(p.Run(t.Context(), &trace.Begin{Seed: 1}))
	must(0, p.Link.Close())
	return got
}

func callMessage(e trace.Event) (m monp.Message) {
	must(0, m.UnmarshalBinary(e.Packet.Bytes))
	return m
}

func TestOldCaptureIsACallOfToday(t *testing.T) {
	got := play(t, announcements, Options{})
	first, upgrade := callMessage(got.sent[4]), callMessage(got.sent[7])
	if got.states != "T2 S3 T1 T2 " || first.StartTime != got.sent[4].Time.Unix() || upgrade.StartTime != first.StartTime || upgrade.LastChangeTime != first.StartTime+12 {
		t.Errorf("states %q after\n%+v\n%+v", got.states, first, upgrade)
	}
}

func TestVerbatimKeepsTheBytes(t *testing.T) {
	got := play(t, announcements, Options{Verbatim: true, Loops: 2})
	must(0, open(t, announcements).Each(func(d *capture.Datagram) error {
		if !slices.Equal(d.Payload, got.sent[d.Frame-1].Packet.Bytes) || !slices.Equal(d.Payload, got.sent[15+d.Frame-1].Packet.Bytes) {
			t.Errorf("frame %d is changed", d.Frame)
		}
		return nil
	}))
	if !strings.Contains(got.states, "S6") {
		t.Errorf("the UE does not drop a call that is years old: %s", got.states)
	}
}

func TestSchedule(t *testing.T) {
	for _, c := range []struct {
		options Options
		last    time.Duration
	}{
		{Options{}, 31 * time.Second},
		{Options{Speed: 10}, 3100 * time.Millisecond},
		{Options{Speed: 10, Loops: 2}, 6210 * time.Millisecond},
		{Options{MaxGap: time.Second}, 9190 * time.Millisecond},
		{Options{From: []string{userA}}, 30810 * time.Millisecond},
	} {
		if sent := play(t, announcements, c.options).sent; (time.Duration(sent[len(sent)-1].At) - c.last).Abs() > 10*time.Microsecond {
			t.Errorf("%+v ends at %v, want %v", c.options, time.Duration(sent[len(sent)-1].At), c.last)
		}
	}
}

func TestEachLoopIsAFreshCall(t *testing.T) {
	sent := play(t, announcements, Options{Loops: 2}).sent
	first, second, accept := callMessage(sent[4]), callMessage(sent[19]), callMessage(sent[20])
	if second.CallID == first.CallID || accept.CallID != second.CallID || second.StartTime != sent[19].Time.Unix() {
		t.Errorf("%+v\n%+v\n%+v", first, second, accept)
	}
}

func TestSendersAreChosen(t *testing.T) {
	for _, c := range []struct {
		path    string
		options Options
		want    int
	}{
		{announcements, Options{From: []string{userB}}, 12}, // with the probes, which name nobody
		{announcements, Options{Skip: []string{"169.254.10.2"}}, 3},
		{passing, Options{Skip: []string{userA}}, 18}, // both are on one host
		{passing, Options{From: []string{"127.0.0.1:53108"}}, 4},
	} {
		if got := len(play(t, c.path, c.options).sent); got != c.want {
			t.Errorf("%+v plays %d packets, want %d", c.options, got, c.want)
		}
	}
}

func TestMappingReachesEveryMessage(t *testing.T) {
	got := play(t, passing, Options{Map: []string{userB + "=sip:new@x", "sip:mcptt-group-A@mcptt-op.gov=sip:g@x", "239.255.0.1=ff05::7"}})
	for _, e := range got.sent {
		if text := string(e.Packet.Bytes); strings.Contains(text, "client-B") || strings.Contains(text, "group-A") || strings.Contains(text, "239.255") || e.Packet.Dst.Addr() != netip.MustParseAddr("ff05::7") {
			t.Errorf("to %s: %q", e.Packet.Dst, text)
		}
	}
	if granted := must(mcpt.Decode(got.sent[2].Packet.Bytes))[0]; granted.UserID != "sip:new@x" || callMessage(got.answers[0]).GroupID != "sip:g@x" {
		t.Errorf("%+v, and the UE answers %+v", granted, callMessage(got.answers[0]))
	}
}

func TestBuiltInUEIsTheCalleeOfAPrivateCall(t *testing.T) {
	got := play(t, "../../../../internal/wire/capture/testdata/monp-all-types.pcap", Options{})
	if !slices.ContainsFunc(got.answers, func(e trace.Event) bool { return e.Packet.Messages[0].Name == "PRIVATE CALL RELEASE ACK" }) {
		t.Errorf("none of its %d answers acknowledges the release", len(got.answers))
	}
}

func draftVerdict(t *testing.T, path, device, fault string) trace.Verdict {
	file := filepath.Join(t.TempDir(), "draft.yaml")
	draft := must(planOf(t, path, Options{}).Draft(open(t, path), device))
	must(0, os.WriteFile(file, must(draft.YAML("a draft", "odd: \"name\"\n")), 0o666))
	result := must((&scenarios.Bench{Seed: 1, Fault: fault}).Run(t.Context(), must(scenarios.Load(file))))
	t.Log(result.Reason)
	return result.Verdict
}

func TestDraftPassesAndCanFail(t *testing.T) {
	for _, c := range []struct {
		path, device, fault string
		want                trace.Verdict
	}{
		{passing, userA, "", trace.Pass},
		{passing, userA, "bit-a", trace.Fail},
		{passing, userA, "peril-as-emergency", trace.Fail},
		{announcements, userA, "", trace.Pass},
		{announcements, userB, "", trace.Pass},
	} {
		if got := draftVerdict(t, c.path, c.device, c.fault); got != c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}
