//go:build linux

package main

import (
	"bytes"
	"net"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/mcptt/internal/dev/testenv"
)

// The addresses of examples/kamailio/proxy.cfg. The client has 127.0.0.1.
const proxyAddress, benchAddress = "127.0.0.2:5060", "127.0.0.3:5070"

func startKamailio(t *testing.T) {
	const kamailio = "/usr/sbin/kamailio" // which is not on every user's PATH
	testenv.Need(t, kamailio)
	var log bytes.Buffer
	cmd := exec.CommandContext(t.Context(), kamailio, "-DD", "-E", "-f", "../../examples/kamailio/proxy.cfg", "-Y", t.TempDir())
	cmd.Stderr, cmd.SysProcAttr = &log, &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) } // with its workers
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := cmd.Wait(); t.Failed() {
			t.Logf("kamailio: %v\n%s", err, &log)
		}
	})
	for end := time.Now().Add(20 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		if c, err := net.Dial("tcp", proxyAddress); err == nil {
			_ = c.Close() // nothing was said on it
			return
		} else if time.Now().After(end) {
			t.Fatal(err)
		}
	}
}

func TestSlowCasesThroughKamailio(t *testing.T) {
	t.Parallel()
	const (
		builtIn = "offnet ue --json --sip " + proxyAddress + " --set client.transport="
		sipp    = "sh ../../examples/sipp/adapter.sh " + proxyAddress + " "
	)
	for name, c := range map[string]struct{ cases, adapter, want string }{
		"built-in udp": {onNetworkCases, builtIn + "udp", "4 pass"},
		"built-in tcp": {onNetworkCases, builtIn + "tcp", "4 pass"},
		"SIPp udp":     {"6.1.2.4 6.1.2.8", sipp + "udp", "2 pass"},
		"SIPp tcp":     {"6.1.2.4 6.1.2.8", sipp + "tcp", "2 pass"},
	} {
		t.Run(name, func(t *testing.T) {
			testenv.InNamespace(t, func(t *testing.T) {
				if strings.HasPrefix(name, "SIPp") {
					testenv.Need(t, "sipp", "sh")
				}
				startKamailio(t)
				args := append(strings.Fields("run "+c.cases+" --set ss.start-up-time=100ms --sip "+benchAddress), "--dut", c.adapter)
				out, err := exec.CommandContext(t.Context(), "offnet", args...).CombinedOutput()
				if err != nil || !strings.Contains(string(out), c.want) || strings.Contains(string(out), "Remark") {
					t.Errorf("%v, want %q:\n%s", err, c.want, out)
				}
			})
		})
	}
}
