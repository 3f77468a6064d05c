package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/campaign"
	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/bench/adapter"
	"example.com/mcptt/internal/bench/language"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/scenarios"
)

func init() { commands = append(commands, showCommand) }

func showCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "show CASE|BLOCK|MESSAGE",
		Short: "Print a case's file, a block's parameters and steps, or a message's fields",
		Example: `  offnet show 7.1.8 > mine.yaml
  offnet show originate
  offnet show Floor Request`,
		Args: needs("name a case, a block or a message; offnet list, list --blocks and list --messages show them", cobra.MinimumNArgs(1)),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			l, _ := scenarios.Language() // a shell has no place for an error
			return showable(l), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, words []string) error { return a.show(strings.Join(words, " ")) },
	}
}

func showable(l *language.Language) []string {
	names := scenarios.Names()
	for _, b := range l.Blocks {
		names = append(names, b.Name)
	}
	for _, m := range l.Messages() {
		names = append(names, m.Name)
	}
	return names
}

func (a *app) show(name string) error {
	l, err := scenarios.Language()
	if err != nil {
		return err
	}
	if info, err := os.Stat(name); err == nil && !info.IsDir() || campaign.IsYAML(name) {
		return a.showCase(name)
	}
	named := func(other string) bool { return other != "" && text.Fold(other) == text.Fold(name) }
	if i := slices.IndexFunc(l.Blocks, func(b language.Block) bool { return named(b.Name) }); i >= 0 {
		return a.showBlock(l.Blocks[i])
	}
	for _, m := range l.Messages() {
		if named(m.Name) || named(m.Alias) {
			return a.showMessage(m)
		}
	}
	if slices.ContainsFunc(scenarios.Names(), named) {
		return a.showCase(name)
	}
	for _, key := range setting.Names() {
		if section, short, _ := strings.Cut(key, "."); named(key) || named(short) && (section == "timers" || section == "counters") {
			return fmt.Errorf("%s is a setting, and no case, block or message; offnet config shows its value", key)
		}
	}
	if i := slices.IndexFunc(adapter.Verbs, func(v adapter.Verb) bool { return named(v.Name) }); i >= 0 {
		return fmt.Errorf("%s is a user action, and no case, block or message; docs/reference/case-files.md describes it", adapter.Verbs[i].Name)
	}
	return errors.Join(text.Unknown("case, block or message", name, showable(l)),
		errors.New("No file has that name either; offnet list, list --blocks and list --messages show the names")) //nolint:staticcheck // it begins a line
}

func (a *app) showCase(name string) error {
	c, err := scenarios.Load(name)
	if err != nil {
		return err
	}
	if a.json {
		return writeJSON(a.stdout, struct {
			*scenarios.Case
			Text string `json:"text"`
		}{c, c.Text})
	}
	file := c.Text
	if !strings.Contains(file, "# yaml-language-server:") {
		file = schemaComment + file
	}
	_, err = io.WriteString(a.stdout, file)
	return err
}

func (a *app) showBlock(b language.Block) error {
	if a.json {
		return writeJSON(a.stdout, b)
	}
	p := &report.Printer{Out: a.stdout}
	p.Linef("Block %s", b.Name)
	p.Linef("%s", b.About)
	p.Linef("")
	rows := [][]string{{"Use", b.Usage()}, {"Starts", b.From}, {"Ends", b.To}}
	for _, parameter := range b.Parameters {
		rows = append(rows, []string{"Parameter", parameter.Name + " is " + parameter.About})
	}
	if b.Remembers != nil {
		rows = append(rows, []string{"Remembers", "$" + strings.Join(b.Remembers, ", $")})
	}
	p.Columns(rows)
	_, err := fmt.Fprint(a.stdout, "\n", b.Steps)
	return outranking(p.Err(), err)
}

func (a *app) showMessage(m language.Message) error {
	if a.json {
		return writeJSON(a.stdout, m)
	}
	p := &report.Printer{Out: a.stdout}
	p.Linef("%s (%s, %s)", m.Name, m.Protocol, m.Clause)
	p.Linef("%s", m.Usage())
	p.Linef("")
	rows := [][]string{{"Field", "In the standard", "Values"}}
	for _, f := range m.Fields {
		rows = append(rows, []string{f.Name, f.Title, f.Takes()})
	}
	p.Columns(rows)
	return p.Err()
}

func listMessages(a *app, l *language.Language) error {
	return list(a, l.Messages(), []string{"Message", "Protocol", "Clause", "Steps", "Network"}, func(m language.Message) []string {
		return []string{m.Name, m.Protocol, m.Clause, m.Steps(), strings.Join(m.Networks, ", ")}
	})
}

func listBlocks(a *app, l *language.Language) error {
	return list(a, l.Blocks, []string{"Block", "Parameters", "What it does"}, func(b language.Block) []string {
		return []string{b.Name, strings.Join(language.Names(b.Parameters), ", "), b.About}
	})
}
