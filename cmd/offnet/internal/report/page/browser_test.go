package page

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/dev/testenv/browser"
	"example.com/mcptt/offnet"
	"example.com/mcptt/scenarios"
)

type tab struct{ browser.Tab }

// TestInABrowser starts one browser for all pages, since that takes most of the time.
func TestSlowInABrowser(t *testing.T) {
	testenv.Need(t, "chromium")
	testenv.InNamespace(t, func(t *testing.T) {
		b := tab{browser.Start(t)}
		for _, script := range []func(tab){failedCase, peersText, tenThousandMessages, indexAndPlots} {
			script(b)
		}
	})
}

// open shows a page. The function that it returns checks that the console stayed empty.
func (b tab) open(write func(io.Writer) error) (done func()) {
	b.Helper()
	var page bytes.Buffer
	path := filepath.Join(b.TempDir(), "page.html")
	if err := errors.Join(write(&page), os.WriteFile(path, page.Bytes(), 0o666)); err != nil {
		b.Fatal(err)
	}
	return b.Open("file://" + path)
}

func (b tab) shows(selector string, texts ...string) {
	b.Helper()
	got := b.Eval(fmt.Sprintf(`[...document.querySelectorAll(%q)].map(e => e.textContent).join("")`, selector))
	for _, text := range texts {
		if !strings.Contains(got, text) {
			b.Errorf("%s lacks %q in %.600q", selector, text, got)
		}
	}
}

func (b tab) holds(condition string) {
	b.Helper()
	if b.Eval(condition) != "true" {
		b.Errorf("false: %s", condition)
	}
}

// inView checks that the middle of an element can be seen without scrolling.
func (b tab) inView(selector string) {
	b.Helper()
	b.holds(fmt.Sprintf(`(e => (r => e.contains(document.elementFromPoint(r.x + r.width / 2, r.y + r.height / 2)))(e.getBoundingClientRect()))(document.querySelector(%q))`, selector))
}

func (b tab) click(selector string) { b.Helper(); b.Do(chromedp.Click(chromedp.CSS(selector))) }

func (b tab) press(keys string) { b.Helper(); b.Do(chromedp.KeyEvent(keys)) }

// slash goes to the filter. Unlike a keyboard, chromedp types a key that the page has taken.
const slash = "/" + kb.Backspace

const selected = `.row[aria-selected="true"]`

func play(t *testing.T, fault string, sink func(trace.Event)) trace.Result {
	t.Helper()
	c, err := scenarios.Load("7.1.8")
	if err != nil {
		t.Fatal(err)
	}
	result, err := (&scenarios.Bench{Seed: 1, Fault: fault, Trace: sink, Command: "offnet run 7.1.8"}).Run(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func failedCase(b tab) {
	r := NewRun()
	play(b.T, "bit-a", r.Record)
	defer b.open(r.Write)()
	b.shows("#verdict", "FAIL")
	b.shows("#problem", "Step 8", "floor-indicator", "00010X0000000000", "0x9400")
	b.shows("#audit", "offnet run 7.1.8", "virtual time", "the standard's", "timers.TFG5")
	b.inView("#problem .seen")
	b.inView(selected)
	b.holds(`document.querySelector(".bar") && document.querySelector(".row.state") && document.querySelector(".row.user") !== null`)

	b.click(`#checks button[aria-label="Step 3"]`)
	b.shows("#detail", "GROUP CALL ANNOUNCEMENT", "call-typeemergency", "m=audio")
	b.press(kb.ArrowDown)
	b.shows(selected, "GROUP CALL ACCEPT")

	b.click("#checks tr.fail button")
	b.shows(selected, "Floor Request")
	b.shows("#detail .fields .fail", "0x9400", "wanted 00010X0000000000")
	b.shows("#detail .octets .bad", "94 00")

	b.click(`#checks button[aria-label="Step 6"]`)
	b.click("#rows .row.speech")
	b.shows("#detail", "packets", "sequence-number")

	// By keyboard alone: filter, choose a message, and walk its fields.
	b.press(slash + "accept" + kb.Enter + kb.Home)
	b.shows(selected, "GROUP CALL ACCEPT")
	b.press(kb.Enter + kb.ArrowDown)
	b.shows("#detail .lit", "call-typeemergency", "03 ")
	b.press(kb.Escape + "n")
	b.shows(selected, "Floor Request")

	b.click(`#tools [value="timer"]`)
	b.holds(`document.querySelector(".bar, .row.timer") === null`)

	b.Eval(`addEventListener("beforeprint", () => window.printed = document.querySelectorAll("#rows .row").length)`)
	if _, err := chromedp.Run(b.Ctx, chromedp.PrintToPDF()); err != nil {
		b.Fatal(err)
	}
	b.holds(`printed === parseInt(document.getElementById("count").value)`)
}

func peersText(b tab) {
	const markup = `</script><!--<img id=x src=x onerror="console.error(1)">'"`
	const raw, shown = markup + "\u202e\x1b", markup + `\u202e\x1b`
	wrong := []trace.Mismatch{{Field: raw, Wanted: raw, Seen: raw}}
	packet := probe(1, 'A', raw)
	packet.Party = raw
	r := NewRun()
	for _, e := range []trace.Event{
		{Begin: &trace.Begin{Case: raw, Title: raw, Device: raw, Command: raw, Settings: []trace.Setting{{Key: raw, Value: raw}}}},
		packet,
		{Party: raw, Log: &trace.Log{Text: raw}},
		{Party: raw, Timer: &trace.Timer{Name: raw, What: trace.TimerStarted}},
		{Finding: &trace.Finding{Frame: 1, Severity: trace.Violation, Rule: raw, Reason: raw, Mismatches: wrong}},
		{End: &trace.Result{Case: raw, Verdict: raw, Reason: raw, Remarks: []string{raw}, Purposes: []trace.Purpose{{Text: raw}}}},
	} {
		r.Record(e)
	}
	defer b.open(r.Write)()
	for _, place := range []string{"title", "h1", "#problem", "#checks", "#lanes", ".row.log", ".row.timer", ".fields", ".remarks", "#purposes", "#audit"} {
		b.shows(place, shown)
	}
	b.holds(`document.images.length === 0 && !/[\u202e\x1b]/.test(document.documentElement.textContent)`)
}

func tenThousandMessages(b tab) {
	r := NewRun()
	for n := 1; n <= 10_000; n++ {
		r.Record(probe(n, 'A'+byte(n%3), fmt.Sprintf("sip:group-%d@x", n)))
	}
	r.Record(violation(9000))
	defer b.open(r.Write)()
	b.shows("#detail", "sip:group-9000@x")
	b.inView(selected)
	b.press(kb.Escape + kb.End)
	b.shows("#detail", "sip:group-10000@x")
	b.inView(selected)
	b.holds(`document.querySelectorAll(".row").length < 100`)
	b.press(slash + "group-1234@")
	b.shows("#count", "1 of 10000 rows")
}

func indexAndPlots(b tab) {
	x := Index{Sides: []fsm.Side{{Network: "off-network", Machines: offnet.Machines()}}}
	x.Runs = []Entry{{Result: play(b.T, "", x.Coverage.Record), File: "a #1.html"}, {Result: play(b.T, "bit-a", nil), File: "b.html"}}
	done := b.open(x.Write)
	b.shows("header", "FAIL", "1 pass, 1 fail", "off-network transitions taken")
	b.shows("#problem", "step 8")
	b.holds(`document.querySelector("#cases a").href.endsWith("/a%20%231.html")`)
	b.holds(`(p => p.value > 0 && p.value < p.max)(document.querySelector("progress"))`)
	done()

	defer b.open((&Figures{Sections: []Section{{Plots: []Plot{
		{Columns: true, Labels: []string{"0", "10", "20"}, Series: []Series{{Values: []float64{30, 10}}}},
		{Labels: []string{"a", "b"}, Series: []Series{{Name: "zero", Values: []float64{0, 0}}}},
	}}}}).Write)()
	b.holds(`(r => Math.abs(r[0].getBBox().height - 3 * r[1].getBBox().height) < 1)(document.querySelectorAll("rect"))`)
}
