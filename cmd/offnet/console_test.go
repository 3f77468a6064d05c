//go:build linux

package main

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/dev/testenv/browser"
)

// The tones that the page's microphone and the other UE send, in Hz.
const pageTone, handsetTone = 700, 1100

// With this variable, the tests leave screenshots in the folder that it names.
const screenshotsKey = "OFFNET_SCREENSHOTS"

// A child is an offnet that runs beside the test, and writes JSON lines.
type child struct {
	*testing.T
	cmd   *exec.Cmd
	in    io.WriteCloser
	lines *json.Decoder
}

func startChild(t *testing.T, line string, env ...string) *child {
	return startArgs(t, strings.Fields(line), env...)
}

func startArgs(t *testing.T, args []string, env ...string) *child {
	c := &child{T: t, cmd: exec.CommandContext(t.Context(), "offnet", append(args, "--json")...)}
	c.cmd.Dir, c.cmd.Stderr, c.cmd.Env = t.TempDir(), t.Output(), append(os.Environ(), env...)
	c.in, c.lines = must(c.cmd.StdinPipe()), json.NewDecoder(bufio.NewReader(must(c.cmd.StdoutPipe())))
	if err := c.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.cmd.Wait() }) // the context has killed it, unless end has waited
	return c
}

func (c *child) read(v any) {
	c.Helper()
	if err := c.lines.Decode(v); err != nil {
		c.Fatal(err)
	}
}

// do has an offnet ue carry out a command.
func (c *child) do(command adapter.Command) adapter.Status {
	c.Helper()
	if err := writeJSON(c.in, command); err != nil {
		c.Fatal(err)
	}
	for {
		var reply struct {
			adapter.Reply
			Event string
		}
		if c.read(&reply); reply.Event == "" && !reply.OK {
			c.Fatalf("%s: %s", command, reply.Error)
		} else if reply.Event == "" {
			return reply.Status
		}
	}
}

func (c *child) end() {
	c.Helper()
	if err := c.cmd.Process.Signal(os.Interrupt); err != nil {
		c.Fatal(err)
	} else if err := c.cmd.Wait(); err != nil {
		c.Fatal(err)
	}
}

// A consolePage is the page of an offnet console.
type consolePage struct{ browser.Tab }

func (b consolePage) open(console *child) (url string, done func()) {
	b.Helper()
	var link struct{ URL string }
	console.read(&link)
	b.Do(chromedp.EmulateViewport(1400, 900))
	done = b.Open(link.URL)
	b.shows("#handsets", "SS-UE1 (you)")
	return link.URL, done
}

func (b consolePage) await(condition string) {
	b.Helper()
	poll := chromedp.Poll[chromedp.Void](condition, chromedp.WithPollingInterval(20*time.Millisecond), chromedp.WithPollingTimeout(time.Minute))
	if err := chromedp.Do(b.Ctx, poll); err != nil {
		b.Fatalf("%s: %v, in a page with\n%s", condition, err, b.Eval("document.body.innerText"))
	}
}

func (b consolePage) shows(selector string, texts ...string) {
	b.Helper()
	for _, text := range texts {
		b.await(fmt.Sprintf(`[...document.querySelectorAll(%q)].some(e => e.checkVisibility() && e.textContent.includes(%q))`, selector, text))
	}
}

// click clicks with the mouse on the first element that has the text, once it can take that.
func (b consolePage) click(selector, text string) {
	b.Helper()
	b.await(fmt.Sprintf(`window.aim = [...document.querySelectorAll(%q)].find(e =>
		e.checkVisibility() && e.textContent.includes(%q) && !e.disabled && e.ariaDisabled !== "true"), Boolean(window.aim)`, selector, text))
	var x, y float64
	if _, err := fmt.Sscanf(b.Eval(`(aim.scrollIntoView({block: "nearest"}), (r => [r.x + r.width / 2, r.y + r.height / 2])(aim.getBoundingClientRect()))`), "%g,%g", &x, &y); err != nil {
		b.Fatal(err)
	}
	b.Do(chromedp.MouseClickXY(x, y))
}

func (b consolePage) key(key string, down bool) {
	b.Helper()
	event := input.DispatchKeyEventParams{Type: input.DispatchKeyEventTypeKeyUp, Key: key, Code: strings.Replace("Digit"+key, "Digit ", "Space", 1)}
	if down {
		event.Type = input.DispatchKeyEventTypeKeyDown
	}
	must(chromedp.Call(b.Ctx, input.DispatchKeyEvent, event))
}

// look checks that the page fits a phone, and may leave screenshots.
func (b consolePage) look(name string) {
	b.Helper()
	for _, view := range []struct {
		width  int64
		scheme string
	}{{390, "light"}, {1400, "dark"}, {1400, "light"}} {
		must(chromedp.Call(b.Ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: view.scheme}}}))
		b.Do(chromedp.EmulateViewport(view.width, 900))
		b.await(fmt.Sprintf(`innerWidth === %d && document.documentElement.scrollWidth <= innerWidth`, view.width))
		if dir := os.Getenv(screenshotsKey); dir != "" {
			if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("%s-%d-%s.png", name, view.width, view.scheme)), must(chromedp.Run(b.Ctx, chromedp.FullScreenshot(100))), 0o666); err != nil {
				b.Fatal(err)
			}
		}
	}
}

func toneFile(t *testing.T, hertz int) string {
	path := filepath.Join(t.TempDir(), "tone.wav")
	testenv.Output(t, "ffmpeg", "-v", "error", "-f", "lavfi", "-i", fmt.Sprintf("sine=%d:d=2:r=48000", hertz), "-af", "volume=3", path)
	return path
}

// holdsTone reports whether a fifth of a second of samples at 16 kHz is that tone, and loud.
func holdsTone(samples []float64, hertz float64) bool {
	const window, enough = 320, 10
	var found int
	for part := range slices.Chunk(samples, window) {
		var sum complex128
		var power float64
		for i, s := range part {
			sum, power = sum+cmplx.Rect(s, 2*math.Pi*hertz*float64(i)/16000), power+s*s/window
		}
		if amplitude := 2 * cmplx.Abs(sum) / window; amplitude > 0.05 && amplitude*amplitude/2 > 0.7*power {
			found++
		}
	}
	return found >= enough
}

// savedSamples decodes all that --save-speech has saved so far.
func savedSamples(t *testing.T, dir string) (samples []float64) {
	for _, file := range must(filepath.Glob(filepath.Join(dir, "*.awb"))) {
		pcm, _ := exec.CommandContext(t.Context(), "ffmpeg", "-v", "error", "-i", file, "-f", "s16le", "-").Output() // it may have no frame yet
		samples = append(samples, samplesOf(pcm)...)
	}
	return samples
}

func samplesOf(pcm []byte) (samples []float64) {
	for pair := range slices.Chunk(pcm[:len(pcm)&^1], 2) {
		samples = append(samples, float64(int16(binary.LittleEndian.Uint16(pair)))/32768)
	}
	return samples
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never: " + what)
		}
	}
}

// slowTimers keep a busy host from changing who has the floor.
const slowTimers = " --set timers.T201=1s --set timers.T203=6s --set timers.T205=500ms --set timers.T206=200s "

func TestSlowConsoleAgainstAUE(t *testing.T) {
	testenv.Need(t, "chromium", "ffmpeg")
	testenv.AloneInNamespace(t, func(t *testing.T) {
		const shared = " --iface lo --set timers.TFG5=3s" + slowTimers
		out, heard := t.TempDir(), t.TempDir()
		b := consolePage{browser.Start(t, chromedp.Flag("use-fake-ui-for-media-stream", true), chromedp.Flag("use-fake-device-for-media-stream", true),
			chromedp.Flag("use-file-for-fake-audio-capture", toneFile(t, pageTone)))}
		ue := startChild(t, "ue"+shared+"--save-speech "+heard+" --set speech.file="+toneFile(t, handsetTone))
		ue.do(adapter.Command{Do: adapter.Query})
		console := startChild(t, "console"+shared+"--set bench.settle=500ms --set bench.guard=30s --set bench.margin=1s --set bench.tolerance=500ms --out "+out)
		url, done := b.open(console)
		talkBothWays(b, ue, heard)
		runByPrompts(b, ue)
		b.click("#to-talk", "")
		b.shows(".own .ptt", "Push to talk") // it is on the air again
		report := b.Eval(`document.querySelector("#prompt a.primary").href`)
		done()
		done = b.Open(report)
		b.shows("#verdict", "PASS")
		b.shows("#rows", "GROUP CALL ANNOUNCEMENT")
		done()
		if console.end(); report != url+"results/7.1.8.html" {
			t.Errorf("the report is at %s", report)
		}
		for name, wanted := range map[string]string{
			"junit.xml": `failures="0" errors="0"`, "7.1.8.jsonl": "offnet run 7.1.8 --iface lo", "7.1.8.pcapng": "mcptt-client-A",
			"live/console~attempt-1.jsonl": "Floor Queue Position Info", "live/console~attempt-1.pcapng": "MCPT", "live/console.html": "Live traffic",
		} {
			if !strings.Contains(string(must(os.ReadFile(filepath.Join(out, name)))), wanted) {
				t.Errorf("%s lacks %q", name, wanted)
			}
		}
	})
}

func talkBothWays(b consolePage, ue *child, heard string) {
	// What the page gives its loudspeaker.
	b.Eval(`(window.played = [], (start => AudioBufferSourceNode.prototype.start = function (at) {
		played.push(...this.buffer.getChannelData(0)); played.splice(0, played.length - 16000); start.call(this, at);
	})(AudioBufferSourceNode.prototype.start))`)
	b.click("#microphone", "")
	b.await(`document.querySelector("#microphone-level").value > 0.5 && document.querySelector("#speaker").ariaPressed === "true"`)

	ue.do(adapter.Command{Do: adapter.StartCall})
	b.shows(".talker", "mcptt-client-A is talking")
	b.await(`document.querySelector("#speaker-level").value > 0.5`)
	eventually(b.T, "the page plays the UE's tone", func() bool {
		var samples []float64
		return json.Unmarshal([]byte(b.Eval("JSON.stringify(played)")), &samples) == nil && holdsTone(samples, handsetTone)
	})

	b.key(" ", true)
	b.shows(".queue", "1SS-UE1")
	b.shows(".own .ptt", "Queued, position 1")
	ue.do(adapter.Command{Do: adapter.PTTRelease})
	b.shows(".talker", "SS-UE1 is talking")
	eventually(b.T, "the UE gets the microphone's tone", func() bool { return holdsTone(savedSamples(b.T, heard), pageTone) })
	if s := ue.do(adapter.Command{Do: adapter.Query}); s.Floor != "O: has no permission" || s.Talker != "sip:mcptt-client-B@mcptt-op.gov" {
		b.Errorf("the UE shows %s", s)
	}
	b.shows("#rows", "Floor Granted", "speech")
	b.look("talk")
	b.key(" ", false)
	b.shows(".talker", "The floor is idle")
}

// runByPrompts is a person at the UE, who answers as its status says.
func runByPrompts(b consolePage, ue *child) {
	b.click("#to-cases", "")
	b.click("#run", "Run 1 case")
	var answered []string
	for {
		b.await(`(window.asking = document.querySelector(".asks .ask") ?? document.querySelector(".ask .badge")) && asking !== window.asked`)
		if b.Eval(`(window.asked = asking).matches(".badge")`) == "true" {
			break
		}
		prompt, answer := b.Eval("asked.textContent"), "Done"
		if answered = append(answered, prompt); len(answered) == 5 {
			b.look("prompt")
		}
		if i := slices.IndexFunc(adapter.Verbs, func(v adapter.Verb) bool { return v.Prompt+"." == prompt }); i >= 0 {
			ue.do(adapter.Verbs[i].Command())
		} else if answer = "No"; looksSo(ue.do(adapter.Command{Do: adapter.Query}), prompt) {
			answer = "Yes"
		}
		b.click("#prompt .answer", answer)
	}
	if b.Eval("asked.textContent") != "PASS" || b.Eval(`document.querySelectorAll("#steps li:not(.pass)").length`) != "0" {
		b.Fatalf("after %q:\n%s", answered, b.Eval("document.body.innerText"))
	}
	b.look("result")
}

func looksSo(s adapter.Status, question string) bool {
	return slices.ContainsFunc(adapter.StatusKeys, func(k *adapter.StatusKey) bool {
		shown, err := k.Parse(k.Get(s))
		return err == nil && strings.Contains(question, shown.Looks)
	})
}

func TestSlowConsoleAlone(t *testing.T) {
	testenv.Need(t, "chromium", "ffmpeg")
	testenv.AloneInNamespace(t, func(t *testing.T) {
		b := consolePage{browser.Start(t)}
		console := startChild(t, "console"+slowTimers)
		_, done := b.open(console)
		b.look("start")
		b.key(" ", true)
		b.shows(".talker", "SS-UE1 is talking")
		b.await(`document.querySelector("#speaker-level").value > 0.5`)
		b.key("1", true)
		b.shows(".queue", "1UE1")
		b.key("2", true)
		b.shows(".talker", "UE2 is talking")
		b.shows(".queue", "1UE1", "SS-UE1 was pre-empted")
		b.shows(".own .told", "Pre-empted by UE2")
		b.look("alone")
		b.click(".handset button", "Leave the queue")
		b.shows(".queue", "Nobody is queued")
		b.Eval(`dispatchEvent(new Event("blur"))`)
		b.shows(".talker", "The floor is idle")

		for _, down := range []input.DispatchMouseEventType{chromedp.MousePressed, chromedp.MouseReleased} {
			b.Do(chromedp.MouseEvent(down, 170, 200, chromedp.ButtonLeft, chromedp.ClickCount(1)))
			b.await(fmt.Sprintf(`document.querySelector(".own .ptt").matches(".talking") === %v`, down == chromedp.MousePressed))
		}

		const markup = "<img src=x onerror=alert(1)>\u202e"
		b.click(".own button", "Emergency call")
		b.shows(".call.fail", "Emergency call")
		b.click("#send summary", "")
		b.Eval(`(message.value = "GROUP EMERGENCY ALERT", message.onchange())`)
		b.await(`document.querySelector("[name=originating-user-id]")?.value === "sip:mcptt-client-B@mcptt-op.gov"`)
		b.Eval(fmt.Sprintf(`(e => (e.value = %q, e.oninput()))(document.querySelector("[name=originating-user-id]"))`, markup))
		b.click("#send button", "Send")
		b.shows(".alarm", `of <img src=x onerror=alert(1)>\u{202e}`)
		b.shows("#findings", "<img")
		b.click("#findings .link", "Frame")
		b.shows("#detail", "GROUP EMERGENCY ALERT", "<img")
		b.shows("#pause", "Paused")
		b.await(`!document.querySelector("img")`)
		b.look("send")

		b.click("#to-cases", "")
		b.click("#choice button", "Clause 7")
		b.click("#run", "Run 18 cases")
		b.shows("#prompt", "PASS 18 cases", "18 pass, 0 fail", "All results")
		b.await(`document.querySelectorAll("#case-list .pass").length === 18`)
		b.click("#back", "")
		b.look("cases")
		done()
		b.Do(chromedp.Navigate("about:blank"))
		console.end()

		_, done = b.open(startChild(t, "console", "PATH=/nowhere"))
		b.shows("#advice", "install ffmpeg and libavcodec-extra")
		b.click(".own .latch", "")
		b.shows("#rows", "speech")
		done()
	})
}
