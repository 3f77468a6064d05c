package text

import "testing"

func TestUnknownSuggestsOnlyWhatIsNear(t *testing.T) {
	for name, want := range map[string]string{
		"l0":   `unknown interface "l0"; did you mean "lo"?`,
		"eth7": `unknown interface "eth7" (valid: lo)`,
	} {
		if got := Unknown("interface", name, []string{"lo"}).Error(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
