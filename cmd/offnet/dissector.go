package main

import (
	"io"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/report/wireshark"
)

func init() { commands = append(commands, dissectorCommand) }

func dissectorCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "dissector",
		Short: "Print a Wireshark dissector for off-network call control",
		Long: `Print a Lua dissector for MONP, the MCPTT off-network protocol. With it Wireshark
also decodes a call's speech and floor control, without "Decode As". To keep it, save
it in the personal Lua plugins folder (see Help, About Wireshark, Folders).`,
		Example: `  offnet dissector > monp.lua
  tshark -X lua_script:monp.lua -r results/7.1.8.pcapng -Y 'monp.call_type == "emergency"'`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			script, err := wireshark.Dissector()
			if err != nil {
				return err
			}
			if a.json {
				return writeJSON(a.stdout, struct {
					Lua string `json:"lua"`
				}{script})
			}
			_, err = io.WriteString(a.stdout, script)
			return err
		},
	}
}
