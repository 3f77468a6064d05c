package report

import (
	"example.com/mcptt/internal/core/setting"
)

// Settings lists values and their origins within 80 columns, which only a long value or origin exceeds.
func Settings(p *Printer, entries []setting.Entry, withMeanings bool) {
	const width, widestValue, indent = 80, 32, "    "
	keys, values := len("Key"), len("Value")
	for _, e := range entries {
		if keys = max(keys, len(e.Key)); len(e.Value) <= widestValue {
			values = max(values, len(e.Value))
		}
	}
	row := func(key, value, origin string) { p.Linef("%-*s  %-*s  %s", keys, key, values, value, origin) }
	row("Key", "Value", "Origin")
	for _, e := range entries {
		row(e.Key, e.Value, e.Origin)
		for line, rest := "", e.About; withMeanings && rest != ""; {
			line, rest = wrap(rest, width-len(indent))
			p.Linef("%s", indent+line)
		}
	}
}
