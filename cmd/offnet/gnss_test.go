//go:build linux

package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/mcptt/gnss"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
)

// These tests need InNamespace: it keeps gpsd's shared memory, by which it
// could steer the host's clock, away from the host.

const gpsdAddress = "127.0.0.1:2947"

var simulatedStart = time.Date(2030, time.March, 4, 5, 6, 0, 0, time.UTC)

// A reference is "offnet gnss" as a process of its own.
type reference struct {
	*exec.Cmd
	// It began at simulatedStart between these times of the host.
	earliest, latest time.Time
}

func startReference(t *testing.T, flags ...string) reference {
	r := reference{earliest: time.Now()}
	r.Cmd = exec.CommandContext(t.Context(), "offnet", append([]string{"gnss", "--json", "--start", simulatedStart.Format(time.RFC3339)}, flags...)...)
	r.Stderr = os.Stderr
	stdout, err := r.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	startDaemon(t, r.Cmd)
	var first gnss.Status
	if err := json.NewDecoder(stdout).Decode(&first); err != nil {
		t.Fatal(err)
	}
	r.latest = time.Now().Add(-first.Time.Sub(simulatedStart))
	return r
}

func startDaemon(t *testing.T, cmd *exec.Cmd) {
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
}

// gpsdReport has the keys of TPV.
type gpsdReport struct {
	Class            string
	Mode             int
	Time             time.Time
	Lat, Lon, AltHAE float64
}

// startGPSD returns the process, and a function that waits for a TPV.
func startGPSD(t *testing.T, source string) (*exec.Cmd, func(func(gpsdReport) bool) gpsdReport) {
	cmd := exec.CommandContext(t.Context(), "gpsd", "-N", "-n", "-b", source)
	startDaemon(t, cmd)
	deadline := time.Now().Add(time.Minute)
	conn, err := net.Dial("tcp", gpsdAddress)
	for ; err != nil && time.Now().Before(deadline); conn, err = net.Dial("tcp", gpsdAddress) {
		time.Sleep(20 * time.Millisecond)
	}
	if err != nil {
		t.Fatal(err)
	}
	time.AfterFunc(time.Until(deadline), func() { _ = conn.Close() })
	fmt.Fprintln(conn, `?WATCH={"enable":true,"json":true};`)
	lines := bufio.NewScanner(conn)
	return cmd, func(wanted func(gpsdReport) bool) gpsdReport {
		t.Helper()
		for lines.Scan() {
			var r gpsdReport
			if json.Unmarshal(lines.Bytes(), &r) == nil && r.Class == "TPV" && wanted(r) {
				return r
			}
		}
		t.Fatal("gpsd did not report it: ", lines.Err())
		return gpsdReport{}
	}
}

func has3DFix(r gpsdReport) bool { return r.Mode == 3 && !r.Time.IsZero() }

func TestSlowGPSDGetsAFix(t *testing.T) {
	t.Parallel()
	for _, feed := range []string{"tcp", "udp", "pty"} {
		t.Run(feed, func(t *testing.T) {
			testenv.Need(t, "gpsd")
			testenv.InNamespace(t, func(t *testing.T) {
				source := feed + "://127.0.0.1:10110"
				url := source
				if feed == "pty" {
					source = filepath.Join(t.TempDir(), "gps0")
					url = "pty:" + source
				}
				r := startReference(t, "--nmea", url, "--position=-33.8568,-70.6483,512")
				_, await := startGPSD(t, source)
				fix := await(has3DFix)
				if since := fix.Time.Sub(simulatedStart); since <= 0 || since > time.Since(r.earliest) ||
					math.Abs(fix.Lat+33.8568) > 1e-6 || math.Abs(fix.Lon+70.6483) > 1e-6 || fix.AltHAE != 512 {
					t.Errorf("%+v", fix)
				}
				if err := r.Process.Signal(syscall.SIGTERM); err != nil || r.Wait() != nil {
					t.Errorf("it ended with %v: %v", r.ProcessState, err)
				}
			})
		})
	}
}

func TestSlowChronyMeasuresTheOffset(t *testing.T) {
	testenv.Need(t, "chronyd")
	testenv.InNamespace(t, func(t *testing.T) {
		measure := func(port, seconds string) (string, error) {
			// -Q only measures. The namespace has no user but root.
			out, err := exec.CommandContext(t.Context(), "chronyd", "-Q", "-t", seconds, "-u", "root", "-f", "/dev/null",
				"server 127.0.0.1 port "+port+" iburst maxsamples 1", "pidfile "+filepath.Join(t.TempDir(), "pid"), "cmdport 0").CombinedOutput()
			return string(out), err
		}
		r := startReference(t, "--ntp", "1123")
		out, err := measure("1123", "30")
		found := regexp.MustCompile(`wrong by (\S+) seconds`).FindStringSubmatch(out)
		if err != nil || found == nil {
			t.Fatal(out, err)
		}
		const slack = 0.25 // for a busy machine
		offset, err := strconv.ParseFloat(found[1], 64)
		if least, most := simulatedStart.Sub(r.latest).Seconds(), simulatedStart.Sub(r.earliest).Seconds(); err != nil || offset < least-slack || offset > most+slack {
			t.Errorf("chronyd measured %s s, not %f to %f", found[1], least, most)
		}
		startReference(t, "--ntp", "1124", "--at", "0s=outage")
		if out, err := measure("1124", "2"); exitStatusOf(err) != 1 || strings.Contains(out, "wrong by") {
			t.Errorf("in an outage: %v\n%s", err, out)
		}
	})
}

func TestNoGPSDThere(t *testing.T) {
	testenv.InNamespace(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		out, err := exec.CommandContext(ctx, "offnet", "gnss", "--gpsd", gpsdAddress).CombinedOutput()
		if exitStatusOf(err) != 2 || !strings.Contains(string(out), "is gpsd running there?") {
			t.Errorf("%v: %s", err, out)
		}
	})
}

func TestSlowBenchAndUETakeTheirTimeFromGPSD(t *testing.T) {
	testenv.Need(t, "gpsd")
	testenv.InNamespace(t, func(t *testing.T) {
		ref := startReference(t, "--nmea", "tcp://127.0.0.1:10110")
		_, await := startGPSD(t, "tcp://127.0.0.1:10110")
		await(has3DFix)
		// With clocks years apart, the UE would drop the call.
		const fromGPSD = " --iface lo --position receiver --gpsd " + gpsdAddress
		r := newBenchRun(t, "offnet ue --json "+shortTFG5+fromGPSD, fromGPSD)
		r.ends(r.Run(), 0, "")
		file, err := os.ReadFile(filepath.Join(r.out, "7.1.8.jsonl"))
		if err != nil {
			t.Fatal(err)
		}
		var first trace.Event
		if err := json.NewDecoder(bytes.NewReader(file)).Decode(&first); err != nil {
			t.Fatal(err)
		}
		if since := first.Time.Sub(simulatedStart); since <= 0 || since > time.Since(ref.earliest) || first.Begin.TimeSource != "gpsd at "+gpsdAddress+", TOFF" {
			t.Errorf("the run began at %v by %s", first.Time, first.Begin.TimeSource)
		}
	})
}

// startOwnCases runs a case for each list of steps, against our UE.
func startOwnCases(t *testing.T, flags string, steps ...string) (*exec.Cmd, *json.Decoder) {
	args := append(strings.Fields("run --json --iface lo "+flags), "--dut", "offnet ue --json --iface lo")
	for i, list := range steps {
		path := filepath.Join(t.TempDir(), "case.yaml")
		content := fmt.Sprintf("format: 1\ncase: own-%d\ntitle: GNSS\nsteps-are: own\npurposes: {1: The UE stays idle}\n"+
			"steps: [%s, {step: 9, check: {call: S1}, tp: 1}]\n", i, list)
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		args = append(args, path)
	}
	cmd := exec.CommandContext(t.Context(), "offnet", args...)
	cmd.Stderr = os.Stderr
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	startDaemon(t, cmd)
	return cmd, json.NewDecoder(stdout)
}

func TestSlowGPSDFollowsTheCasesOfARun(t *testing.T) {
	testenv.Need(t, "gpsd")
	testenv.InNamespace(t, func(t *testing.T) {
		const feed = "udp://127.0.0.1:10110"
		_, await := startGPSD(t, feed)
		startOwnCases(t, "--nmea "+feed+" --start "+simulatedStart.Format(time.RFC3339),
			"{step: 1, user: power-on}, {step: 2, gnss: outage}",
			"{step: 1, user: power-on}, {step: 2, wait: 2s}, {step: 3, gnss: step-ahead, time: 1h}")
		outage := await(func(r gpsdReport) bool { return r.Mode == 1 })
		if fix := await(has3DFix); !fix.Time.After(outage.Time) || fix.Time.Sub(simulatedStart) < 3*time.Second || fix.Time.Sub(simulatedStart) > time.Hour {
			t.Errorf("the second case has %v, after an outage at %v", fix.Time, outage.Time)
		}
		await(func(r gpsdReport) bool { return r.Time.Sub(simulatedStart) > time.Hour })
	})
}

func TestSlowLosingGPSDEndsARunThatFeedsOthers(t *testing.T) {
	testenv.Need(t, "gpsd")
	testenv.InNamespace(t, func(t *testing.T) {
		startReference(t, "--nmea", "tcp://127.0.0.1:10110")
		gpsd, _ := startGPSD(t, "tcp://127.0.0.1:10110")
		run, results := startOwnCases(t, "--ntp 1123 --gpsd "+gpsdAddress, "{step: 1, user: power-on}", "{step: 1, wait: 60s}")
		var before, after trace.Result
		if err := errors.Join(results.Decode(&before), gpsd.Process.Kill(), results.Decode(&after)); err != nil {
			t.Fatal(err)
		}
		if status := exitStatusOf(run.Wait()); status != 3 || before.Verdict != trace.Pass || !strings.Contains(after.Reason, "the GNSS reference is lost") {
			t.Errorf("exit status %d after %s, then %s: %s", status, before.Verdict, after.Verdict, after.Reason)
		}
	})
}
