package check

import (
	"bytes"
	"fmt"
	"net/netip"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/offnet/monp"
)

const ms = time.Millisecond

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// frames are a capture that a test edits, by the frame numbers of the file.
type frames []capture.Datagram

func read(file []byte) (all frames) {
	r := must(capture.NewReader(bytes.NewReader(file), func(string) {}))
	must(0, r.Each(func(d *capture.Datagram) error {
		all = append(all, *d)
		all[len(all)-1].Payload = bytes.Clone(d.Payload)
		return nil
	}))
	return all
}

func sample(name string) frames {
	return read(must(os.ReadFile("../../../../internal/wire/capture/testdata/" + name)))
}

func (f frames) at(frame int) *capture.Datagram {
	return &f[slices.IndexFunc(f, func(d capture.Datagram) bool { return d.Frame == frame })]
}

func (f frames) edit(frame int, change func(*capture.Datagram)) frames {
	change(f.at(frame))
	return f
}

func (f frames) call(frame int, change func(*monp.Message)) frames {
	var m monp.Message
	must(0, m.UnmarshalBinary(f.at(frame).Payload))
	change(&m)
	f.at(frame).Payload = must(m.MarshalBinary())
	return f
}

func (f frames) floor(frame int, change func(*mcpt.Message)) frames {
	m := must(mcpt.Decode(f.at(frame).Payload))[0]
	change(m)
	f.at(frame).Payload = must(m.MarshalBinary())
	return f
}

func (f frames) without(numbers ...int) frames {
	return slices.DeleteFunc(f, func(d capture.Datagram) bool { return slices.Contains(numbers, d.Frame) })
}

// again adds copies of a frame, a step apart, and numbers them from first on.
func (f frames) again(frame, first, copies int, step time.Duration) frames {
	d := *f.at(frame)
	for i := range copies {
		d.Frame, d.At, d.Time = first+i, d.At+step, d.Time.Add(step)
		f = append(f, d)
	}
	slices.SortStableFunc(f, func(a, b capture.Datagram) int { return int(a.At - b.At) })
	return f
}

func settingsOf(declared []string) *setting.Set {
	settings := &setting.Set{}
	for _, assignment := range declared {
		key, value, _ := strings.Cut(assignment, "=")
		must(0, settings.Set(key, value, "test"))
	}
	return settings
}

func judge(f frames, declared ...string) (findings []trace.Finding, o *Outcome) {
	c := must(New(settingsOf(declared), func(e trace.Event) { findings = append(findings, *e.Finding) }))
	for i := range f {
		must(0, c.Datagram(&f[i]))
	}
	return findings, c.Finish()
}

func brief(findings []trace.Finding) string {
	var all []string
	for _, f := range findings {
		all = append(all, fmt.Sprint(f.Frame, " ", f.Severity, " ", f.Rule))
	}
	return strings.Join(all, ", ")
}

func toPort(port uint16) func(*capture.Datagram) {
	return func(d *capture.Datagram) { d.Dst = netip.AddrPortFrom(d.Dst.Addr(), port) }
}

func indicating(bits mcpt.Indicator) func(*mcpt.Message) {
	return func(m *mcpt.Message) { m.Indicator = mcpt.Some(bits) }
}

func TestRules(t *testing.T) {
	call := func() frames { return sample("7.1.8-pass.pcap") }
	first := func() frames { return call()[:11] }
	announced := func() frames { return sample("announcements.pcap") }
	types := func() frames { return sample("monp-all-types.pcap") }
	private := func() frames { return types()[7:10].edit(9, func(d *capture.Datagram) { d.At -= 900 * ms }) }
	// A talks from a time after B's last packet of speech, in frame 100.
	intruding := func(after time.Duration) frames {
		f := first().again(8, 100, 1, after)
		f.at(100).Src, f.at(100).Payload = f.at(9).Src, slices.Concat(f.at(8).Payload[:8], f.at(9).Payload[4:8], f.at(8).Payload[12:])
		return f
	}
	// A announces a later call in frames 100 on, and B its own in frames 200 on.
	rivals := func(rounds int) frames {
		f := announced()[:7].call(7, func(m *monp.Message) { m.CallID, m.StartTime, m.LastChangeTime = 7, m.StartTime+8, m.StartTime+8 })
		f = f.again(7, 100, rounds, 10*time.Second).again(5, 200, rounds, 10*time.Second)
		for i := range rounds {
			f.call(200+i, func(m *monp.Message) { m.ConfirmMode = false })
		}
		return f
	}
	// A asks for an idle floor in frames 100 on.
	asking := func(copies int) frames {
		return first().again(9, 99, 1, 500*ms).again(99, 100, copies, 40*ms).without(99)
	}
	for name, c := range map[string]struct {
		frames   frames
		want     string
		declared string
	}{
		"7.1.8":         {call(), "", ""},
		"bit A":         {sample("7.1.8-bit-a.pcapng"), "9 remark floor-indicator, 20 remark floor-indicator", ""},
		"announcements": {announced(), "", "counters.CFG11=5 timers.TFG11=1s"},
		"all types":     {types(), "", ""},

		"cut short":          {call().edit(9, func(d *capture.Datagram) { d.Payload = d.Payload[:20] }), "9 violation malformed", ""},
		"reserved call type": {announced().call(7, func(m *monp.Message) { m.CallType = 9 })[:8], "7 violation malformed", ""},
		"refresh interval 0": {first().call(1, func(m *monp.Message) { m.RefreshInterval = 0 }), "1 violation reserved-value", ""},
		"reject cause":       {call().floor(10, func(m *mcpt.Message) { m.Cause.Value = 99 }), "10 violation reserved-value", ""},
		"no user":            {call().floor(11, func(m *mcpt.Message) { m.UserID = "" }), "11 violation missing-field", ""},
		"Floor Idle":         {call().floor(11, func(m *mcpt.Message) { m.Type = mcpt.Idle }), "11 violation procedure", ""},
		"unicast SDP":        {call()[:2].call(1, func(m *monp.Message) { m.SDP = strings.ReplaceAll(m.SDP, "239.255", "10.0") }), "1 violation sdp", ""},

		"TTL":               {call().edit(2, func(d *capture.Datagram) { d.TTL = 1 }), "2 violation ttl", ""},
		"call control port": {call().edit(2, toPort(8810)), "2 violation port", ""},
		"floor port":        {call().edit(9, toPort(31012)), "9 violation port", ""},
		"floor on speech":   {call().edit(9, toPort(31000)), "9 violation port", ""},
		"speech port":       {call().edit(4, toPort(31002)), "4 violation port", ""},
		"unicast accept":    {call().edit(2, func(d *capture.Datagram) { d.Dst = netip.MustParseAddrPort("127.0.0.1:8809") }), "2 violation address", ""},
		"a missed call with other ports": {
			call().without(12, 13, 15, 16, 17, 18, 19).edit(14, toPort(4000)).edit(20, toPort(4000)).edit(21, toPort(4000)).edit(22, toPort(4000)), "", "",
		},

		"accepts another call":    {call().call(2, func(m *monp.Message) { m.CallID++ }), "2 violation call-identifier", ""},
		"accepts the last call":   {call().call(13, func(m *monp.Message) { m.CallID = 0x1234 }), "13 violation call-identifier", ""},
		"accepts a missed call":   {call()[:13].without(12), "13 remark call-identifier", ""},
		"accepts another type":    {call().call(13, func(m *monp.Message) { m.CallType = monp.Basic }), "13 violation call-type", ""},
		"nobody accepts":          {first().without(2), "1 remark no-answer", ""},
		"ends another call":       {announced()[:10].call(10, func(m *monp.Message) { m.CallID++ }), "10 violation call-identifier", ""},
		"ends a peril":            {announced()[:10].call(10, func(m *monp.Message) { m.Type = monp.GroupCallImminentPerilEnd }), "10 violation call-type", ""},
		"changes the start":       {announced().call(7, func(m *monp.Message) { m.StartTime-- }), "7 violation call-values", ""},
		"changes the SDP":         {announced().call(7, func(m *monp.Message) { m.SDP += "a=x\r\n" }), "7 violation call-values", ""},
		"changes type in silence": {announced()[:7].call(7, func(m *monp.Message) { m.CallType = monp.Emergency }), "7 violation call-type", ""},
		"another user":            {first().floor(9, func(m *mcpt.Message) { m.UserID = "sip:x@y" }), "9 remark identity", ""},

		"bit of the last call": {call().floor(20, indicating(mcpt.EmergencyCall)), "20 violation floor-indicator, 21 remark arbitration", ""},
		"bit F is free":        {call().floor(9, indicating(mcpt.EmergencyCall|mcpt.QueueingSupported)), "", ""},
		"late, and alone":      {first().without(10, 11).again(9, 100, 1, 5*time.Second).floor(100, indicating(mcpt.NormalCall)), "4 remark floor-release, 9 remark no-answer, 100 remark floor-indicator", ""},
		"late, and contradicted": {
			first().without(11).again(9, 100, 1, 5*time.Second).again(10, 101, 1, 5*time.Second).floor(100, indicating(mcpt.NormalCall)), "4 remark floor-release, 100 violation floor-indicator", "",
		},
		"a missed downgrade": {first().floor(9, indicating(mcpt.NormalCall)).floor(10, indicating(mcpt.NormalCall)).without(11), "9 remark floor-indicator", ""},

		"talks after a denial":   {intruding(100 * ms), "100 violation talk-without-floor", ""},
		"talks without asking":   {intruding(5*ms).without(9, 10), "100 violation talk-without-floor", ""},
		"may have been granted":  {intruding(5*ms).without(9, 10, 11), "100 remark talk-without-floor", ""},
		"may have taken it":      {intruding(600 * ms), "100 remark talk-without-floor", ""},
		"talks on after release": {first().again(8, 100, 30, 20*ms), "126 violation talk-without-floor", ""},
		"talks too long":         {first().without(11).again(8, 100, 200, 20*ms), "205 violation talk-time", "timers.T206=1s timers.T207=1s"},

		"crosses an upgrade that begins the capture": {
			first().without(2).call(1, func(m *monp.Message) { m.ConfirmMode = false }).floor(3, indicating(mcpt.NormalCall)), "3 remark floor-indicator", "",
		},
		"unreleased, and the capture ends": {first().without(11), "", ""},

		"a long emergency": {announced(), "9 violation duration", "group.emergency-cancel=5s"},

		"a sixth end":             {announced().again(14, 100, 1, time.Second), "100 remark repeat-count", ""},
		"a sixth end, declared":   {announced().again(14, 100, 1, time.Second), "100 violation repeat-count", "counters.CFG11=5"},
		"ends too fast":           {announced()[:11], "11 violation repeat-spacing", "timers.TFG11=2s"},
		"three requests":          {asking(3), "", "counters.C201=3"},
		"four requests":           {asking(4), "103 remark repeat-count", "counters.C201=3"},
		"requests during speech":  {first().without(10, 11).again(9, 100, 6, 40*ms), "", "counters.C201=3"},
		"announces too often":     {announced().again(7, 100, 1, 2*time.Second), "100 violation announcement-spacing", ""},
		"announcements are lost":  {announced().without(7, 8), "9 remark announcement-spacing", ""},
		"may have missed a merge": {rivals(1), "100 remark merge", ""},
		"does not merge":          {rivals(2), "100 remark merge, 101 remark merge", ""},

		"rings for another call": {private()[:2].call(9, func(m *monp.Message) { m.CallID++ }), "9 violation call-identifier", ""},
		"swaps the users":        {private()[:2].call(9, func(m *monp.Message) { m.Caller, m.Callee = m.Callee, m.Caller }), "9 violation call-values", ""},
		"rings in automatic":     {private()[:2].call(8, func(m *monp.Message) { m.CommencementMode = monp.Automatic }), "9 violation procedure", ""},
		"ends another broadcast": {types().call(7, func(m *monp.Message) { m.CallID++ }), "7 violation call-identifier", ""},
		"acknowledges itself":    {types().call(18, func(m *monp.Message) { m.OriginatingUser = m.SendingUser }), "18 violation call-values", ""},
	} {
		if findings, _ := judge(c.frames, strings.Fields(c.declared)...); brief(findings) != c.want {
			t.Errorf("%s: got %v, want %q", name, findings, c.want)
		}
	}
}

func TestJoinedRecordingsAreJudgedApart(t *testing.T) {
	file := must(os.ReadFile("../../../../internal/wire/capture/testdata/announcements.pcap"))
	if findings, o := judge(read(slices.Concat(file, file[24:]))); findings != nil || len(o.Calls) != 2 {
		t.Errorf("%d calls, and %v", len(o.Calls), findings)
	}
}

func TestNothingJudgedIsNoPass(t *testing.T) {
	dns := frames{{Dst: netip.MustParseAddrPort("192.0.2.1:53"), Payload: []byte("\x01\x02 not ours")}}
	if _, o := judge(dns); o.Verdict() != trace.Inconclusive {
		t.Errorf("verdict %s", o.Verdict())
	}
}

func TestUnreadPacketsAreNoPass(t *testing.T) {
	_, o := judge(sample("7.1.8-pass.pcap"))
	if o.LeftOut = 2; o.Verdict() != trace.Inconclusive || !strings.HasSuffix(o.Tally(), "2 packets could not be read") {
		t.Errorf("%s: %s", o.Verdict(), o.Tally())
	}
}

func TestCallSeenFromItsMiddleHasOneSummary(t *testing.T) {
	f := sample("7.1.8-pass.pcap")[:11].again(1, 100, 1, 5*time.Second).without(1, 2).call(100, func(m *monp.Message) { m.ConfirmMode = false })
	findings, o := judge(f)
	if k := o.Calls[0]; findings != nil || len(o.Calls) != 1 || k.Kind != GroupCall || k.FirstFrame != 3 || k.Talkers[0].Bursts != 1 {
		t.Errorf("%v\n%s", findings, strings.Join(o.Lines(), "\n"))
	}
}

// FuzzChecker changes one datagram of a capture.
func FuzzChecker(f *testing.F) {
	all := slices.Concat(sample("7.1.8-pass.pcap"), sample("monp-all-types.pcap"))
	for i, d := range all {
		f.Add(uint8(i), d.Payload)
	}
	f.Fuzz(func(t *testing.T, index uint8, payload []byte) {
		changed := slices.Clone(all)
		changed[int(index)%len(all)].Payload = payload
		if findings, o := judge(changed); len(findings) != o.Violations+o.Remarks || len(o.Lines()) == 0 {
			t.Errorf("%d findings, but %s", len(findings), o.Tally())
		}
	})
}

func TestManualHasEveryRule(t *testing.T) {
	manual := string(must(os.ReadFile("../../../../docs/captures.md")))
	for _, r := range Rules() {
		if row := fmt.Sprintf("| `%s` | %s%s. | %s |", r.Name, strings.ToUpper(r.About[:1]), r.About[1:], r.Clause); !strings.Contains(manual, row) {
			t.Errorf("the manual lacks %s", row)
		}
	}
}
