// Command mutants measures the off-network cases, or the generated walks, by the defects that they catch.
//
// Run from the root of the module, it rewrites the machines into a temporary
// folder, with every defect behind a switch, and runs itself again on that
// copy through the go command's -overlay. The tree is not changed.
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

var machines = []string{"floorarb/*.go", "offnet/internal/*/*.go"}

func main() {
	list := flag.String("planted", "", "the `file` that lists the defects of this build; the command sets it for its second run")
	walks := flag.Int("walks", 0, "measure so many walks of offnet explore, in place of the cases")
	seed := flag.Uint64("seed", 1, "of the walks")
	flag.Parse()
	run := plantAndRerun
	if *list != "" {
		run = func() error { return measureBuild(*list, *walks, *seed) }
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "mutants:", err)
		os.Exit(1)
	}
}

func plantAndRerun() error {
	dir, err := os.MkdirTemp("", "mutants")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // it is temporary
	var defects []defect
	replace := map[string]string{}
	for _, pattern := range machines {
		files, _ := filepath.Glob(pattern) // the pattern is valid
		if files == nil {
			return fmt.Errorf("no file matches %s: run this from the root of the module", pattern)
		}
		for _, file := range files {
			if strings.HasSuffix(file, "_test.go") {
				continue
			}
			source, err := os.ReadFile(file)
			if err != nil {
				return err
			}
			var rewritten string
			if rewritten, defects, err = plant(file, source, defects); err != nil {
				return err
			}
			replace[file] = filepath.Join(dir, fmt.Sprint(len(replace), ".go"))
			if err := os.WriteFile(replace[file], []byte(rewritten), 0o600); err != nil {
				return err
			}
		}
	}
	// One file serves both readers: the go command passes over Defects.
	overlay := filepath.Join(dir, "overlay.json")
	data, _ := json.Marshal(build{replace, defects}) // strings and numbers
	if err := os.WriteFile(overlay, data, 0o600); err != nil {
		return err
	}
	rerun := exec.Command("go", append([]string{"run", "-overlay", overlay, "./internal/dev/mutants", "-planted", overlay}, os.Args[1:]...)...)
	rerun.Stdout, rerun.Stderr = os.Stdout, os.Stderr
	return rerun.Run()
}

// A build describes the instrumented copy.
type build struct {
	Replace map[string]string
	Defects []defect
}

func measureBuild(list string, walks int, seed uint64) error {
	data, err := os.ReadFile(list)
	if err != nil {
		return err
	}
	var b build
	if err := json.Unmarshal(data, &b); err != nil {
		return err
	}
	if walks > 0 {
		return measureWalks(os.Stdout, b.Defects, parseExcuses(excusesFile), walks, seed)
	}
	try, err := byCases()
	if err != nil {
		return err
	}
	return measure(os.Stdout, b.Defects, parseExcuses(excusesFile), try)
}
