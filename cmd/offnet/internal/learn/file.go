package learn

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"example.com/mcptt/internal/core/text"
)

// Caveat goes with every result.
const Caveat = "A value that was learnt is not thereby judged correct: check it against what the device is meant to have."

var plainValue = regexp.MustCompile(`^\w[\w.@:/-]*\w$|^\w$`)

func settingLine(key, value string) string {
	if !plainValue.MatchString(value) || strings.EqualFold(value, "null") {
		value = strconv.Quote(value)
	}
	return key + ": " + value
}

// Write writes the findings as a settings file. Source says where they come from.
func (f *Findings) Write(w io.Writer, source string) error {
	var b strings.Builder
	comment := func(format string, args ...any) { fmt.Fprintln(&b, "# "+text.Printable(fmt.Sprintf(format, args...))) }
	comment("Settings that offnet learn measured %s. Use them with --config.", source)
	comment("Heard %s.", f.Heard)
	comment("%s", Caveat)
	for _, warning := range f.Warnings {
		comment("WARNING: %s.", warning)
	}
	b.WriteString("\n")
	for _, s := range f.Settings {
		line := settingLine(s.Key, s.Value)
		if s.Partial {
			line = "# " + line
		}
		fmt.Fprintf(&b, "%-40s  # %s\n", line, text.Printable(s.Basis))
	}
	b.WriteString("\n")
	comment("Not learnt, so the bench assumes the defaults:")
	for _, m := range f.Missing {
		comment("  %s: %s.", m.Key, m.How)
	}
	b.WriteString("\n")
	comment("For the reports, and for the cases that do not apply:")
	for _, line := range []string{"device.name: NAME", "device.firmware: VERSION", "device.unsupported: [private-calls, broadcast]"} {
		comment("%s", line)
	}
	_, err := io.WriteString(w, b.String())
	return err
}
