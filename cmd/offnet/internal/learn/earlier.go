package learn

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// An Earlier is what a settings file that is to be replaced has beyond the findings.
type Earlier struct {
	entries []setting.Entry
	// Declared is set if the file was given with --config. Any other may be of another device.
	Declared bool
	Mode     os.FileMode
}

// Earlier reads the file at a path. One that is missing or cannot be read has no settings.
func (f *Findings) Earlier(path string) (e Earlier) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return e
	}
	source, _ := text.ReadFile(path)
	root, _ := yamlfile.Parse(path, source)
	if root == nil {
		return e
	}
	entries, _ := setting.FromYAML(root) // those that are right
	e.Mode, e.entries = info.Mode().Perm(), slices.DeleteFunc(entries, func(old setting.Entry) bool {
		return slices.ContainsFunc(f.Settings, func(s Finding) bool { return s.Key == old.Key && !s.Partial })
	})
	e.Declared = slices.ContainsFunc(f.declared.All(), func(s setting.Entry) bool {
		origin, err := os.Stat(s.Origin[:max(0, strings.LastIndexByte(s.Origin, ':'))]) // FILE:LINE
		return err == nil && os.SameFile(origin, info)
	})
	return e
}

// Names lists the settings.
func (e Earlier) Names() string {
	var names []string
	for _, s := range e.entries {
		names = append(names, s.Key)
	}
	return strings.Join(names, ", ")
}

// CarryOver writes the settings of a declared file. They may be secret, so w is only the file that replaces it.
func (e Earlier) CarryOver(w io.Writer) error {
	if !e.Declared || len(e.entries) == 0 {
		return nil
	}
	if file, ok := w.(*os.File); ok {
		if err := file.Chmod(e.Mode); err != nil {
			return err
		}
	}
	lines := []string{"", "# Not measured, but carried over from the earlier file, in place of the defaults:"}
	for _, s := range e.entries {
		lines = append(lines, settingLine(s.Key, s.Reveal()))
	}
	_, err := fmt.Fprintln(w, strings.Join(lines, "\n"))
	return err
}
