//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
)

func writeIn(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func fileHas(t *testing.T, path string, wanted ...string) {
	t.Helper()
	content, err := os.ReadFile(path)
	for _, want := range wanted {
		if !bytes.Contains(content, []byte(want)) {
			t.Errorf("%s lacks %s (%v)", filepath.Base(path), want, err)
		}
	}
}

// A case in which the UE need only probe. Its name, and its needs, are filled in.
const probingCase = `format: 1
case: %s
title: Probe
steps-are: own
purposes: {1: The UE probes}
%s
steps:
  - {step: 1, user: start-call}
  - {step: 2, expect: GROUP CALL PROBE, tp: 1, clause: TS 24.379 10.2.2.4.2.1}
`

func TestACampaignByHandLosesNothing(t *testing.T) {
	testenv.Need(t, "tmux")
	testenv.OnLoopback(t, func(t *testing.T) {
		dir := t.TempDir()
		out := filepath.Join(dir, "out")
		for name, needs := range map[string]string{"a": "", "b": "needs: {ue.acknowledge: true}"} {
			writeIn(t, dir, name+".yaml", fmt.Sprintf(probingCase, name, needs))
		}
		writeIn(t, dir, "c.yaml", fmt.Sprintf(probingCase, "c", "")+"  - {step: 3, user: release-call, within: 60s}\n")
		handset := exec.CommandContext(t.Context(), "offnet", "ue", "--iface", "lo")
		buttons := must(handset.StdinPipe())
		if err := handset.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = handset.Wait() }) // the context has killed it
		var w window
		sit := func(flags string) {
			w = newWindow(t, fmt.Sprintf(`trap : INT; cd %s; sh -c 'echo $$ >pid; exec offnet run a.yaml b.yaml c.yaml --iface lo --out out `+
				`--set bench.guard=500ms --set device.name=Acme --set device.firmware=1.2 %s'`, dir, flags))
		}
		// answer types a line once the last prompt on the screen matches.
		answer := func(prompt string, keys ...string) {
			t.Helper()
			w.await(prompt + `[^>]*\z`)
			w.keys(keys...)
		}
		call := func() { fmt.Fprintln(buttons, "power-off\npower-on\nregister\nstart-call") }

		sit("")
		answer(`case 1 of 3: a[^>]*>>> On the handset: Switch the UE off`, "help", "Enter")
		answer(`skip this case`, "oops", "Enter")
		answer(`"oops" is no answer`, "p", "Enter")
		answer(`Paused`, "Enter")
		answer(`Step 1: Start a group call`, "Enter") // too early
		w.await(`Step 2: No GROUP CALL PROBE came`)
		call()
		answer(`--> GROUP CALL PROBE`, "Enter")
		w.await(`Case a: \S*PASS`)
		answer(`Next is case 2 of 3: b`, "Enter")
		answer(`Configure the UE: ue.acknowledge=true.\n.*must accept`, "Enter")
		answer(`acknowledge=true(?s:.*)Switch the UE off`, "Enter")
		answer(`acknowledge=true(?s:.*)Step 1: Start`, "C-c")
		w.await(`(?s)Not run: c\n.*Set it back to: ue.acknowledge=false\nended 3`)
		passed, interrupted := string(must(os.ReadFile(out+"/a.jsonl"))), string(must(os.ReadFile(out+"/b.jsonl")))
		if files := must(filepath.Glob(out + "/c*")); files != nil {
			t.Errorf("a case that never began wrote %s", files)
		}
		fileHas(t, out+"/index.html", "1 pass, 0 fail, 1 inconclusive, 1 not run", "Acme, firmware 1.2")

		sit("--resume")
		answer(`case 1 of 2: b[^>]*>>> On the handset: Configure`, "Enter")
		answer(`Switch the UE off`, "Enter")
		w.await(`Step 1: Start`)
		if err := syscall.Kill(must(strconv.Atoi(strings.TrimSpace(string(must(os.ReadFile(dir+"/pid")))))), syscall.SIGKILL); err != nil {
			t.Fatal(err)
		}
		w.await(`ended 137`)
		fileHas(t, out+"/b.jsonl", interrupted)
		fileHas(t, out+"/junit.xml", `tests="3" failures="0" errors="2"`)
		fileHas(t, must(filepath.Glob(out + "/b~unfinished-*.jsonl"))[0], `"command":"start-call basic"`)

		sit("") // stopped at its first prompt, a sitting takes no result away
		answer(`Switch the UE off`, "q", "Enter")
		w.await(`Not run: b c(?s:.*)ended 3`)

		sit("--resume --set bench.guard=20s")
		answer(`Configure the UE: ue.acknowledge=true`, "s", "Enter")
		answer(`Configure the UE: ue.acknowledge=false`, "Enter")
		answer(`Next is case 2 of 2: c`, "Enter")
		answer(`Running case 2 of 2(?s:.*)Switch the UE off`, "r", "Enter")
		answer(`started the case again(?s:.*)Switch the UE off`, "Enter")
		w.await(`Be ready: step 3 \(Leave the call\) may follow, and allows at most 60s`)
		call()
		w.keys("Enter")
		answer(`Step 3: Leave the call.\n +Do it within \d+s`, "Enter")
		w.await(`(?s)3 cases: 2 pass, 0 fail, 1 inconclusive.*ended 3`)
		fileHas(t, out+"/a.jsonl", passed)
		fileHas(t, out+"/b.jsonl", interrupted)
		fileHas(t, out+"/index.html", "2 pass, 0 fail, 1 inconclusive", "b~unfinished-")
		fileHas(t, out+"/junit.xml", `name="firmware" value="1.2"`)
		if bytes.Contains(must(os.ReadFile(out+"/index.html")), []byte("transitions taken")) {
			t.Error("a device's index shows the coverage of the built-in UE")
		}
	})
}

func TestAMissingAdapterStopsTheCampaign(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		out, err := exec.CommandContext(t.Context(), "offnet", "run", "7.1.6", "7.1.7", "7.1.8", "--iface", "lo", "--dut", "./nope").Output()
		if exitStatusOf(err) != 3 || !bytes.Contains(out, []byte("Not run: 7.1.7 7.1.8")) {
			t.Errorf("%v\n%s", err, out)
		}
		out, err = exec.CommandContext(t.Context(), "offnet", "doctor", "--dut", "./nope").Output()
		if exitStatusOf(err) != 1 || !bytes.Contains(out, []byte("exit status 127")) {
			t.Errorf("%v\n%s", err, out)
		}
		if out := testenv.Output(t, "offnet", "doctor", "--dut", "offnet ue --iface lo --json"); !strings.Contains(out, "it shows call S1") {
			t.Error(out)
		}
	})
}

func TestAFolderOfTheFirstReleaseGoesOn(t *testing.T) {
	t.Parallel()
	const sample = "testdata/formats/folder-0.1.0"
	out := t.TempDir()
	if err := os.CopyFS(out, os.DirFS(sample)); err != nil {
		t.Fatal(err)
	}
	testenv.Output(t, "offnet", "report", out)
	fileHas(t, out+"/index.html", "1 pass, 0 fail, 0 inconclusive, 1 not run")
	testenv.Output(t, "offnet", "run", "7.1.6", "7.1.10", "--resume", "--out", out)
	fileHas(t, out+"/index.html", "2 pass, 0 fail", "7.1.10~attempt-1.html")
	fileHas(t, out+"/7.1.6.jsonl", string(must(os.ReadFile(sample+"/7.1.6.jsonl"))))
	if got := testenv.Output(t, "offnet", "compare", sample, out); !strings.Contains(got, "0 newly failing, 1 newly passing") {
		t.Error(got)
	}
}

// A limit on the size of files stands for a full disk.
func TestAFullDiskTakesNoResultAway(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	testenv.Output(t, "offnet", "run", "7.1.8", "7.1.6", "--out", out)
	before := string(must(os.ReadFile(out + "/7.1.8.jsonl")))
	said, err := exec.CommandContext(t.Context(), "sh", "-c", `trap "" XFSZ; ulimit -f 32; exec offnet run 7.1.8 7.1.6 --out "$0"`, out).CombinedOutput()
	if exitStatusOf(err) != 2 {
		t.Errorf("%v\n%s", err, said)
	}
	fileHas(t, out+"/7.1.8.jsonl", before)
	fileHas(t, out+"/index.html", "2 pass", "</html>")
	fileHas(t, out+"/junit.xml", `errors="2"`)
}

func TestLearntSettingsPassAtTheFirstTry(t *testing.T) {
	testenv.AloneInNamespace(t, func(t *testing.T) {
		dir := t.TempDir()
		handset := "offnet ue --iface lo --json --config " + writeIn(t, dir, "secret.yaml", `
ue.id: sip:alice@lab.example
group: {id: "sip:fire@lab.example", address: 239.1.2.3, refresh-interval: 1s}
timers: {TFG1: 500ms, TFG3: 200ms, T201: 150ms, TFG11: 200ms, TFG12: 300ms}
counters: {C201: 4, CFG11: 3, CFG12: 2}
`)
		learnt := filepath.Join(dir, "learnt.yaml")
		if said := testenv.Output(t, "offnet", "learn", "--iface", "lo", "--dut", handset, "--save", learnt); strings.Contains(said, "CAP_NET_RAW") {
			t.Skip("no right to hear every address")
		}
		fileHas(t, learnt, "group.address: 239.1.2.3 ", "counters.C201: 4 ", "counters.CFG11: 3 ", "counters.CFG12: 2 ")
		testenv.Output(t, "offnet", "run", "7.1.1", "--iface", "lo", "--dut", handset, "--config", learnt, "--set", "bench.tolerance=100ms") // for a busy host
	})
}

func TestLearningFromAnSDR(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		const url = "udp://127.0.0.1:52041"
		said := testenv.Output(t, "offnet", "learn", "--sdr", url+"?listen", "--dut", "offnet ue --json --sdr "+url+
			" --set group.layer2-id=0xabcd00 --set group.address=239.9.9.9 --set timers.TFG11=100ms --set timers.TFG12=100ms")
		if !regexp.MustCompile(`(?s)group.address: 239.9.9.9 .*group.layer2-id: 0xABCD00 .*CFG12: 5 `).MatchString(said) {
			t.Error(said)
		}
	})
}
