package campaign

import (
	"errors"
	"fmt"
	"os"
	"path"
	"slices"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/scenarios"
)

// Select reads the cases that names, files, folders and patterns stand for, less those
// that a pattern of skip matches. It reads all before any runs, so that a
// mistake in the last costs no time.
func Select(names, skip []string) (cases []*scenarios.Case, err error) {
	var mistakes []error
	for _, name := range names {
		matches, err := matching(name)
		mistakes = append(mistakes, err)
		for _, each := range matches {
			c, err := scenarios.Load(each)
			if err != nil {
				if KindOf(each) == Settings && IsYAML(each) {
					err = fmt.Errorf(`%s has neither "case" nor "steps"; if it holds settings, give it with --config`, each)
				}
				mistakes = append(mistakes, err)
				continue
			}
			// Patterns may overlap. A case that is named twice runs twice, and so do two files with one name.
			if each == name || IsYAML(each) || !slices.ContainsFunc(cases, func(earlier *scenarios.Case) bool { return earlier.Name == c.Name }) {
				cases = append(cases, c)
			}
		}
	}
	if err := errors.Join(mistakes...); err != nil {
		return nil, err
	}
	known := scenarios.Names()
	for _, c := range cases {
		known = append(known, c.Name)
	}
	for _, pattern := range skip {
		if _, err := path.Match(pattern, ""); err != nil {
			return nil, fmt.Errorf("--skip %s: %w", pattern, err)
		}
		if !slices.ContainsFunc(known, func(name string) bool { return text.Matches(pattern, name) }) {
			return nil, fmt.Errorf("--skip %s matches no case; offnet list shows the cases", pattern)
		}
		cases = slices.DeleteFunc(cases, func(c *scenarios.Case) bool { return text.Matches(pattern, c.Name) })
	}
	return cases, nil
}

// matching returns the built-in cases that a pattern matches, or else the case files of a folder, or the word itself.
func matching(word string) ([]string, error) {
	matches := slices.DeleteFunc(scenarios.Names(), func(name string) bool { return !text.Matches(word, name) })
	if info, err := os.Stat(word); len(matches) > 0 && (err != nil || info.IsDir()) {
		return matches, nil
	} else if isFolder(word) {
		return caseFiles(word)
	}
	return []string{word}, nil
}
