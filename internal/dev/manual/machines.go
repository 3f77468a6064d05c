// Package manual writes the pages of docs/ that come from tables in the code.
// Its test compares them with those on disk.
package manual

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/fsm"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/timers"
)

const preface = `# Machines, timers and counters

This page is generated from the tables in the code. After changing one, run ` + "`go test ./internal/dev/manual -update`" + `.

A diagram shows the changes of state. The table under it has every row, under the number that traces and coverage use.
Of the rows for a state and an event, the first whose condition holds is taken; with none, the event is discarded.
A row without a clause is not the standard's.

`

// Machines returns docs/reference/machines.md.
func Machines(machines []fsm.Machine) string {
	var b strings.Builder
	b.WriteString(preface)
	for _, m := range machines {
		fmt.Fprintf(&b, "- [%s](#%s)\n", heading(m), strings.ReplaceAll(strings.ToLower(m.Name), " ", "-"))
	}
	b.WriteString("- [Timers](#timers)\n- [Counters](#counters)\n")
	for _, m := range machines {
		fmt.Fprintf(&b, "\n## %s\n\n", heading(m))
		diagram(&b, m)
		rows(&b, m)
	}
	timerTable(&b)
	counterTable(&b)
	return b.String()
}

func heading(m fsm.Machine) string { return strings.ToUpper(m.Name[:1]) + m.Name[1:] }

// diagram draws one arrow for all the events that lead from one state to another.
func diagram(b *strings.Builder, m fsm.Machine) {
	b.WriteString("```mermaid\nstateDiagram-v2\n")
	for i, state := range m.States {
		fmt.Fprintf(b, "    state \"%s\" as s%d\n", state, i)
	}
	b.WriteString("    [*] --> s0\n")
	for i, from := range m.States {
		for j, to := range m.States {
			var events []string
			for _, r := range m.Rows {
				if i != j && slices.Contains(r.From, from) && slices.Contains(r.To, to) && !slices.Contains(events, r.On) {
					events = append(events, r.On)
				}
			}
			if events != nil {
				fmt.Fprintf(b, "    s%d --> s%d: %s\n", i, j, strings.Join(events, "<br>"))
			}
		}
	}
	b.WriteString("```\n")
}

func rows(b *strings.Builder, m fsm.Machine) {
	fmt.Fprintf(b, "\n<details><summary>The %d rows</summary>\n\n", len(m.Rows))
	head(b, "Row", "From", "On", "If", "To", "Clause")
	for _, r := range m.Rows {
		line(b, fmt.Sprint(r.Number), short(r.From, ", "), r.On, r.Guard, cmp.Or(short(r.To, " or "), "stays"), r.Clause)
	}
	b.WriteString("\n</details>\n")
}

// short lists states by their numbers, where they have them: "S3: part of ongoing call" as S3.
func short(states []string, separator string) string {
	states = slices.Clone(states)
	for i, s := range states {
		if number, _, _ := strings.Cut(s, ":"); strings.ContainsAny(number, "0123456789") {
			states[i] = number
		}
	}
	return strings.Join(states, separator)
}

func timerTable(b *strings.Builder) {
	b.WriteString("\n## Timers\n\nSet one with `--set timers.TFG5=2s`; a calculated one follows the settings that it names.\n" +
		"The clause gives the default of an off-network timer, except that TFP5 has none in the standard. TFP9 follows TFP2 while only that is set.\n" +
		"A value above the standard's maximum is used, with a warning. A timer of 0 runs for 1 ms.\n\n")
	head(b, "Timer", "Purpose", "Default", "Maximum", "Clause")
	for t := range timers.NumTimers {
		info := t.Info()
		value, largest := text.Duration(info.Default), ""
		if info.Formula != "" {
			value = "calculated: " + info.Formula
		}
		if info.Max != 0 {
			largest = text.Duration(info.Max)
		}
		line(b, info.Name, info.Purpose, value, largest, info.Clause)
	}
}

func counterTable(b *strings.Builder) {
	b.WriteString("\n## Counters\n\nSet one with `--set counters.C201=3`. A counter includes the first transmission, so a limit of 0 works as 1.\n" +
		"The off-network defaults are those of TS 24.379 C.2 and TS 24.380 11.2.2.\n\n")
	head(b, "Counter", "Purpose", "Default")
	for c := range timers.NumCounters {
		info := c.Info()
		line(b, info.Name, info.Purpose, fmt.Sprint(info.Default))
	}
}

func head(b *strings.Builder, names ...string) {
	line(b, names...)
	b.WriteString(strings.Repeat("|---", len(names)) + "|\n")
}

func line(b *strings.Builder, cells ...string) {
	for _, cell := range cells {
		fmt.Fprintf(b, "| %s ", strings.ReplaceAll(cell, "|", `\|`))
	}
	b.WriteString("|\n")
}
