package console

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/mcptt/cmd/offnet/internal/live"
	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/loop"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
)

// tick is how often the page is brought up to date.
const tick = 100 * time.Millisecond

// air is the console's UEs on their link, from the start or the end of a campaign until the next. It belongs to the loop.
type air struct {
	link     *link.Link
	handsets []*handset // the user's own first
	order    *order     // the campaign that ends it
	over     chan struct{}
}

// A handset is a UE with a PTT button that tabs can hold.
type handset struct {
	*live.Party
	holders []*tab
}

// A reading is what the handsets show at one moment.
type reading struct {
	at       time.Duration
	gnss     gnss.Status
	handsets []handsetView
}

type handsetView struct {
	Name     string         `json:"name"`
	User     string         `json:"user"`
	Priority uint8          `json:"priority"`
	Status   adapter.Status `json:"status"`
	Held     bool           `json:"held"`
	Told     *told          `json:"told,omitempty"`
}

var errOffAir = errors.New("the console's UE is off the air while a campaign runs")

// parties returns the console's UEs. Alone, the second queues behind the first, and the third pre-empts both.
func (c *console) parties() ([]live.Config, error) {
	own := live.Config{Settings: c.Settings, Seed: c.Link.Seed, Brief: true, SentOnly: c.isAlone(), Monitor: !c.isAlone()}
	first, second := own, own
	own = own.AsSS()
	if own.Microphone = &c.sound.microphone; !c.isAlone() {
		return []live.Config{own}, nil
	}
	first.Name, second.Name, second.Settings = "UE1", "UE2", c.Settings.Clone()
	err := setting.Apply(second.Settings, []setting.Entry{
		{Key: "ue.id", Value: "sip:mcptt-client-C@mcptt-op.gov", Origin: "console"},
		{Key: "ue.address", Value: "auto", Origin: "console"},
		{Key: "ue.floor-priority", Value: "200", Origin: "console"},
	})
	return []live.Config{own, first, second}, err
}

// goOnAir runs the UEs until the context ends, or until a campaign is ordered.
func (c *console) goOnAir(ctx context.Context, ready func(bearer string) error) (_ *order, err error) {
	parties, err := c.parties()
	if err != nil {
		return nil, err
	}
	config := c.Link
	config.RealTime, config.InMemory = true, c.isAlone()
	l, err := link.Open(config, parties[0].Settings)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, l.Close()) }()
	begin := live.Begin(l, c.Settings, "console", c.Command, c.Link.Seed)
	if c.hub.wait(func() { err = c.hub.beginLive(begin) }); err != nil {
		return nil, fmt.Errorf("--out: %w", err)
	}
	defer func() {
		remarks := l.Remarks()
		for _, remark := range remarks {
			c.Warn(remark)
		}
		c.hub.wait(func() { err = errors.Join(c.hub.endLive(remarks), err) })
	}()
	l.Trace.Sink = c.hub.record
	a := &air{link: l, over: make(chan struct{})}
	for _, party := range parties {
		h := &handset{}
		party.Notify = h.notify
		if h.Party, err = live.NewParty(l, party); err != nil {
			return nil, err
		}
		a.handsets = append(a.handsets, h)
	}
	a.readEveryTick(c.hub)
	c.air.Store(a)
	defer close(a.over)
	defer c.air.Store(nil)
	if ready != nil {
		if err = ready(l.Name); err != nil {
			return nil, err
		}
	}
	err = l.Loop.Run(ctx, func() bool { return a.order != nil || c.hub.broken.Load() })
	for _, h := range a.handsets {
		h.release(h.holders...)
	}
	if ctx.Err() != nil {
		return nil, nil // an interrupt is the usual way to end
	}
	return a.order, err
}

// readEveryTick stamps a reading with its due time, up to which the hub then has every packet.
func (a *air) readEveryTick(h *hub) {
	var timer *loop.Timer
	due := a.link.Loop.Now()
	timer = a.link.Loop.At(due, func() {
		r := &reading{at: due, gnss: a.link.GNSS.Status()}
		for _, h := range a.handsets {
			status, _ := h.Status("") // empty while it is switched off
			p := h.Profile()
			r.handsets = append(r.handsets, handsetView{Name: h.Name(), User: p.UserID, Priority: p.FloorPriority, Status: status, Held: len(h.holders) > 0})
		}
		h.post(func() { h.take(r) })
		due = a.link.Loop.Now() + tick
		timer.ResetAt(due)
	})
}

// onAir has the loop run fn, and waits for that.
func (c *console) onAir(fn func(*air) error) error {
	a := c.air.Load()
	if a == nil {
		return errOffAir
	}
	result := make(chan error, 1)
	a.link.Loop.Post(func() { result <- fn(a) })
	select {
	case err := <-result:
		return err
	case <-a.over:
	}
	select {
	case err := <-result: // fn may be what ended it
		return err
	default:
		return errOffAir
	}
}

// onHandset is onAir for one handset.
func (c *console) onHandset(n int, fn func(*handset) error) error {
	return c.onAir(func(a *air) error {
		if n < 0 || n >= len(a.handsets) {
			return fmt.Errorf("there is no handset %d", n)
		}
		return fn(a.handsets[n])
	})
}

// press starts or joins the group's call if the handset is in none, as a radio's button does.
func (h *handset) press(t *tab) error {
	if slices.Contains(h.holders, t) {
		return nil
	} else if h.holders = append(h.holders, t); len(h.holders) > 1 {
		return nil
	}
	s, err := h.Status("")
	switch {
	case err != nil:
		return err
	case s.Call == "S3" || s.Broadcast == "B2" || s.PrivateCall == "P4":
		return h.Do(adapter.Command{Do: adapter.PTTPress})
	case s.Call == "S1" || s.Call == "S6" || s.Call == "S7":
		return h.Do(adapter.Command{Do: adapter.StartCall, Type: "basic"})
	}
	return nil // a call is being set up, and notify presses then
}

// release lets go of the button for some tabs. It goes up when none holds it.
func (h *handset) release(tabs ...*tab) {
	held := len(h.holders) > 0
	if h.holders = slices.DeleteFunc(slices.Clone(h.holders), func(t *tab) bool { return slices.Contains(tabs, t) }); held && len(h.holders) == 0 {
		_ = h.Do(adapter.Command{Do: adapter.PTTRelease}) // the trace has a refusal
	}
}

// notify keeps the UE in step with its button: the originator of a call gets the floor unasked, and one who joins does not.
func (h *handset) notify(n trace.Notice) {
	s, _ := h.Status("")
	switch held, talks := len(h.holders) > 0, s.Floor == "O: has permission"; {
	case n.Event == "floor-granted" && talks && !held:
		_ = h.Do(adapter.Command{Do: adapter.PTTRelease})
	case n.Event == "call-established" && !talks && held:
		_ = h.Do(adapter.Command{Do: adapter.PTTPress})
	}
}
