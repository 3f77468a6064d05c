package groupcall

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/offnet/monp"
)

const (
	ms, second = time.Millisecond, time.Second
	me, peer   = "sip:a@x", "sip:b@x"
	third      = "sip:c@x"
)

// A rig is the machines of user A, and what they did since the last look.
type rig struct {
	*Call
	t          *testing.T
	loop       *loop.Loop
	driver     fsm.Driver
	epoch      int64
	otherCalls int
	did        []string
	sent       []*monp.Message
	started    map[string]time.Duration
}

func newRig(t *testing.T, coverage *fsm.Coverage, settings string) *rig {
	var set setting.Set
	for _, assignment := range strings.Fields("ue.id=" + me + " " + settings) {
		key, value, _ := strings.Cut(assignment, "=")
		if err := set.Set(key, value, "test"); err != nil {
			t.Fatal(err)
		}
	}
	p, err := profile.From(&set)
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{t: t, loop: loop.Virtual(), started: map[string]time.Duration{}}
	clock := gnss.New(r.loop, nil)
	r.epoch = clock.Now().Unix()
	r.Call = New(Config{Profile: p, Group: p.Groups[0], Address: netip.MustParseAddr("192.0.2.1"), Now: clock.Now, Calls: func() int { return r.otherCalls }, InEmergency: func() bool { return false }, Random: rand.New(rand.NewPCG(1, 2))})
	r.driver = fsm.Driver{Loop: r.loop, Expire: r.Expire, Perform: r.perform, Trace: &trace.Source{Clock: clock, Sink: func(e trace.Event) {
		coverage.Record(e)
		if e.Timer != nil && e.Timer.What == trace.TimerStarted {
			r.started[e.Timer.Name] = time.Duration(e.Timer.For)
		}
	}}}
	return r
}

func (r *rig) perform(a *fsm.Action) {
	if m, ok := a.Message.(*monp.Message); ok {
		r.sent = append(r.sent, m)
		r.did = append(r.did, strings.TrimPrefix(m.Type.String(), "GROUP CALL "))
	} else if name, ok := map[fsm.Kind]string{fsm.OpenMedia: "open", fsm.CloseMedia: "close", fsm.OriginateFloor: "originate", fsm.TerminateFloor: "terminate"}[a.Kind]; ok {
		r.did = append(r.did, name)
	}
}

// want compares the states, the running timers and what was done: "S3 T2 TFG2 TFG6: ACCEPT".
func (r *rig) want(want string) *rig {
	r.t.Helper()
	got := r.State()[:2] + " " + r.typing.State()[:2]
	for t := range timers.NumTimers {
		if r.out.Running(t) {
			got += " " + t.String()
		}
	}
	if r.did != nil {
		got += ": " + strings.Join(r.did, ", ")
	}
	if r.did = nil; got != want {
		r.t.Errorf("at %v:\n got %s\nwant %s", r.loop.Now(), got, want)
	}
	return r
}

func (r *rig) user(actions []fsm.Action, _ bool) *rig {
	r.driver.Run(actions)
	return r
}

func (r *rig) wait(d time.Duration) *rig {
	if err := r.loop.RunFor(r.t.Context(), d+time.Microsecond); err != nil {
		r.t.Fatal(err)
	}
	return r
}

type change func(*monp.Message)

func typed(t monp.CallType) change { return func(m *monp.Message) { m.CallType = t } }
func callID(id uint16) change      { return func(m *monp.Message) { m.CallID = id } }
func confirm(m *monp.Message)      { m.ConfirmMode = true }
func answersProbe(m *monp.Message) { m.ProbeResponse = true }

func startedAfter(seconds int64) change { return func(m *monp.Message) { m.StartTime += seconds } }

func changedBy(user string, seconds int64) change {
	return func(m *monp.Message) { m.LastChangeUser, m.LastChangeTime = user, m.LastChangeTime+seconds }
}

// hear receives a message about B's basic call 100, which began at time 0.
func (r *rig) hear(t monp.Type, changes ...change) *rig {
	m := &monp.Message{
		Type: t, CallID: 100, CallType: monp.Basic, RefreshInterval: 10000, StartTime: r.epoch, LastChangeTime: r.epoch,
		SDP: "v=0 of B", OriginatingUser: peer, LastChangeUser: peer,
	}
	for _, c := range changes {
		c(m)
	}
	r.driver.Run(r.Receive(m))
	return r
}

func (r *rig) announced(changes ...change) *rig {
	return r.hear(monp.GroupCallAnnouncement, changes...)
}

// joined has the UE in B's call.
func (r *rig) joined(changes ...change) *rig {
	r.announced(changes...).did = nil
	return r
}

func (r *rig) last() *monp.Message { return r.sent[len(r.sent)-1] }

func (r *rig) equal(got any, want string) {
	r.t.Helper()
	if fmt.Sprint(got) != want {
		r.t.Errorf("got %v, want %s", got, want)
	}
}

// summary gives a message's times in seconds from time 0.
func (r *rig) summary() string {
	m := r.last()
	return fmt.Sprintf("%s by %s at %d, changed by %s at %d", m.CallType, m.OriginatingUser, m.StartTime-r.epoch, m.LastChangeUser, m.LastChangeTime-r.epoch)
}

const (
	basicCall     = "S3 T2 TFG2 TFG6"
	emergencyCall = "S3 T1 TFG2 TFG6 TFG13"
	perilCall     = "S3 T3 TFG2 TFG6 TFG14"
)

var scenarios = []struct {
	name, settings string
	run            func(r *rig)
}{
	{"originate after four probes", "", func(r *rig) {
		r.user(r.Start(monp.Basic)).want("S2 T0 TFG1 TFG3: PROBE")
		r.wait(149 * ms).want("S2 T0 TFG1 TFG3: PROBE, PROBE, PROBE")
		r.wait(ms).want(basicCall + ": open, ANNOUNCEMENT, originate")
		r.equal(r.summary(), "basic by sip:a@x at 0, changed by sip:a@x at 0")
		r.equal([]any{r.last().ConfirmMode, r.last().RefreshInterval, r.started["TFG6"].Seconds()}, "[true 10000 65535]")
		r.hear(monp.GroupCallAccept, callID(r.id)).want(basicCall)
		r.wait(r.started["TFG2"]).want(basicCall + ": ANNOUNCEMENT")
		r.equal([]bool{r.last().ConfirmMode, r.last().ProbeResponse}, "[false false]")
	}},
	{"originate an emergency call", "ue.confirm-mode=off monp.ieis=0x50", func(r *rig) {
		r.user(r.Start(monp.Emergency)).wait(150 * ms).did = nil
		r.want(emergencyCall).equal([]any{r.last().CallType, r.last().ConfirmMode, r.last().DecimalIEIs}, "[emergency false true]")
	}},
	{"a type that is not allowed starts a basic call", "group.allow-imminent-peril=no", func(r *rig) {
		r.user(r.Start(monp.ImminentPeril)).wait(150*ms).equal(r.last().CallType, "basic")
	}},
	{"probing finds a call, whose type counts", "ue.acknowledge=yes", func(r *rig) {
		r.user(r.Start(monp.Basic)).announced(confirm, answersProbe).want(basicCall + ": PROBE, open, terminate")
	}},
	{"release while probing, and call again", "", func(r *rig) {
		r.user(r.Start(monp.Basic)).user(r.Release()).wait(100 * ms).want("S7 T0 TFG1: PROBE")
		r.user(r.Start(monp.Basic)).want("S2 T0 TFG1 TFG3: PROBE")
		r.user(r.Release()).wait(150 * ms).want("S1 T0")
	}},
	{"a call found after release is ignored, and can be joined", "", func(r *rig) {
		r.user(r.Start(monp.Basic)).user(r.Release()).announced(typed(monp.ImminentPeril), confirm).want("S6 T0 TFG5: PROBE")
		r.user(r.Start(monp.Basic)).want(perilCall + ": open, terminate")
	}},
	{"join, and accept only if asked to", "", func(r *rig) {
		r.announced(typed(monp.Emergency), confirm).want(emergencyCall + ": open, terminate, ACCEPT")
		r.equal([]any{r.last().CallID, r.last().CallType, r.last().SendingUser}, "[100 emergency sip:a@x]")
		r.user(r.Release()).want("S6 T0 TFG5: close").wait(30 * second).want("S1 T0")
		r.announced().want(basicCall + ": open, terminate")
	}},
	{"every announcement keeps the UE in S6", "", func(r *rig) {
		r.joined().user(r.Release()).wait(29*second).announced(callID(7), confirm).wait(29 * second).want("S6 T0 TFG5: close")
		r.wait(second).want("S1 T0")
	}},
	{"the user accepts, with confirm mode", "ue.acknowledge=yes", func(r *rig) {
		r.announced(typed(monp.Emergency), confirm).want("S5 T0 TFG4").wait(5 * second)
		r.user(r.Accept()).want(emergencyCall + ": open, terminate, ACCEPT")
		r.equal([]any{r.last().CallType, r.started["TFG13"]}, "[emergency 4m10s]")
	}},
	{"the user accepts, without confirm mode", "ue.acknowledge=yes", func(r *rig) {
		r.announced().want("S4 T0 TFG4").user(r.Accept()).want(basicCall + ": open, terminate")
	}},
	{"the user rejects, or does not answer", "ue.acknowledge=yes", func(r *rig) {
		r.announced(confirm).user(r.Reject()).want("S6 T0 TFG5: close").wait(30 * second)
		r.announced().wait(30 * second).want("S6 T0 TFG5: close")
	}},
	{"a probe is answered once, within 1/12 s", "", func(r *rig) {
		r.joined().hear(monp.GroupCallProbe).hear(monp.GroupCallProbe).announced().wait(second / 12).want(basicCall + ": ANNOUNCEMENT")
		r.equal([]any{r.last().ProbeResponse, r.last().SDP}, "[true v=0 of B]")
		r.hear(monp.GroupCallProbe).announced(answersProbe).wait(6 * second).want(basicCall)
	}},
	{"hearing the same postpones one's own announcement", "", func(r *rig) {
		r.joined()
		least, most := time.Hour, time.Duration(0)
		for range 300 {
			r.wait(6 * second).announced()
			least, most = min(least, r.started["TFG2"]), max(most, r.started["TFG2"])
		}
		r.want(basicCall).equal([]bool{least >= 20*second/3, least < 7*second, most > 13*second, most <= 40*second/3}, "[true true true true]")
	}},
	{"a refresh interval of 0 does not flood", "", func(r *rig) {
		r.joined(func(m *monp.Message) { m.RefreshInterval = 0 }).wait(6 * second).want(basicCall)
	}},
	{"maximum duration counts from the call's start", "group.max-duration=60s", func(r *rig) {
		r.joined(startedAfter(-55)).wait(4999 * ms).want(basicCall).wait(ms).want("S6 T0 TFG5: close")
	}},
	{"stale and absurd times", "", func(r *rig) {
		r.joined(typed(monp.Emergency), changedBy(peer, -255), startedAfter(1<<39)).wait(0).want(basicCall)
	}},
	{"merging", "", func(r *rig) {
		const merged = ": open, terminate"
		r.joined().announced(callID(101)).announced(callID(1), startedAfter(1)).want(basicCall)
		r.announced(callID(99)).want(basicCall + merged)
		r.announced(callID(200), startedAfter(-1)).want(basicCall + merged)
		r.announced(callID(300), startedAfter(5), typed(monp.ImminentPeril)).want(perilCall + merged)
		r.announced(callID(400), startedAfter(9), typed(monp.Emergency)).want(emergencyCall + merged)
		r.announced(callID(1), startedAfter(-9), typed(monp.ImminentPeril)).want(emergencyCall).equal(r.id, "400")
	}},
	{"upgrade and end an emergency", "", func(r *rig) {
		r.joined().wait(2 * second).user(r.Upgrade(monp.Emergency)).want(emergencyCall + ": ANNOUNCEMENT")
		r.equal(r.summary(), "emergency by sip:b@x at 0, changed by sip:a@x at 2")
		r.user(r.Upgrade(monp.ImminentPeril)).want(emergencyCall)
		r.user(r.Downgrade()).want(basicCall + " TFG11: EMERGENCY END")
		r.equal(r.summary(), "basic by sip:b@x at 0, changed by sip:a@x at 3")
		r.wait(4 * second).want(basicCall + ": EMERGENCY END, EMERGENCY END, EMERGENCY END, EMERGENCY END")
	}},
	{"upgrade and end an imminent peril", "counters.CFG12=2 counters.CFG11=1", func(r *rig) {
		r.joined().user(r.Upgrade(monp.ImminentPeril)).want(perilCall + ": ANNOUNCEMENT")
		r.user(r.Downgrade()).wait(3 * second).want(basicCall + ": IMMINENT PERIL END, IMMINENT PERIL END")
		r.user(r.Upgrade(monp.ImminentPeril)).user(r.Downgrade()).did = nil
		r.user(r.Upgrade(monp.Emergency)).user(r.Downgrade()).wait(3 * second).want(basicCall + ": ANNOUNCEMENT, EMERGENCY END, EMERGENCY END")
	}},
	{"permissions", "ue.allow-emergency-change=no ue.allow-cancel-imminent-peril=no", func(r *rig) {
		r.joined(typed(monp.ImminentPeril)).user(r.Upgrade(monp.Emergency)).user(r.Downgrade()).want(perilCall)
		r.hear(monp.GroupCallImminentPerilEnd).user(r.Upgrade(monp.ImminentPeril)).user(r.Downgrade())
		r.want(basicCall + " TFG12: ANNOUNCEMENT, IMMINENT PERIL END")
	}},
	{"the same user changes the type, up or down, if later", "", func(r *rig) {
		r.joined().announced(typed(monp.Emergency)).want(basicCall)
		r.announced(typed(monp.Emergency), changedBy(peer, 1)).want(emergencyCall)
		r.announced(typed(monp.Basic), changedBy(peer, 2)).want(basicCall)
	}},
	{"another user raises the type, or ends it unless that is stale", "", func(r *rig) {
		r.joined().announced(typed(monp.ImminentPeril), changedBy(third, -5)).want(perilCall)
		r.announced(typed(monp.Basic), changedBy(peer, -6)).want(perilCall)
		r.announced(typed(monp.ImminentPeril), changedBy(peer, -6)).equal(r.changeUser, third)
		r.announced(typed(monp.ImminentPeril), changedBy(peer, 3)).equal(r.changeUser, peer)
		r.announced(typed(monp.Basic), changedBy(third, 3)).want(basicCall)
	}},
	{"an emergency that finds a basic call keeps its type", "", func(r *rig) {
		r.user(r.Start(monp.Emergency)).announced().want(emergencyCall + ": PROBE, open, terminate, ANNOUNCEMENT")
		r.equal([]any{r.last().CallType, r.last().LastChangeUser, r.last().OriginatingUser}, "[emergency "+me+" "+peer+"]")
	}},
	{"two changes of the user never share a stamp", "", func(r *rig) {
		r.joined().user(r.Upgrade(monp.ImminentPeril)).hear(monp.GroupCallImminentPerilEnd, changedBy(third, 0))
		r.user(r.Upgrade(monp.Emergency)).equal(r.changeTime-r.epoch, "2")
	}},
	{"no call beyond MaxCallN4", "ue.max-group-calls=1", func(r *rig) {
		r.otherCalls = 1
		r.announced().user(r.Start(monp.Basic)).want("S1 T0")
	}},
	{"an END counts for its own call and type", "", func(r *rig) {
		r.joined(typed(monp.Emergency)).hear(monp.GroupCallEmergencyEnd, callID(7)).hear(monp.GroupCallImminentPerilEnd).want(emergencyCall)
		r.hear(monp.GroupCallEmergencyEnd, changedBy(third, 4)).want(basicCall).equal([]any{r.changeUser, r.changeTime - r.epoch}, "[sip:c@x 4]")
	}},
	{"implicit downgrades send nothing", "group.emergency-cancel=2s group.imminent-peril-cancel=3s", func(r *rig) {
		r.joined(typed(monp.Emergency), changedBy(third, 0)).wait(1999*ms).want(emergencyCall).wait(ms).want(basicCall).equal(r.changeUser, peer)
		r.announced(typed(monp.ImminentPeril), changedBy(third, 2)).wait(2998 * ms).want(perilCall).wait(2 * ms).want(basicCall)
	}},
}

func TestScenariosTakeEveryRow(t *testing.T) {
	var coverage fsm.Coverage
	ran := 0
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			ran++
			s.run(newRig(t, &coverage, s.settings))
		})
	}
	for _, machine := range Machines() {
		for _, row := range coverage.Missed(machine) {
			if ran == len(scenarios) { // not with -run
				t.Errorf("%s: never taken: %+v", machine.Name, *row)
			}
		}
	}
}
