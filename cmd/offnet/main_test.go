package main

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"example.com/mcptt/internal/dev/testenv/otherue"
)

// TestMain puts the test binary on the PATH, as offnet and as other-ue.
func TestMain(m *testing.M) {
	if err := os.Setenv("GORACE", "atexit_sleep_ms=0"); err != nil {
		panic(err)
	}
	testscript.Main(m, map[string]func(){"offnet": main, "other-ue": otherue.Main})
}

var scriptCommands = map[string]func(*testscript.TestScript, bool, []string){"status": statusCommand, "wellformed": wellformedCommand}

// TestScripts runs the scripts that need no network.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", Cmds: scriptCommands, RequireExplicitExec: true})
}

// statusCommand is "status N PROGRAM ARGS...": exec, with the exit status N.
func statusCommand(ts *testscript.TestScript, _ bool, args []string) {
	if got := exitStatusOf(ts.Exec(args[1], args[2:]...)); strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

func exitStatusOf(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

// wellformedCommand is "wellformed FILE...", for XML and for JSON lines.
func wellformedCommand(ts *testscript.TestScript, _ bool, files []string) {
	for _, name := range files {
		ts.Check(wellformed(name, ts.ReadFile(name)))
	}
}

func wellformed(name, content string) error {
	if content == "" {
		return errors.New(name + " is empty")
	}
	if filepath.Ext(name) == ".xml" {
		for d := xml.NewDecoder(strings.NewReader(content)); ; {
			if _, err := d.Token(); errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
		}
	}
	for line := range strings.Lines(content) {
		if !json.Valid([]byte(line)) || line[0] != '{' {
			return errors.New(name + " has a line that is no JSON object: " + line)
		}
	}
	return nil
}
