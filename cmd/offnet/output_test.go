//go:build linux

package main

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestLostOutputIsAnError(t *testing.T) {
	const capture = " ../../examples/announcements.pcap"
	full := must(os.OpenFile("/dev/full", os.O_WRONLY, 0))
	reader, closed, err := os.Pipe()
	if err != nil || reader.Close() != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = full.Close(), closed.Close() })
	for _, line := range []string{
		"--help", "run --help", "completion bash", "version", "list", "list --faults", "show 7.1.8", "config", "config --json", "dissector",
		"run 7.1.8", "run 7.1.8 --json", "run 7.1.8 --fault bit-a", "sim --duration 1m", "sim --duration 1m --csv",
		"decode" + capture, "decode --json" + capture, "check" + capture, "replay" + capture,
	} {
		for cause, out := range map[string]*os.File{"no space left": full, "broken pipe": closed} {
			var stderr bytes.Buffer
			cmd := exec.CommandContext(t.Context(), "offnet", strings.Fields(line)...)
			cmd.Stdout, cmd.Stderr = out, &stderr
			if status := exitStatusOf(cmd.Run()); status != 2 || !strings.Contains(stderr.String(), cause) {
				t.Errorf("offnet %s, %s: exit status %d: %s", line, cause, status, &stderr)
			}
		}
	}
}
