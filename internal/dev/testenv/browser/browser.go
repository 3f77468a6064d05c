// Package browser gives tests a page in headless Chromium.
package browser

import (
	"context"
	"os"
	"os/exec"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// A Tab is a page open in Chromium.
type Tab struct {
	*testing.T
	Ctx context.Context
}

// Start starts a browser, which ends with the test.
func Start(t *testing.T, more ...chromedp.ExecAllocatorOption) Tab {
	path, _ := exec.LookPath("chromium")
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1440, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(2*time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx := context.WithoutCancel(t.Context()) // a cleanup may still read the console
	if deadline, ok := t.Deadline(); ok {
		// In time to end the browser, which a test that times out would leave behind.
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline.Add(-30*time.Second))
		t.Cleanup(cancel)
	}
	ctx, stop := chromedp.NewExecAllocator(ctx, append(options, more...)...)
	t.Cleanup(stop)
	ctx, end := chromedp.NewContext(ctx)
	t.Cleanup(end)
	return Tab{t, ctx}
}

// Do carries out actions that must succeed.
func (b Tab) Do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.Ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

// Eval returns the value of an expression as text.
func (b Tab) Eval(expression string) string {
	b.Helper()
	value, err := chromedp.Run(b.Ctx, chromedp.Evaluate[string]("String("+expression+")"))
	if err != nil {
		b.Fatalf("%s: %v", expression, err)
	}
	return value
}

// Open shows a page. The function that it returns checks that the browser's console stayed empty.
func (b Tab) Open(url string) (done func()) {
	b.Helper()
	console := chromedp.Console(b.Ctx)
	b.Do(chromedp.Navigate(url))
	done = sync.OnceFunc(func() {
		b.Helper()
		if err := chromedp.Do(b.Ctx, chromedp.Evaluate[chromedp.Void](`console.log("the end")`)); err != nil {
			b.Error(err)
			return
		}
		for m, err := range console {
			if err != nil {
				b.Error(err)
			}
			if err != nil || m.Text == "the end" {
				return
			}
			b.Errorf("in the console: %s", m)
		}
	})
	b.Cleanup(done) // it may tell why a test has failed
	return done
}
