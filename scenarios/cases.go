// Package scenarios holds the conformance cases and runs them: it plays the
// simulated peer against the built-in UE or a device, and gives the verdicts.
package scenarios

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"example.com/mcptt/internal/bench/language"
	"example.com/mcptt/internal/bench/peer"
	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/scenarios/internal/script"
)

// builtIn holds a file for each case, named after it, and files of shared blocks.
//
//go:embed cases blocks
var builtIn embed.FS

// A Case is a case file that has been read and checked.
type Case struct {
	Name  string `json:"case"`
	Title string `json:"title"`
	// StepsAre is "standard", "derived" (from the standard's test purposes) or "own".
	StepsAre string `json:"steps_are"`
	// Network is "off-network" or "on-network".
	Network string `json:"network"`
	// Text is the file.
	Text string `json:"-"`

	script *script.Case
}

// Warnings returns what is probably a mistake in the file, although the case can run.
func (c *Case) Warnings() []string { return slices.Clone(c.script.Warnings) }

// Names returns the names of the built-in cases, in the order of their numbers.
func Names() []string {
	files, _ := fs.Glob(builtIn, "cases/*.yaml") // the pattern is valid
	names := make([]string, len(files))
	for i, file := range files {
		names[i] = strings.TrimSuffix(path.Base(file), ".yaml")
	}
	slices.SortFunc(names, func(a, b string) int {
		return slices.CompareFunc(strings.Split(a, "."), strings.Split(b, "."), func(a, b string) int {
			m, errA := strconv.Atoi(a)
			n, errB := strconv.Atoi(b)
			if errA != nil || errB != nil {
				return cmp.Compare(a, b)
			}
			return cmp.Compare(m, n)
		})
	})
	return names
}

// Load returns the built-in case of that name, or else reads the name as a
// file. An error gives every mistake, with its file, its line and the valid names.
func Load(name string) (*Case, error) {
	known, unknown := text.Choose("case", name, Names())
	if unknown == nil {
		source, err := builtIn.ReadFile("cases/" + known + ".yaml")
		if err != nil {
			return nil, err
		}
		return Parse(known+".yaml", source)
	}
	source, err := text.ReadFile(name)
	isPath := filepath.Base(name) != name || slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(filepath.Ext(name)))
	if errors.Is(err, os.ErrNotExist) && !isPath {
		return nil, fmt.Errorf("%w\nNo file has that name either; offnet list shows the cases", unknown)
	} else if err != nil {
		return nil, err
	}
	return Parse(name, []byte(source))
}

// Parse reads a case from memory. The file name is for errors and includes.
func Parse(file string, data []byte) (*Case, error) {
	source, err := text.Decode(file, data)
	if err != nil {
		return nil, err
	}
	lib, err := library()
	if err != nil {
		return nil, err
	}
	s, err := script.Load(file, source, lib)
	if err != nil {
		return nil, err
	}
	return &Case{Name: s.Name, Title: s.Title, StepsAre: s.StepsAre, Network: s.Network, Text: source, script: s}, nil
}

// Language describes what case files can say. It joins our own packages, and a program has no need of it.
func Language() (*language.Language, error) {
	lib, err := library()
	return lib.Language(), err
}

var library = sync.OnceValues(func() (script.Library, error) {
	lib := script.Library{Catalogs: map[string]*peer.Catalog{}}
	for name, n := range networks {
		lib.Catalogs[name] = n.catalog
	}
	files, _ := fs.Glob(builtIn, "blocks/*.yaml") // the pattern is valid
	for _, file := range files {
		source, err := builtIn.ReadFile(file)
		if err != nil {
			return lib, err
		}
		if err := lib.AddBlocks(file, string(source)); err != nil {
			return lib, err
		}
	}
	return lib, nil
})
