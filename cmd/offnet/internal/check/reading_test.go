package check

import (
	"bytes"
	"slices"
	"testing"

	"example.com/mcptt/internal/wire/capture"
)

func TestTTLThatIsNotKnownIsNotJudged(t *testing.T) {
	findings, _ := judge(sample("7.1.8-pass.pcap").edit(2, func(d *capture.Datagram) { d.TTL, d.NoTTL = 0, true }))
	if findings != nil {
		t.Error(brief(findings))
	}
}

func TestPacketThatTheCaptureHasTwiceCountsOnce(t *testing.T) {
	call := sample("7.1.8-pass.pcap")
	_, want := judge(call)
	for _, wrapped := range []bool{false, true} {
		twice := slices.Clone(call)
		for _, d := range call {
			if d.At += ms; wrapped {
				d.At, d.TTL, d.Copy = d.At+30*ms, 254, true
			}
			twice = append(twice, d)
		}
		slices.SortStableFunc(twice, func(a, b capture.Datagram) int { return int(a.At - b.At) })
		if findings, got := judge(twice); findings != nil || got.Packets != want.Packets || !slices.Equal(got.Lines(), want.Lines()) {
			t.Errorf("wrapped %v: findings %q, %d packets, and %q", wrapped, brief(findings), got.Packets, got.Lines())
		}
	}
}

func TestMalformedSIPOverTCPIsAViolation(t *testing.T) {
	findings, _ := judge(sample("tcp-keep-alive.pcap").edit(3, func(d *capture.Datagram) {
		d.Payload = bytes.Replace(d.Payload, []byte("Call-ID:"), []byte("Call-ID"), 1)
	}))
	if got := brief(findings); got != "3 violation malformed" {
		t.Error(got)
	}
}
