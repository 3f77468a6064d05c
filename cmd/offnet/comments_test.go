//go:build linux

package main

import (
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/gopacket/gopacket/pcapgo"

	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/dissect"
)

// failedCapture runs 7.1.8 with a wrong Floor Request, and returns the stem of its files.
func failedCapture(t *testing.T, flags ...string) string {
	dir := t.TempDir()
	if status := exitStatusOf(exec.CommandContext(t.Context(), "offnet", append([]string{"run", "7.1.8", "--fault", "bit-a", "--out", dir}, flags...)...).Run()); status != 1 {
		t.Fatal("exit status ", status)
	}
	return filepath.Join(dir, "7.1.8")
}

// commented returns a line for each comment: the message of its packet, and its text.
func commented(path string) string {
	file := must(os.Open(path))
	defer func() { _ = file.Close() }() // it was only read
	var lines []string
	for reader := must(pcapgo.NewNgReader(file, pcapgo.DefaultNgReaderOptions)); ; {
		packet, _, options, err := reader.ReadPacketDataWithOptions()
		if err != nil {
			return strings.Join(lines, "\n")
		}
		for _, comment := range options.Comments {
			lines = append(lines, dissect.Datagram(binary.BigEndian.Uint16(packet[22:]), packet[28:])[0].Name+" | "+comment)
		}
	}
}

func TestStepsAndVerdictAreCommentsOfTheirPackets(t *testing.T) {
	t.Parallel()
	key := strings.Fields("--set group.gmk=000102030405060708090a0b0c0d0e0f --set group.gmk-id=7 --set group.gmk-rand=101112131415161718191a1b1c1d1e1f")
	for _, path := range []string{failedCapture(t) + ".pcapng", failedCapture(t, key...) + ".deciphered.pcapng"} {
		got := commented(path)
		for _, want := range []string{
			`GROUP CALL ANNOUNCEMENT \| Step 3: `, `GROUP CALL ACCEPT \| Step 4: .*TP 1\): PASS$`, `Floor Granted \| Step 6: `,
			`Floor Request \| Step 8: .*: FAIL: .*floor-indicator: wanted`, `Floor Request \| Case 7.1.8: FAIL: step 8: `,
		} {
			if !regexp.MustCompile("(?m)^" + want).MatchString(got) {
				t.Errorf("%s lacks %s:\n%s", filepath.Base(path), want, got)
			}
		}
		if strings.Contains(got, "Step 9") {
			t.Errorf("a step that did not run has a comment:\n%s", got)
		}
	}
}

func TestSlowWiresharkShowsTheFailedStep(t *testing.T) {
	testenv.Need(t, "tshark")
	got := testenv.Output(t, "tshark", "-r", failedCapture(t)+".pcapng", "-Y", `frame.comment contains "FAIL"`)
	if strings.Count(got, "\n") != 1 || !strings.Contains(got, "Floor Request") {
		t.Error(got)
	}
}
