package learn

import (
	"bytes"
	"errors"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/timers"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/radio/layer2"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/mikey"
	"example.com/mcptt/internal/wire/protection"
	"example.com/mcptt/offnet/monp"
	"example.com/mcptt/scenarios"
)

func TestATimeIsRoundedToTheLikelyValue(t *testing.T) {
	const us = time.Microsecond
	for measured, want := range map[time.Duration]time.Duration{
		41_300 * us: 40_000 * us, 45_600 * us: 45_000 * us, 503_900 * us: 500_000 * us, 1_012_000 * us: time.Second, 251_000 * us: 250_000 * us, 200 * us: 1000 * us,
	} {
		if got := likely(measured, 40*time.Millisecond); got != want {
			t.Errorf("%s gives %s, want %s", measured, got, want)
		}
	}
}

func TestOtherTrafficIsNoDevice(t *testing.T) {
	l := New()
	if err := l.Datagram(&capture.Datagram{Dst: netip.MustParseAddrPort("224.0.0.251:5353"), Payload: []byte("hello")}, layer2.Header{}); err != nil {
		t.Fatal(err)
	}
	if _, err := l.Findings("", &setting.Set{}); !errors.Is(err, ErrNothingHeard) {
		t.Error(err)
	}
}

func TestAProtectedCallGivesItsKeyID(t *testing.T) {
	key, err := mikey.NewKey(0x0123ABCD, bytes.Repeat([]byte{1}, 16), bytes.Repeat([]byte{2}, 16))
	if err != nil {
		t.Fatal(err)
	}
	sender, err := protection.NewSender(key, "sip:mcptt-client-A@mcptt-op.gov", protection.Group())
	c, loadErr := scenarios.Load("7.1.1")
	if err = errors.Join(err, loadErr); err != nil {
		t.Fatal(err)
	}
	l := New()
	bench := scenarios.Bench{Trace: func(e trace.Event) {
		if p := e.Packet; p != nil && e.Party == "UE" {
			d := capture.Datagram{At: time.Duration(e.At), Src: p.Src, Dst: p.Dst, Payload: p.Bytes}
			if p.Dst.Port() != monp.Port {
				d.Payload, err = sender.Protect(p.Bytes)
			}
			if err = errors.Join(err, l.Datagram(&d, layer2.Header{})); err != nil {
				t.Fatal(err)
			}
		}
	}}
	if _, err := bench.Run(t.Context(), c); err != nil {
		t.Fatal(err)
	}
	found, err := l.Findings("", &setting.Set{})
	var file strings.Builder
	if err != nil || found.Write(&file, "") != nil {
		t.Fatal(err)
	}
	if !strings.Contains(file.String(), "\n# group.gmk-id: 0x0123ABCD") || !slices.ContainsFunc(found.Missing, func(m Missing) bool { return m.Key == "timers.T201" }) {
		t.Error(file.String())
	}
}

func TestUnevenSamplesAreToldOf(t *testing.T) {
	const ms = time.Millisecond
	var f Findings
	if f.timer(timers.TFG3, []time.Duration{100 * ms, 101 * ms, 190 * ms}, ""); f.Warnings != nil || f.Settings[0].Value != "100ms" {
		t.Errorf("%+v", f)
	}
	if f.timer(timers.TFG3, []time.Duration{136 * ms, 376 * ms}, ""); len(f.Warnings) != 1 {
		t.Errorf("%+v", f)
	}
}
