// Package config reads the files that --config names.
package config

import (
	"example.com/mcptt/internal/setting"
	"example.com/mcptt/internal/text"
	"example.com/mcptt/internal/yamlfile"
)

// Load stores the settings of a YAML file in s.
func Load(s *setting.Set, path string) error {
	source, err := text.ReadFile(path)
	if err != nil {
		return err
	}
	root, err := yamlfile.Parse(path, source)
	if err != nil {
		return err
	}
	entries, err := setting.FromYAML(root)
	if err != nil {
		return err
	}
	return setting.Apply(s, entries)
}
