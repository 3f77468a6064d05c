package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/cmd/offnet/internal/report/page"
	"example.com/mcptt/internal/core/trace"
)

func init() { commands = append(commands, reportCommand) }

func reportCommand(a *app) *cobra.Command {
	c := &cobra.Command{
		Use:   "report TRACE",
		Short: "Make the HTML page of a run from its saved trace",
		Long: `Make the page that --out writes, from the trace NAME.jsonl that it writes too.
The page is NAME.html, beside the trace unless --out says otherwise.

The exit status is 0 whatever the run's verdict was. A trace that is damaged or
cut short still gives a page, which says so; the exit status is then 3.`,
		Example: "  offnet report results/7.1.8.jsonl",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one trace, a .jsonl file that --out wrote")
			}
			return nil
		},
	}
	out := c.Flags().String("out", "", "write the page to `DIR`, or to this file if its name ends in .html")
	c.RunE = func(_ *cobra.Command, args []string) error { return a.report(args[0], pagePath(args[0], *out)) }
	return c
}

func pagePath(tracePath, out string) string {
	name := strings.TrimSuffix(tracePath, ".jsonl") + ".html"
	switch {
	case out == "":
		return name
	case strings.EqualFold(filepath.Ext(out), ".html"):
		return out
	}
	return filepath.Join(out, filepath.Base(name))
}

func (a *app) report(tracePath, pagePath string) error {
	file, err := os.Open(tracePath)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	source, _ := file.Stat()
	if target, err := os.Stat(pagePath); err == nil && os.SameFile(source, target) {
		return fmt.Errorf("the page would be written over the trace %s", tracePath)
	}
	run := page.NewRun()
	damage, err := trace.Read(file, run.Record)
	if err != nil {
		return fmt.Errorf("%s: %w", tracePath, err)
	}
	warnings, console := damage.Warnings(), &report.Printer{Out: a.stderr}
	for _, warning := range warnings {
		run.Warn(warning)
		console.Linef("offnet: %s: %s", tracePath, warning)
	}
	if err := os.MkdirAll(filepath.Dir(pagePath), 0o777); err != nil {
		return err
	}
	if err := report.WriteFile(pagePath, run.Write); err != nil {
		return err
	}
	if result := run.Result(); a.json {
		err = writeJSON(a.stdout, struct {
			Case     string        `json:"case"`
			Verdict  trace.Verdict `json:"verdict"`
			Page     string        `json:"page"`
			Warnings []string      `json:"warnings,omitempty"`
		}{result.Case, result.Verdict, pagePath, warnings})
	} else {
		_, err = fmt.Fprintln(a.stdout, pagePath)
	}
	if err == nil && warnings != nil {
		return exitInconclusive
	}
	return err
}
