package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/dev/testenv"
)

// A window runs a shell command at a terminal, in a tmux of its own.
type window struct {
	*testing.T
	socket string
}

func newWindow(t *testing.T, command string) window {
	t.Helper()
	w := window{t, filepath.Join(t.TempDir(), "s")}
	w.tmux("-f", "/dev/null", "new-session", "-d", "-x", "200", "-y", "200", "sh", "-c", "unset NO_COLOR; "+command+"; echo ended $?; read line")
	t.Cleanup(func() { _ = exec.Command("tmux", "-S", w.socket, "kill-server").Run() }) // it may have ended
	return w
}

func (w window) tmux(args ...string) string {
	w.Helper()
	return testenv.Output(w.T, "tmux", append([]string{"-S", w.socket}, args...)...)
}

func (w window) keys(keys ...string) { w.tmux(append([]string{"send-keys"}, keys...)...) }

// await returns the screen, with its colours, once it matches.
func (w window) await(pattern string) string {
	w.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		screen := w.tmux("capture-pane", "-p", "-e", "-J", "-S", "-")
		if regexp.MustCompile(pattern).MatchString(screen) {
			return screen
		} else if time.Now().After(deadline) {
			w.Fatalf("the screen does not match %s:\n%s", pattern, strings.TrimSpace(screen))
		}
	}
}

func TestColourAtATerminal(t *testing.T) {
	t.Parallel()
	const run = "offnet run 7.1.8 --fault bit-a"
	newWindow(t, run).await(`Case 7.1.8: (\x1b\[[\d;]+m)+FAIL\x1b`)
	if screen := newWindow(t, "NO_COLOR=1 "+run).await("ended 1"); regexp.MustCompile(`\x1b`).MatchString(screen) {
		t.Errorf("colour under NO_COLOR:\n%q", screen)
	}
}

func TestUEByHand(t *testing.T) {
	testenv.Need(t, "tmux")
	testenv.OnLoopback(t, func(t *testing.T) {
		a := newWindow(t, "offnet ue --iface lo --set timers.TFG5=100ms && stty -a")
		b := newWindow(t, "offnet ue --iface lo --as ss-ue1")
		a.await(`\[S1\] >`)
		a.keys("help", "Enter", "release-c")
		a.await(`(?s)leave +release-call.*\[S1\] > release-c\s*$`)
		b.await(`\[S1\] >`)
		b.keys("call em", "Tab", "Enter")
		// The notice goes above the line being typed, whose prompt follows the state.
		a.await(`(?s)\n\* call-established emergency.*\n\[S3, emergency, O: [a-z ]+\] > release-c\s*$`)
		b.keys("q", "Enter")
		b.await("ended 0")
		a.keys("Tab", "Enter")
		a.await(`(?s)call-ended.*\n\[S1\] >\s*$`) // after TFG5, of which no notice tells
		a.keys("C-c")
		a.await(`(?s) icanon .*ended 0`)
	})
}
