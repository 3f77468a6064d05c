package main

import (
	"encoding/json"
	"errors"

	"github.com/spf13/cobra"

	"example.com/mcptt/internal/bench/language"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/scenarios"
)

func init() { commands = append(commands, schemaCommand) }

// schemaComment makes an editor with the YAML language server check a case file.
const schemaComment = `# yaml-language-server: $schema=offnet-case.schema.json
# For completion in an editor, write that file beside this one: offnet schema case > offnet-case.schema.json
`

func schemaCommand(a *app) *cobra.Command {
	kinds := []string{"case", "settings"}
	return &cobra.Command{
		Use:   "schema case|settings",
		Short: "Print the JSON Schema of case files or settings files, for an editor",
		Long: `Print a JSON Schema (draft 7). An editor with the YAML language server then
completes and checks keys, messages, fields and values as you type. It finds the
schema by a comment in the first line of your file:

  # yaml-language-server: $schema=offnet-case.schema.json`,
		Example:   "  offnet schema case > offnet-case.schema.json\n  offnet schema settings > offnet-settings.schema.json",
		ValidArgs: kinds,
		Args:      needs("name the kind of file: offnet schema case, or offnet schema settings", cobra.ExactArgs(1)),
		RunE: func(_ *cobra.Command, args []string) error {
			kind, err := text.Choose("kind of file", args[0], kinds)
			if err != nil {
				return err
			}
			encoder := json.NewEncoder(a.stdout)
			if !a.json {
				encoder.SetIndent("", " ")
			}
			if kind == "settings" {
				return encoder.Encode(language.SettingsSchema())
			}
			l, err := scenarios.Language()
			if err != nil {
				return err
			}
			return encoder.Encode(l.CaseSchema())
		},
	}
}

// needs says in plain words what a command's arguments must be.
func needs(what string, check cobra.PositionalArgs) cobra.PositionalArgs {
	return func(c *cobra.Command, args []string) error {
		if check(c, args) != nil {
			return errors.New(what)
		}
		return nil
	}
}
