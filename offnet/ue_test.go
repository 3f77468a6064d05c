package offnet

import (
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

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
	var s Settings
	for _, a := range append(assignments, "ue.id=sip:"+user+"@x") {
		key, value, _ := strings.Cut(a, "=")
		if err := s.Set(key, value, "test"); err != nil {
			f.t.Fatal(err)
		}
	}
	h := &handset{f: f}
	f.last = f.last.Next()
	var err error
	h.UE, err = NewUE(Config{Loop: f.loop, Bearer: f.channel.Attach(f.last), Settings: &s, Notify: func(n Notice) {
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
	const second = "sip:second@x"
	f := newField(t)
	both := "ue.other-groups=" + second + "=239.255.0.1" // on the first group's address
	a, b, c := f.add("a", both), f.add("b", both), f.add("c")
	a.do(Command{Do: "start-call"})
	b.do(Command{Do: "start-call", Type: "emergency", Group: second})
	f.wait(time.Second)
	a.shows("", "S3 basic O: has permission")
	a.shows(second, "S3 emergency O: has no permission")
	b.shows("", "S3 basic O: has no permission")
	b.shows(second, "S3 emergency O: has permission")
	b.do(Command{Do: "ptt-release", Group: second})
	f.wait(time.Second)
	a.shows(second, "S3 emergency O: silence")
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
