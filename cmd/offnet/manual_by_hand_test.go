//go:build linux

package main

import (
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/dev/testenv"
)

// The test types the commands of docs/first-day.md at a terminal, and is the person at the handset.
func TestSlowTheFirstDayByHand(t *testing.T) {
	testenv.Need(t, "tmux", "ip")
	testenv.AloneInNamespace(t, func(t *testing.T) {
		testenv.RunLines(t, "ip link add eth0 type veth peer name eth1", "ip address add 192.0.2.1/24 dev eth0", "ip link set eth0 up", "ip link set eth1 up")
		testenv.AwaitCarrier(t, "ip link show eth0")
		dir := t.TempDir()
		handset := exec.CommandContext(t.Context(), "offnet", "ue", "--iface", "eth0", "--config", writeIn(t, dir, "secret.yaml", `
ue.id: sip:alice@lab.example
group: {id: "sip:fire@lab.example", address: 239.1.2.3}
timers: {TFG1: 500ms, TFG3: 200ms, T201: 200ms, TFG11: 500ms, TFG12: 500ms}
counters: {C201: 4, CFG11: 3, CFG12: 3}
`))
		buttons := must(handset.StdinPipe())
		if err := handset.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = handset.Wait() })        // the context has killed it
		const busyHost = " --set bench.tolerance=200ms" // the handset shares this host's stalls
		for _, s := range samplesComparedIn(t) {
			w := newWindow(t, "cd "+dir+"; NO_COLOR=1 "+strings.TrimPrefix(s.command, "sudo ")+busyHost)
			s.compare(t, w.operate(buttons))
		}
	})
}

// operate answers each prompt, quits after the first case, and returns all that was shown.
func (w window) operate(buttons io.Writer) string {
	for answered := 0; ; answered++ {
		screen := w.await(fmt.Sprintf(`(?s)\A(.*?>>> ){%d}.*Enter|ended \d`, answered+1))
		if shown, _, ended := strings.Cut(screen, "\nended "); ended {
			return shown
		}
		switch prompt := screen[strings.LastIndex(screen, ">>> "):]; {
		case strings.HasPrefix(prompt, ">>> Next is"):
			w.keys("q", "Enter")
		case strings.Contains(prompt, "Type y, n"):
			w.keys("y", "Enter")
		default:
			for _, verb := range adapter.Verbs {
				words, _, _ := strings.Cut(verb.Prompt, "{type}")
				if m := regexp.MustCompile(`: ` + regexp.QuoteMeta(words) + `([a-z-]*)`).FindStringSubmatch(prompt); m != nil {
					fmt.Fprintln(buttons, verb.Name, m[1])
				}
			}
			w.keys("Enter")
		}
	}
}
