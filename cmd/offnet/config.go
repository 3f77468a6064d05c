package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/speech"
)

func init() { commands = append(commands, configCommand) }

func configCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "config [FILTER...]",
		Short: "Show the settings, and where each value came from",
		Long: `Show the value of each setting, and whether it is the default or came from a
file or --set. With a filter, show only some settings, each with its meaning.

A FILTER is a section such as timers, a key such as timers.TFG5, or a part of a
key such as emergency.`,
		Example: `  offnet config
  offnet config timers counters
  offnet config emergency --config group.xml
  offnet config timers.TFG5 --set timers.TFG5=2s`,
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return filterNames(new(setting.Set).All()), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, filters []string) error {
			if _, err := profile.From(a.settings); err != nil {
				return err
			}
			if _, err := speech.Load(a.settings); err != nil {
				return err
			}
			entries, err := filterSettings(a.settings.All(), filters)
			if err != nil {
				return err
			} else if a.json {
				return writeJSON(a.stdout, entries...)
			}
			p := &report.Printer{Out: a.stdout}
			if report.Settings(p, entries, len(filters) > 0); len(filters) == 0 {
				p.Linef("")
				p.Linef("To see what the settings mean, add a filter, as in: offnet config timers")
			}
			return p.Err()
		},
	}
}

func sectionOf(e setting.Entry) string {
	section, _, _ := strings.Cut(e.Key, ".")
	return section
}

// filterNames returns the sections and the keys.
func filterNames(all []setting.Entry) (names []string) {
	for _, e := range all {
		names = append(names, sectionOf(e), e.Key)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// filterSettings keeps the entries that any filter selects. A whole name selects
// only itself, so that "ue" does not bring group.queueing.
func filterSettings(all []setting.Entry, filters []string) ([]setting.Entry, error) {
	selected := map[string]bool{}
	for _, filter := range filters {
		name, err := text.Choose("setting or section", filter, filterNames(all))
		isName := err == nil
		for _, e := range all {
			if name == e.Key || name == sectionOf(e) || !isName && strings.Contains(text.Fold(e.Key), text.Fold(filter)) {
				selected[e.Key], err = true, nil
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(all, func(e setting.Entry) bool { return len(filters) > 0 && !selected[e.Key] }), nil
}
