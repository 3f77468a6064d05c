package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"example.com/mcptt/cmd/offnet/internal/campaign"
	"example.com/mcptt/cmd/offnet/internal/configfile"
	"example.com/mcptt/cmd/offnet/internal/report"
	"example.com/mcptt/internal/bench/profile"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
	"example.com/mcptt/scenarios"
)

func init() { commands = append(commands, validateCommand) }

// A validation is what validate says of one file.
type validation struct {
	File     string            `json:"file"`
	Kind     campaign.FileKind `json:"kind"`
	Valid    bool              `json:"valid"`
	Mistakes []mistake         `json:"mistakes,omitempty"`
}

type mistake struct {
	File    string   `json:"file"`
	Line    int      `json:"line,omitempty"`
	Message string   `json:"message"`
	Text    string   `json:"text,omitempty"`
	Valid   []string `json:"valid_names,omitempty"`
}

func validateCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:        "validate FILE|DIR...",
		SuggestFor: []string{"lint", "verify", "dry-run"},
		Short:      "Check case files and settings files without running anything",
		Long: `Check case files and settings files, and report every mistake with its line.
A folder stands for the .yaml and .yml files in it. The steps of a block are
checked where a case uses that block.

Exit status: 0 no mistake, 2 mistakes.`,
		Example: "  offnet validate mine.yaml handset.yaml\n  offnet validate cases --json",
		Args:    needs("name a case file, a settings file or a folder", cobra.MinimumNArgs(1)),
		RunE: func(_ *cobra.Command, args []string) (outcome error) {
			var paths []string
			for _, arg := range args {
				inFolder, err := campaign.YAMLFiles(arg)
				if err != nil {
					return err
				}
				paths = append(paths, inFolder...)
			}
			screen := &report.Printer{Out: a.stdout}
			for _, path := range paths {
				kind := campaign.KindOf(path)
				err := a.validate(path, kind)
				switch {
				case a.json:
					if err := writeJSON(a.stdout, validation{path, kind, err == nil, mistakesOf(path, err)}); err != nil {
						return err
					}
				case err != nil:
					printError(a.stderr, "", err)
				case kind == campaign.Blocks:
					screen.Linef("%s: a file of blocks; their steps are checked where a case uses them", path)
				default:
					screen.Linef("%s: a valid %s file", path, kind)
				}
				if err != nil {
					outcome = exitUnusable
				}
			}
			return outranking(screen.Err(), outcome)
		},
	}
}

func (a *app) validate(path string, kind campaign.FileKind) error {
	switch kind {
	case campaign.Case:
		c, err := scenarios.Load(path)
		if err == nil {
			a.warnAll(c.Warnings())
		}
		return err
	case campaign.Blocks:
		// The loader reads a file of blocks only for a case that includes it.
		_, err := scenarios.Parse(path, fmt.Appendf(nil, "{case: c, steps-are: own, include: %q, steps: [{wait: 0s}]}", filepath.Base(path)))
		return err
	}
	settings := a.settings.Clone()
	warnings, err := configfile.LoadAll(settings, []string{path})
	if a.warnAll(warnings); err != nil {
		return err
	}
	if _, err := profile.From(settings); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func mistakesOf(path string, err error) (all []mistake) {
	for _, m := range yamlfile.MistakesOf(&yamlfile.Node{File: path}, err) {
		found := mistake{File: m.At.File, Line: m.At.Line, Message: m.Err.Error(), Text: m.Text()}
		if unknown, ok := errors.AsType[*text.UnknownName](m); ok {
			found.Valid = unknown.Valid
		}
		all = append(all, found)
	}
	return all
}

// notACapture refuses a case file or a settings file, which "check" sounds right for.
func notACapture(path string) error {
	if !campaign.IsYAML(path) {
		return nil
	} else if _, err := text.ReadFile(path); err != nil {
		return nil // a capture is no text, whatever its name
	}
	return fmt.Errorf("%s is no capture; offnet validate %[2]s checks a case or settings file, and offnet run %[2]s runs a case", path, text.ShellWord(path))
}
