package campaign

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/core/yamlfile"
)

// A FileKind is what a user's file is for.
type FileKind string

// The kinds of file.
const (
	Case     FileKind = "case"
	Blocks   FileKind = "blocks"
	Settings FileKind = "settings"
)

// KindOf tells a file by its keys. One that is empty or cannot be read counts as a case,
// so that a run of its folder does not pass over it in silence.
func KindOf(path string) FileKind {
	source, err := text.ReadFile(path)
	if err != nil || strings.TrimSpace(source) == "" {
		return Case
	} else if strings.HasPrefix(strings.TrimSpace(source), "<") { // an XML document
		return Settings
	}
	root, _ := yamlfile.Parse(path, source) // its reader reports the error
	if root == nil || root.Kind == yamlfile.List || root.Text != "" {
		return Case
	}
	kind := Settings
	for _, p := range root.Pairs {
		switch text.Fold(p.Key.Text) {
		case "case", "steps", "stepsare", "purposes":
			return Case
		case "blocks":
			kind = Blocks
		}
	}
	return kind
}

// IsYAML reports whether a file's name ends as those of cases and settings do.
func IsYAML(path string) bool {
	return slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(filepath.Ext(path)))
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// YAMLFiles returns those of a folder, by name and without the hidden ones, or else the path itself.
func YAMLFiles(path string) (files []string, err error) {
	if !isFolder(path) {
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	for _, e := range entries {
		if !e.IsDir() && IsYAML(e.Name()) && !strings.HasPrefix(e.Name(), ".") {
			files = append(files, filepath.Join(path, e.Name()))
		}
	}
	if err == nil && files == nil {
		err = fmt.Errorf("the folder %s has no .yaml file", path)
	}
	return files, err
}

// caseFiles leaves out a folder's settings and blocks.
func caseFiles(dir string) ([]string, error) {
	files, err := YAMLFiles(dir)
	if files = slices.DeleteFunc(files, func(path string) bool { return KindOf(path) != Case }); err == nil && len(files) == 0 {
		err = fmt.Errorf("the folder %s has no case file", dir)
	}
	return files, err
}
