package main

import (
	"cmp"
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
		Use:   "report TRACE...|DIR",
		Short: "Rebuild HTML reports from saved traces",
		Long: `Make the report NAME.html from the trace NAME.jsonl, which --out has written. The report
goes beside the trace, unless --out names another place. Given a results folder,
make the report of every trace in it, and the index.

The exit status is 0 whatever the run's verdict was. A trace that is damaged or
cut short still gives a report, which says so; the exit status is then 3.`,
		Example: `  offnet report results/7.1.8.jsonl
  offnet report results/7.1.8.jsonl --out mail.html
  offnet report results`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("name one trace or more, .jsonl files that --out wrote, or their folder")
			}
			return nil
		},
	}
	out := c.Flags().String("out", "", "write the page to `DIR`, or to this file if its name ends in .html")
	c.RunE = func(_ *cobra.Command, args []string) error {
		info, err := os.Stat(args[0])
		isFolder := err == nil && info.IsDir()
		switch {
		case isFolder && len(args) > 1:
			return errors.New("name one folder at a time")
		case (isFolder || len(args) > 1) && strings.EqualFold(filepath.Ext(*out), ".html"):
			return errors.New("several pages need a folder as --out")
		case isFolder:
			return a.reportFolder(args[0], cmp.Or(*out, args[0]))
		}
		return a.reportEach(args, *out, false)
	}
	return c
}

// reportEach goes on past a damaged trace, which only sets the exit status.
func (a *app) reportEach(traces []string, out string, indexed bool) (status error) {
	for _, path := range traces {
		target := pagePath(path, out)
		if err := a.report(path, target, indexed || report.HasIndex(filepath.Dir(target))); errors.Is(err, exitInconclusive) {
			status = err
		} else if err != nil {
			return err
		}
	}
	return status
}

func (a *app) reportFolder(dir, out string) error {
	all, warnings, err := a.readFolder(dir)
	if err != nil {
		return err
	}
	var traces []string
	for _, h := range all {
		for _, attempt := range append(h.Earlier, h.Latest) {
			traces = append(traces, filepath.Join(dir, attempt.Stem+".jsonl"))
		}
	}
	status := a.reportEach(traces, out, true)
	if status != nil && !errors.Is(status, exitInconclusive) {
		return status
	} else if warnings != nil {
		status = exitInconclusive
	}
	if err = report.WriteIndex(out, all, nil, warnings); err == nil && !a.json {
		_, err = fmt.Fprintln(a.stdout, report.IndexPath(out))
	}
	return outranking(err, status)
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

func (a *app) report(tracePath, pagePath string, indexed bool) error {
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
	run.HasIndex = indexed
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
