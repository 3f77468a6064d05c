package doctor

import (
	"net"
	"strings"
	"testing"

	"example.com/mcptt/internal/dev/testenv"
)

func TestASilentPortIsToldFromAModem(t *testing.T) {
	for want, echoes := range map[string]bool{"nothing came": false, "the round trip took": true} {
		t.Run(want, func(t *testing.T) {
			testenv.OnLoopback(t, func(t *testing.T) {
				modem, err := net.ListenPacket("udp", "127.0.0.1:0")
				if err != nil {
					t.Fatal(err)
				}
				t.Cleanup(func() { _ = modem.Close() })
				go func() {
					for frame := make([]byte, 64); echoes; {
						n, from, err := modem.ReadFrom(frame)
						if err != nil {
							return
						}
						_, _ = modem.WriteTo(frame[:n], from)
					}
				}()
				f, err := ExamineSDR(t.Context(), "udp://"+modem.LocalAddr().String(), nil)
				if err != nil || !f[1].OK || f[1].Warning == echoes || !strings.Contains(f[1].Reason, want) {
					t.Errorf("%+v, %v", f, err)
				}
			})
		})
	}
}
