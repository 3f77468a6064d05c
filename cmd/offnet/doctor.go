package main

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"example.com/mcptt/internal/doctor"
	"example.com/mcptt/internal/report"
)

func init() { commands = append(commands, doctorCommand) }

func doctorCommand(a *app) *cobra.Command {
	c := &cobra.Command{
		Use:   "doctor --iface NAME",
		Short: "Check that a network interface can carry a run, and say how to mend it",
		Long: `Check an interface for the groups that the settings name: its link, address,
multicast flag, reverse-path filter and ports. It sends nothing and changes
nothing. The exit status is 1 if there is a problem.`,
		Example: "  offnet doctor --iface tun0",
		Args:    cobra.NoArgs,
	}
	name := c.Flags().String("iface", "", "check the network interface `NAME`")
	c.RunE = func(*cobra.Command, []string) error {
		if *name == "" {
			return errors.New("name the interface to check: add --iface NAME")
		}
		findings, err := doctor.Examine(*name, a.settings)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(findings, func(f doctor.Finding) bool { return !f.OK }) {
			err = exitFail
		}
		return outranking(a.showDiagnosis(findings), err)
	}
	return c
}

func (a *app) showDiagnosis(findings []doctor.Finding) error {
	if a.json {
		return writeJSON(a.stdout, findings...)
	}
	const row = "%-8s %-10s %s"
	p := &report.Printer{Out: a.stdout}
	for _, f := range findings {
		if f.OK {
			p.Linef(row, "ok", f.Check, f.Reason)
			continue
		}
		if p.Linef(row, "PROBLEM", f.Check, f.Reason); f.Mend != "" {
			p.Linef(row, "", "", "To mend it: "+f.Mend)
		}
	}
	return p.Err()
}
