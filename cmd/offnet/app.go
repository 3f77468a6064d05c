package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"example.com/mcptt/cmd/offnet/internal/configfile"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
)

// app holds the streams and the flags that every command has.
type app struct {
	args           []string
	stdin          io.Reader
	stdout, stderr io.Writer

	json        bool
	files       []string
	assignments []string
	settings    *setting.Set
}

func (a *app) addFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "write JSON lines to standard output, and any other text to standard error")
	flags.StringArrayVar(&a.files, "config", nil, "read settings from `FILE` (repeatable; a later file wins)")
	flags.StringArrayVar(&a.assignments, "set", nil, "set `KEY=VALUE`, overriding any file (repeatable; offnet config lists the keys)")
	_ = root.RegisterFlagCompletionFunc("set", completeSetting) // the flag exists
}

func (a *app) loadSettings() error {
	a.settings = &setting.Set{}
	warnings, err := configfile.LoadAll(a.settings, a.files, a.assignments...)
	a.warnAll(warnings)
	return err
}

// addSeedFlag adds --seed. The function returns the seed to use: in real time
// a new one each run, so that two processes do not draw the same identifiers.
func addSeedFlag(c *cobra.Command) func(virtual bool) uint64 {
	seed := c.Flags().Uint64("seed", 0, "use the random seed `N`, to repeat a run (default 1 in virtual time, and random in real time)")
	return func(virtual bool) uint64 {
		switch {
		case c.Flags().Changed("seed"):
			return *seed
		case virtual:
			return 1
		}
		return uint64(rand.Uint32())
	}
}

// writeJSON writes each value as a line.
func writeJSON[T any](w io.Writer, values ...T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for _, v := range values {
		if err := encoder.Encode(v); err != nil {
			return err
		}
	}
	return nil
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// shellLine returns an offnet command, quoted for a shell.
func shellLine(args []string) string {
	words := []string{"offnet"}
	for _, arg := range args {
		words = append(words, text.ShellWord(setting.Redact(arg)))
	}
	return strings.Join(words, " ")
}

// commandLine returns the command that repeats this one.
func (a *app) commandLine(c *cobra.Command, seed uint64) string {
	if c.Flags().Changed("seed") {
		return shellLine(a.args)
	}
	return fmt.Sprint(shellLine(a.args), " --seed ", seed)
}

func (a *app) warnAll(warnings []string) {
	for _, w := range warnings {
		a.warn(w)
	}
}
