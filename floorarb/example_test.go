package floorarb_test

import (
	"fmt"
	"log"
	"slices"
	"time"

	"example.com/mcptt/floorarb"
	"example.com/mcptt/floorarb/mcpt"
)

// world is the caller's own clock and transport: a list of events in time order.
type world struct {
	now    time.Duration
	events []*event
	radios []*radio
}

type event struct {
	at time.Duration
	do func()
}

func (w *world) after(d time.Duration, do func()) *event {
	e := &event{w.now + d, do}
	w.events = append(w.events, e)
	slices.SortStableFunc(w.events, func(a, b *event) int { return int(a.at - b.at) })
	return e
}

func (w *world) runUntil(end time.Duration) {
	for len(w.events) > 0 && w.events[0].at <= end {
		e := w.events[0]
		w.now, w.events = e.at, w.events[1:]
		e.do()
	}
}

// A radio carries out the actions of one participant.
type radio struct {
	*floorarb.Participant
	world  *world
	name   string
	timers map[floorarb.Timer]*event
}

func (w *world) join(name string, config floorarb.Config) *radio {
	r := &radio{floorarb.New(config), w, name, map[floorarb.Timer]*event{}}
	w.radios = append(w.radios, r)
	r.perform(r.Start(floorarb.GroupCall, mcpt.NormalCall, false))
	return r
}

func (r *radio) perform(actions []floorarb.Action) {
	for _, a := range actions {
		switch a.Kind {
		case floorarb.StartTimer, floorarb.StopTimer:
			r.world.events = slices.DeleteFunc(r.world.events, func(e *event) bool { return e == r.timers[a.Timer] })
			if a.Kind == floorarb.StartTimer {
				r.timers[a.Timer] = r.world.after(a.For, func() { r.perform(r.Expire(a.Timer)) })
			}
		case floorarb.Send:
			r.send(a.Message)
		case floorarb.Tell:
			fmt.Println(r.world.now, r.name, a.Notice.Event)
		}
	}
}

func (r *radio) send(m floorarb.Message) {
	datagram, err := m.MarshalBinary()
	if err != nil {
		log.Fatal(err)
	}
	for _, other := range r.world.radios {
		if other == r {
			continue
		}
		r.world.after(time.Millisecond, func() {
			messages, err := mcpt.Decode(datagram)
			if err != nil {
				log.Fatal(err)
			}
			for _, m := range messages {
				other.perform(other.Receive(m))
			}
		})
	}
}

// Two users press PTT at the same moment. The higher priority takes the floor,
// queues the other user, and hands the floor over when it is done.
func Example() {
	w := &world{}
	medic := w.join("medic", floorarb.Config{UserID: "sip:medic@example.org", SSRC: 1, Priority: 5, QueueCapacity: 4})
	driver := w.join("driver", floorarb.Config{UserID: "sip:driver@example.org", SSRC: 2, QueueCapacity: 4})

	medic.perform(medic.Press())
	driver.perform(driver.Press())
	w.after(time.Second, func() { medic.perform(medic.Release()) })
	w.runUntil(1050 * time.Millisecond)

	fmt.Println("driver:", driver.State())
	// Output:
	// 120ms medic floor-granted
	// 123ms driver floor-queued
	// 1.001s driver floor-offered
	// 1.001s driver floor-granted
	// driver: O: has permission
}
