package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/campaign"
	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/core/trace"
)

func init() { commands = append(commands, compareCommand) }

func compareCommand(a *app) *cobra.Command {
	c := &cobra.Command{
		Use:   "compare OLD NEW",
		Short: "Show what has changed between two results folders",
		Long: `Compare the latest attempt at each case in two folders that --out wrote: newly
failing and newly passing cases, changed verdicts and reasons, and times that
have drifted.

The exit status is 1 if a case passed in OLD and fails in NEW, and else 0.`,
		Example: "  offnet compare results-1.2 results-1.3\n  offnet compare results-1.2 results-1.3 --out changes.html",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 {
				return errors.New("name two folders that --out wrote, the old one first")
			}
			return nil
		},
	}
	out := c.Flags().String("out", "", "also write the page compare.html to `DIR`, or to this file if its name ends in .html")
	slack := c.Flags().Duration("drift", 20*time.Millisecond, "show a time that differs by more than `TIME` plus 10 %")
	c.RunE = func(_ *cobra.Command, dirs []string) (err error) {
		if *slack < 0 {
			return errors.New("--drift cannot be negative")
		}
		var folders [2][]report.History
		for i, dir := range dirs {
			if folders[i], _, err = a.readFolder(dir); err != nil {
				return err
			}
		}
		return a.compare(campaign.Compare(folders[0], folders[1], *slack), dirs, *out)
	}
	return c
}

// readFolder returns the attempts in a results folder, which must have some.
func (a *app) readFolder(dir string) (all []report.History, warnings []string, err error) {
	store := report.Store{Dir: dir}
	all, err = store.Read()
	for _, w := range store.Warnings {
		a.warn(dir + ": " + w)
	}
	if err == nil && len(all) == 0 {
		err = fmt.Errorf("%s holds no trace; name a folder that --out wrote", dir)
	}
	return all, store.Warnings, err
}

func (a *app) compare(changes []campaign.Change, dirs []string, out string) (err error) {
	view := campaign.InWords(dirs[0], dirs[1], changes)
	if out != "" {
		path := pagePath("compare", out)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := report.WriteFile(path, func(w io.Writer) error { return view.Write(w, shellLine(a.args)) }); err != nil {
			return err
		}
	}
	if a.json {
		err = writeJSON(a.stdout, changes...)
	} else {
		p := &report.Printer{Out: a.stdout}
		view.Print(p)
		err = p.Err()
	}
	return outranking(err, statusOf([]trace.Result{{Verdict: view.Verdict}}))
}
