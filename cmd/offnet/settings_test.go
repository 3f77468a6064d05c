package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"example.com/mcptt/internal/core/setting"
)

// The test is here because the command alone imports every package that defines a key.
func TestSettingsPage(t *testing.T) {
	const (
		path    = "../../docs/settings.md"
		command = "go test ./cmd/offnet -run TestSettingsPage -update"
		marker  = "<!-- The rest is generated: " + command + " -->\n"
	)
	page, err := os.ReadFile(path)
	head, table, found := strings.Cut(strings.ReplaceAll(string(page), "\r\n", "\n"), marker)
	if !found {
		t.Fatalf("%s lacks the line %s%v", path, marker, err)
	}
	want := settingsTable()
	if *update {
		if err := os.WriteFile(path, []byte(head+marker+want), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if table != want {
		t.Errorf("%s is stale; run: %s", path, command)
	}
}

func settingsTable() string {
	var b strings.Builder
	escape, last := strings.NewReplacer("|", `\|`, "<", `\<`, "*", `\*`), ""
	for _, e := range new(setting.Set).All() {
		if section, _, _ := strings.Cut(e.Key, "."); section != last {
			fmt.Fprintf(&b, "\n### %s\n\n| Key | Default | Meaning |\n|---|---|---|\n", section)
			last = section
		}
		if e.Value != "" {
			e.Value = "`" + e.Value + "`"
		}
		fmt.Fprintf(&b, "| `%s` | %s | %s |\n", e.Key, e.Value, escape.Replace(e.About))
	}
	return b.String()
}
