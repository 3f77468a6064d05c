package floorarb

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
)

const (
	ms    = time.Millisecond
	delay = 52 * ms
)

var shortNames = strings.NewReplacer(
	"Start-stop", "SS", "O: silence", "SIL", "O: has no permission", "NP", "O: pending request", "PR",
	"O: has permission", "HP", "O: pending granted", "PG", "O: queued", "Q",
	"Floor Queue Position Request", "QPR", "Floor Queue Position Info", "QPI",
	"Floor Request", "Req", "Floor Granted", "Gr", "Floor Release", "Rel", "Floor ", "",
)

// A world is participants A to D, 52 ms apart. Their messages go through the
// codec, and each keeps a log such as "100 Req, 100 >PR".
type world struct {
	t          *testing.T
	loop       *loop.Loop
	coverage   *fsm.Coverage
	users      []*user
	a, b, c, d *user
}

type user struct {
	*Participant
	w       *world
	name    string
	driver  fsm.Driver
	speech  *loop.Timer
	rtpGap  time.Duration  // 0 for a talker who sends no RTP
	loses   map[string]int // how many of the next messages of a kind
	log     []string
	sent    []*mcpt.Message
	renders int
}

func newWorld(t *testing.T, coverage *fsm.Coverage) *world {
	w := &world{t: t, loop: loop.Virtual(), coverage: coverage}
	w.a, w.b, w.c, w.d = w.add("A", 40), w.add("B", 30), w.add("C", 20), w.add("D", 0)
	return w
}

func (w *world) add(name string, ssrc uint32) *user {
	u := &user{w: w, name: name, loses: map[string]int{}}
	u.Participant = New(Config{UserID: name, SSRC: ssrc, Params: timers.From(nil)})
	source := &trace.Source{Clock: gnss.New(w.loop, nil), Sink: func(e trace.Event) {
		w.coverage.Record(e)
		if e.State != nil && e.State.On == "RTP" {
			u.renders++
		}
		if e.State != nil && e.State.From != e.State.To {
			u.note(">" + e.State.To)
		}
	}}
	u.driver = fsm.Driver{Loop: w.loop, Trace: source, Expire: u.Expire, Perform: u.perform}
	u.speech = w.loop.NewTimer(func() {
		u.speech.Reset(u.rtpGap)
		u.driver.Run(u.Speech())
	})
	w.users = append(w.users, u)
	return u
}

func (u *user) note(what string) {
	u.log = append(u.log, fmt.Sprint(u.w.loop.Now().Milliseconds(), " ", shortNames.Replace(what)))
}

func (u *user) perform(a *fsm.Action) {
	switch a.Kind {
	case fsm.Send:
		u.send(a.Message.(*mcpt.Message))
	case fsm.StartSpeech:
		if u.rtpGap > 0 {
			u.speech.Reset(0)
		}
	case fsm.StopSpeech:
		u.speech.Stop()
	case fsm.SendSpeech:
		u.broadcast("RTP", func(to *user) []fsm.Action { return to.Media(u.config.SSRC) })
	}
}

func (u *user) send(m *mcpt.Message) {
	name := shortNames.Replace(m.Type.String())
	if m.Type == mcpt.Granted || m.Type == mcpt.Deny || m.Type == mcpt.QueuePositionInfo {
		u.note(name + "(" + subject(m) + ")")
	} else {
		u.note(name)
	}
	wire, err := m.MarshalBinary()
	decoded, decodeErr := mcpt.Decode(wire)
	if err = cmp.Or(err, decodeErr); err != nil {
		u.w.t.Fatal(err)
	}
	u.sent = append(u.sent, decoded[0])
	u.broadcast(name, func(to *user) []fsm.Action { return to.Receive(decoded[0]) })
}

func (u *user) broadcast(kind string, receive func(*user) []fsm.Action) {
	u.w.loop.After(delay, func() {
		for _, to := range u.w.users {
			if to != u && to.loses[kind] > 0 {
				to.loses[kind]--
			} else if to != u {
				to.driver.Run(receive(to))
			}
		}
	})
}

func (u *user) at(millis time.Duration, event func() []fsm.Action) {
	u.w.loop.At(millis*ms, func() { u.driver.Run(event()) })
}

func set(t timers.Timer, millis time.Duration, users ...*user) {
	for _, u := range users {
		u.config.Params.Timer[t] = millis * ms
	}
}

func (w *world) queueing(capacity int) {
	for _, u := range w.users {
		u.config.QueueCapacity = capacity
	}
}

// join starts users in a group call that another originated.
func join(users ...*user) {
	for _, u := range users {
		u.driver.Run(u.Start(GroupCall, mcpt.NormalCall, false))
	}
}

// idle has the users in "O: silence" at time 0, with empty logs.
func (w *world) idle(users ...*user) {
	join(users...)
	w.forget()
}

// talking has the talker hold the floor at time 0, and the others follow it.
func (w *world) talking(talker *user, others ...*user) {
	join(append(others, talker)...)
	grant := &mcpt.Message{Type: mcpt.Granted, SSRC: talker.config.SSRC, UserID: talker.name}
	talker.Press() // its actions are dropped, so that nothing is on the air
	talker.driver.Stop()
	talker.driver.Run(talker.Receive(grant))
	for _, u := range others {
		u.driver.Run(u.Media(talker.config.SSRC))
	}
	w.forget()
}

// queued has u wait in the talker's queue at time 0, with the button let go.
func (w *world) queued(talker, u *user) {
	u.Press()
	talker.Receive(u.message(mcpt.Request, u.name))
	u.driver.Run(u.Receive(&mcpt.Message{Type: mcpt.QueuePositionInfo, SSRC: talker.config.SSRC, UserID: u.name}))
	u.Release()
	w.forget()
}

func (w *world) forget() {
	for _, u := range w.users {
		u.log, u.renders = nil, 0
	}
}

// expect runs until a time and compares the logs of A, B and so on.
func (w *world) expect(millis time.Duration, logs ...string) {
	w.t.Helper()
	if err := w.loop.RunFor(w.t.Context(), millis*ms-w.loop.Now()); err != nil {
		w.t.Fatal(err)
	}
	for i, want := range logs {
		if got := strings.Join(w.users[i].log, ", "); got != want {
			w.t.Errorf("%s:\n got %s\nwant %s", w.users[i].name, got, want)
		}
	}
	for _, u := range w.users {
		for t := range timers.NumTimers {
			if u.out.Running(t) && mayRun[u.machine.In]&fsm.TimerSet(t) == 0 {
				w.t.Errorf("%s: %s runs in %s", u.name, t, u.State())
			}
		}
	}
}

func (w *world) check(what string, ok bool) {
	w.t.Helper()
	if !ok {
		w.t.Errorf("want %s", what)
	}
}
