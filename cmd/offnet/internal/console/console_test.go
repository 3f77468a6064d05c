package console

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/coder/websocket"

	"example.com/mcptt/cmd/offnet/internal/live"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A running console is one of a test, which ends it.
type running struct {
	*testing.T
	*console
	url string
}

// start runs a console whose UEs keep the floor for as long as a test may take.
func start(t *testing.T, change func(*console)) *running {
	c := &console{patience: time.Hour, Config: Config{
		Settings: &setting.Set{}, Fallback: filepath.Join(t.TempDir(), "results"), Warn: func(w string) { t.Log(w) }, RunCommand: func([]string) string { return "" },
	}}
	// Starting ffmpeg would take most of a test's time.
	c.newSound = func(_ context.Context, h *hub) *sound {
		return &sound{hub: h, noDecoder: errors.ErrUnsupported, noEncoder: errors.ErrUnsupported}
	}
	must(0, c.Settings.Set("timers.T206", "1000s", "test"))
	if change != nil {
		change(c)
	}
	link, ended := make(chan string), make(chan error)
	go func() {
		ended <- c.run(t.Context(), func(url, _ string) error {
			link <- url
			return nil
		})
	}()
	select {
	case url := <-link:
		t.Cleanup(func() {
			if err := <-ended; err != nil {
				t.Error(err)
			}
		})
		return &running{t, c, url}
	case err := <-ended:
		t.Fatal(err)
		return nil
	}
}

// quickly runs a test of a console on loopback.
func quickly(t *testing.T, change func(*console), body func(*running)) {
	testenv.OnLoopback(t, func(t *testing.T) { body(start(t, change)) })
}

// A client is a page without a browser. It reads only while it awaits something.
type client struct {
	*testing.T
	conn  *websocket.Conn
	state struct {
		Handsets []handsetView
		Group    live.View
		Campaign campaignView
		Prompt   deskView
		Reply    reply
	}
	lastID int
}

func (r *running) connect() *client {
	r.Helper()
	conn, _, err := websocket.Dial(r.Context(), r.url+"socket", nil)
	if err != nil {
		r.Fatal(err)
	}
	conn.SetReadLimit(-1)
	r.Cleanup(func() { _ = conn.CloseNow() }) // the test may have closed it
	return &client{T: r.T, conn: conn}
}

func (c *client) write(data []byte) {
	c.Helper()
	if err := c.conn.Write(c.Context(), websocket.MessageText, data); err != nil {
		c.Fatal(err)
	}
}

func (c *client) await(what string, holds func() bool) {
	c.Helper()
	ctx, cancel := context.WithTimeout(c.Context(), time.Minute)
	defer cancel()
	for s := &c.state; !holds(); {
		_, data, err := c.conn.Read(ctx)
		if err != nil {
			c.Fatalf("awaiting %s: %v, with %s", what, err, must(json.Marshal(s)))
		}
		// A message replaces its topic, and Unmarshal would merge them.
		switch topic, _, _ := strings.Cut(string(data[2:]), `"`); topic {
		case "handsets":
			s.Handsets = nil
		case "group":
			s.Group = live.View{}
		case "campaign":
			s.Campaign = campaignView{}
		case "prompt":
			s.Prompt = deskView{}
		case "reply":
			s.Reply = reply{}
		case "clock":
			c.write([]byte("{}"))
		}
		must(0, json.Unmarshal(data, s))
	}
}

func (c *client) ask(r request) (refusal string) {
	c.Helper()
	c.lastID++
	r.ID = c.lastID
	c.write(must(json.Marshal(r)))
	c.await("a reply", func() bool { return c.state.Reply.ID == r.ID })
	return c.state.Reply.Error
}

func (c *client) do(r request) {
	c.Helper()
	if refusal := c.ask(r); refusal != "" {
		c.Fatal(refusal)
	}
}

func (c *client) awaitFloor(handset int, state string, held bool) {
	c.Helper()
	c.await(state, func() bool {
		h := c.state.Handsets
		return len(h) > handset && h[handset].Status.Floor == state && h[handset].Held == held
	})
}

var down, up = &button{Down: true}, &button{}

func TestGuards(t *testing.T) {
	quickly(t, nil, func(r *running) {
		dir, outside := r.results(), filepath.Join(r.TempDir(), "secret.html")
		must(0, errors.Join(os.Mkdir(dir, 0o777), os.WriteFile(outside, []byte("secret"), 0o666), os.Symlink(outside, filepath.Join(dir, "link.html")),
			os.WriteFile(filepath.Join(dir, "a.html"), []byte("a report"), 0o666), os.WriteFile(filepath.Join(dir, "keys.yaml"), []byte("secret"), 0o666),
			os.WriteFile(filepath.Join(dir, "../beside.html"), []byte("secret"), 0o666)))
		origin := r.url[:strings.LastIndex(r.url[:len(r.url)-1], "/")]
		for _, c := range []struct {
			method, url, host, origin string
			status                    int
		}{
			{"GET", r.url, "", "", 200}, {"GET", r.url + "ladder.js", "", origin, 200}, {"GET", r.url + "results/a.html", "localhost:1", "", 200},
			{"GET", strings.TrimSuffix(r.url, "/"), "", "", 200},
			{"GET", origin + "/", "", "", 403}, {"GET", origin + "/console.js", "", "", 403}, {"GET", origin + "/socket", "", "", 403},
			{"GET", r.url[:len(r.url)-2] + "/", "", "", 403}, {"GET", r.url[:len(r.url)-1] + "x/", "", "", 403},
			{"GET", r.url, "site.example", "", 403}, {"GET", r.url, "localhost.example", "", 403},
			{"GET", r.url + "socket", "", "http://site.example", 403}, {"GET", r.url + "socket", "", "http://127.0.0.1:1", 403}, {"GET", r.url, "", "null", 403},
			{"POST", r.url, "", "", 405}, {"GET", r.url + "nothing.js", "", "", 404},
			{"GET", r.url + "results/", "", "", 404}, {"GET", r.url + "results/keys.yaml", "", "", 404}, {"GET", r.url + "results/link.html", "", "", 404},
			{"GET", r.url + "results/../beside.html", "", "", 404}, {"GET", r.url + "results/%2e%2e%2fbeside.html", "", "", 404}, {"GET", r.url + "results/" + outside, "", "", 404},
		} {
			request := must(http.NewRequestWithContext(r.Context(), c.method, c.url, nil))
			if request.Host = c.host; c.origin != "" {
				request.Header.Set("Origin", c.origin)
			}
			response := must(http.DefaultClient.Do(request))
			body := must(io.ReadAll(response.Body))
			must(0, response.Body.Close())
			if response.StatusCode != c.status || strings.Contains(string(body), "secret") || !strings.HasPrefix(response.Header.Get("Content-Security-Policy"), "default-src 'none'") {
				r.Errorf("%+v: %s, %.80q", c, response.Status, body)
			}
		}
	})
}

func TestListensOnLoopbackAlone(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		for address, why := range map[string]string{"0.0.0.0:0": "not on loopback", "[::]:0": "not on loopback", "8080": "not HOST:PORT", "localhost:99999": "invalid port"} {
			if _, err := listen(address); err == nil || !strings.Contains(err.Error(), why) {
				t.Errorf("%s: %v", address, err)
			}
		}
		if l := must(listen(":0")); !strings.HasPrefix(l.Addr().String(), "127.0.0.1:") || l.Close() != nil {
			t.Errorf("without a host it listens on %s", l.Addr())
		}
	})
}

func TestAloneItQueuesAndPreempts(t *testing.T) {
	quickly(t, nil, func(r *running) {
		c := r.connect()
		for handset, state := range []string{"O: has permission", "O: queued", "O: has permission"} {
			c.do(request{Handset: handset, PTT: down})
			c.awaitFloor(handset, state, true)
		}
		c.await("the pre-emption", func() bool {
			calls := c.state.Group.Calls
			return len(calls) == 1 && calls[0].Talker != nil && calls[0].Talker.Preempted == c.state.Handsets[0].User && len(calls[0].Queue) == 1
		})
		for handset := range 3 {
			c.do(request{Handset: handset, Command: &adapter.Command{Do: adapter.ReleaseCall}})
		}
		c.await("no call", func() bool { return len(c.state.Group.Calls) == 0 })
	})
}

func TestNobodyTalksWithoutHoldingTheButton(t *testing.T) {
	quickly(t, nil, func(r *running) {
		c := r.connect()
		c.do(request{Command: &adapter.Command{Do: adapter.StartCall}})
		c.awaitFloor(0, "O: silence", false)
		if refusal := c.ask(request{Command: &adapter.Command{Do: adapter.PTTPress}}); refusal == "" {
			r.Error("a command gets past the button")
		}
		c.do(request{Command: &adapter.Command{Do: adapter.ReleaseCall}})
		c.do(request{PTT: down}) // which joins again
		c.awaitFloor(0, "O: has permission", true)
		other := r.connect()
		other.do(request{PTT: down})
		c.do(request{PTT: up})
		must(0, r.onHandset(0, func(h *handset) error {
			if len(h.holders) != 1 || must(h.Status("")).Floor != "O: has permission" {
				r.Error("one tab has let go for the other")
			}
			return nil
		}))
	})
}

func TestALostTabLetsGo(t *testing.T) {
	for name, lose := range map[string]func(*running, *client){
		"closed": func(_ *running, c *client) { must(0, c.conn.CloseNow()) },
		"silent": func(*running, *client) {},
		"behind": func(r *running, _ *client) {
			r.hub.wait(func() {
				for samples := make([]byte, 1<<20); r.hub.tabs[0].queued.Load() <= maxQueuedSize; {
					r.hub.tabs[0].send(outgoing{data: samples, binary: true})
				}
			})
		},
	} {
		t.Run(name, func(t *testing.T) {
			impatient := func(c *console) {
				if name == "silent" {
					c.patience = 2 * time.Second
				}
			}
			quickly(t, impatient, func(r *running) {
				c := r.connect()
				c.do(request{PTT: down})
				c.awaitFloor(0, "O: has permission", true)
				lose(r, c)
				r.connect().awaitFloor(0, "O: silence", false)
			})
		})
	}
}

func TestTheLoopDoesNotWaitForTheHub(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		out := t.TempDir()
		t.Cleanup(func() { // after the console's end
			if trace := string(must(os.ReadFile(filepath.Join(out, "live/console.jsonl")))); !strings.Contains(trace, "events were lost") || strings.Contains(trace, `"verdict":"pass"`) {
				t.Errorf("the recording ends with %s", trace[strings.LastIndex(trace, `"end"`):])
			}
		})
		r := start(t, func(c *console) { c.Out = out })
		stalled := make(chan struct{})
		resume := sync.OnceFunc(func() { close(stalled) })
		defer resume()
		r.hub.send(func() { <-stalled })
		for r.hub.post(func() {}) {
			continue
		}
		must(0, r.onHandset(0, func(h *handset) error { return h.press(&tab{}) }))
		for talker := ""; talker == ""; time.Sleep(time.Millisecond) {
			must(0, r.onHandset(1, func(h *handset) error {
				talker = must(h.Status("")).Talker
				return nil
			}))
		}
	})
}

func TestBadRequestsAreAnswered(t *testing.T) {
	quickly(t, nil, func(r *running) {
		c := r.connect()
		c.write([]byte("[}"))
		c.await("a refusal", func() bool { return strings.HasPrefix(c.state.Reply.Error, "not a request") })
		for why, r := range map[string]request{
			"no handset 3": {Handset: 3, PTT: down}, "no handset -1": {Handset: -1, Form: "Floor Deny"}, "unknown message": {Form: "Floor"},
			"unsupported": {Command: &adapter.Command{Do: "fly"}}, "no command of the page": {Command: &adapter.Command{Do: adapter.Configure}},
			"at least one": {Run: &order{}}, "no off-network case": {Run: &order{Names: []string{"../case.yaml"}}}, "twice": {Run: &order{Names: []string{"7.1.8", "7.1.8"}}},
			"no longer open": {Answer: &answer{}},
		} {
			if refusal := c.ask(r); !strings.Contains(refusal, why) {
				c.Errorf("refused with %q, want %q", refusal, why)
			}
		}
	})
}

func TestCampaignAtTheDesk(t *testing.T) {
	quickly(t, func(c *console) { c.Link.Interface = "lo" }, func(r *running) {
		c, last := r.connect(), 0
		reply := func(prompt, label string) {
			r.Helper()
			c.await(prompt, func() bool { return c.state.Prompt.Open != nil && c.state.Prompt.Open.Serial > last })
			p := c.state.Prompt.Open
			if last = p.Serial; !strings.Contains(p.Text, prompt) {
				r.Fatalf("the prompt is %q, want %q", p.Text, prompt)
			}
			a := &answer{p.Serial, slices.IndexFunc(p.Options, func(o optionView) bool { return o.Label == label })}
			if c.do(request{Answer: a}); c.ask(request{Answer: a}) == "" {
				r.Fatal("an answer was taken twice")
			}
		}
		c.do(request{Run: &order{Names: []string{"7.1.8", "7.1.10"}}})
		reply("Switch the UE off", "Pause")
		if refusal := c.ask(request{PTT: down}); !strings.Contains(refusal, "off the air") {
			r.Errorf("PTT during a case: %q", refusal)
		}
		reply("Switch the UE off", "Done")
		reply("Switch the UE on", "Done")
		c.await("step 1", func() bool {
			s := c.state.Campaign.Steps
			return len(s) > 20 && s[0].Verdict == trace.None && s[1].Verdict == ""
		})
		reply("log in", "Skip the case")
		reply("Next is case 2 of 2: 7.1.10", "Repeat 7.1.8")
		reply("Switch the UE off", "Done")
		c.do(request{Stop: true})
		c.await("the end", func() bool {
			return c.state.Campaign.Outcome != nil && len(c.state.Handsets) == 1 && c.state.Prompt.Open == nil
		})
		if o := c.state.Campaign.Outcome; o.Verdict != trace.Inconclusive || o.Detail != "0 pass, 0 fail, 1 inconclusive, 1 not run" {
			r.Errorf("the outcome is %+v", o)
		}
		c.do(request{PTT: down})
		c.awaitFloor(0, "O: has permission", true)
	})
}

func TestTheOutcomeIsTheWorstVerdict(t *testing.T) {
	pass, fail := trace.Result{Case: "a", Verdict: trace.Pass}, trace.Result{Case: "b", Verdict: trace.Fail}
	untouched := trace.Result{Case: "c", StepsAre: trace.StepsOwn, Verdict: trace.Inconclusive, Stopped: trace.StopQuit}
	for _, c := range []struct {
		results []trace.Result
		err     error
		verdict trace.Verdict
		report  string
	}{
		{[]trace.Result{pass}, nil, trace.Pass, "a.html"}, {[]trace.Result{pass, fail, pass}, nil, trace.Fail, ""},
		{[]trace.Result{untouched}, nil, trace.Inconclusive, ""}, {[]trace.Result{pass}, errors.New("disk full"), trace.Inconclusive, ""},
	} {
		if o := outcomeOf(c.results, c.err); o.Verdict != c.verdict || o.Report != c.report {
			t.Errorf("%+v gives %+v", c, o)
		}
	}
}

func TestADeadlineCountsDown(t *testing.T) {
	var d desk
	d.Show(&adapter.Prompt{Deadline: "8s", Within: 8 * time.Second})
	d.open.shown = d.open.shown.Add(-5 * time.Second)
	if v := d.view().Open.Deadline; v.Left > 3 || v.Of != 8 {
		t.Errorf("after 5 s the deadline is %+v", v)
	}
}
