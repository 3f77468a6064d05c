package live

import (
	"context"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/offnet/monp"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A rig is the parties a, b and c in virtual time, of which c has the higher priority, and a Group that hears all.
type rig struct {
	t       rapid.TB
	link    *link.Link
	parties map[string]*Party
	group   *Group
	packets []*trace.Packet
	told    []string
	sink    func(trace.Event)
}

func settingsOf(assignments string) *setting.Set {
	s := &setting.Set{}
	for _, a := range strings.Fields(assignments) {
		key, value, _ := strings.Cut(a, "=")
		must(0, s.Set(key, value, "test"))
	}
	return s
}

func newRig(t rapid.TB, settings string) *rig {
	r := &rig{t: t, link: must(link.Open(link.Config{}, settingsOf(settings))), parties: map[string]*Party{}, group: NewGroup(timers.From(nil))}
	r.link.Trace.Sink = func(e trace.Event) {
		if r.group.Record(e); e.Packet != nil {
			r.packets = append(r.packets, e.Packet)
		}
		if r.sink != nil {
			r.sink(e)
		}
	}
	r.add("a", Config{SentOnly: true}, settings)
	r.add("b", Config{SentOnly: true}, settings)
	r.add("c", Config{SentOnly: true}, settings+" ue.floor-priority=9")
	return r
}

func (r *rig) add(name string, config Config, settings string) {
	config.Name, config.Settings = name, settingsOf("ue.id=sip:"+name+"@x "+settings)
	config.Notify = func(n trace.Notice) { r.told = append(r.told, name+": "+adapter.Describe(n)) }
	r.parties[name] = must(NewParty(r.link, config))
}

func (r *rig) wait(d time.Duration) { must(0, r.link.Loop.RunFor(context.Background(), d)) }

// try carries out "PARTY COMMAND", and lets half a second pass.
func (r *rig) try(line string) error {
	name, typed, _ := strings.Cut(line, " ")
	defer r.wait(500 * time.Millisecond)
	return r.parties[name].Do(must(adapter.ParseTyped(typed)))
}

func (r *rig) do(lines ...string) *rig {
	r.t.Helper()
	for _, line := range lines {
		if err := r.try(line); err != nil {
			r.t.Fatalf("%s: %v", line, err)
		}
	}
	return r
}

func (r *rig) glance() string {
	var words []string
	v := r.group.View(r.link.Loop.Now())
	for _, c := range v.Calls {
		if words = append(words, c.Type+" call of "+c.Originator); c.Unanswered {
			words = append(words, "rings")
		}
		if t := c.Talker; t != nil {
			words = append(words, t.User+map[bool]string{false: " talks", true: " may talk"}[t.Silent])
			if t.Preempted != "" {
				words = append(words, "in place of "+t.Preempted)
			}
		}
		if c.Rival != nil {
			words = append(words, c.Rival.User+" talks too")
		}
		for _, w := range c.Queue {
			words = append(words, w.User+" waits")
		}
	}
	for _, a := range v.Alerts {
		words = append(words, "alert of "+a.User)
	}
	return strings.NewReplacer("sip:", "", "@x", "").Replace(strings.Join(words, ", "))
}

func (r *rig) shows(want string) *rig {
	r.t.Helper()
	if got := r.glance(); got != want {
		r.t.Fatalf("the group shows %q, want %q", got, want)
	}
	return r
}

func (r *rig) after(d time.Duration) *rig {
	r.wait(d)
	return r
}

func TestGroupFollowsTheFloor(t *testing.T) {
	r := newRig(t, "").shows("")
	r.do("a start-call").shows("basic call of a, a talks")
	r.do("b ptt-press").shows("basic call of a, a talks, b waits")
	r.do("c ptt-press").shows("basic call of a, c talks, in place of a, b waits")
	r.do("a ptt-press").shows("basic call of a, c talks, in place of a, b waits, a waits")
	r.do("b withdraw-request").shows("basic call of a, c talks, in place of a, a waits")
	r.do("a ptt-release", "c ptt-release").shows("basic call of a, a may talk")
	r.do("a ptt-press").shows("basic call of a, a talks")
	if since := r.link.Loop.Now() - time.Duration(r.group.View(r.link.Loop.Now()).Calls[0].Talker.Since); since != time.Second {
		t.Errorf("a has had the floor for %v", since)
	}
	r.do("a ptt-release").shows("basic call of a")
	r.do("b ptt-press", "b power-off").shows("basic call of a, b talks").after(4 * time.Second).shows("basic call of a")
	r.after(time.Minute).shows("basic call of a")
	r.do("a release-call", "c release-call").after(16 * time.Second).shows("")
	if members := fmt.Sprint(r.group.View(0).Members); !strings.Contains(members, "{sip:b@x 192.0.2.2 [b] ") || strings.Count(members, "clear") != 3 {
		t.Errorf("the members are %s", members)
	}
}

func TestGroupShowsTwoTalkers(t *testing.T) {
	r := newRig(t, "").do("a start-call").shows("basic call of a, a talks")
	// b takes up its grant only after a has taken the idle floor again.
	r.do("b ptt-press", "b ptt-release", "a ptt-release", "a ptt-press", "b ptt-press").shows("basic call of a, a talks, b talks too")
	r.do("a ptt-release").shows("basic call of a, b talks")
}

func TestGroupFollowsCallsAndAlerts(t *testing.T) {
	r := newRig(t, "").do("a start-call", "a ptt-release")
	r.do("b upgrade-call emergency", "b ptt-release").shows("emergency call of a")
	r.do("b downgrade-call").shows("basic call of a")
	r.do("c start-call broadcast").shows("basic call of a, broadcast call of c, c talks")
	r.do("c release-call").shows("basic call of a")
	r.do("a start-private-call sip:b@x manual").shows("basic call of a, private call of a, rings")
	r.do("b accept-call").shows("basic call of a, private call of a, a talks")
	r.do("a ptt-release", "b ptt-press").shows("basic call of a, private call of a, b talks")
	r.do("b release-call").shows("basic call of a")
	r.do("b raise-alert", "c raise-alert").after(time.Minute).shows("basic call of a, alert of b, alert of c")
	r.do("b cancel-alert", "c power-off").shows("basic call of a, alert of c").after(30 * time.Second).shows("basic call of a")
}

func TestGroupAgreesWithTheMachines(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := newRig(t, "").do("a start-call")
		for range 12 {
			r.do(rapid.SampledFrom([]string{"a", "b", "c"}).Draw(t, "party") + rapid.SampledFrom([]string{" ptt-press", " ptt-release"}).Draw(t, "verb"))
			glance := r.glance()
			for name, p := range r.parties {
				floor := must(p.Status("")).Floor
				if (floor == "O: has permission") != strings.Contains(glance, name+" talks") || strings.Contains(glance, name+" waits") && floor != "O: queued" {
					t.Fatalf("%s is in %s, and the group shows %q", name, floor, glance)
				}
			}
		}
	})
}

func TestPeersCannotGrowAGroup(t *testing.T) {
	g := NewGroup(timers.From(nil))
	for i := range 3000 {
		m := monp.Message{Type: monp.GroupEmergencyAlert, GroupID: "g", OriginatingUser: fmt.Sprint("u", i), Organization: "o", CallID: uint16(i), CallType: monp.Broadcast, SDP: "v=0"}
		if i%2 == 0 {
			m.Type = monp.GroupCallBroadcast
		}
		address := netip.MustParseAddr("192.0.2.1")
		g.Record(trace.Event{At: trace.Seconds(i), Packet: &trace.Packet{
			Src: netip.AddrPortFrom(address, uint16(i)), Dst: netip.AddrPortFrom(address, monp.Port), Bytes: must(m.MarshalBinary()),
		}})
	}
	v := g.View(0)
	if len(v.Members) != maxSenders || len(v.Calls) != maxCalls || len(v.Alerts) != maxAlerts || v.Alerts[maxAlerts-1].User != "u2999" {
		t.Errorf("%d members, %d calls and %d alerts", len(v.Members), len(v.Calls), len(v.Alerts))
	}
}

func TestPartyNamesWhoTalksAndWaits(t *testing.T) {
	r := newRig(t, "").do("a start-call", "b ptt-press")
	if s := must(r.parties["c"].Status("")).String(); !strings.HasSuffix(s, "talker sip:a@x, queue sip:b@x") {
		t.Errorf("the status is %s", s)
	}
	r.told = nil
	r.do("a ptt-release")
	if !slices.ContainsFunc(r.told, func(line string) bool { return strings.HasPrefix(line, "a: floor-taken sip:b@x") }) {
		t.Errorf("after a hand-over the users are told %q", r.told)
	}
}

func TestPrivateCallGoesToTheAddressThatWasHeard(t *testing.T) {
	r := newRig(t, "")
	if err := r.try("b start-private-call sip:a@x"); err == nil || !strings.Contains(err.Error(), "is not known") {
		t.Errorf("before a was heard: %v", err)
	}
	r.do("a raise-alert", "a cancel-alert", "b start-private-call sip:a@x").shows("private call of b, b talks")
}

func TestAnotherDeviceWithOurID(t *testing.T) {
	r := newRig(t, "").do("a start-call", "b ptt-press", "a ptt-release", "b upgrade-call", "c downgrade-call", "c raise-alert").after(time.Minute)
	warnings := func() []string {
		return slices.DeleteFunc(slices.Clone(r.told), func(line string) bool { return !strings.Contains(line, "warning sip:") })
	}
	if len(warnings()) > 0 {
		t.Fatalf("with IDs of their own: %q", warnings())
	}
	r.add("twin", Config{SentOnly: true}, "ue.id=sip:a@x")
	r.do("twin raise-alert", "twin cancel-alert")
	if got := warnings(); len(got) != 2 || !strings.HasPrefix(got[0], "a: warning sip:a@x is your user ID, and the device at 192.0.2.4 uses it too") {
		t.Errorf("the warnings are %q", got)
	}
}

// sent returns the next packet with a message, as "DESTINATION FIELDS".
func (r *rig) sent(line string) string {
	r.t.Helper()
	from := len(r.packets)
	p := r.do(line).packets[from]
	return fmt.Sprintf("%s %s %s", p.Dst, p.Messages[0].Name, p.Messages[0].Fields)
}

func TestSendTakesItsDefaultsFromTheCall(t *testing.T) {
	r := newRig(t, "").do("a start-call emergency", "a ptt-release", "b ptt-press", "b ptt-release")
	call := r.group.calls[0]
	for _, c := range []struct{ line, want string }{
		{`c send floor-deny reject-phrase="not \"now\""`, `239.255.0.1:31010 Floor Deny {"ssrc":"` + fmt.Sprintf("0x%08X", *r.parties["c"].config.SSRC) +
			`","reject-cause":1,"reject-phrase":"not \"now\"","user-id":"sip:b@x","floor-indicator":"0x1400"}`},
		{"c send Floor Release floor-indicator=absent user-id=sip:z@x", `"user-id":"sip:z@x"}`},
		{"c send Floor Queue Position Info queued-user-id=x,y queue-position=1,2", `"queued-user-id":["x","y"],"queue-position":[1,2]`},
		{"c send group call accept", fmt.Sprintf(`239.255.0.1:8809 GROUP CALL ACCEPT {"call-identifier":%d,"call-type":"emergency",`, call.ID)},
		{"c send PRIVATE CALL RINGING callee-id=sip:a@x", `192.0.2.1:8809 PRIVATE CALL RINGING {"call-identifier":1,"caller-id":"sip:c@x","callee-id":"sip:a@x"}`},
	} {
		if got := r.sent(c.line); !strings.Contains(got, c.want) {
			t.Errorf("%s gives\n%s, want\n%s", c.line, got, c.want)
		}
	}
	r.do("c send GROUP CALL EMERGENCY END").shows("basic call of a")
	if s := must(r.parties["a"].Status("")); s.CallType != "basic" {
		t.Errorf("a peer has not taken the message: %s", s)
	}
}

func TestSendInAPrivateCall(t *testing.T) {
	r := newRig(t, "").do("a start-private-call sip:b@x automatic basic 192.0.2.2", "a ptt-release")
	for line, want := range map[string]string{"a send Floor Release": "192.0.2.2:32010 ", "b send Floor Release": "192.0.2.1:32010 "} {
		if got := r.sent(line); !strings.HasPrefix(got, want) {
			t.Errorf("%s gives %s", line, got)
		}
	}
	if r.do("b send PRIVATE CALL RELEASE"); must(r.parties["a"].Status("")).PrivateCall != "P1" {
		t.Error("the peer has not taken the release for its call")
	}
}

func TestEveryMessageCanBeSentAsDrafted(t *testing.T) {
	for _, l := range Layouts() {
		r := newRig(t, "").do("a start-call", "a ptt-release")
		line := "b send " + l.Name
		if strings.HasSuffix(l.Name, "CARRIER") {
			line += " carried-message=0102"
		}
		from := len(r.packets)
		if m := r.do(line).packets[from].Messages[0]; m.Name != l.Name || m.Error != "" {
			t.Errorf("%s gives %+v", line, m)
		}
	}
}

func TestSendIsProtected(t *testing.T) {
	r := newRig(t, "group.gmk=000102030405060708090a0b0c0d0e0f group.gmk-id=1 group.gmk-rand=00112233445566778899aabbccddeeff").do("a start-call", "a ptt-release")
	from := len(r.packets)
	if p := r.do("b send Floor Taken").packets[from]; p.Protection == "" || strings.Contains(string(p.Bytes), "sip:b@x") {
		t.Errorf("it is clear: %q", p.Bytes)
	}
	if s := must(r.parties["a"].Status("")); s.Floor != "O: has no permission" || r.group.View(0).Members[1].Protection != "protected" {
		t.Errorf("a peer shows %s", s)
	}
}

func TestSendSaysWhatIsWrong(t *testing.T) {
	r := newRig(t, "").do("c power-off")
	for line, want := range map[string]string{
		"a send":                                        "name the message",
		"a send Floor Denny":                            `"Floor Deny"`,
		"a send Floor Deny cause=1":                     "field of Floor Deny",
		"a send Floor Deny reject-cause=70000":          "reject-cause: 70000 is above",
		"a send GROUP CALL PROBE group-id=":             "GROUP CALL PROBE needs group-id",
		"a send PRIVATE CALL RINGING callee-id=sip:z@x": "the address of sip:z@x is not known",
		"c send Floor Deny":                             "switched off",
	} {
		if err := r.try(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", line, err, want)
		}
	}
	if r.packets != nil {
		t.Errorf("%d packets were sent", len(r.packets))
	}
}

func TestMonitorHearsACallThatItHasLeft(t *testing.T) {
	r := newRig(t, "")
	r.add("m", Config{Monitor: true}, "")
	r.do("a start-call", "a ptt-release", "m release-call")
	from := len(r.packets)
	r.do("b ptt-press")
	var sources []string
	for _, p := range r.packets[from:] {
		if p.Messages[0].Name == "Floor Taken" {
			sources = append(sources, p.Src.String())
		}
	}
	if len(sources) != 2 { // as b has sent it, and as m has heard it
		t.Errorf("Floor Taken is traced from %q", sources)
	}
	if r.do("m start-call", "m ptt-press"); must(r.parties["m"].Status("")).Floor != "O: queued" {
		t.Error("the UE does not hear the floor once it has joined again")
	}
}

func TestRecordingJudgesAndKeeps(t *testing.T) {
	r, dir := newRig(t, ""), t.TempDir()
	var findings []*trace.Finding
	recording := must(NewRecording(Begin(r.link, &setting.Set{}, "ue", "offnet ue", 1), &setting.Set{}, dir, func(e trace.Event) {
		if e.Finding != nil {
			findings = append(findings, e.Finding)
		}
	}))
	r.sink = recording.Record
	r.do("a start-call", "b ptt-press", "c ptt-press", "c ptt-release", "b ptt-release")
	if held := recording.Advance(r.link.Loop.Now()); held != nil {
		t.Fatalf("a correct call has the finding %+v", held[0].Finding)
	}
	frame := len(r.packets) + 1
	r.do("b send Floor Request user-id=absent")
	if held := recording.Advance(r.link.Loop.Now()); len(held) == 0 || held[0].Finding.Frame != frame || findings != nil {
		t.Fatalf("at once, %d findings are held and %d are final", len(held), len(findings))
	}
	if recording.Advance(r.link.Loop.Now() + time.Minute); findings == nil || findings[0].Severity != trace.Violation {
		t.Fatalf("with no further packet, the findings are %+v", findings)
	}
	must(0, recording.Close(nil, nil))
	for name, want := range map[string]string{"ue.jsonl": `"verdict":"fail"`, "ue.pcapng": "sip:b@x", "ue.html": "Floor Queue Position Info"} {
		if !strings.Contains(string(must(os.ReadFile(filepath.Join(dir, name)))), want) {
			t.Errorf("%s lacks %s", name, want)
		}
	}
}
