package main

import (
	"strings"

	"example.com/mcptt/scenarios"
)

func listFeatures(a *app, cases []*scenarios.Case) (err error) {
	type row struct {
		Case  string   `json:"case"`
		Needs []string `json:"needs"`
	}
	bench, rows := scenarios.Bench{Settings: a.settings}, make([]row, len(cases))
	for i, c := range cases {
		rows[i].Case = c.Name
		if rows[i].Needs, err = bench.Uses(c); err != nil {
			return err
		}
	}
	return list(a, rows, []string{"Case", "Needs"}, func(r row) []string { return []string{r.Case, strings.Join(r.Needs, " ")} })
}
