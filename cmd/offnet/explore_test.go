//go:build linux

package main

import (
	"encoding/json"
	"os/exec"
	"strings"
	"testing"

	"example.com/mcptt/cmd/offnet/internal/explore"
	"example.com/mcptt/internal/dev/testenv"
)

func TestAnInterruptedExplorationDoesNotPass(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		out, err := exec.CommandContext(t.Context(), "offnet", "explore", "--iface", "lo", "--dut", "kill -INT $PPID; exec offnet ue --iface lo --json").Output()
		if exitStatusOf(err) != 3 || !strings.Contains(string(out), "INCONCLUSIVE: interrupted after") {
			t.Errorf("%v\n%s", err, out)
		}
	})
}

func TestExploreADevice(t *testing.T) {
	t.Parallel()
	const ours = "offnet ue --iface lo --json"
	for name, c := range map[string]struct {
		adapter, flags string
		status         int
		reason         string
	}{
		"correct":   {ours, "--duration 3s", 0, ""},
		"faulty":    {ours + " --fault wrong-call-id", "--set device.unsupported=configure,private-calls,broadcast,alerts,start-call --set bench.guard=1s", 1, "call-identifier"},
		"not there": {"no-such-adapter", "", 3, "exit status 127"},
	} {
		t.Run(name, func(t *testing.T) {
			testenv.OnLoopback(t, func(t *testing.T) {
				args := append(strings.Fields("explore --iface lo --json --seed 2 "+c.flags), "--dut", c.adapter)
				out, err := exec.CommandContext(t.Context(), "offnet", args...).Output()
				var s explore.Summary
				if json.Unmarshal(out, &s) != nil || exitStatusOf(err) != c.status || !strings.Contains(s.Reason, c.reason) || c.status == 0 && s.Passed == 0 {
					t.Errorf("%v\n%.600s", err, out)
				}
			})
		})
	}
}
