// Package testenv gives tests a network of their own, and the programs of
// others that they run against.
package testenv

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

// Skip skips a test for something that this machine lacks. In our CI, which
// sets OFFNET_CI, it fails the test instead.
func Skip(t *testing.T, reason string) {
	t.Helper()
	if os.Getenv("OFFNET_CI") != "" {
		t.Fatal(reason + ", and CI skips nothing")
	}
	t.Skip(reason)
}

// Need skips the test, as Skip does, unless the programs are installed.
func Need(t *testing.T, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			Skip(t, program+" is not installed")
		}
	}
}

// Output runs a program that must succeed, and returns its standard output.
func Output(t *testing.T, program string, args ...string) string {
	t.Helper()
	Need(t, program)
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s%s", program, args, err, out, &stderr)
	}
	return string(out)
}

// RunLines runs commands that must succeed, and whose words hold no space.
func RunLines(t *testing.T, lines ...string) {
	t.Helper()
	for _, line := range lines {
		words := strings.Fields(line)
		Output(t, words[0], words[1:]...)
	}
}

// AwaitCarrier repeats an "ip link show" until the link is up. The kernel takes
// up to a second to notice the carrier, and sends nothing until then.
func AwaitCarrier(t *testing.T, show string) {
	t.Helper()
	words := strings.Fields(show)
	for !strings.Contains(Output(t, words[0], words[1:]...), "state UP") {
		time.Sleep(50 * time.Millisecond)
	}
}
