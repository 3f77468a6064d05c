package scenarios

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
	"example.com/mcptt/scenarios/internal/script"
)

// The loader goes on after a mistake, so it meets steps that are only half read.
func FuzzCaseFile(f *testing.F) {
	f.Add(head + asking + "- {tp: 1, either: [[{expcet: RTP}], [], 3]}\n- {any-order: [{}, {use: x}]}\n- {if: {a: {}}, check: {x: y}}")
	f.Add("purposes: [1]\nparties: {C: 1}\nblocks: {a: {}, b: {steps: [{use: a}]}}\npreamble: [x]\nsteps: [{use: b, with: [1]}, {send: x, remember: {a: b}}]")
	f.Fuzz(func(t *testing.T, source string) {
		if strings.Contains(text.Fold(source), "include") {
			t.Skip("it would read files")
		}
		c, err := Parse("t.yaml", []byte(source))
		if mistakes, ok := errors.AsType[yamlfile.Mistakes](err); ok {
			for _, m := range mistakes {
				if m.At.File != "t.yaml" {
					t.Errorf("not at a line of the user's: %v", m)
				}
			}
			_ = err.Error()
		} else if err == nil && slices.ContainsFunc(script.Rows(c.script.Steps...), func(s *script.Step) bool { return s.Action == nil }) {
			t.Error("a step without an action is accepted")
		}
	})
}
