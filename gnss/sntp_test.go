package gnss

import (
	"testing"

	"github.com/beevik/ntp"

	"example.com/mcptt/internal/dev/testenv"
)

func TestSNTPAnswersFromTheAddressThatWasAsked(t *testing.T) {
	testenv.InNamespace(t, func(t *testing.T) {
		openBench(t, "ntp=0.0.0.0:12300").attach()
		_, err := ntp.Query("127.0.0.9:12300") // its socket takes nothing from another address
		must(t, err)
	})
}

func TestSNTPModeAndStratum(t *testing.T) {
	for _, c := range []struct {
		request byte
		valid   bool
		want    string
	}{{0x23, true, "\x24\x01GPS\x00"}, {0x21, true, "\x22\x01GPS\x00"}, {0x23, false, "\xe4\x00INIT"}} {
		reply := sntpReply(append([]byte{c.request}, make([]byte, sntpSize-1)...), fix{valid: c.valid}, 0)
		if len(reply) != sntpSize || string(reply[:2])+string(reply[12:16]) != c.want {
			t.Errorf("%#x with a fix %v: %x", c.request, c.valid, reply)
		}
	}
}
