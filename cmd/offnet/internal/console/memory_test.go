package console

import (
	"flag"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/heapprofiler"
	script "github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"example.com/mcptt/cmd/offnet/internal/live"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/link"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/dev/testenv/browser"
)

var (
	traffic  = flag.Duration("traffic", 40*time.Minute, "how much traffic TestSlowMemoryStaysFlat plays")
	recorded = flag.Bool("recorded", false, "have it record that traffic, as --out does")
)

// Three UEs take turns in virtual time, and the console shows that as if it were its own.
func TestSlowMemoryStaysFlat(t *testing.T) {
	testenv.Need(t, "chromium")
	testenv.AloneInNamespace(t, func(t *testing.T) {
		b := browser.Start(t)
		r := start(t, func(c *console) {
			if c.newSound = newSound; *recorded {
				c.Out = t.TempDir()
			}
		})
		defer b.Open(r.url)()
		l := must(link.Open(link.Config{}, r.Settings))
		l.Trace.Sink = func(e trace.Event) { r.hub.send(func() { r.hub.recording.Record(e) }) }
		var parties []*live.Party
		for _, config := range must(r.parties()) {
			config.Notify = func(trace.Notice) {}
			parties = append(parties, must(live.NewParty(l, config)))
		}
		do := func(n int, verb string, wait time.Duration) {
			_ = parties[n%3].Do(adapter.Command{Do: verb}) // a refusal is traffic too
			must(0, l.Loop.RunFor(t.Context(), wait))
		}
		var first [2]float64
		for quarter, turn := 1, 0; quarter <= 4; quarter++ {
			for ; l.Loop.Now() < *traffic*time.Duration(quarter)/4; turn++ {
				do(turn, adapter.StartCall, 200*time.Millisecond)
				do(turn, adapter.PTTPress, 2*time.Second)
				do(turn+1, adapter.PTTPress, time.Second)
				do(turn, adapter.PTTRelease, time.Second)
				do(turn+1, adapter.PTTRelease, time.Second)
				do(turn, []string{adapter.RaiseAlert, adapter.CancelAlert}[turn/3%2], 0)
			}
			mark := fmt.Sprint("quarter ", quarter)
			l.Trace.Logf("%s", mark)
			b.Do(chromedp.Poll[chromedp.Void](fmt.Sprintf(`rows.textContent.includes(%q)`, mark), chromedp.WithPollingInterval(tick), chromedp.WithPollingTimeout(time.Minute)))
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			must(chromedp.Call(b.Ctx, heapprofiler.CollectGarbage, cdp.Empty{}))
			now := [2]float64{float64(stats.HeapAlloc) / 1e6, must(chromedp.Call(b.Ctx, script.GetHeapUsage, cdp.Empty{})).UsedSize / 1e6}
			t.Logf("after %v: %.1f MB in the process, %.1f MB in the page, which has %s and %s elements",
				l.Loop.Now().Round(time.Minute), now[0], now[1], b.Eval("count.value"), b.Eval(`document.querySelectorAll("*").length`))
			if quarter == 1 {
				first = now
			} else if now[0] > first[0]+3 || now[1] > first[1]+1 {
				t.Errorf("it has grown from %.1f and %.1f MB", first[0], first[1])
			}
		}
	})
}
