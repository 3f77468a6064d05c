package learn

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/floorarb/mcpt"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/offnet/monp"
)

// An exercise is a user action, and the message that shows that it is over.
type exercise struct {
	command adapter.Command
	awaited string
	repeats bool // the message is repeated, and its copies are counted
	undoes  bool // it makes no sense if the one before was refused
}

var exercises = []exercise{
	{command: adapter.Command{Do: adapter.PowerOff}},
	{command: adapter.Command{Do: adapter.PowerOn}},
	{command: adapter.Command{Do: adapter.Register}},
	{command: adapter.Command{Do: adapter.StartCall, Type: "basic"}, awaited: monp.GroupCallAnnouncement.String()},
	{command: adapter.Command{Do: adapter.PTTRelease}}, // the originator has the floor unasked
	{command: adapter.Command{Do: adapter.PTTPress}, awaited: mcpt.Taken.String()},
	{command: adapter.Command{Do: adapter.PTTRelease}, undoes: true},
	{command: adapter.Command{Do: adapter.UpgradeCall, Type: "emergency"}, awaited: monp.GroupCallAnnouncement.String()},
	{command: adapter.Command{Do: adapter.DowngradeCall}, awaited: monp.GroupCallEmergencyEnd.String(), repeats: true, undoes: true},
	{command: adapter.Command{Do: adapter.UpgradeCall, Type: "imminent-peril"}, awaited: monp.GroupCallAnnouncement.String()},
	{command: adapter.Command{Do: adapter.DowngradeCall}, awaited: monp.GroupCallImminentPerilEnd.String(), repeats: true, undoes: true},
	{command: adapter.Command{Do: adapter.ReleaseCall}},
}

// A Lesson has a device's user do what shows its settings. It sends nothing itself.
type Lesson struct {
	Loop    *loop.Loop
	Learner *Learner
	Device  adapter.Device
	// Guard is how long a message is awaited, and Patience a reply, unless that is 0.
	Guard, Patience time.Duration
	Say             func(string)

	lost error
}

// Lost ends the lesson because no reply will come.
func (s *Lesson) Lost(err error) { s.lost = cmp.Or(s.lost, err) }

// Run goes through the exercises. After an error, what was heard until then still counts.
func (s *Lesson) Run(ctx context.Context) error {
	defer func() { s.Learner.end = s.Loop.Now() }()
	refused := false
	for i := 0; i < len(exercises) && s.lost == nil; i++ {
		e, from := exercises[i], len(s.Learner.messages)
		if e.undoes && refused {
			continue
		}
		reply := s.ask(ctx, adapter.Request{Command: e.command, Step: fmt.Sprintf("%d of %d", i+1, len(exercises)), Awaited: e.awaited})
		switch refused = !reply.OK; {
		case s.lost != nil, reply.Choice == adapter.Skip:
		case reply.Choice == adapter.Quit:
			return nil
		case reply.Choice == adapter.Repeat:
			i = -1
		case refused:
			s.Say(fmt.Sprintf("%s was refused: %.200s", e.command.Do, reply.Error))
		case e.awaited != "":
			s.listen(ctx, e, from)
		}
	}
	return s.lost
}

func (s *Lesson) ask(ctx context.Context, r adapter.Request) adapter.Reply {
	if s.Patience > 0 {
		defer s.Loop.After(s.Patience, func() { s.Lost(fmt.Errorf("no reply to %q within %s", r.Do, text.Duration(s.Patience))) }).Stop()
	}
	for ; ; r.Paused = true {
		var reply *adapter.Reply
		s.Device.Do(r, func(got adapter.Reply) { reply = &got })
		if s.await(ctx, func() bool { return reply != nil }); reply == nil {
			return adapter.Reply{}
		} else if reply.Choice != adapter.Wait {
			return *reply
		}
	}
}

func (s *Lesson) await(ctx context.Context, done func() bool) {
	s.Lost(s.Loop.Run(ctx, func() bool { return s.lost != nil || done() }))
}

// listen waits for an exercise's message, and until its repeats are over.
func (s *Lesson) listen(ctx context.Context, e exercise, from int) {
	const longest = 5 * time.Minute
	began := s.Loop.Now()
	var copies []message
	for deadline := began + s.Guard; s.lost == nil && s.Loop.Now() < min(deadline, began+longest); {
		over := false
		timer := s.Loop.At(deadline, func() { over = true })
		s.await(ctx, func() bool { return over || len(s.Learner.messages) > from })
		timer.Stop()
		fresh := s.Learner.messages[from:]
		from += len(fresh)
		for _, m := range fresh {
			if m.name == e.awaited {
				copies = append(copies, m)
			}
		}
		switch last := len(copies) - 1; {
		case last >= 0 && !e.repeats:
			deadline = 0
		case last > 0:
			deadline = copies[last].at + 2*median(gaps(copies)) + 100*time.Millisecond
		case last == 0:
			deadline = copies[0].at + 2*s.Guard
		case slices.ContainsFunc(fresh, func(m message) bool { return m.call.Type == monp.GroupCallProbe || m.name == mcpt.Request.String() }):
			deadline = s.Loop.Now() + s.Guard // the device is still at it
		}
	}
	if len(copies) > 0 {
		s.Say(fmt.Sprintf("Heard %d %s from %s to %s.", len(copies), e.awaited, copies[0].src.Addr(), copies[0].dst))
	} else if s.lost == nil {
		s.Say("No " + e.awaited + " was heard.")
	}
}
