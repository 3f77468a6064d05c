package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/fault"
	"example.com/mcptt/scenarios"
)

func init() { commands = append(commands, listCommand) }

const stepsLegend = `
standard  The steps and their numbers are those of TS 36.579-2.
derived   The title and the marked test purposes are the standard's. The steps and their numbers are not: they are ours.
own       The whole case is ours.
`

func listCommand(a *app) *cobra.Command {
	c := &cobra.Command{Use: "list", Short: "List the built-in cases, faults, variants, messages or blocks", Args: cobra.NoArgs}
	c.Example = "  offnet list\n  offnet list --faults\n  offnet list --messages\n  offnet list --features --json"
	faults := c.Flags().Bool("faults", false, "list the ways in which --fault makes the built-in UE misbehave")
	variants := c.Flags().Bool("variants", false, "list the lawful ways in which --variant makes the built-in UE differ")
	features := c.Flags().Bool("features", false, "list the features and verbs that each case needs, as device.unsupported names them")
	messages := c.Flags().Bool("messages", false, "list the messages that a case can send or expect (offnet show MESSAGE gives the fields)")
	blocks := c.Flags().Bool("blocks", false, "list the built-in blocks of steps that a case can use (offnet show BLOCK gives the steps)")
	c.MarkFlagsMutuallyExclusive("faults", "variants", "features", "messages", "blocks")
	c.RunE = func(*cobra.Command, []string) error {
		if *messages || *blocks {
			l, err := scenarios.Language()
			if err != nil {
				return err
			} else if *blocks {
				return listBlocks(a, l)
			}
			return listMessages(a, l)
		}
		if *variants {
			return list(a, fault.Variants(), []string{"Variant", "Clause", "The UE"}, func(v fault.Variant) []string { return []string{v.Name, v.Clause, v.About} })
		}
		if *faults {
			return list(a, fault.All(), []string{"Fault", "Caught at", "The UE"}, func(f fault.Fault) []string {
				return []string{f.Name, f.Case + " step " + f.Step, f.About}
			})
		}
		cases, err := runFlags{all: true}.load(nil)
		if err != nil {
			return err
		}
		if *features {
			return listFeatures(a, cases)
		}
		err = list(a, cases, []string{"Case", "Steps", "Title"}, func(c *scenarios.Case) []string {
			return []string{c.Name, c.StepsAre, c.Title}
		})
		if err == nil && !a.json {
			_, err = io.WriteString(a.stdout, stepsLegend)
		}
		return err
	}
	return c
}

// list prints items as JSON lines or as a table.
func list[T any](a *app, items []T, head []string, cells func(T) []string) error {
	if a.json {
		return writeJSON(a.stdout, items...)
	}
	rows := [][]string{head}
	for _, item := range items {
		rows = append(rows, cells(item))
	}
	p := &report.Printer{Out: a.stdout}
	p.Columns(rows)
	return p.Err()
}

// addVariantFlag adds --variant, and returns the function that puts it into the settings.
func addVariantFlag(c *cobra.Command, a *app) func() error {
	names := c.Flags().StringSlice("variant", nil, "make the built-in UE differ in the permitted way `NAME` (see list --variants)")
	return func() error {
		if len(*names) == 0 {
			return nil
		}
		return a.settings.Set(fault.VariantsKey.Name(), strings.Join(*names, ","), "--variant")
	}
}
