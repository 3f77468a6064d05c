// Command offnet is an emulator and conformance bench for off-network MCPTT.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"example.com/mcptt/internal/core/text"
)

// An exitStatus is an outcome other than success. Any other error is exitUnusable.
type exitStatus int

const (
	exitFail         exitStatus = 1
	exitUnusable     exitStatus = 2
	exitInconclusive exitStatus = 3
)

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

// commands holds what makes each command. Each file adds its own.
var commands []func(*app) *cobra.Command

// tasks groups the commands in the help.
var tasks = []struct{ title, commands string }{
	{"Test a device:", "doctor learn keys list run"},
	{"Read the results:", "report compare"},
	{"Work with a capture:", "decode check replay dissector"},
	{"Write a case:", "show validate schema"},
	{"Take part in a group, or serve GNSS:", "console ue gnss"},
	{"Study the protocol:", "sim explore"},
	{"Settings and help:", "config version"},
}

func main() { os.Exit(execute()) }

func execute() int {
	// With SIGPIPE caught, a closed pipe is an error in writing, and the run still cleans up.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	a := &app{args: os.Args[1:], stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	root, help := a.root(), &checkedWriter{Writer: a.stdout}
	root.SetOut(help)
	err := root.ExecuteContext(ctx)
	return exitCode(outranking(help.err, err), a.stderr)
}

// A checkedWriter keeps its first error, which cobra would drop when it prints help.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(b []byte) (int, error) {
	n, err := w.Writer.Write(b)
	w.err = cmp.Or(w.err, err)
	return n, err
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "offnet",
		Short: "An emulator and conformance bench for off-network MCPTT",
		Long: `offnet tests 3GPP mission-critical push-to-talk (MCPTT) devices. It plays the other
side of a conformance case, against a real device or its own built-in UE, and gives
a verdict. It also reads and checks captures, and simulates groups of UEs.

Exit status: 0 pass or done, 1 fail, 2 wrong usage or unusable input, 3 inconclusive.`,
		Example: `  offnet run 7.1.8                                 # try a case, with no device
  offnet learn --iface eth0 --save handset.yaml    # measure a handset's settings
  offnet run '7.*' --iface eth0 --config handset.yaml --out results
  offnet check call.pcap                           # find protocol violations in a capture`,
		SilenceUsage:      true,
		SilenceErrors:     true,
		PersistentPreRunE: func(*cobra.Command, []string) error { return a.loadSettings() },
	}
	root.SetArgs(a.args)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		if strings.HasSuffix(err.Error(), "--dry-run") {
			return fmt.Errorf("%w; offnet validate FILE checks a case without running it", err)
		}
		return fmt.Errorf("%w; see %s --help", err, c.CommandPath())
	})
	a.addFlags(root)
	for _, command := range commands {
		root.AddCommand(command(a))
	}
	groupByTask(root)
	return root
}

func groupByTask(root *cobra.Command) {
	for _, task := range tasks {
		root.AddGroup(&cobra.Group{ID: task.title, Title: task.title})
		for _, c := range root.Commands() {
			if slices.Contains(strings.Fields(task.commands), c.Name()) {
				c.GroupID = task.title
			}
		}
	}
	// Cobra adds these two later.
	root.SetHelpCommandGroupID(tasks[len(tasks)-1].title)
	root.SetCompletionCommandGroupID(tasks[len(tasks)-1].title)
	root.SetUsageFunc(writeUsage)
}

// exitCode prints an error, unless it is only an exit status.
func exitCode(err error, stderr io.Writer) int {
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	printError(stderr, "offnet: ", err)
	return int(exitUnusable)
}

// printError indents the lines that quote a file, and no others.
func printError(stderr io.Writer, prefix string, err error) {
	for line := range strings.Lines(strings.TrimSpace(err.Error())) {
		if strings.HasPrefix(line, "  | ") || strings.HasPrefix(line, "  valid: ") {
			prefix = "  "
		}
		fmt.Fprintln(stderr, prefix+text.Printable(strings.TrimSpace(line)))
		prefix = ""
	}
}
