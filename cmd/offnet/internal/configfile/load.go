// Package configfile reads the files that --config names: our own YAML, and the
// XML documents that a lab loads into a device (TS 24.481 and TS 24.484).
package configfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/mcptt/internal/bench/secure"
	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
	"example.com/mcptt/internal/wire/kms"
)

// A file is a parsed XML document, or the settings of a YAML file.
type file struct {
	path     string
	document *element
	entries  []setting.Entry
	keys     string // the text of a key document
}

// LoadAll stores the settings of the files in s, and then the assignments of
// --set; a later one wins. The warnings tell what a document asks for in vain
// and which values go against the standard. They are safe to print.
func LoadAll(s *setting.Set, paths []string, assignments ...string) (warnings []string, err error) {
	files := make([]file, len(paths))
	mistakes := make([]error, len(paths))
	for i, path := range paths {
		var source string
		if source, mistakes[i] = text.ReadFile(path); mistakes[i] == nil {
			files[i], mistakes[i] = parse(path, source)
		}
	}
	if err := errors.Join(mistakes...); err != nil {
		return nil, err
	}
	return store(s, files, assignments)
}

func parse(path, source string) (f file, err error) {
	f.path = path
	if start := strings.TrimSpace(source); strings.HasPrefix(start, "<") && !strings.HasPrefix(start, "<<") {
		if kms.IsDocument(source) {
			if f.keys = source; !strings.Contains(source, "supported-services") { // which only a group document has
				return f, nil
			}
		}
		f.document, err = parseXML(path, source)
		return f, err
	}
	root, err := yamlfile.Parse(path, source)
	if root == nil {
		return f, err
	}
	mistakes := yamlfile.MistakesOf(root, err)
	f.entries, err = setting.FromYAML(root)
	mistakes.Add(root, err)
	return f, mistakes.Err()
}

// store goes through the files twice, because what a document means can depend
// on a later file: its rules, for one, hold for the user that ue.id ends up as.
func store(s *setting.Set, files []file, assignments []string) (warnings []string, err error) {
	owned := map[string]string{}
	first := reader{settings: s.Clone(), owned: owned}
	if err := first.read(files, assignments); err != nil {
		return nil, err
	}
	keyWarnings, err := loadKeys(first.settings, files)
	if err != nil {
		return nil, err
	}
	setting.Attach(s, setting.Attached[any](first.settings))
	second := reader{settings: s, final: first.settings, owned: owned}
	if err := second.read(files, assignments); err != nil {
		return nil, err
	}
	_, err = secure.Load(s)
	return slices.Concat(second.warnings, keyWarnings, advice(s)), err
}

func (r *reader) read(files []file, assignments []string) (err error) {
	for _, f := range files {
		switch {
		case f.document != nil:
			err = r.readDocument(f.document)
		case f.keys != "":
		case f.entries == nil:
			r.warnings = append(r.warnings, text.Printable(f.path)+": the file holds no setting")
		default:
			err = setting.Apply(r.settings, f.entries)
		}
		if err != nil {
			return err
		}
	}
	for _, assignment := range assignments {
		key, value, found := strings.Cut(assignment, "=")
		if !found {
			return fmt.Errorf("--set %s: KEY=VALUE is needed, as in timers.TFG5=2s", setting.Redact(assignment))
		}
		if err := r.settings.Set(key, value, "--set"); err != nil {
			return fmt.Errorf("--set: %w", err)
		}
	}
	return nil
}
