package protection

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
	"example.com/mcptt/internal/wire/rtcpapp"
)

func TestSlowLibsrtp(t *testing.T) {
	testenv.Need(t, "gcc")
	if exec.Command("gcc", "-E", "-include", "srtp2/srtp.h", "-x", "c", "/dev/null").Run() != nil {
		testenv.Skip(t, "libsrtp2-dev is not installed")
	}
	program := filepath.Join(t.TempDir(), "libsrtp")
	testenv.Output(t, "gcc", "-Wall", "-o", program, "testdata/libsrtp.c", "-lsrtp2")

	// The sequence number wraps. The last packet has a CSRC and a header extension.
	var call [][]byte
	for i := range uint16(20) {
		call = append(call, frame(65526+i), floorRequest)
	}
	call = append(call, slices.Concat(floorRequest, floorRequest), testenv.Hex("9161000a 00000000 00000007 0b0b0b0b bede0001 10ff0000 f7c0"))

	for name, f := range forms {
		if f.variant.CommonKey {
			continue // it has two master keys
		}
		t.Run(name, func(t *testing.T) {
			newProcess()
			key, salt := f.key.SRTP(f.variant.CSID, f.key.CSBID(userA))
			mki := fmt.Sprintf("%08x", uint32(f.key.ID()))
			if f.key.IsGroup() && !f.variant.ShortMKI {
				mki += fmt.Sprintf("%08x", uint32(f.key.CSBID(userA)))
			}
			libsrtp := func(job string, packets [][]byte) []string {
				args := []string{job, fmt.Sprintf("%x%x", key, salt), mki}
				for _, packet := range packets {
					args = append(args, hex.EncodeToString(packet))
				}
				lines := slices.Collect(strings.Lines(testenv.Output(t, program, args...)))
				if len(lines) != len(packets) {
					t.Fatalf("%d lines for %d packets", len(lines), len(packets))
				}
				return lines
			}

			// The second Sender is the next case, with the same key and SSRC.
			for n := range 2 {
				if n > 0 && f.variant.ROC {
					break // libsrtp knows no ROC trailer
				}
				s, r := must(NewSender(f.key, userA, f.variant)), keyed()
				var ours, want [][]byte
				for _, plain := range call {
					packet := must(s.Protect(plain))
					opened, _ := r.Open(nil, packet)
					if f.variant.ROC && !rtcpapp.IsRTCP(plain) {
						packet = packet[:len(packet)-wordSize]
					}
					ours, want = append(ours, packet), append(want, slices.Concat(opened[:4], plain[4:]))
				}
				for i, line := range libsrtp("open", ours) {
					if line != fmt.Sprintf("%x\n", want[i]) {
						t.Errorf("case %d: libsrtp opens packet %d as %s", n, i, line)
					}
				}
			}

			r := keyed()
			for i, line := range libsrtp("protect", call) {
				if plain, o := r.Open(nil, testenv.Hex(line)); o.Status != Opened || !bytes.Equal(plain, call[i]) {
					t.Errorf("libsrtp's packet %d opens as %x, %v", i, plain, o)
				}
			}
		})
	}
}
