package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"example.com/mcptt/internal/core/version"
)

func init() { commands = append(commands, versionCommand) }

func versionCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Show the version of offnet",
		Example: `  offnet version
  offnet version --json`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			build := struct {
				Version  string `json:"version"`
				Go       string `json:"go"`
				Platform string `json:"platform"`
			}{version.String(), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
			if a.json {
				return writeJSON(a.stdout, build)
			}
			_, err := fmt.Fprintf(a.stdout, "offnet %s (%s, %s)\n", build.Version, build.Go, build.Platform)
			return err
		},
	}
}
