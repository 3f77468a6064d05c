//go:build linux

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"example.com/mcptt/cmd/offnet/internal/doctor"
	"example.com/mcptt/internal/dev/testenv"
)

// openTUN makes a device as a sidelink stack does. It lasts as long as the file.
func openTUN(t *testing.T, name string) *os.File {
	fd, err := unix.Open("/dev/net/tun", unix.O_RDWR|unix.O_CLOEXEC|unix.O_NONBLOCK, 0)
	if err != nil {
		testenv.Skip(t, "cannot open /dev/net/tun: "+err.Error())
	}
	request := must(unix.NewIfreq(name))
	request.SetUint16(unix.IFF_TUN | unix.IFF_NO_PI)
	if err := unix.IoctlIfreq(fd, unix.TUNSETIFF, request); err != nil {
		t.Fatal(err)
	}
	device := os.NewFile(uintptr(fd), name)
	t.Cleanup(func() { _ = device.Close() })
	return device
}

// sidelinkHost is secondHost with a pair of TUN devices, between which every packet passes.
func sidelinkHost(t *testing.T, nearAddress, farAddress string) string {
	testenv.Need(t, "sysctl")
	pid, there := otherNamespace(t)
	near, far := openTUN(t, "near"), openTUN(t, "far")
	const noFilter = "sysctl -w net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.%s.rp_filter=0"
	testenv.RunLines(t, fmt.Sprint("ip link set far netns ", pid),
		fmt.Sprintf(noFilter, "near"), there+fmt.Sprintf(noFilter, "far"),
		"ip address add dev near "+nearAddress, there+"ip address add dev far "+farAddress,
		"ip link set near up", there+"ip link set far up")
	relay := func(to, from *os.File) {
		for packet := make([]byte, 1<<16); ; {
			n, err := from.Read(packet)
			if err != nil {
				return
			}
			_, _ = to.Write(packet[:n]) // a loss shows in the verdict
		}
	}
	go relay(near, far)
	go relay(far, near)
	return there
}

func TestAcrossTUNDevices(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ group, near, far string }{
		"no route to the peer": {"239.255.0.1", "10.0.2.10/24", "169.254.7.1/32"},
		"IPv6 link-local":      {"ff15::1", "fe80::2/64 nodad", "fe80::1/64 nodad"},
	} {
		t.Run(name, func(t *testing.T) {
			testenv.InNamespace(t, func(t *testing.T) {
				group := " --set group.address=" + c.group
				r := newBenchRun(t, sidelinkHost(t, c.near, c.far)+"offnet ue --iface far --json "+shortTFG5+group, "--iface near"+group)
				if result := r.ends(r.Run(), 0, ""); result.Remarks != nil {
					t.Errorf("remarks: %q", result.Remarks)
				}
			})
		})
	}
}

// A liveUE is "offnet ue --json" as a process of its own.
type liveUE struct {
	t       *testing.T
	in      io.Writer
	replies *bufio.Scanner
}

func startLiveUE(t *testing.T, command string) *liveUE {
	words := strings.Fields(command + " --json")
	cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
	cmd.Stderr = t.Output()
	u := &liveUE{t, must(cmd.StdinPipe()), bufio.NewScanner(must(cmd.StdoutPipe()))}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the context has killed it
	u.do(`"do":"status"`)
	return u
}

func (u *liveUE) do(members string) string {
	u.t.Helper()
	fmt.Fprintf(u.in, `{"id":1,%s}`+"\n", members)
	for u.replies.Scan() {
		if line := u.replies.Text(); strings.Contains(line, `"ok":true`) {
			return line
		} else if strings.Contains(line, `"ok":false`) {
			u.t.Fatalf("%s: %s", members, line)
		}
	}
	u.t.Fatalf("%s: the UE has ended", members)
	return ""
}

// privateCall has user A at the first address call user B at the second.
func privateCall(t *testing.T, caller, callee, callerAddress, calleeAddress string) {
	const b = "sip:mcptt-client-B@mcptt-op.gov"
	first := startLiveUE(t, caller+" --set ue.address="+callerAddress+" --set ue.peers="+b+"="+calleeAddress)
	second := startLiveUE(t, callee+" --as ss-ue1 --set ss.address="+calleeAddress)
	first.do(`"do":"start-private-call","to":"` + b + `","mode":"automatic"`)
	for _, u := range []*liveUE{first, second} {
		for deadline := time.Now().Add(10 * time.Second); !strings.Contains(u.do(`"do":"status"`), `"P4`); time.Sleep(20 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("no private call: %s", u.do(`"do":"status"`))
			}
		}
	}
}

func TestPrivateCallWithNoRoute(t *testing.T) {
	testenv.InNamespace(t, func(t *testing.T) {
		there := sidelinkHost(t, "10.0.2.10/24", "169.254.7.1/32")
		privateCall(t, "offnet ue --iface near", there+"offnet ue --iface far", "10.0.2.10", "169.254.7.1")
	})
}

// problems runs the doctor, and returns the checks that fail and their mends.
func problems(t *testing.T, flags string) (checks string, mends []string) {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "offnet", strings.Fields("doctor --json "+flags)...).Output()
	for line := range strings.Lines(string(out)) {
		var f doctor.Finding
		if err := json.Unmarshal([]byte(line), &f); err != nil {
			t.Fatal(err)
		}
		if !f.OK {
			checks, mends = strings.TrimSpace(checks+" "+f.Check), append(mends, f.Mend)
		}
	}
	if len(out) == 0 || exitStatusOf(err) != min(1, len(mends)) {
		t.Fatalf("exit status %d with\n%s", exitStatusOf(err), out)
	}
	return checks, mends
}

func TestTheDoctorsMendsWork(t *testing.T) {
	testenv.InNamespace(t, func(t *testing.T) {
		device := openTUN(t, "sl.0")
		expect := func(flags, want string) []string {
			t.Helper()
			got, mends := problems(t, "--iface sl.0 "+flags)
			if got != want {
				t.Fatalf("problems %q, want %q", got, want)
			}
			return mends
		}
		testenv.RunLines(t, "ip link set sl.0 multicast off", "sysctl -w net.ipv4.conf.all.rp_filter=1")
		testenv.RunLines(t, expect("", "link address multicast rp_filter")...)
		expect("", "")
		testenv.RunLines(t, expect("--set ss.address=10.0.2.10 --set ue.address=10.0.2.11", "address")...)
		expect("--set ss.address=10.0.2.10 --set ue.address=10.0.2.11", "")
		expect("--set ue.address=fe80::1", "address")

		holder := must(net.ListenPacket("udp4", "127.0.0.1:8809"))
		if mends := expect("", "port"); !strings.Contains(mends[0], ":8809") || holder.Close() != nil {
			t.Errorf("mend %q", mends)
		}

		// The doctor agrees with the kernel on what a link-local peer gets through.
		testenv.RunLines(t, "ip address del 169.254.1.1/16 dev sl.0")
		group := must(net.ListenMulticastUDP("udp4", must(net.InterfaceByName("sl.0")), &net.UDPAddr{IP: net.IPv4(239, 1, 2, 3), Port: 8809}))
		for _, c := range []struct{ change, want string }{
			{"sysctl -w net.ipv4.conf.sl/0.rp_filter=2", "rp_filter"},
			{"ip route add default dev lo", ""},
			{"sysctl -w net.ipv4.conf.sl/0.rp_filter=1", "rp_filter"},
			{"ip route add 169.254.0.0/16 dev sl.0", ""},
		} {
			testenv.RunLines(t, c.change)
			expect("", c.want)
			must(device.Write(testenv.Hex("4500002000000000ff1120c9a9fe0001ef010203 22692269000c412f 70696e67")))
			_ = group.SetReadDeadline(time.Now().Add(map[bool]time.Duration{true: 10 * time.Second, false: 50 * time.Millisecond}[c.want == ""]))
			if _, err := group.Read(make([]byte, 16)); (err == nil) != (c.want == "") {
				t.Errorf("after %s: %v", c.change, err)
			}
		}

		if checks, _ := problems(t, "--iface lo"); checks != "" {
			t.Errorf("lo: %s", checks)
		}
		testenv.RunLines(t, "ip tuntap add idle mode tun", "ip link set idle up")
		if _, mends := problems(t, "--iface idle"); !slices.ContainsFunc(mends, func(m string) bool { return strings.Contains(m, "start the sidelink stack") }) {
			t.Errorf("a device with no stack: %q", mends)
		}
	})
}
