// Package configfile reads the files that --config names: our own YAML, and the
// XML documents that a lab loads into a device (TS 24.481 and TS 24.484).
package configfile

import (
	"fmt"
	"strings"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// A file is a parsed XML document, or the settings of a YAML file.
type file struct {
	path     string
	document *element
	entries  []setting.Entry
}

// LoadAll stores the settings of the files in s, and then the assignments of
// --set; a later one wins. The warnings tell what a document asks for in vain
// and which values go against the standard. They are safe to print.
func LoadAll(s *setting.Set, paths []string, assignments ...string) (warnings []string, err error) {
	files := make([]file, len(paths))
	for i, path := range paths {
		source, err := text.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if files[i], err = parse(path, source); err != nil {
			return nil, err
		}
	}
	return store(s, files, assignments)
}

func parse(path, source string) (f file, err error) {
	f.path = path
	if start := strings.TrimSpace(source); strings.HasPrefix(start, "<") && !strings.HasPrefix(start, "<<") {
		f.document, err = parseXML(path, source)
		return f, err
	}
	root, err := yamlfile.Parse(path, source)
	if err == nil {
		f.entries, err = setting.FromYAML(root)
	}
	return f, err
}

// store goes through the files twice, because what a document means can depend
// on a later file: its rules, for one, hold for the user that ue.id ends up as.
func store(s *setting.Set, files []file, assignments []string) (warnings []string, err error) {
	owned := map[string]string{}
	first := reader{settings: s.Clone(), owned: owned}
	if err := first.read(files, assignments); err != nil {
		return nil, err
	}
	second := reader{settings: s, final: first.settings, owned: owned}
	if err := second.read(files, assignments); err != nil {
		return nil, err
	}
	return append(second.warnings, advice(s)...), nil
}

func (r *reader) read(files []file, assignments []string) (err error) {
	for _, f := range files {
		switch {
		case f.document != nil:
			err = r.readDocument(f.document)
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
			return fmt.Errorf("--set %s: KEY=VALUE is needed, as in timers.TFG5=2s", assignment)
		}
		if err := r.settings.Set(key, value, "--set"); err != nil {
			return fmt.Errorf("--set: %w", err)
		}
	}
	return nil
}
