package main

import (
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/doctor"
	"example.com/mcptt/cmd/offnet/internal/report"
)

func init() { commands = append(commands, doctorCommand) }

func doctorCommand(a *app) *cobra.Command {
	c := &cobra.Command{
		Use:   "doctor --iface NAME | --sdr URL | --dut COMMAND",
		Short: "Check that an interface, an SDR or an adapter can carry a run, and say how to mend it",
		Long: `Check an interface for the groups that the settings name: its link, address,
multicast flag, reverse-path filter and ports. Nothing is sent or changed.

Or check an SDR: its frame port, the frames that come in 1.5 s, and the timers
against the sidelink period. Only fillers are sent.

Or check an adapter: that it starts, and what it answers to status.

The exit status is 1 if there is a problem.`,
		Example: "  offnet doctor --iface tun0\n  offnet doctor --sdr udp://127.0.0.1:52001",
		Args:    cobra.NoArgs,
	}
	name := c.Flags().String("iface", "", "check the network interface `NAME`")
	url := c.Flags().String("sdr", "", "check the SDR at `URL`")
	dut := c.Flags().String("dut", "", "check the adapter `COMMAND`")
	c.RunE = func(c *cobra.Command, _ []string) (err error) {
		var findings []doctor.Finding
		switch {
		case *name != "" && *url != "", *name+*url+*dut == "":
			err = errors.New("name one thing to check: add --iface NAME or --sdr URL, or --dut COMMAND")
		case *url != "":
			findings, err = doctor.ExamineSDR(c.Context(), *url, a.settings)
		case *name != "":
			findings, err = doctor.Examine(*name, a.settings)
		}
		if err == nil && *dut != "" {
			var more []doctor.Finding
			more, err = doctor.ExamineAdapter(c.Context(), *dut, a.timeSetting("bench.adapter-timeout"), a.stderr)
			findings = append(findings, more...)
		}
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
			p.Linef(row, map[bool]string{false: "ok", true: "warning"}[f.Warning], f.Check, f.Reason)
			continue
		}
		if p.Linef(row, "PROBLEM", f.Check, f.Reason); f.Mend != "" {
			p.Linef(row, "", "", "To mend it: "+f.Mend)
		}
	}
	return p.Err()
}
