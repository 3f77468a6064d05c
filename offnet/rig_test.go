package offnet

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/wire/sdp"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/pc5"
)

const (
	ms, second   = time.Millisecond, time.Second
	userA, userB = "sip:a@x", "sip:b@x"
)

// A rig is the UE of user A with a scripted user B, and what A did since the last look.
type rig struct {
	*handset
	t        *testing.T
	peer     pc5.Bearer
	machines []string          // those that want shows
	states   map[string]string // by machine: where its last row led
	timers   map[[2]string]bool
	did      []string
	last     monp.Message
}

type scenario struct {
	name, settings string
	run            func(r *rig)
}

// runScenarios fails if a row of the machines is never taken.
func runScenarios(t *testing.T, scenarios []scenario, machines ...string) {
	var coverage fsm.Coverage
	ran := 0
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			ran++
			r := newRig(t, s.settings, machines...)
			r.trace.Sink = trace.Tee(r.record, coverage.Record)
			s.run(r)
		})
	}
	for _, name := range machines {
		for _, row := range coverage.Missed(machineNamed(name)) {
			if ran == len(scenarios) { // not with -run
				t.Errorf("%s: never taken: %+v", name, *row)
			}
		}
	}
}

func machineNamed(name string) fsm.Machine {
	return Machines()[slices.IndexFunc(Machines(), func(m fsm.Machine) bool { return m.Name == name })]
}

func newRig(t *testing.T, settings string, machines ...string) *rig {
	f := newField(t)
	f.channel = pc5.NewChannel(f.loop, 0)
	r := &rig{t: t, machines: machines, states: map[string]string{}, timers: map[[2]string]bool{}}
	r.handset = f.add("a", strings.Fields("ue.peers=sip:b@x=192.0.2.2 "+settings)...)
	f.last = f.last.Next()
	r.peer = f.channel.Attach(f.last)
	for _, name := range machines {
		r.states[name] = machineNamed(name).States[0]
	}
	for _, dst := range []netip.AddrPort{r.profile.Groups[0].MONP(), netip.AddrPortFrom(f.last, monp.Port)} {
		r.listen(dst, func(p pc5.Packet) {
			if r.last = (monp.Message{}); r.last.UnmarshalBinary(p.Payload) != nil {
				t.Errorf("the UE sent %x", p.Payload)
			}
			r.did = append(r.did, prefixes.Replace(r.last.Type.String()))
		})
	}
	return r
}

var prefixes = strings.NewReplacer("GROUP CALL ", "", "PRIVATE CALL ", "", "PRIVATE EMERGENCY CALL ", "", "GROUP EMERGENCY ", "")

func (r *rig) listen(dst netip.AddrPort, receive func(pc5.Packet)) {
	if _, err := r.peer.Listen(dst, receive); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) record(e Event) {
	if e.State != nil {
		r.states[e.State.Machine] = e.State.To
	}
	if e.Timer != nil && strings.HasPrefix(e.Timer.Name, "TF") {
		r.timers[[2]string{e.Timer.Name, e.Timer.Instance}] = e.Timer.What == trace.TimerStarted
	}
}

// want compares the states, the running timers and what was sent: "P4 Q1 TFP5: ACCEPT ACK".
func (r *rig) want(want string) *rig {
	r.t.Helper()
	var states, timers []string
	for _, name := range r.machines {
		states = append(states, short(r.states[name]))
	}
	for timer, runs := range r.timers {
		if runs {
			timers = append(timers, timer[0])
		}
	}
	slices.Sort(timers)
	got := strings.Join(append(states, timers...), " ")
	if r.did != nil {
		got += ": " + strings.Join(r.did, ", ")
	}
	if r.did = nil; got != want {
		r.t.Errorf("at %v:\n got %s\nwant %s", r.f.loop.Now(), got, want)
	}
	return r
}

// skip forgets what was sent and told so far.
func (r *rig) skip() *rig {
	r.did, r.notices = nil, nil
	return r
}

func (r *rig) equal(got any, want string) *rig {
	r.t.Helper()
	if fmt.Sprint(got) != want {
		r.t.Errorf("got %v, want %s", got, want)
	}
	return r
}

func (r *rig) told(want string) *rig {
	r.t.Helper()
	got := strings.Join(r.notices, ", ")
	r.notices = nil
	return r.equal(got, want)
}

func (r *rig) wait(d time.Duration) *rig {
	r.f.wait(d + time.Microsecond)
	return r
}

func typed(t *testing.T, line string) Command {
	c, err := adapter.ParseTyped(line)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func (r *rig) user(line string) *rig {
	r.t.Helper()
	r.do(typed(r.t, line))
	return r.wait(0)
}

func (r *rig) refuses(line, why string) *rig {
	r.t.Helper()
	if err := r.Do(typed(r.t, line)); !strings.Contains(fmt.Sprint(err), why) {
		r.t.Errorf("%s: got %v, want %q", line, err, why)
	}
	return r.wait(0)
}

type change func(*monp.Message)

func callID(id uint16) change { return func(m *monp.Message) { m.CallID = id } }

func from(user string) change {
	return func(m *monp.Message) { m.OriginatingUser, m.Caller = user, user }
}

func editSDP(old, with string) change {
	return func(m *monp.Message) { m.SDP = strings.ReplaceAll(m.SDP, old, with) }
}

// peerMedia is B's end of a private call.
func (r *rig) peerMedia() sdp.Session { return r.profile.Private.Media(r.peer.Source().Addr(), 9) }

// hear has B send a message about the call of A's last message, or else about its own call 100.
func (r *rig) hear(t monp.Type, changes ...change) *rig {
	g := r.profile.Groups[0]
	m := &monp.Message{Type: t, CallID: 100, GroupID: g.ID, OriginatingUser: userB, SendingUser: userB, Organization: "FD", Caller: userB, Callee: userA}
	dst, media := g.MONP(), g.Broadcast
	if m.CallType = monp.Broadcast; strings.HasPrefix(t.String(), "PRIVATE") {
		dst, media, m.CallType = netip.AddrPortFrom(r.address(), monp.Port), r.peerMedia(), monp.Private
	}
	media.Origin = r.peer.Source().Addr()
	if m.SDP = media.String(); r.last.Caller != "" {
		m.CallID = r.last.CallID
		if t != monp.PrivateCallSetupRequest {
			m.Caller, m.Callee = r.last.Caller, r.last.Callee
		}
	}
	for _, c := range changes {
		c(m)
	}
	payload, err := m.MarshalBinary()
	if err != nil {
		r.t.Fatal(err)
	}
	return r.inject(r.peer, dst, payload)
}

func (r *rig) inject(from pc5.Bearer, dst netip.AddrPort, payload []byte) *rig {
	if err := from.Send(dst, payload); err != nil {
		r.t.Fatal(err)
	}
	return r.wait(0)
}

// rtpPacket has payload type 99 and SSRC 7.
var rtpPacket = []byte{0x80, 99, 0, 1, 0, 0, 0, 0, 0, 0, 0, 7, 0xF7, 0xC0}

func (r *rig) front(want string) *rig {
	r.t.Helper()
	s, _ := r.Status("")
	return r.equal(s.CallType+" "+s.Floor, want)
}
