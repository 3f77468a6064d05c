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
		Short: "Check an interface, an SDR or an adapter before a run",
		Long: `Check the set-up, and say how to fix each problem.

--iface checks the link, address, multicast flag, reverse-path filter and ports of
an interface. Nothing is sent or changed.

--sdr checks the connection to an SDR, the frames that come in 1.5 s, and the timers
against the sidelink period. Only frames of padding are sent.

--dut checks that an adapter starts, and shows what it answers to "status".

The exit status is 1 if there is a problem.`,
		Example: `  offnet doctor --iface eth0
  offnet doctor --sdr udp://127.0.0.1:52001
  offnet doctor --dut ./adapter`,
		Args: cobra.NoArgs,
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
			p.Linef(row, "", "", "To fix it: "+f.Mend)
		}
	}
	return p.Err()
}
