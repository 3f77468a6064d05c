package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/speech"
)

func addSpeechFlag(c *cobra.Command, dir *string) {
	c.Flags().StringVar(dir, "save-speech", "", "save each talk burst as an .awb file in `DIR`")
}

// recordSpeech opens the recorder of --save-speech. The function closes it,
// says what was saved, and adds its error to the command's.
func (a *app) recordSpeech(dir string) (*speech.Recorder, func(*error), error) {
	recorder, err := speech.NewRecorder(dir)
	if err != nil {
		return nil, nil, fmt.Errorf("--save-speech: %w", err)
	}
	return recorder, func(err *error) {
		*err = outranking(recorder.Close(), *err)
		fmt.Fprintln(a.stderr, text.Printable(recorder.Summary()))
	}, nil
}
