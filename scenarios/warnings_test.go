package scenarios

import "testing"

func TestBuiltInCasesHaveNoWarnings(t *testing.T) {
	for _, name := range Names() {
		if warnings := load(t, name).Warnings(); len(warnings) > 0 {
			t.Error(warnings)
		}
	}
}
