package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/trace"
	"example.com/mcptt/internal/core/version"
	"example.com/mcptt/internal/wire/capture"
	"example.com/mcptt/internal/wire/dissect"
)

// What decode, check and replay share.

func (a *app) warn(message string) {
	fmt.Fprintln(a.stderr, "offnet: warning: "+text.Printable(message))
}

// unlessInterrupted turns the error of an interrupted command into its exit status.
func unlessInterrupted(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return exitInconclusive
	}
	return err
}

func oneCapture(c *cobra.Command, args []string) error {
	if len(args) > 1 {
		return errors.New(c.Name() + " takes one capture file; join several with mergecap")
	} else if len(args) == 0 {
		return errors.New(c.Name() + " takes one capture file, or - for standard input")
	}
	return notACapture(args[0])
}

// A scannedCapture capture has been read once, and can be read again.
type scannedCapture struct {
	*dissect.Participants
	path   string
	remove func()
}

func (a *app) survey(ctx context.Context, path string, warn func(string)) (*scannedCapture, error) {
	keys, err := secure.Load(a.settings)
	if err != nil {
		return nil, err
	}
	copied, remove, err := capture.Rereadable(ctx, path, a.stdin)
	if err != nil {
		return nil, err
	}
	file, err := capture.Open(ctx, copied, nil, warn)
	if err != nil {
		remove()
		return nil, err
	}
	defer file.Close()
	participants, err := dissect.ReadParticipants(file.Reader, keys.Keys)
	if err != nil {
		remove()
		return nil, fmt.Errorf("%s: %w", capture.Name(path), err)
	}
	return &scannedCapture{participants, copied, remove}, nil
}

// stem returns a capture's name without its folder and extensions.
func stem(path string) string {
	if path == capture.Stdin {
		return "stdin"
	}
	name := filepath.Base(path)
	for _, packed := range []string{".gz", ".zst", ".lz4"} {
		name = strings.TrimSuffix(name, packed)
	}
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// begin opens the trace of a command on a capture. The files of --out get the
// command's name too, so that they cannot take the place of the capture.
func (a *app) begin(c *cobra.Command, path string) *trace.Begin {
	b := &trace.Begin{
		Format: trace.Format, Version: version.String(), Command: shellLine(a.args), Capture: capture.Name(path),
		Case: stem(path) + "-" + c.Name(), Title: strings.ToUpper(c.Name()[:1]) + c.Name()[1:] + " of " + filepath.Base(capture.Name(path)),
	}
	for _, e := range a.settings.All() {
		b.Settings = append(b.Settings, trace.Setting{Key: e.Key, Value: e.Value, Origin: e.Origin})
	}
	return b
}
