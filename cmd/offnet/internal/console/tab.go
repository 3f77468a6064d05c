package console

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"

	"github.com/coder/websocket"

	"example.com/mcptt/internal/bench/adapter"
)

const (
	maxQueued     = 512       // messages that wait for a tab: some seconds of all that it gets
	maxQueuedSize = 32 << 20  // bytes; a whole ladder of the longest packets fits
	maxRequest    = 256 << 10 // bytes; the longest field of a message, in hexadecimal, fits
)

// A tab is one open page.
type tab struct {
	queue   chan outgoing
	queued  atomic.Int64 // bytes
	drop    context.CancelFunc
	listens atomic.Bool
}

type outgoing struct {
	data   []byte
	binary bool // samples, and not JSON
}

// send never blocks. A tab that has fallen behind is dropped, and starts afresh when it connects again.
func (t *tab) send(m outgoing) {
	if t.queued.Add(int64(len(m.data))) > maxQueuedSize {
		t.drop()
		return
	}
	select {
	case t.queue <- m:
	default:
		t.drop()
	}
}

// A request is what a page wants. One with nothing set is a sign of life.
type request struct {
	ID      int              `json:"id"` // of the reply; 0 asks for none
	Handset int              `json:"handset"`
	Command *adapter.Command `json:"command"`
	PTT     *button          `json:"ptt"`
	Listen  *bool            `json:"listen"`
	Form    string           `json:"form"` // a message's name
	Run     *order           `json:"run"`
	Answer  *answer          `json:"answer"`
	Stop    bool             `json:"stop"`
}

type button struct {
	Down       bool `json:"down"`
	Microphone bool `json:"microphone"` // samples follow while it is down
}

type reply struct {
	ID    int    `json:"id"`
	Error string `json:"error,omitempty"`
	Form  *form  `json:"form,omitempty"`
}

// serveTab runs a WebSocket until the tab closes, falls behind or stops answering.
func (c *console) serveTab(w http.ResponseWriter, r *http.Request) {
	conn, err := websocket.Accept(w, r, nil)
	if err != nil {
		return // Accept has answered
	}
	defer conn.CloseNow() //nolint:errcheck // the tab is gone either way
	conn.SetReadLimit(maxRequest)
	ctx, drop := context.WithCancel(r.Context())
	defer drop()
	t := &tab{queue: make(chan outgoing, maxQueued), drop: drop}
	var refused atomic.Bool
	if c.hub.wait(func() { refused.Store(!c.hub.join(t)) }); refused.Load() {
		_ = conn.Close(websocket.StatusTryAgainLater, fmt.Sprintf("%d tabs are open already", maxTabs))
		return
	}
	defer func() {
		_ = c.onAir(func(a *air) error { // off the air, nothing is held
			for _, h := range a.handsets {
				h.release(t)
			}
			return nil
		})
		c.sound.shut(t)
		c.hub.send(func() { c.hub.leave(t) })
	}()
	go t.write(ctx, conn)
	for c.read(ctx, conn, t) == nil {
		continue
	}
}

func (t *tab) write(ctx context.Context, conn *websocket.Conn) {
	defer t.drop()
	for {
		select {
		case <-ctx.Done():
			return
		case m := <-t.queue:
			t.queued.Add(-int64(len(m.data)))
			kind := websocket.MessageText
			if m.binary {
				kind = websocket.MessageBinary
			}
			if conn.Write(ctx, kind, m.data) != nil {
				return
			}
		}
	}
}

// read takes one message. The page's script answers each tick, since a browser would answer a ping for a page that hangs.
func (c *console) read(ctx context.Context, conn *websocket.Conn, t *tab) error {
	ctx, cancel := context.WithTimeout(ctx, c.patience)
	defer cancel()
	kind, data, err := conn.Read(ctx)
	if err != nil {
		return err
	}
	if kind == websocket.MessageBinary {
		c.sound.speak(t, data)
		return nil
	}
	var r request
	if err := json.Unmarshal(data, &r); err != nil {
		t.send(outgoing{data: message("reply", reply{Error: "not a request: " + err.Error()})})
		return nil
	}
	answer := reply{ID: r.ID}
	if err := c.do(t, &r, &answer); err != nil {
		answer.Error = err.Error()
	}
	if r.ID != 0 {
		t.send(outgoing{data: message("reply", answer)})
	}
	return nil
}

// notFromAPage are the verbs that would get past the button, or change what the page was told.
var notFromAPage = []string{adapter.PTTPress, adapter.PTTRelease, adapter.Configure}

func (c *console) do(t *tab, r *request, answer *reply) error {
	switch {
	case r.Command != nil && slices.Contains(notFromAPage, r.Command.Do):
		return errors.New(r.Command.Do + " is no command of the page")
	case r.Command != nil:
		return c.onHandset(r.Handset, func(h *handset) error { return h.Do(*r.Command) })
	case r.PTT != nil && r.PTT.Down:
		if r.PTT.Microphone && r.Handset == 0 {
			c.sound.open(t)
		}
		return c.onHandset(r.Handset, func(h *handset) error { return h.press(t) })
	case r.PTT != nil:
		if r.Handset == 0 {
			defer c.sound.shut(t) // afterwards, or the burst would end with the clip
		}
		return c.onHandset(r.Handset, func(h *handset) error {
			h.release(t)
			return nil
		})
	case r.Listen != nil:
		t.listens.Store(*r.Listen)
	case r.Form != "":
		return c.onHandset(r.Handset, func(h *handset) error {
			draft, err := h.Draft(r.Form, "")
			if err == nil {
				answer.Form = formOf(draft)
			}
			return err
		})
	case r.Run != nil:
		return c.order(r.Run)
	case r.Answer != nil:
		return c.desk.answer(*r.Answer)
	case r.Stop:
		c.desk.stop()
	}
	return nil
}
