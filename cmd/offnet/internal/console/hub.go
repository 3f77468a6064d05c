package console

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"example.com/mcptt/cmd/offnet/internal/live"
	"example.com/mcptt/cmd/offnet/internal/report/page"
	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
)

// The limits of what a console holds.
const (
	maxBacklog     = 1 << 15  // events that wait for the hub
	maxBacklogSize = 16 << 20 // octets of their packets
	maxFindings    = 100
	maxTabs        = 16
)

// A hub turns the trace into what the page shows, on a goroutine of its own, which alone uses its fields.
type hub struct {
	console *console
	work    chan func()
	closed  chan struct{}
	lost    atomic.Int64 // events that found the backlog full
	octets  atomic.Int64 // in the backlog
	broken  atomic.Bool  // the recording cannot be written

	tabs   []*tab
	topics map[string][]byte // the last message of each

	recording *live.Recording // nil during a campaign
	lostThen  int64           // when it began
	group     *live.Group
	ladder    page.Live
	reading   *reading // nil during a campaign
	told      map[string]*told
	findings  []finding
	held      []trace.Event
	at        time.Duration // of the trace
	atWall    time.Time     // when that was
	atUTC     time.Time     // and by the bench
	campaign  campaignView
}

// told is the last thing that a handset had to tell its user, beyond what its status shows.
type told struct {
	trace.Notice
	At trace.Seconds `json:"at"`
}

type finding struct {
	*trace.Finding
	At trace.Seconds `json:"at"`
	// Held marks one that later packets can still change or withdraw.
	Held bool `json:"held,omitempty"`
}

type clockView struct {
	At   trace.Seconds `json:"at"`
	Time time.Time     `json:"time"`
	GNSS *gnss.Status  `json:"gnss,omitempty"`
	Lost int64         `json:"lost,omitempty"`
}

func newHub(c *console, p *profile.Profile) (*hub, error) {
	h := &hub{
		console: c, work: make(chan func(), maxBacklog), closed: make(chan struct{}),
		topics: map[string][]byte{}, group: live.NewGroup(p.Params), told: map[string]*told{},
	}
	about, err := describe(&c.Config, p)
	h.publish("about", about)
	return h, err
}

func (h *hub) run() {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for {
		select {
		case fn := <-h.work:
			fn()
		case <-ticker.C:
			h.flush()
		case <-h.closed:
			return
		}
	}
}

func (h *hub) close() { close(h.closed) }

// post has the hub run fn. It never blocks, so a loop may call it.
func (h *hub) post(fn func()) (taken bool) {
	select {
	case h.work <- fn:
		return true
	default:
		h.lost.Add(1)
		return false
	}
}

// send is post for a caller that can wait for room.
func (h *hub) send(fn func()) {
	select {
	case h.work <- fn:
	case <-h.closed:
	}
}

// wait is send, and waits until fn has run.
func (h *hub) wait(fn func()) {
	done := make(chan struct{})
	h.send(func() {
		fn()
		close(done)
	})
	select {
	case <-done:
	case <-h.closed:
	}
}

// record is the sink of the console's own UEs.
func (h *hub) record(e trace.Event) {
	h.postEvent(e, func(e trace.Event) {
		if h.recording != nil { // a link may send its last frames as it closes
			h.recording.Record(e)
		}
	})
}

// postEvent is post for an event, whose size a peer may choose.
func (h *hub) postEvent(e trace.Event, use func(trace.Event)) {
	var size int64
	if e.Packet != nil {
		size = int64(len(e.Packet.Bytes))
	}
	if h.octets.Add(size) > maxBacklogSize {
		h.lost.Add(1)
	} else if h.post(func() { use(e); h.octets.Add(-size) }) {
		return
	}
	h.octets.Add(-size)
}

func (h *hub) beginLive(begin trace.Event) (err error) {
	var dir string
	if h.console.Out != "" {
		dir = filepath.Join(h.console.Out, "live")
	}
	h.lostThen = h.lost.Load()
	h.recording, err = live.NewRecording(begin, h.console.Settings, dir, h.show)
	return err
}

func (h *hub) endLive(remarks []string) error {
	var lost error
	if n := h.lost.Load() - h.lostThen; n > 0 {
		lost = fmt.Errorf("%d events were lost, as the host could not keep up", n)
	}
	err := h.recording.Close(remarks, lost)
	h.recording, h.reading, h.held = nil, nil, nil
	return err
}

// show takes an event of the console's UEs or of a case.
func (h *hub) show(e trace.Event) {
	h.group.Record(e)
	h.ladder.Record(e)
	h.console.sound.hear(e, h.recording != nil)
	switch {
	case e.Begin != nil:
		h.at, h.findings = 0, nil
		clear(h.told)
	case e.Finding != nil:
		h.findings = append(slices.Delete(h.findings, 0, max(0, len(h.findings)+1-maxFindings)), findingOf(e, false))
	case e.Notice != nil && slices.Contains(worthTelling, e.Notice.Event):
		h.told[e.Party] = &told{*e.Notice, e.At}
	}
	if at := time.Duration(e.At); at >= h.at {
		h.at, h.atUTC, h.atWall = at, e.Time, time.Now()
	}
}

var worthTelling = []string{"floor-denied", "floor-revoked", "floor-offered", "talk-time-warning", "call-rejected", "error", "warning"}

func findingOf(e trace.Event, held bool) finding {
	const longest = 1000
	f := *e.Finding
	f.Reason, f.Mismatches = text.Printable(fmt.Sprintf("%.*s", longest, f.Reason)), nil
	return finding{&f, e.At, held}
}

func (h *hub) take(r *reading) {
	h.reading, h.at, h.atUTC, h.atWall = r, max(h.at, r.at), r.gnss.Time, time.Now()
	if h.held = h.recording.Advance(r.at); h.recording.Err() != nil {
		h.broken.Store(true)
	}
}

// flush sends the tabs what has changed.
func (h *hub) flush() {
	if len(h.tabs) == 0 {
		return
	}
	now := h.at + time.Since(h.atWall)
	clock, group, handsets := clockView{At: trace.Seconds(now), Time: h.atUTC.Add(now - h.at).UTC(), Lost: h.lost.Load()}, h.group.View(now), []handsetView{}
	if r := h.reading; r != nil {
		clock.GNSS, handsets = &r.gnss, r.handsets
		for i := range handsets {
			handsets[i].Told = h.told[handsets[i].Name]
		}
		// No message ends a group call, but alone it is known when the last member has left.
		if h.console.isAlone() && !slices.ContainsFunc(handsets, func(v handsetView) bool { return slices.Contains([]string{"S3", "S4", "S5"}, v.Status.Call) }) {
			group.Calls = slices.DeleteFunc(group.Calls, func(c live.Call) bool { return c.Kind == live.GroupCall })
		}
	}
	findings := append([]finding{}, h.findings...)
	for _, e := range h.held[max(0, len(h.held)-maxFindings):] {
		findings = append(findings, findingOf(e, true))
	}
	h.publish("handsets", handsets)
	h.publish("group", group)
	h.publish("findings", findings[max(0, len(findings)-maxFindings):])
	h.publish("sound", h.console.sound.view())
	h.publish("campaign", h.campaign)
	h.publish("prompt", h.console.desk.view())
	for _, s := range h.ladder.Changes() {
		h.broadcast(message("section", s))
	}
	h.publish("clock", clock) // last, since the page draws when it comes
}

// message returns {topic: value}.
func message(topic string, value any) []byte {
	b, err := json.Marshal(map[string]any{topic: value})
	if err != nil {
		panic(err) // the types are ours
	}
	return b
}

func (h *hub) publish(topic string, value any) {
	if m := message(topic, value); !bytes.Equal(m, h.topics[topic]) {
		h.topics[topic] = m
		h.broadcast(m)
	}
}

func (h *hub) broadcast(m []byte) {
	for _, t := range h.tabs {
		t.send(outgoing{data: m})
	}
}

// join gives a tab all that the others have had, or reports that there is no room for it.
func (h *hub) join(t *tab) bool {
	if len(h.tabs) == maxTabs {
		return false
	}
	for _, topic := range slices.Sorted(maps.Keys(h.topics)) {
		// What no tab has watched is stale.
		if topic != "about" && len(h.tabs) == 0 {
			delete(h.topics, topic)
		} else if topic != "clock" {
			t.send(outgoing{data: h.topics[topic]})
		}
	}
	for _, s := range h.ladder.All() {
		t.send(outgoing{data: message("section", s)})
	}
	h.tabs = append(h.tabs, t)
	h.flush()
	return true
}

func (h *hub) leave(t *tab) {
	h.tabs = slices.DeleteFunc(h.tabs, func(other *tab) bool { return other == t })
}
