package manual

import (
	"cmp"
	_ "embed" // for the lists of clauses
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/fsm"
)

// The lists have a line for each procedure subclause: its number, a title of
// ours, and a note. A line that begins with "# " is a heading.
var (
	//go:embed clauses/off-network.txt
	offNetworkClauses string
	//go:embed clauses/on-network.txt
	onNetworkClauses string
	//go:embed clauses/preface.md
	conformancePreface string
)

// A Citation is something that cites clauses, such as "TS 24.379 10.2.2.1, 4.11, TS 24.380 7.2.2".
type Citation struct{ By, Clauses string }

// Cited returns each clause of a citation with its specification.
func Cited(clauses string) (all []string) {
	spec := ""
	for _, parts := range citation.FindAllStringSubmatch(clauses, -1) {
		spec = cmp.Or(parts[1], spec)
		all = append(all, spec+parts[2])
	}
	return all
}

var citation = regexp.MustCompile(`(?:^|, )(TS [\d.-]+ )?([A-Z]?[\d.]*\d[A-Z]?)`)

// citers collects, by clause, who cites it.
type citers map[string][]string

func (c citers) add(citations ...Citation) {
	for _, each := range citations {
		for _, clause := range Cited(each.Clauses) {
			if !slices.Contains(c[clause], each.By) {
				c[clause] = append(c[clause], each.By)
			}
		}
	}
}

// Conformance returns docs/reference/conformance.md, from the rows of the machines, the
// steps that give a verdict, and the rules of check. The error names each
// subclause with neither a row nor a note, and each row that cites no listed one.
func Conformance(machines []fsm.Machine, steps, rules []Citation) (string, error) {
	rows, cases, checks, listed := citers{}, citers{}, citers{}, map[string]bool{}
	cases.add(steps...)
	checks.add(rules...)
	for _, m := range machines {
		for _, r := range m.Rows {
			rows.add(Citation{fmt.Sprint(m.Name, " ", r.Number), r.Clause})
		}
	}
	var b strings.Builder
	var errs []error
	b.WriteString(conformancePreface)
	for _, part := range [][2]string{{"Off-network", offNetworkClauses}, {"On-network", onNetworkClauses}} {
		fmt.Fprintf(&b, "\n## %s\n", part[0])
		for entry := range strings.Lines(part[1]) {
			if title, isHeading := strings.CutPrefix(entry, "# "); isHeading {
				fmt.Fprintf(&b, "\n### %s\n", title)
				head(&b, "Subclause", "Subject", "Rows", "Checked by", "Notes")
				continue
			}
			cells := strings.SplitN(entry, "|", 3)
			if len(cells) < 3 {
				continue
			}
			clause, title, note := strings.TrimSpace(cells[0]), strings.TrimSpace(cells[1]), strings.TrimSpace(cells[2])
			if listed[clause] = true; rows[clause] == nil && note == "" {
				errs = append(errs, fmt.Errorf("%s has neither a row nor a stated reason", clause))
			}
			line(&b, clause, title, joinRows(rows[clause]), strings.Join(slices.Concat(cases[clause], checks[clause]), ", "), note)
		}
	}
	for _, clause := range slices.Sorted(maps.Keys(rows)) {
		if !listed[clause] {
			errs = append(errs, fmt.Errorf("%s cites %s, which is no listed subclause", rows[clause][0], clause))
		}
	}
	return b.String(), errors.Join(errs...)
}

// joinRows writes "floor 3" and "floor 4" as "floor 3, 4".
func joinRows(rows []string) string {
	rows, last := slices.Clone(rows), ""
	for i, row := range rows {
		machine := strings.TrimRight(row, "0123456789")
		if machine == last {
			rows[i] = row[len(machine):]
		}
		last = machine
	}
	return strings.Join(rows, ", ")
}

// IsOffNetworkClause reports whether the matrix lists a subclause among the off-network ones.
func IsOffNetworkClause(clause string) bool {
	return strings.Contains(offNetworkClauses, "\n"+clause+" |")
}
