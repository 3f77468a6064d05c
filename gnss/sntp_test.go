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
