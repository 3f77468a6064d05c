package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	helpWidth = 100
	// flagHeading is the annotation of a flag that the help lists under a heading of its own.
	flagHeading = "heading"
)

// writeUsage is the help below a command's description. Cobra's own cannot group flags.
func writeUsage(c *cobra.Command) error {
	var b strings.Builder
	section := func(heading, body string) {
		if body != "" {
			fmt.Fprintf(&b, "\n%s\n%s\n", heading, strings.TrimRight(body, "\n"))
		}
	}
	if c.HasAvailableSubCommands() {
		section("Usage:", "  "+c.CommandPath()+" COMMAND [flags]")
	} else {
		section("Usage:", "  "+c.UseLine())
	}
	section("Examples:", c.Example)
	for _, group := range append(slices.Clone(c.Groups()), &cobra.Group{Title: "Commands:"}) {
		var lines string
		for _, sub := range c.Commands() {
			if sub.GroupID == group.ID && !sub.Hidden {
				lines += fmt.Sprintf("  %-*s %s\n", sub.NamePadding(), sub.Name(), sub.Short)
			}
		}
		section(group.Title, lines)
	}
	headings, sets := []string{"Flags:"}, map[string]*pflag.FlagSet{"Flags:": {}}
	c.LocalFlags().VisitAll(func(f *pflag.Flag) {
		heading := cmp.Or(strings.Join(f.Annotations[flagHeading], ""), headings[0])
		if sets[heading] == nil {
			headings, sets[heading] = append(headings, heading), &pflag.FlagSet{}
		}
		sets[heading].AddFlag(f)
	})
	for _, heading := range headings {
		section(heading, sets[heading].FlagUsagesWrapped(helpWidth))
	}
	section("Flags of every command:", c.InheritedFlags().FlagUsagesWrapped(helpWidth))
	if c.HasAvailableSubCommands() {
		fmt.Fprintf(&b, "\n\"%s COMMAND --help\" describes a command, with examples.\n", c.CommandPath())
	}
	_, err := io.WriteString(c.OutOrStderr(), b.String()[1:])
	return err
}
