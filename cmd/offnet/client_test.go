//go:build linux

package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
)

const onNetworkCases = "6.1.2.8 6.1.2.4 6.1.1.2 mcvideo-6.1.1.10"

func TestClientAsAProcessOfItsOwn(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		cases, server, flags string
		status               int
		want                 string
	}{
		{onNetworkCases, "127.0.0.1:25060", "", 0, "4 pass"},
		{"6.1.2.8 6.1.2.4 mcvideo-6.1.1.10", "localhost:25060", "--set client.transport=tcp --set client.video-sequence=early", 0, "3 pass"},
		{"6.1.2.8", "127.0.0.1:25060", "--fault wrong-refresher", 1, "step 2: 200 OK: refresher: wanted uas, seen uac"},
	} {
		t.Run(c.want, func(t *testing.T) {
			testenv.OnLoopback(t, func(t *testing.T) {
				args := append(strings.Fields("run "+c.cases+" --set ss.start-up-time=0s --sip "+c.server), "--dut", fmt.Sprintf("offnet ue --json --sip %s %s", c.server, c.flags))
				out, err := exec.CommandContext(t.Context(), "offnet", args...).CombinedOutput()
				if exitStatusOf(err) != c.status || !strings.Contains(string(out), c.want) || strings.Contains(string(out), "Remark") {
					t.Errorf("%v, want status %d and %q:\n%s", err, c.status, c.want, out)
				}
			})
		})
	}
}

func TestDecodeShowsAnOnNetworkRun(t *testing.T) {
	for _, transport := range []string{"udp", "tcp"} {
		dir := t.TempDir()
		testenv.Output(t, "offnet", "run", "6.1.1.2", "mcvideo-6.1.1.10", "--set", "client.transport="+transport, "--out", dir)
		for name, wanted := range map[string][]string{
			"6.1.1.2":          {`"re-INVITE"`, `"emergency-ind":"true"`, `"PRACK"`, `"Floor Revoke"`},
			"mcvideo-6.1.1.10": {`"resource-priority":"mcpttp.5"`, `"Transmission End Response"`, `"message-name":"MCV1"`},
		} {
			out := testenv.Output(t, "offnet", "decode", "--json", filepath.Join(dir, name+".pcapng"))
			for _, want := range wanted {
				if !strings.Contains(out, want) {
					t.Errorf("%s over %s: no %s in\n%.2000s", name, transport, want, out)
				}
			}
		}
	}
}
