//go:build linux

package main

import (
	"bufio"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
)

// startFlowgraph runs the example in GNU Radio until the test ends.
func startFlowgraph(t *testing.T, args string) {
	const python = "/usr/bin/python3"
	if exec.CommandContext(t.Context(), python, "-c", "import gnuradio").Run() != nil {
		testenv.Skip(t, "GNU Radio is not installed")
	}
	cmd := exec.CommandContext(t.Context(), python, strings.Fields("../../examples/gnuradio/ofdm_channel.py "+args)...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "HOME="+t.TempDir()), t.Output()
	lines := bufio.NewScanner(must(cmd.StdoutPipe()))
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the context has killed it
	for lines.Scan() {
		if lines.Text() == "ready" {
			return
		}
	}
	t.Fatal("the flowgraph did not start")
}

func newSDRRun(t *testing.T, benchURL, ueURL, settings, ueFlags string) *benchRun {
	return newBenchRun(t, fmt.Sprintf("offnet ue --json --sdr '%s' %s %s %s", ueURL, shortTFG5, settings, ueFlags), "--sdr "+benchURL+" "+settings)
}

func TestSlowThroughGNURadio(t *testing.T) {
	// On a busy machine the modem is slow, so the UE gets time to hear the answer to its request.
	const slow = "--set timers.T201=500ms --set bench.settle=500ms --set bench.margin=750ms --set bench.tolerance=250ms "
	const udp, first, second = "--udp 52001 --udp 52002", "udp://127.0.0.1:52001", "udp://127.0.0.1:52002"
	for name, c := range map[string]struct {
		flowgraph, bench, ue, settings, ueFlags string
		status                                  int
		reason                                  string
	}{
		"UDP":            {udp, first, second, "", "", 0, ""},
		"ZeroMQ":         {"--pubsub 52003,52004", "zmq+pubsub://:52003,52004", "zmq+pubsub://:52003,52004", "", "", 0, ""},
		"mixed carriers": {"--udp 52001 --pushpull 52003,52004", "zmq+pushpull://:52003,52004", first, "--set sdr.block-size=193", "", 0, ""},
		"a faulty UE":    {udp, first, second, "", "--fault talks-after-deny", 1, "step 9+a"},
		"drowned":        {udp + " --noise 1", first, second, "--set bench.guard=1s", "", 3, "but no frame of another sender has come"},
		"long blocks":    {udp, first, second, "--set sdr.block-size=1000", "", 0, ""},
	} {
		t.Run(name, func(t *testing.T) {
			testenv.AloneInNamespace(t, func(t *testing.T) {
				startFlowgraph(t, c.flowgraph)
				r := newSDRRun(t, c.bench, c.ue, slow+c.settings, c.ueFlags)
				if result := r.ends(r.Run(), c.status, c.reason); result.Remarks != nil {
					t.Errorf("remarks: %q", result.Remarks)
				}
			})
		})
	}
}

const (
	listeningURL = "udp://127.0.0.1:52001?listen"
	callingURL   = "udp://127.0.0.1:52001"
)

func TestFramePortsJoinedDirectly(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ bench, ue, settings string }{
		"ZeroMQ":  {"zmq+pushpull://:52001,52002?listen", "zmq+pushpull://:52002,52001", ""},
		"bare IP": {listeningURL, callingURL, "--set sdr.framing=ip"},
		"IPv6":    {listeningURL, callingURL, "--set group.address=ff15::1"},
	} {
		t.Run(name, func(t *testing.T) {
			testenv.OnLoopback(t, func(t *testing.T) {
				r := newSDRRun(t, c.bench, c.ue, c.settings, "")
				if result := r.ends(r.Run(), 0, ""); result.Remarks != nil {
					t.Errorf("remarks: %q", result.Remarks)
				}
			})
		})
	}
}

func TestPrivateCallOverAFramePort(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		privateCall(t, "offnet ue --sdr "+listeningURL, "offnet ue --sdr "+callingURL, "169.254.1.1", "169.254.1.2")
	})
}

// The test plays a device that answers each frame with a ciphered one.
func TestACipheringDeviceDoesNotFail(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		device := must(net.ListenPacket("udp", "127.0.0.1:52001"))
		t.Cleanup(func() { _ = device.Close() })
		go func() {
			for sn, frame := byte(0), make([]byte, 1<<16); ; sn++ {
				_, from, err := device.ReadFrom(frame)
				if err != nil {
					return
				}
				_, _ = device.WriteTo(testenv.Hex(fmt.Sprintf("10 0a0b0c 1234 01 %02x 01 0001 0000 9f3c55e1", sn%32)), from)
			}
		}()
		r := newSDRRun(t, callingURL, "udp://:52002?listen", "--set bench.guard=500ms", "")
		if result := r.ends(r.Run(), 3, "ciphered PDCP PDU ("); !strings.Contains(strings.Join(result.Remarks, ""), "ciphered PDCP PDU (") {
			t.Errorf("remarks: %q", result.Remarks)
		}
	})
}

func TestSlowTsharkDecodesTheMACRecords(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		testenv.Need(t, "tshark")
		const settings = "--set group.layer2-id=0xABCDEF --set sdr.block-size=193 --set sidelink.period=80ms --set timers.T201=500ms " +
			"--set bench.settle=300ms --set sdr.source-id=0x0A0B0C"
		r := newSDRRun(t, listeningURL, callingURL, settings, "--set sdr.source-id=0x000002")
		r.ends(r.Run(), 0, "")
		args := []string{"-n", "-r", filepath.Join(r.out, "7.1.8.pcapng"), "-T", "fields"}
		for _, field := range strings.Fields(`mac-lte.sfn mac-lte.subframe mac-lte.direction mac-lte.slsch.version mac-lte.slsch.src-l2-id
			mac-lte.slsch.dst-l2-id mac-lte.length ip.src ip.dst _ws.malformed`) {
			args = append(args, "-e", field)
		}
		var kinds []string
		sent, onBoundary := 0, 0
		for line := range strings.Lines(testenv.Output(t, "tshark", args...)) {
			fields := strings.Split(line, "\t")
			kinds = append(kinds, strings.Join(strings.Fields(strings.Join(fields[2:], " ")), " "))
			if fields[2] == "0" {
				if sent++; (10*must(strconv.Atoi(fields[0]))+must(strconv.Atoi(fields[1])))%80 < 10 {
					onBoundary++
				}
			}
		}
		slices.Sort(kinds)
		want := []string{"0 1 0x0a0b0c 0xabcd 193", "1 1 0x000002 0xabcd 193", "169.254.1.2 239.255.0.1", "169.254.32.12 239.255.0.1"}
		if got := slices.Compact(kinds); !slices.Equal(got, want) {
			t.Errorf("records:\n got %q\nwant %q", got, want)
		}
		if onBoundary <= sent/2 { // a busy machine may be late with some
			t.Errorf("%d of %d frames were sent at the start of a period", onBoundary, sent)
		}
	})
}

func TestADeviceOfAnotherGroupIDDoesNotFail(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		r := newSDRRun(t, listeningURL, callingURL, "--set bench.guard=500ms", "--set group.layer2-id=0x654321")
		if result := r.ends(r.Run(), 3, "group.layer2-id"); !strings.Contains(strings.Join(result.Remarks, ""), "another layer-2 destination") {
			t.Errorf("remarks: %q", result.Remarks)
		}
	})
}

func TestDoctorOfAnSDR(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		expect := func(flags, want string) {
			t.Helper()
			if got, mends := problems(t, "--sdr "+callingURL+" "+flags); got != want {
				t.Errorf("problems %q, want %q: %q", got, want, mends)
			}
		}
		expect("--set sdr.connect-timeout=500ms", "port")
		radio := must(net.ListenPacket("udp", "127.0.0.1:52001"))
		t.Cleanup(func() { _ = radio.Close() })
		go func() {
			for frame := make([]byte, 64); ; {
				_, from, err := radio.ReadFrom(frame)
				if err != nil {
					return
				}
				_, _ = radio.WriteTo(testenv.Hex("10 0a0b0c 1234 1f 00"), from)
			}
		}()
		expect("", "")
		expect("--set group.layer2-id=0x654321 --set sidelink.period=40ms", "frames timers timers timers timers")
	})
}
