//go:build linux

package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gopacket/gopacket/pcapgo"

	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/dev/testenv"
)

const shortTFG5 = "--set timers.TFG5=1s"

// A benchRun is "offnet run 7.1.8" as a process of its own.
type benchRun struct {
	*exec.Cmd
	t              *testing.T
	out            string
	stdout, stderr bytes.Buffer
}

func newBenchRun(t *testing.T, adapter, flags string) *benchRun {
	r := &benchRun{t: t, out: t.TempDir()}
	args := append(strings.Fields("run 7.1.8 --json "+shortTFG5+" "+flags), "--out", r.out)
	if adapter != "" {
		args = append(args, "--dut", adapter)
	}
	r.Cmd = exec.CommandContext(t.Context(), "offnet", args...)
	r.Stdout, r.Stderr = &r.stdout, &r.stderr
	return r
}

// ends checks the outcome, and that the files are whole whatever it is.
func (r *benchRun) ends(err error, status int, reason string) (result trace.Result) {
	r.t.Helper()
	if jsonErr := json.Unmarshal(r.stdout.Bytes(), &result); jsonErr != nil || exitStatusOf(err) != status || !strings.Contains(result.Reason, reason) {
		r.t.Fatalf("exit status %d with %q, want %d with %q\n%v\n%s", exitStatusOf(err), result.Reason, status, reason, jsonErr, &r.stderr)
	}
	read := func(name string) []byte {
		content, err := os.ReadFile(filepath.Join(r.out, name))
		if err != nil {
			r.t.Fatal(err)
		}
		return content
	}
	for _, name := range []string{"junit.xml", "7.1.8.jsonl"} {
		if err := wellformed(name, string(read(name))); err != nil {
			r.t.Error(err)
		}
	}
	if green := bytes.Contains(read("junit.xml"), []byte(`failures="0" errors="0"`)); green != (status == 0) {
		r.t.Errorf("junit.xml is green: %v", green)
	}
	if _, err := pcapgo.NewNgReader(bytes.NewReader(read("7.1.8.pcapng")), pcapgo.DefaultNgReaderOptions); err != nil {
		r.t.Error(err)
	}
	return result
}

func TestAgainstADevice(t *testing.T) {
	t.Parallel()
	const ours, impatient = "offnet ue --iface lo --json " + shortTFG5, "--set bench.guard=1s --set bench.adapter-timeout=3s"
	for name, c := range map[string]struct {
		adapter, flags string
		status         int
		reason         string
	}{
		"our UE":                 {ours, "", 0, ""},
		"our UE with a fault":    {ours + " --fault talks-after-deny", "", 1, "step 9+a: the UE sent Floor Taken"},
		"with a wrong request":   {ours + " --fault bit-a", "", 1, "step 8: Floor Request: floor-indicator"},
		"another UE":             {"other-ue", "", 0, ""},
		"with odd habits":        {"other-ue odd slow noisy", "", 0, ""},
		"talking in disguise":    {"other-ue talks-under-another-ssrc", "", 1, "step 9+a: the UE sent RTP"},
		"while the bench stalls": {"other-ue stalls=$PPID", "", 3, "but the bench's Floor Deny left"},
		"while the bench drops":  {"other-ue stalls=$PPID overflows", "--set bench.guard=1s", 3, "the bench's sockets dropped"},
		"showing nothing":        {"other-ue blind", "", 3, "step 5: not observed"},
		"dying":                  {"other-ue dies-at-ptt-press", "", 3, "step 7: the adapter ended (exit status 7)"},
		"hanging":                {"other-ue hangs-at-release-call", impatient, 3, `step 11: no reply to "release-call"`},
		"hanging in silence":     {"other-ue hangs-at-announcement", impatient, 3, `step 4: no reply to "status"`},
		"not there":              {"no-such-adapter", "", 3, "exit status 127"},
		"not flushing":           {"sleep 60", impatient, 3, "and flush it"},
		"saying yes":             {`read l; echo '{"id":1,"ok":"yes"}'; read l`, "", 3, `no "ok": true or false`},
		"echoing":                {"cat", "", 3, `the adapter's reply has no "ok"`},
		"babbling":               {"yes", impatient, 3, `no reply to "power-off"`},
		"not configurable":       {"other-ue", "--set ue.acknowledge=true", 3, "the case needs ue.acknowledge=false"},
		"configurable":           {ours + " --set ue.acknowledge=true", "--set ue.acknowledge=true", 0, ""},
	} {
		t.Run(name, func(t *testing.T) {
			testenv.OnLoopback(t, func(t *testing.T) {
				r := newBenchRun(t, c.adapter, "--iface lo "+c.flags)
				steps := r.ends(r.Run(), c.status, c.reason).Steps
				if failed := slices.IndexFunc(steps, func(s trace.Step) bool { return s.Verdict == trace.Fail }); failed > 0 && steps[failed].Step == "8" && steps[failed-1].Verdict != trace.None {
					t.Errorf("the press that brought the wrong message is %s", steps[failed-1].Verdict)
				}
			})
		})
	}
}

func TestInterruptLeavesNoProcess(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		// This adapter ignores both the end of its input and SIGTERM, and has a child.
		r := newBenchRun(t, `trap "" TERM; sleep 300 & echo $$ $! >&2; wait`, "--iface lo")
		r.Stderr = nil
		stderr, err := r.StderrPipe()
		if err != nil || r.Start() != nil {
			t.Fatal(err)
		}
		var pids [2]int
		if _, err := fmt.Fscanf(stderr, "adapter: %d %d\n", &pids[0], &pids[1]); err != nil {
			t.Fatal(err)
		}
		if err := r.Process.Signal(syscall.SIGINT); err != nil {
			t.Fatal(err)
		}
		r.ends(r.Wait(), 3, "interrupted")
		for _, pid := range pids {
			for deadline := time.Now().Add(5 * time.Second); running(pid); time.Sleep(10 * time.Millisecond) {
				if time.Now().After(deadline) {
					t.Fatalf("process %d is left", pid)
				}
			}
		}
	})
}

func TestInterruptStartsNoFurtherAdapter(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		cmd := exec.CommandContext(t.Context(), "offnet", "run", "7.1.6", "7.1.7", "7.1.8", "--iface", "lo", "--json",
			"--dut", "echo started >&2; kill -INT $PPID; cat >/dev/null")
		var stderr bytes.Buffer
		cmd.Stderr = &stderr
		out, err := cmd.Output()
		if exitStatusOf(err) != 3 || bytes.Count(out, []byte("\n")) != 3 || strings.Count(stderr.String(), "adapter: started") != 1 {
			t.Errorf("%v\n%s\n%s", err, out, &stderr)
		}
	})
}

// running takes a zombie, which only waits for init, as gone.
func running(pid int) bool {
	stat, err := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
	return err == nil && !bytes.Contains(stat, []byte(") Z "))
}

// The test is the person: it reads each prompt, works "offnet ue", and answers.
func TestAPersonWorksTheDevice(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		const tfg5 = "timers.TFG5=3s"
		handset := exec.CommandContext(t.Context(), "offnet", "ue", "--iface", "lo", "--set", tfg5)
		r := newBenchRun(t, "", "--iface lo --set "+tfg5)
		r.Stderr = nil
		buttons, display := must(handset.StdinPipe()), bufio.NewScanner(must(handset.StdoutPipe()))
		answers, prompts := must(r.StdinPipe()), bufio.NewScanner(must(r.StderrPipe()))
		if handset.Start() != nil || r.Start() != nil {
			t.Fatal("cannot start")
		}
		work := func(command string) string {
			fmt.Fprintln(buttons, command)
			for display.Scan() && strings.HasPrefix(display.Text(), "*") { //nolint:revive // skips notices
			}
			return display.Text()
		}
		commands := map[string]string{
			"Switch the UE off": "power-off", "Switch the UE on": "power-on", "log in": "register", "Press and hold": "ptt-press",
			"Let go": "ptt-release", "Leave the call": "release-call", "show an ongoing group call?": "status",
		}
		var seen string
		for prompts.Scan() {
			seen += prompts.Text() + "\n"
			for words, command := range commands {
				if strings.Contains(prompts.Text(), words) {
					shown := work(command)
					fmt.Fprintln(answers, map[bool]string{true: "y", false: "n"}[shown == "ok" || strings.Contains(shown, "S3")])
				}
			}
		}
		r.ends(r.Wait(), 0, "")
		for _, want := range []string{"Step 7: Press and hold the PTT button.\n    The bench awaits Floor Request.", "Step 13: waiting, 2 s left"} {
			if !strings.Contains(seen, want) {
				t.Errorf("no %q in\n%s", want, seen)
			}
		}
		if err := buttons.Close(); err != nil || handset.Wait() != nil {
			t.Errorf("the UE did not end with its input: %v", err)
		}
	})
}

func TestNobodyAnswersThePrompts(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		r := newBenchRun(t, "", "--iface lo")
		r.ends(r.Run(), 3, "standard input has ended")
	})
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// otherNamespace returns a process that holds a new network namespace, and the
// words that run a program there.
func otherNamespace(t *testing.T) (pid int, there string) {
	testenv.Need(t, "ip", "nsenter")
	holder := exec.CommandContext(t.Context(), "sleep", "300")
	holder.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	if err := holder.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = holder.Wait() }) // the context has killed it
	return holder.Process.Pid, fmt.Sprintf("nsenter -t %d -n ", holder.Process.Pid)
}

// secondHost makes a namespace joined to this one by a veth pair, "near" here
// and "far" there. It returns the words that run a program there.
func secondHost(t *testing.T, nearAddress, farAddress string) string {
	pid, there := otherNamespace(t)
	testenv.RunLines(t, fmt.Sprint("ip link add near type veth peer name far netns ", pid),
		"ip address add dev near "+nearAddress, there+"ip address add dev far "+farAddress,
		"ip link set near up", there+"ip link set far up")
	testenv.AwaitCarrier(t, "ip link show near")
	testenv.AwaitCarrier(t, there+"ip link show far")
	return there
}

func TestBetweenTwoNamespaces(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ group, near, far string }{
		"IPv4":            {"239.255.0.1", "192.0.2.2/24", "192.0.2.1/24"},
		"IPv6":            {"ff15::1", "2001:db8::2/64 nodad", "2001:db8::1/64 nodad"},
		"IPv6 link-local": {"ff12::1", "fe80::2/64 nodad", "fe80::1/64 nodad"},
	} {
		t.Run(name, func(t *testing.T) {
			testenv.InNamespace(t, func(t *testing.T) {
				group := " --set group.address=" + c.group
				r := newBenchRun(t, secondHost(t, c.near, c.far)+"offnet ue --iface far --json "+shortTFG5+group, "--iface near"+group)
				if result := r.ends(r.Run(), 0, ""); result.Remarks != nil { // a wrong TTL would be one
					t.Errorf("remarks: %q", result.Remarks)
				}
			})
		})
	}
}

func TestSlowTsharkDecodesTheCapture(t *testing.T) {
	t.Parallel()
	for _, group := range []string{"239.255.0.1", "ff15::1"} {
		out := t.TempDir()
		testenv.Output(t, "offnet", "run", "7.1.8", "--out", out, "--set", "group.address="+group)
		tshark := func(filter string, fields ...string) []string {
			args := []string{
				"-n", "-r", filepath.Join(out, "7.1.8.pcapng"), "-d", "udp.port==31010,rtcp", "-d", "udp.port==31000,rtp", "-d", "rtp.pt==99,amr_wb",
				"-o", "amr.encoding.version:RFC 3267 BW-efficient", "-o", "udp.check_checksum:TRUE", "-o", "ip.check_checksum:TRUE", "-Y", filter, "-T", "fields",
			}
			for _, f := range fields {
				args = append(args, "-e", f)
			}
			return strings.Split(strings.TrimSpace(testenv.Output(t, "tshark", args...)), "\n")
		}
		// The lowest severity is that of packet comments, which hold the steps.
		if got := tshark("_ws.expert.severity > 0x00100000 || _ws.malformed", "frame.number", "_ws.expert.message"); got[0] != "" {
			t.Errorf("expert items: %q", got)
		}
		const a, b = "sip:mcptt-client-A@mcptt-op.gov", "sip:mcptt-client-B@mcptt-op.gov"
		var want []string
		for _, bit := range []int{0x1000, 0x0800} {
			want = append(want, fmt.Sprint("1\t", b, "\t\t", bit), fmt.Sprint("0\t", a, "\t\t", bit|0x0400),
				fmt.Sprint("3\t", a, "\tAnother MCPTT client has permission\t", bit), fmt.Sprint("4\t", b, "\t\t", bit))
		}
		got := tshark("rtcp", "rtcp.app.subtype", "rtcp.app_data.mcptt.user_id", "rtcp.mcptt.rej_phrase", "rtcp.app_data.mcptt.floor_ind")
		if !slices.Equal(got, want) {
			t.Errorf("floor messages:\n got %q\nwant %q", got, want)
		}
		if got := slices.Compact(tshark("rtp", "rtp.ssrc", "amr.wb.cmr", "amr.toc.q")); !slices.Equal(got, []string{"0x80ff0080\t15\t1"}) {
			t.Errorf("speech: %q", got)
		}
	}
}
