package main

import (
	"github.com/spf13/cobra"

	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/wire/speech"
)

func init() { commands = append(commands, configCommand) }

func configCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "config",
		Short:   "Show the settings in force, and where each came from",
		Example: "  offnet config --set timers.TFG5=2s\n  offnet config --config ue-initial.xml --config group.xml",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if _, err := profile.From(a.settings); err != nil {
				return err
			}
			if _, err := speech.Load(a.settings); err != nil {
				return err
			}
			return list(a, a.settings.All(), []string{"Key", "Value", "Origin", "Meaning"}, func(e setting.Entry) []string {
				return []string{e.Key, e.Value, e.Origin, e.About}
			})
		},
	}
}
