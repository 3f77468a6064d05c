//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/scenarios"
)

const shortTimers = " --iface lo --json --config ../../examples/short-timers.yaml "

// A socketRun is one case against "offnet ue", in a network namespace of its own.
type socketRun struct {
	name    string
	under   string // the words before the bench's
	flags   string // of the bench
	ueFlags string
	both    string // flags of the bench and the UE
	want    trace.Verdict
	step    string // at which it fails

	result trace.Result
	log    bytes.Buffer
}

func (r *socketRun) try(t *testing.T) bool {
	cmd := exec.CommandContext(t.Context(), "sh", "-c",
		"ip link set lo up && exec "+r.under+" offnet run "+r.name+shortTimers+r.both+r.flags+" --dut 'offnet ue"+shortTimers+r.both+r.ueFlags+"'")
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	r.result, cmd.Stderr = trace.Result{}, &r.log
	out, _ := cmd.Output() // the verdict tells more than the exit status
	return json.Unmarshal(out, &r.result) == nil && r.result.Verdict == r.want && strings.HasPrefix(r.result.Reason, r.step)
}

var ueLateness = regexp.MustCompile(`This UE was late by at most (\S+)\.`)

// wasStalled reports whether the bench or the UE was late by half the tolerance of the short timers.
func (r *socketRun) wasStalled() bool {
	late := time.Duration(r.result.Lateness)
	if m := ueLateness.FindSubmatch(r.log.Bytes()); m != nil {
		late = max(late, must(time.ParseDuration(string(m[1]))))
	}
	return late > 50*time.Millisecond
}

func TestEveryCaseOverSockets(t *testing.T) {
	testenv.AloneInNamespace(t, func(t *testing.T) {
		testenv.Need(t, "ip", "setpriv")
		const noRawSocket = "setpriv --bounding-set=-net_raw"
		const otherPorts = "--set group.floor-port=49153 --set group.speech-port=49152 --set group.broadcast-floor-port=49155 --set ue.private-floor-port=49157"
		const discoveryPort = "--discovery 'udp://:52002?listen'"
		runs := []*socketRun{
			{name: "7.1.7", ueFlags: otherPorts, want: trace.Pass},
			{name: "7.1.11", ueFlags: otherPorts, want: trace.Pass},
			{name: "7.1.11", ueFlags: otherPorts + " --fault no-floor-granted", want: trace.Fail, step: "step 5: no Floor Granted"},
			{name: "7.1.11", under: noRawSocket, ueFlags: otherPorts + " --fault no-floor-granted", want: trace.Inconclusive, step: "step 5: not observed"},
			{name: "7.1.11", under: noRawSocket, want: trace.Pass},
			{name: "7.2.3", ueFlags: otherPorts, want: trace.Pass},
			{name: "7.2.2", ueFlags: "--set ue.address=127.0.0.9", want: trace.Pass},
			{name: "7.2.1", ueFlags: "--fault calls-forever", want: trace.Fail, step: "step 4:"},
			{name: "7.1.2", ueFlags: "--fault ignores-queued-grant", want: trace.Fail, step: "step 4.6.4:"},
			{name: "x-area", ueFlags: "--fault sends-without-fix", want: trace.Fail, step: "step 4:"},
			{name: "x-discovery", flags: discoveryPort, ueFlags: "--discovery udp://:52002", want: trace.Pass},
			{name: "x-discovery", want: trace.NotApplicable},
			{name: "x-discovery", flags: discoveryPort, want: trace.Inconclusive, step: "step 2:"},
		}
		passOverSockets(t, runs, "")
	})
}

func TestSlowEveryCaseProtectedOverSockets(t *testing.T) {
	testenv.AloneInNamespace(t, func(t *testing.T) {
		testenv.Need(t, "ip")
		dir := t.TempDir()
		testenv.Output(t, "offnet", "keys", "--out", dir, "--periods", "2")
		passOverSockets(t, nil, "--config "+dir+"/settings.yaml ")
	})
}

// passOverSockets tries the runs, and every off-network case with the given flags.
func passOverSockets(t *testing.T, runs []*socketRun, flags string) {
	for _, name := range scenarios.Names() {
		if c := must(scenarios.Load(name)); c.Network == "off-network" && name != "x-discovery" {
			runs = append(runs, &socketRun{name: name, both: flags, want: trace.Pass})
		}
	}
	// The cases mostly wait, so all run at once. A host that stalls a UE makes
	// it truly late, and only a run that shows this is repeated, with fewer beside it.
	var stalled, failed []*socketRun
	for _, r := range failing(t, runs) {
		if r.wasStalled() {
			stalled = append(stalled, r)
		} else {
			failed = append(failed, r)
		}
	}
	for _, r := range append(failed, failing(t, stalled)...) {
		t.Errorf("%s %s: want %s %s\n%s", r.name, r.ueFlags, r.want, r.step, &r.log)
	}
}

func failing(t *testing.T, runs []*socketRun) (failed []*socketRun) {
	var all sync.WaitGroup
	ok := make([]bool, len(runs))
	for i, r := range runs {
		all.Go(func() { ok[i] = r.try(t) })
		time.Sleep(100 * time.Millisecond) // starting is the heavy part
	}
	all.Wait()
	for i, r := range runs {
		if !ok[i] {
			t.Logf("%s %s: %s: %s", r.name, r.ueFlags, r.result.Verdict, r.result.Reason)
			failed = append(failed, r)
		}
	}
	return failed
}
