package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"example.com/mcptt/internal/dev/testenv"
)

const sampleCaptures = "../../internal/wire/capture/testdata"

func TestCaptureScripts(t *testing.T) {
	samples, err := filepath.Abs(sampleCaptures)
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/captures", Cmds: scriptCommands, RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error { env.Setenv("SAMPLES", samples); return nil },
	})
}

// A listener is an offnet that runs beside a replay.
type listener struct {
	*exec.Cmd
	t     *testing.T
	in    io.Writer
	lines *bufio.Scanner // of both its outputs
}

func startListener(t *testing.T, args ...string) *listener {
	l := &listener{Cmd: exec.CommandContext(t.Context(), "offnet", args...), t: t}
	in, inErr := l.StdinPipe()
	out, outErr := l.StdoutPipe()
	l.Stderr, l.in, l.lines = l.Stdout, in, bufio.NewScanner(out)
	if err := l.Start(); inErr != nil || outErr != nil || err != nil {
		t.Fatal(inErr, outErr, err)
	}
	return l
}

func (l *listener) await(text string) {
	l.t.Helper()
	for l.lines.Scan() {
		if strings.Contains(l.lines.Text(), text) {
			return
		}
	}
	l.t.Fatalf("%v ended without %q", l.Args, text)
}

func TestReplayPutsAUEOfAnotherProcessInTheCall(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		ue, decoder := startListener(t, "ue", "--iface", "lo"), startListener(t, "decode", "--iface", "lo")
		ue.await("is switched on")
		decoder.await("listening on")
		out := t.TempDir()
		shown := testenv.Output(t, "offnet", "replay", sampleCaptures+"/announcements.pcap", "--iface", "lo", "--max-gap", "20ms",
			"--skip", "sip:mcptt-client-A@mcptt-op.gov", "--out", out)
		if !strings.Contains(shown, "GROUP CALL ACCEPT") || strings.Contains(shown, "GROUP CALL PROBE") {
			t.Fatalf("the answer, and only that, is to be shown:\n%s", shown)
		}
		recorded := testenv.Output(t, "offnet", "decode", filepath.Join(out, "announcements-replay.pcapng"))
		if strings.Count(recorded, "GROUP CALL ACCEPT") != 1 || strings.Count(recorded, "EMERGENCY END") != 5 {
			t.Errorf("recorded:\n%s", recorded)
		}
		if _, err := io.WriteString(ue.in, "status\n"); err != nil {
			t.Fatal(err)
		}
		ue.await("S3")
		decoder.await("GROUP CALL ACCEPT")
		for _, l := range []*listener{ue, decoder} {
			if err := l.Process.Signal(os.Interrupt); err != nil {
				t.Error(err)
			}
			if err := l.Wait(); err != nil {
				t.Errorf("%v: %v", l.Args, err)
			}
		}
	})
}
