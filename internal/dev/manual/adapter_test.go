package manual

import (
	"os"
	"strings"
	"testing"

	"example.com/mcptt/internal/bench/adapter"
)

func TestManualNamesEveryVerbAndStatusKey(t *testing.T) {
	var pages string
	for _, name := range []string{"adapter.md", "on-network.md"} {
		page, err := os.ReadFile("../../../docs/" + name)
		if err != nil {
			t.Fatal(err)
		}
		pages += string(page)
	}
	var names []string
	for _, v := range adapter.Verbs {
		names = append(names, v.Name)
		for _, a := range v.Args {
			names = append(append(names, a.Name), a.Values...)
		}
	}
	for _, k := range adapter.StatusKeys {
		names = append(names, k.Name)
	}
	for _, name := range names {
		if !strings.Contains(pages, "`"+name+"`") {
			t.Errorf("the manual does not name %s", name)
		}
	}
}
