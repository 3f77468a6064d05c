package main

import (
	"context"
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"example.com/mcptt/cmd/offnet/internal/check"
	"example.com/mcptt/internal/dev/manual"
	"example.com/mcptt/offnet"
	"example.com/mcptt/onnet"
	"example.com/mcptt/scenarios"
)

var update = flag.Bool("update", false, "rewrite the generated pages of docs/reference")

func TestConformancePage(t *testing.T) {
	t.Parallel()
	var steps, rules []manual.Citation
	for _, name := range scenarios.Names() {
		c, _ := scenarios.Load(name)
		ended, cancel := context.WithCancel(t.Context())
		cancel() // the result lists every step, run or not
		result, err := new(scenarios.Bench).Run(ended, c)
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range result.Steps {
			if s.TP == 0 {
				continue
			}
			steps = append(steps, manual.Citation{By: name, Clauses: s.Clause})
			// The area is a matter of ProSe, and 7.1.8 cites its printed tables.
			beyond := strings.HasPrefix(s.Clause, "TS 24.334 ") || strings.HasPrefix(s.Clause, "TS 36.579-2 table")
			if c.Network == "off-network" && !beyond && !slices.ContainsFunc(manual.Cited(s.Clause), manual.IsOffNetworkClause) {
				t.Errorf("%s step %s cites no procedure subclause: %q", name, s.Step, s.Clause)
			}
		}
	}
	for _, r := range check.Rules() {
		rules = append(rules, manual.Citation{By: "`" + r.Name + "`", Clauses: r.Clause})
	}
	for _, m := range offnet.Machines() {
		for _, r := range m.Rows {
			if r.Clause == "" {
				t.Errorf("row %d of %s cites no clause", r.Number, m.Name)
			}
		}
	}
	page, err := manual.Conformance(append(offnet.Machines(), onnet.Machines()...), steps, rules)
	if err != nil {
		t.Error(err)
	}
	const path = "../../docs/reference/conformance.md"
	if *update {
		if err := os.WriteFile(path, []byte(page), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if stored, err := os.ReadFile(path); err != nil || string(stored) != page {
		t.Errorf("the page is stale; run: go test ./cmd/offnet -run Conformance -update (%v)", err)
	}
}
