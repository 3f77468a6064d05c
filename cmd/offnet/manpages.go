//go:build manpages

package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"example.com/mcptt/internal/core/version"
)

// This command serves "make dist", and is no part of the product.
func init() {
	commands = append(commands, func(*app) *cobra.Command {
		return &cobra.Command{Use: "manpages DIR", Hidden: true, Args: cobra.ExactArgs(1), RunE: func(c *cobra.Command, args []string) error {
			c.Root().DisableAutoGenTag = true
			return doc.GenManTree(c.Root(), &doc.GenManHeader{Section: "1", Source: "offnet " + version.Release, Manual: "offnet manual"}, args[0])
		}}
	})
}
