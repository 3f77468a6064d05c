package replay

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"example.com/mcptt/internal/core/field"
	"example.com/mcptt/internal/core/text"
)

var (
	plainScalar = regexp.MustCompile(`^([A-Za-z$][\w$. -]*\w|[1-9]\d{0,8}(\.\d+)?(ms|s)?|0)$`)
	notInName   = regexp.MustCompile(`[^\w.-]+|^[._-]+`)
)

// scalar quotes all that YAML might read as something else. JSON strings are YAML.
func scalar(s string) string {
	if plainScalar.MatchString(s) && !strings.EqualFold(s, "null") {
		return s
	}
	return string(field.AppendJSONString(nil, s))
}

// flow writes entries as the inside of a map on one line, as the built-in cases have them.
func flow(entries []entry) string {
	parts := make([]string, len(entries))
	for i, e := range entries {
		values := make([]string, len(e.values))
		for j, v := range e.values {
			values[j] = scalar(v)
		}
		if parts[i] = e.key + ": " + values[0]; len(values) > 1 {
			parts[i] = e.key + ": [" + strings.Join(values, ", ") + "]"
		}
	}
	return strings.Join(parts, ", ")
}

// YAML returns the case file.
func (d *Draft) YAML(name, source string) ([]byte, error) {
	var b bytes.Buffer
	fmt.Fprintf(&b, `# Written by offnet replay --to-case. No capture shows what a user did, so the steps
# marked "inferred" are guesses. SS-UE1 fills in the call's identifier, times and SDP.
format: 1
case: %s
title: %s
steps-are: own

purposes:
  1: %s

steps:
`, scalar(notInName.ReplaceAllString(name, "x")), scalar("From the capture "+source), scalar("The UE sends what "+d.plan.participants.Sender(d.device[0])+" sent"))
	for i, s := range d.steps {
		fmt.Fprintf(&b, "  - {step: %d, %s", i+1, flow(s.keys))
		if s.when != nil {
			fmt.Fprintf(&b, ", if: {%s}", flow(s.when))
		}
		if s.with != nil {
			fmt.Fprintf(&b, ", with: {%s}", flow(s.with))
		}
		fmt.Fprintln(&b, strings.TrimSuffix("}  # "+s.comment, "  # "))
	}
	if b.Len() > text.MaxFileSize {
		return nil, fmt.Errorf("the case would have %d octets, more than the limit of 1 MiB; cut the capture, as with editcap", b.Len())
	}
	return b.Bytes(), nil
}
