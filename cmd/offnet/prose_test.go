//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
)

const (
	testPGK = "8f0102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"
	withPGK = " --set sdr.pgk=" + testPGK
	// patient leaves time for a modem on a busy machine.
	patient = "--set timers.T201=1s --set bench.settle=500ms --set bench.margin=1500ms --set bench.tolerance=500ms --set bench.guard=10s --set sdr.connect-timeout=30s"
)

func TestCipheringAndDiscoveryOverFramePorts(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		r := newSDRRun(t, listeningURL+" --discovery udp://:52002?listen", callingURL, "--set pppp.emergency-media=2"+withPGK, "--discovery udp://:52002")
		if result := r.ends(r.Run(), 0, ""); result.Remarks != nil || result.Steps[3].Message != "Group Member Discovery Response" {
			t.Errorf("remarks %q, steps %+v", result.Remarks, result.Steps[:4])
		}
		outputs := [][]byte{r.stdout.Bytes(), r.stderr.Bytes(), []byte(testenv.Output(t, "offnet", strings.Fields("config"+withPGK)...))}
		for _, name := range must(filepath.Glob(filepath.Join(r.out, "*"))) {
			outputs = append(outputs, must(os.ReadFile(name)))
		}
		if all := bytes.ToLower(bytes.Join(outputs, nil)); bytes.Contains(all, []byte(testPGK[:16])) || !bytes.Contains(all, []byte("pppp 2")) {
			t.Error("an output has the key, or none has the priority")
		}
	})
}

func TestWhatADeviceLacksDoesNotFailIt(t *testing.T) {
	for reason, c := range map[string]struct{ bench, ue string }{
		"may have a wrong key":               {withPGK, strings.Replace(withPGK, "8f", "00", 1)},
		"no discovery message of the device": {" --discovery udp://:52002?listen", ""},
		"the bench has no discovery port":    {" --set discovery.group-id=1", ""},
	} {
		t.Run(reason, func(t *testing.T) {
			testenv.OnLoopback(t, func(t *testing.T) {
				r := newSDRRun(t, listeningURL+c.bench, callingURL, "--set bench.guard=1s", c.ue)
				r.ends(r.Run(), 3, reason)
			})
		})
	}
}

func TestSlowDiscoveryAndCipheringThroughGNURadio(t *testing.T) {
	testenv.AloneInNamespace(t, func(t *testing.T) {
		startFlowgraph(t, "--udp 52001 --udp 52002")
		startFlowgraph(t, "--udp 52011 --udp 52012")
		const bench = "udp://:52001 --discovery udp://:52011"
		r := newSDRRun(t, bench, "udp://:52002", patient+withPGK+" --set pppp.emergency-signalling=1 --set pppp.emergency-media=2", "--discovery udp://:52012")
		if result := r.ends(r.Run(), 0, ""); result.Remarks != nil || !result.Steps[0].Added {
			t.Errorf("remarks %q, from step %s", result.Remarks, result.Steps[0].Step)
		}
		args := append(strings.Fields("run x-discovery --json --sdr "+bench+" "+patient), "--dut", "offnet ue --json --sdr udp://:52002 --discovery udp://:52012")
		var result trace.Result
		if err := json.Unmarshal([]byte(testenv.Output(t, "offnet", args...)), &result); err != nil || result.Verdict != trace.Pass {
			t.Errorf("%s: %s, %v", result.Verdict, result.Reason, err)
		}
	})
}

func TestSlowTheFlowgraphForCompanion(t *testing.T) {
	testenv.AloneInNamespace(t, func(t *testing.T) {
		testenv.Need(t, "grcc")
		dir := t.TempDir()
		cmd := exec.CommandContext(t.Context(), "sh", "-c", `grcc -o "$HOME" ../../examples/gnuradio/ofdm_channel.grc && exec /usr/bin/python3 "$HOME/ofdm_channel_grc.py"`)
		cmd.Env, cmd.Stderr = append(os.Environ(), "HOME="+dir, "GR_CONF_DEFAULT_BUFFER_SIZE=1048576"), t.Output()
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = cmd.Wait() }) // the context has killed it
		testenv.Output(t, "offnet", "doctor", "--sdr", "udp://:52001", "--set", "sdr.connect-timeout=60s")
		r := newSDRRun(t, "udp://:52001", "udp://:52002", patient, "")
		r.ends(r.Run(), 0, "")
	})
}
