package offnet

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

// A field is UEs on one in-memory channel.
type field struct {
	t       *testing.T
	loop    *Loop
	channel *pc5.Channel
	last    netip.Addr
}

type handset struct {
	*UE
	f       *field
	notices []string
}

func newField(t *testing.T) *field {
	l := NewVirtualLoop()
	return &field{t, l, pc5.NewChannel(l, time.Millisecond), netip.MustParseAddr("192.0.2.0")}
}

// add takes settings as KEY=VALUE.
func (f *field) add(user string, assignments ...string) *handset {
	f.last = f.last.Next()
	return f.addOn(f.channel.Attach(f.last), user, assignments...)
}

func (f *field) addOn(bearer pc5.Bearer, user string, assignments ...string) *handset {
	var s Settings
	for _, a := range append(assignments, "ue.id=sip:"+user+"@x") {
		key, value, _ := strings.Cut(a, "=")
		if err := s.Set(key, value, "test"); err != nil {
			f.t.Fatal(err)
		}
	}
	h := &handset{f: f}
	var err error
	h.UE, err = NewUE(Config{Loop: f.loop, Bearer: bearer, Settings: &s, Notify: func(n Notice) {
		h.notices = append(h.notices, strings.TrimSpace(n.Event+" "+n.Detail))
	}})
	if err != nil {
		f.t.Fatal(err)
	}
	return h
}

func (f *field) wait(d time.Duration) {
	if err := f.loop.RunFor(f.t.Context(), d); err != nil {
		f.t.Fatal(err)
	}
}

func (h *handset) do(c Command) {
	h.f.t.Helper()
	if err := h.Do(c); err != nil {
		h.f.t.Fatal(err)
	}
}

func (h *handset) shows(group, want string) {
	h.f.t.Helper()
	if s, err := h.Status(group); err != nil || s.Call+" "+s.CallType+" "+s.Floor != want {
		h.f.t.Errorf("%s shows %v (%v), want %s", h.profile.UserID, s, err, want)
	}
}

func TestGroupsOfOneUEAreApart(t *testing.T) {
	const other = "sip:second@x"
	f := newField(t)
	both := "ue.other-groups=" + other + "=239.255.0.1" // on the first group's address
	a, b, c := f.add("a", both), f.add("b", both), f.add("c")
	a.do(Command{Do: "start-call"})
	b.do(Command{Do: "start-call", Type: "emergency", Group: other})
	f.wait(time.Second)
	a.shows("", "S3 basic O: has permission")
	a.shows(other, "S3 emergency O: has no permission")
	b.shows("", "S3 basic O: has no permission")
	b.shows(other, "S3 emergency O: has permission")
	b.do(Command{Do: "ptt-release", Group: other})
	f.wait(time.Second)
	a.shows(other, "S3 emergency O: silence")
	c.shows("", "S3 basic O: has no permission")
}

func TestCallsStartedTogetherMerge(t *testing.T) {
	f := newField(t)
	a, b := f.add("a"), f.add("b", "group.floor-port=40000")
	a.do(Command{Do: "start-call"})
	b.do(Command{Do: "start-call", Type: "imminent-peril"})
	f.wait(time.Second)
	b.do(Command{Do: "ptt-release"})
	f.wait(time.Second)
	a.shows("", "S3 imminent-peril O: silence") // so it moved to b's floor port
	if !slices.Contains(a.notices, "call-merged") {
		t.Errorf("a was told %q", a.notices)
	}
}

func TestPeerCannotAimSpeechAtAHost(t *testing.T) {
	f := newField(t)
	a := f.add("a")
	now := a.config.GNSS.Now().Unix()
	payload, err := (&monp.Message{
		Type: monp.GroupCallAnnouncement, CallType: monp.Basic, StartTime: now, LastChangeTime: now, GroupID: a.profile.Groups[0].ID,
		OriginatingUser: "sip:b@x", LastChangeUser: "sip:b@x", SDP: "c=IN IP4 192.0.2.77\nm=audio 53 RTP/AVP 99\nm=application 54 udp MCPTT",
	}).MarshalBinary()
	if err != nil || f.channel.Attach(f.last.Next()).Send(a.profile.Groups[0].MONP(), payload) != nil {
		t.Fatal(err)
	}
	f.wait(time.Second)
	a.do(Command{Do: "ptt-press"})
	a.shows("", "S3 basic Start-stop")
	if !strings.Contains(a.notices[0], "192.0.2.77 is no multicast address") {
		t.Errorf("a was told %q", a.notices)
	}
}

func TestSwitchedOffUEIsSilentAndDeaf(t *testing.T) {
	f := newField(t)
	a, b := f.add("a"), f.add("b")
	a.do(Command{Do: "start-call"})
	f.wait(time.Second)
	a.do(Command{Do: "power-off"})
	if a.Do(Command{Do: "ptt-press"}) == nil {
		t.Error("a UE that is off took a command")
	}
	f.wait(time.Minute)
	b.shows("", "S3 basic O: silence")
	a.do(Command{Do: "configure", Settings: map[string]string{"ue.acknowledge": "true"}})
	a.do(Command{Do: "power-on"})
	a.shows("", "S1  Start-stop")
	f.wait(14 * time.Second)
	a.shows("", "S4 basic Start-stop")
}

func TestButtonsActOnTheCallInTheForeground(t *testing.T) {
	f := newField(t)
	a, b := f.add("a", "ue.peers=sip:b@x=192.0.2.2"), f.add("b")
	step := func(h *handset, line, wantOfB string) {
		t.Helper()
		h.do(typed(t, line))
		f.wait(time.Second)
		b.shows("", wantOfB)
	}
	step(a, "start-call", "S3 basic O: has no permission")
	step(a, "start-private-call sip:b@x manual", "S3 basic O: has no permission") // it only rings
	step(b, "accept-call", "S3 private O: has no permission")
	step(a, "ptt-release", "S3 private O: silence")
	step(b, "ptt-press", "S3 private O: has permission")
	step(b, "upgrade-call", "S3 emergency-private O: has permission")
	a.shows("", "S3 emergency-private O: has no permission")
	b.shows(b.profile.Groups[0].ID, "S3 basic O: silence")
	step(a, "start-call broadcast", "S3 broadcast O: has no permission")
	step(b, "ptt-release", "S3 broadcast O: has no permission")
	step(a, "release-call", "S3 emergency-private O: silence")
	step(a, "release-call", "S3 basic O: silence")
	step(b, "release-call", "S6  Start-stop")
}

func TestUESendsOnlyFromItsArea(t *testing.T) {
	r := newRig(t, "")
	r.do(Command{Do: "gnss", Type: "outage"})
	r.user("raise-alert").wait(5*second).want("").equal(len(r.notices), "1")
	r.do(Command{Do: "gnss", Type: "signal"})
	r.wait(5 * second).want(": ALERT")
}

func TestReceivedSpeechAllocatesNothing(t *testing.T) {
	r := newRig(t, "").called().user("start-call").wait(second).user("ptt-release").hear(monp.GroupCallBroadcast)
	for _, c := range r.calls(r.groups[0], "") {
		p := pc5.Packet{Src: r.peer.Source(), Payload: rtpPacket}
		c.media.receiveSpeech(&p)
		if n := testing.AllocsPerRun(100, func() { c.media.receiveSpeech(&p) }); n != 0 || c.media.floorState() != "O: has no permission" {
			t.Errorf("%s call in %s: %v allocations a packet", c.control.Type(), c.media.floorState(), n)
		}
	}
}

func heapInUse() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestMemoryStaysFlatWhilePeersInventNames(t *testing.T) {
	r := newRig(t, "timers.TFP7=1h timers.TFE1=1h timers.TFB1=1h")
	flood := func(first, last int) int64 {
		for i := first; i < last; i++ {
			user := from(fmt.Sprint("sip:", i))
			r.hear(monp.GroupCallBroadcast, callID(uint16(i))).user("release-call")
			r.hear(monp.GroupEmergencyAlert, user).hear(setup, user, manual).hear(release, user).hear(setup, from(fmt.Sprint("sip:x", i)), manual).skip()
		}
		return heapInUse()
	}
	before := flood(0, 200)
	if grown := flood(200, 3000) - before; grown > 100<<10 { // 37 bytes a round
		t.Errorf("the heap grew by %d bytes", grown)
	}
	g := r.groups[0]
	r.equal([]int{len(g.broadcasts), len(g.alerts.others), len(r.privateCalls)}, fmt.Sprint([]int{maxBroadcasts, maxAlerts, maxPeers}))
}

func TestPowerOffLeavesNothingRunning(t *testing.T) {
	r := newRig(t, "").calling().user("start-call").user("start-call broadcast").user("raise-alert").hear(monp.GroupEmergencyAlert)
	r.wait(second).user("power-off")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	off := r.f.loop.Now()
	if err := r.f.loop.Run(ctx, nil); !errors.Is(err, loop.ErrIdle) || r.f.loop.Now() != off {
		t.Errorf("%v, %v after power-off", err, r.f.loop.Now()-off)
	}
}

// Whatever two users do, the UEs come to rest once both have let go.
func TestAnyUseEndsInRest(t *testing.T) {
	lines := []string{
		"start-call", "start-call broadcast", "start-private-call PEER", "start-private-call PEER manual", "start-private-call PEER automatic emergency",
		"accept-call", "reject-call", "release-call", "upgrade-call", "downgrade-call", "raise-alert", "cancel-alert", "ptt-press", "ptt-release",
	}
	rapid.Check(t, func(rt *rapid.T) {
		f := newField(t)
		short := []string{"group.max-duration=5s", "timers.TFB1=5s", "timers.TFP5=5s", "ue.peers=sip:0@x=192.0.2.1,sip:1@x=192.0.2.2"}
		ues := []*handset{f.add("0", short...), f.add("1", append(short, "ue.acknowledge=yes")...)}
		for range 30 {
			who := rapid.IntRange(0, 1).Draw(rt, "who")
			line := strings.Replace(rapid.SampledFrom(lines).Draw(rt, "does"), "PEER", ues[1-who].profile.UserID, 1)
			_ = ues[who].Do(typed(t, line)) // much is not possible at the time
			ues[who].config.GNSS.SetOutage(rapid.IntRange(0, 5).Draw(rt, "signal") == 5)
			f.wait(rapid.SampledFrom([]time.Duration{0, ms, 50 * ms, second}).Draw(rt, "wait"))
		}
		for _, h := range ues {
			_ = h.Do(Command{Do: "cancel-alert"})
		}
		f.wait(5 * time.Minute)
		for _, h := range ues {
			s, _ := h.Status("")
			if s != (Status{Call: "S1", Floor: "Start-stop", Broadcast: "B1", PrivateCall: "P0", Alert: "E1", PeerAlert: "none"}) {
				rt.Fatalf("%s shows %v", h.profile.UserID, s)
			}
		}
	})
}

func BenchmarkNewUE(b *testing.B) {
	l := NewVirtualLoop()
	config := Config{Loop: l, GNSS: gnss.New(l, nil), Bearer: pc5.NewChannel(l, 0).Attach(netip.MustParseAddr("192.0.2.1"))}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := NewUE(config); err != nil {
			b.Fatal(err)
		}
	}
}
