package yamlfile

import (
	"fmt"
	"strings"
	"testing"
)

func lines(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i)
	}
	return b.String()
}

func TestKeysOfOneMappingAreLimited(t *testing.T) {
	for _, format := range []string{"k%d: 1\n", "k%d:\n", "k%d:\n- a\n", "k%d:\n  a: [1,\n   2]\n# note\n", "&a k%d: 1\n"} {
		if _, err := Parse("t.yaml", lines(maxKeys, format)); err != nil {
			t.Errorf("%q at the limit: %v", format, err)
		}
		if _, err := Parse("t.yaml", lines(maxKeys+1, format)); err == nil || !strings.Contains(err.Error(), "limit of 1000 keys") {
			t.Errorf("%q past the limit: %v", format, err)
		}
	}
	if _, err := Parse("t.yaml", "steps:\n"+lines(3*maxKeys, "- step: %d\n  wait: 1s\n")); err != nil {
		t.Errorf("a long list of short mappings: %v", err)
	}
}
