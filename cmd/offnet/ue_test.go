//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/dev/testenv"
)

func TestUERecordsAndSends(t *testing.T) {
	testenv.OnLoopback(t, func(t *testing.T) {
		out := t.TempDir()
		ue, peer := startChild(t, "ue --iface lo --out "+out), startChild(t, "ue --iface lo --as ss-ue1")
		status := adapter.Command{Do: adapter.Query}
		ue.do(status)
		peer.do(adapter.Command{Do: adapter.StartCall})
		eventually(t, "the UE names the talker", func() bool { return ue.do(status).Talker == "sip:mcptt-client-B@mcptt-op.gov" })
		ue.do(adapter.Command{Do: adapter.Send, Message: "GROUP EMERGENCY ALERT", Fields: map[string]string{"organization-name": "Lab 7"}})
		eventually(t, "the peer shows the alert", func() bool { return peer.do(status).PeerAlert == "shown" })
		ue.end()
		// The Floor Granted comes before the UE has joined the call.
		for _, text := range []string{"Floor Granted", "Lab 7"} {
			for name, content := range map[string]string{
				"trace":   string(must(os.ReadFile(filepath.Join(out, "ue.jsonl")))),
				"page":    string(must(os.ReadFile(filepath.Join(out, "ue.html")))),
				"capture": testenv.Output(t, "offnet", "decode", "--json", filepath.Join(out, "ue.pcapng")),
			} {
				if !strings.Contains(content, text) {
					t.Errorf("the %s lacks %s", name, text)
				}
			}
		}
	})
}

func TestSlowUESpeaksAndHearsThroughCommands(t *testing.T) {
	testenv.Need(t, "ffmpeg")
	testenv.InNamespace(t, func(t *testing.T) {
		heard := filepath.Join(t.TempDir(), "heard")
		listener := startArgs(t, []string{"ue", "--iface", "lo", "--speaker", "cat > " + heard})
		talker := startArgs(t, []string{"ue", "--iface", "lo", "--as", "ss-ue1", "--set", "timers.T206=200s", "--microphone",
			fmt.Sprintf("ffmpeg -v quiet -re -f lavfi -i sine=%d:r=16000 -af volume=3 -f s16le -flush_packets 1 -", pageTone)})
		listener.do(adapter.Command{Do: adapter.Query})
		talker.do(adapter.Command{Do: adapter.StartCall})
		eventually(t, "the tone arrives", func() bool {
			pcm, _ := os.ReadFile(heard) // the shell may not have made it yet
			return holdsTone(samplesOf(pcm), pageTone)
		})
		talker.end()
		listener.end()
	})
}
