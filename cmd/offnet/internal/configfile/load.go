// Package configfile reads the files that --config names: our own YAML, and the
// XML documents that a lab loads into a device (TS 24.481 and TS 24.484).
package configfile

import (
	"strings"

	"example.com/mcptt/internal/core/setting"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// LoadAll stores the settings of the files in s; a later file wins. The
// warnings tell what a document asks for in vain, and are safe to print.
func LoadAll(s *setting.Set, paths []string) (warnings []string, err error) {
	r := reader{settings: s}
	for _, path := range paths {
		if err := r.load(path); err != nil {
			return nil, err
		}
	}
	return r.warnings, nil
}

func (r *reader) load(path string) error {
	source, err := text.ReadFile(path)
	if err != nil {
		return err
	}
	if start := strings.TrimSpace(source); strings.HasPrefix(start, "<") && !strings.HasPrefix(start, "<<") {
		return r.readXML(path, source)
	}
	root, err := yamlfile.Parse(path, source)
	if err != nil {
		return err
	}
	entries, err := setting.FromYAML(root)
	if err != nil {
		return err
	}
	if entries == nil {
		r.warnings = append(r.warnings, text.Printable(path)+": the file holds no setting")
	}
	return setting.Apply(r.settings, entries)
}
